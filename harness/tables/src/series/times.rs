//! The time of each cell of a series.

use std::collections::HashSet;

use super::selection::{Cells, Selection, distinct, some_of};
use crate::error::Result;
use crate::table::{Kind, Row, Table};
use crate::time::{Instants, Stamp, TimeColumns};
use crate::{quoted, same_name};

/// One cell of a series: its row's index and its column.
pub(super) type Place = (usize, usize);

/// The instant of each of `count` values, with the name of the columns that tell it. `None` if no
/// column does, and the inner error if one of their cells is no time.
pub(super) fn instants(
    cells: &Cells,
    selection: &Selection,
    count: usize,
    place: impl Fn(usize) -> Place,
) -> Result<Option<Result<(String, Instants), String>>> {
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
        Ok((labels.join(" and "), instants))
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

/// Warns if each time comes once for each zone, or whatever else a column of words may list.
pub(super) fn mixed_series(table: &Table, rows: &[Row]) -> Option<String> {
    let of_kind = |kind| table.columns().filter(move |&column| table.kind(column) == kind);
    let stamps: Vec<usize> = of_kind(Kind::Stamp).take(4).collect();
    let time = |row: &Row| stamps.iter().map(|&column| row.cell(column)).collect::<String>();
    let times = rows.iter().map(time).collect::<HashSet<_>>().len();
    of_kind(Kind::Word).take(20).find_map(|column| {
        let pairs = rows.iter().map(|row| (time(row), row.cell(column))).collect::<HashSet<_>>();
        (2 * pairs.len() >= 3 * times).then(|| {
            format!(
                "{}: the same times come for several values of {} ({}), so series are mixed; choose one with `where`",
                table.file,
                table.label(column),
                some_of(&distinct(rows, column, 10)),
            )
        })
    })
}
