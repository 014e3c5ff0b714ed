//! A table with one measurement in each row: a sender, a receiver and a value.

use std::borrow::Cow;

use super::samples::{GainFormat, Samples};
use crate::error::Result;
use crate::input::counted;
use crate::input::table::{Row, Table};

const SENDER: [&str; 6] = ["from", "src", "source", "sender", "transmitter", "tx"];
const RECEIVER: [&str; 7] = ["to", "dst", "dest", "destination", "target", "receiver", "rx"];
/// Parts of the name of a column of values, the most telling first.
const VALUE: [&str; 8] =
    ["rss", "gain", "pathloss", "attenuation", "db", "strength", "signal", "loss"];
/// Columns that describe a link, but not by its gain.
const NOT_A_GAIN: [&str; 9] =
    ["pdr", "prr", "etx", "lqi", "snr", "sinr", "dist", "packet", "channel"];

pub(super) fn read(
    table: &Table,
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
    let (mut missing, ends) = (Vec::new(), ids(&rows, from).zip(ids(&rows, to)));
    for ((&row, number), (sender, receiver)) in
        rows.iter().zip(table.numbers(&rows, value)?).zip(ends)
    {
        if let Some(column) = [from, to].into_iter().find(|&column| row.cell(column).is_empty()) {
            return Err(table.error_at(row, column, "the node's id is missing"));
        }
        let (sender, receiver) = (samples.node(&sender), samples.node(&receiver));
        match number {
            Some(number) => samples.add(sender, receiver, number),
            None => missing.push(row.line()),
        }
    }
    if let Some(line) = missing.first() {
        let rows = counted(missing.len(), "row");
        samples.warnings.push(format!("skipped {rows} without a value (the first on line {line})"));
    }
    Ok(samples)
}

/// The ids in a column. NumPy and pandas write a whole column of ids as `7.0` or `7.000e+00`.
fn ids<'a>(rows: &'a [Row<'a>], column: usize) -> impl Iterator<Item = Cow<'a, str>> {
    let cells = rows.iter().map(move |row| row.cell(column));
    let whole = |cell: &str| {
        let number = cell.contains(['.', ',']).then(|| cell.replace(',', "."))?;
        number.parse::<f64>().ok().filter(|number| number.fract() == 0.0 && number.abs() < 1e15)
    };
    let are_numbers = cells.clone().all(|cell| whole(cell).is_some());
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
        let name = table.name(column).to_lowercase();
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
    let could_be_gain =
        |name: &str| name.contains("gain") || !NOT_A_GAIN.iter().any(|word| name.contains(word));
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
