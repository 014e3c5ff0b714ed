//! The time of each cell of a series.

use std::collections::HashSet;

use super::selection::{Cells, Selection, distinct, some_of};
use crate::error::Result;
use crate::table::{Kind, Row, Table};
use crate::time::{Instants, Stamp, TimeColumns};
use crate::{quoted, same_name};

/// One cell of a series: its row's index and its column.
pub(super) type Place = (usize, usize);

/// When the values of a series start.
pub(super) struct Times {
    pub(super) instants: Instants,
    pub(super) columns: Vec<usize>,
    /// The columns as messages name them.
    pub(super) source: String,
}

/// The instant of each of `count` values, with the columns that tell it. `None` if no
/// column does, and the inner error if one of their cells is no time.
pub(super) fn instants(
    cells: &Cells,
    selection: &Selection,
    count: usize,
    place: impl Fn(usize) -> Place,
) -> Result<Option<Result<Times, String>>> {
    let (table, rows, header) = (cells.table, &cells.rows, cells.time_header.as_ref());
    let columns = match (selection.time.as_deref(), header) {
        (Some(none), _) if same_name(none, "none") && table.column(none).is_err() => {
            return Ok(None);
        }
        (Some(names), _) => named_columns(table, rows, names)?,
        (None, Some(header)) => header.of_rows.clone(),
        (None, None) => {
            let others: Vec<usize> =
                table.columns().filter(|c| !cells.columns.contains(c)).collect();
            let found = TimeColumns::find(table, rows, &others, false);
            let Some(found) = found.filter(|_| cells.columns.len() == 1) else { return Ok(None) };
            found
        }
    };
    let labels = columns.parts.iter().map(|&(column, _)| table.label(column));
    let labels: Vec<String> = labels.chain(header.map(|_| "the header".to_owned())).collect();
    let not_a_time = |row: Row, columns: &[usize]| {
        let text: Vec<_> = columns.iter().map(|&column| row.cell(column)).collect();
        format!("{} on line {} is not a valid time", quoted(&text.join(" ")), row.line())
    };
    let stamp = |index: usize| {
        let (row, column) = place(index);
        let own = columns.read(rows[row]).map_err(|column| not_a_time(rows[row], &[column]))?;
        let above = header.and_then(|header| header.part.read(table.name(column)));
        Ok(above.map_or(own, |above| above.and(own)))
    };
    let used: Vec<usize> = columns.parts.iter().map(|&(column, _)| column).collect();
    let stamps: Result<Vec<Stamp>, String> = (0..count).map(stamp).collect();
    Ok(Some(stamps.and_then(|stamps| {
        let name = used.first().map_or("", |&column| table.name(column));
        let instants = Instants::new(stamps, &columns, name, selection.dates);
        let instants = instants.map_err(|index| not_a_time(rows[place(index).0], &used))?;
        Ok(Times { instants, columns: used, source: labels.join(" and ") })
    })))
}

/// The columns in `names`, which is one name or several with commas between them.
fn named_columns(table: &Table, rows: &[Row], names: &str) -> Result<TimeColumns> {
    let columns = match table.column(names) {
        Ok(column) => vec![column],
        Err(_) => names.split(',').map(|name| table.column(name)).collect::<Result<_>>()?,
    };
    TimeColumns::find(table, rows, &columns, true).ok_or_else(|| {
        let cells: Vec<_> = columns.iter().map(|&column| rows[0].cell(column)).collect();
        let cause = format!("{} is not a date or a time", quoted(&cells.join(" ")));
        table.error_at(rows[0], columns[0], cause)
    })
}

/// The names of a column of numbers that tells series apart.
const KEY_NAMES: [&str; 10] =
    ["id", "zone", "area", "region", "site", "station", "node", "mote", "sensor", "device"];

/// Says so if each time comes once for each zone, or whatever else a column may list.
pub(super) fn mixed_series(cells: &Cells, time_columns: &[usize]) -> Option<String> {
    let Cells { table, rows, .. } = cells;
    let time = |row: &Row<'_>| Vec::from_iter(time_columns.iter().map(|&c| row.cell(c))).join(" ");
    let times = rows.iter().map(time).collect::<HashSet<_>>().len();
    let is_key = |&column: &usize| {
        let is_named = |key: &&str| {
            let mut spellings = ["", "id", "no"].map(|end| format!("{key}{end}")).into_iter();
            spellings.any(|name| same_name(table.name(column), &name))
        };
        let is_free = !time_columns.contains(&column) && !cells.columns.contains(&column);
        is_free && (table.kind(column) == Kind::Word || KEY_NAMES.iter().any(is_named))
    };
    table.columns().filter(is_key).take(20).find_map(|column| {
        let pairs = rows.iter().map(|row| (time(row), row.cell(column))).collect::<HashSet<_>>();
        (2 * pairs.len() >= 3 * times).then(|| {
            format!(
                "the same times come for several values of {} ({}), so series are mixed; choose one with `where`",
                table.label(column),
                some_of(&distinct(rows, column, 10)),
            )
        })
    })
}
