//! A table with one measurement in each row: a sender, a receiver and a value.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::samples::{GainFormat, Samples, names_a_share};
use crate::error::Result;
use crate::input::counted;
use crate::input::table::{Row, Table};

pub(super) const SENDER: [&str; 6] = ["from", "src", "source", "sender", "transmitter", "tx"];
pub(super) const RECEIVER: [&str; 7] =
    ["to", "dst", "dest", "destination", "target", "receiver", "rx"];
/// Parts of the name of a column of values, the most telling first.
const VALUE: [&str; 8] =
    ["rss", "gain", "pathloss", "attenuation", "db", "strength", "signal", "loss"];
/// Columns that describe a link, but not by its gain.
const NOT_A_GAIN: [&str; 9] =
    ["pdr", "prr", "etx", "lqi", "snr", "sinr", "dist", "packet", "channel"];

/// A pair that delivers less of its packets is no link. Its signal was measured only when fading
/// lifted it over the noise, so the mean overstates it.
const LEAST_DELIVERED: f64 = 0.1;

/// In a k7 trace, a row without a sender or a receiver is about all of them.
pub(super) fn read(
    table: &Table,
    is_k7: bool,
    format: &GainFormat,
    setting: fn(&str) -> String,
) -> Result<Samples> {
    let [from, to, value] = match &format.columns {
        Some([from, to, value]) => [table.column(from)?, table.column(to)?, table.column(value)?],
        None => find_columns(table).ok_or_else(|| {
            table.error(format!(
                "cannot tell which columns hold the sender, the receiver and the gain; name the \
                 three with {}. If this is a matrix, it must be square, and any ids along the top \
                 must be those down the side\n{}",
                setting("columns"),
                table.list_columns()
            ))
        })?,
    };
    if from == to || from == value || to == value {
        return Err(
            table.error(format!("{} must name three different columns", setting("columns")))
        );
    }
    let (rows, mut samples): (Vec<Row>, _) = (table.records().collect(), Samples::default());
    (samples.source, samples.warnings) = (table.label(value), table.warnings());
    samples.warnings.extend(unused_powers(table, setting));
    let values = table.numbers(&rows, value)?;
    let shares = delivered_shares(table, &rows).unwrap_or_default();
    let mut shares_by_pair = BTreeMap::<_, Vec<f64>>::new();
    let mut without_value = Vec::new();
    let mut without_id = Vec::new();
    for (index, (sender, receiver)) in ids(&rows, from).zip(ids(&rows, to)).enumerate() {
        let row = rows[index];
        match [from, to].into_iter().find(|&column| row.cell(column).is_empty()) {
            Some(_) if is_k7 => without_id.push(row.line()),
            Some(column) => return Err(table.error_at(row, column, "the node's id is missing")),
            None => {
                let pair = (samples.node(&sender), samples.node(&receiver));
                match values[index] {
                    Some(value) => samples.add(pair.0, pair.1, value),
                    None => without_value.push(row.line()),
                }
                if let Some(&Some(share)) = shares.get(index) {
                    shares_by_pair.entry(pair).or_default().push(share);
                }
            }
        }
    }
    for (lines, what) in [(without_value, "a value"), (without_id, "a sender or a receiver")] {
        if let Some(line) = lines.first() {
            let rows = counted(lines.len(), "row");
            let warning = format!("skipped {rows} without {what} (the first on line {line})");
            samples.warnings.push(warning);
        }
    }
    shares_by_pair
        .retain(|_, shares| shares.iter().sum::<f64>() < LEAST_DELIVERED * shares.len() as f64);
    let why = format!("delivered under {}% of the packets", 100.0 * LEAST_DELIVERED);
    samples.silence(shares_by_pair.into_keys().collect(), &why);
    Ok(samples)
}

/// The share of each row's packets that arrived, if a column gives it.
fn delivered_shares(table: &Table, rows: &[Row]) -> Option<Vec<Option<f64>>> {
    let is_share = |&column: &usize| {
        let name = table.name(column).to_lowercase();
        name.split(|c: char| !c.is_alphabetic()).any(|word| word == "pdr" || word == "prr")
    };
    let shares = table.numbers(rows, table.columns().find(is_share)?).ok()?;
    // Duplicate packets can take a share a little over 1.
    let all = if shares.iter().flatten().any(|&share| share > 2.0) { 100.0 } else { 1.0 };
    Some(shares.into_iter().map(|share| Some(share.filter(|&share| share >= 0.0)? / all)).collect())
}

/// The ids in a column. NumPy and pandas write a whole column of ids as `7.0` or `7.000e+00`.
fn ids<'a>(rows: &'a [Row<'a>], column: usize) -> impl Iterator<Item = Cow<'a, str>> {
    let cells = rows.iter().map(move |row| row.cell(column));
    let whole = |cell: &str| {
        let number = cell.contains(['.', ',']).then(|| cell.replace(',', "."))?;
        number.parse::<f64>().ok().filter(|number| number.fract() == 0.0 && number.abs() < 1e15)
    };
    let are_numbers = cells.clone().all(|cell| cell.is_empty() || whole(cell).is_some());
    cells.map(move |cell| match whole(cell).filter(|_| are_numbers) {
        Some(number) => number.to_string().into(),
        None => cell.into(),
    })
}

/// Warns of a column of transmit powers, since all rows are taken to have the same.
fn unused_powers(table: &Table, setting: fn(&str) -> String) -> Option<String> {
    let is_power = |&column: &usize| {
        let name = table.name(column).to_lowercase();
        name.contains("pow") && (name.contains("tx") || name.contains("transmit"))
    };
    let (label, setting) = (table.label(table.columns().find(is_power)?), setting("transmit_dbm"));
    Some(format!("{label} is not used: every row counts as sent with the one power in {setting}"))
}

/// By their names, or by their order in a table of three columns.
fn find_columns(table: &Table) -> Option<[usize; 3]> {
    let letters = |column: usize| {
        let name = table.name(column).to_lowercase().replace('%', "pct");
        name.chars().filter(|c| c.is_alphanumeric()).collect::<String>()
    };
    let named: Vec<_> = table.columns().map(|column| (column, letters(column))).collect();
    let only = |fits: &dyn Fn(&str) -> bool| {
        let mut found = named.iter().filter(|(_, name)| fits(name));
        found.next().filter(|_| found.next().is_none()).map(|&(column, _)| column)
    };
    let end = |words: &[&str]| {
        only(&|name| {
            let bare = ["node", "id", "mac", "addr"]
                .iter()
                .fold(name.to_owned(), |name, part| name.replace(part, ""));
            words.contains(&bare.as_str())
        })
    };
    let could_be_gain = |name: &str| {
        name.contains("gain")
            || !(NOT_A_GAIN.iter().any(|word| name.contains(word)) || names_a_share(name))
    };
    let value = VALUE
        .iter()
        .find(|word| named.iter().any(|(_, name)| name.contains(*word) && could_be_gain(name)));
    let value = value.and_then(|word| {
        let fits = |name: &str| name.contains(word) && could_be_gain(name);
        only(&fits)
            .or_else(|| only(&|name| fits(name) && (name.contains("mean") || name.contains("avg"))))
    });
    let found = [end(&SENDER), end(&RECEIVER), value];
    if let [Some(from), Some(to), Some(value)] = found {
        return Some([from, to, value]);
    }
    // The columns that their names do not place take the remaining roles in order.
    let mut others = named.iter().map(|&(column, _)| column).filter(|&c| !found.contains(&Some(c)));
    let [from, to, value] = found.map(|column| column.or_else(|| others.next()));
    (named.len() == 3 && could_be_gain(&letters(value?))).then_some([from?, to?, value?])
}
