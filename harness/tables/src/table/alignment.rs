//! Empty cells that only lay a table out, and hold no place for a value.

use std::collections::BTreeMap;

use super::cell::Kind;
use super::layout::SAMPLE;
use super::sections::{filled, has_figure};
use super::split::{Row, Rows};

/// Whether `rows`, which were split at each tab, are lined up for the eye with runs of tabs. Then
/// every row has the same number of values, but not in the same cells.
pub(super) fn is_aligned_with_tabs(rows: &Rows) -> bool {
    let Some((first, data)) = usual_rows(rows, |row| filled(row).count()) else { return false };
    let count = filled(data[0]).count();
    let above = (0..first).rev().take(3).map(|index| rows.get(index));
    let names = above.clone().find(|&row| filled(row).count() == count);
    let same_cells = |a: Row, b: Row| {
        (0..a.len().max(b.len()))
            .all(|column| a.cell(column).is_empty() == b.cell(column).is_empty())
    };
    let is_uniform = 5 * data.len()
        >= 4 * rows.iter().take(SAMPLE).skip(first).filter(|&row| has_figure(row)).count();
    is_uniform
        && match names {
            // An index without a name over a column without values would look the same.
            Some(names) if names.cell(0).is_empty() && !data[0].cell(0).is_empty() => false,
            Some(names) => data.iter().any(|&row| !same_cells(names, row)),
            None => {
                above.clone().all(|row| filled(row).count() < count)
                    && data
                        .iter()
                        .any(|&row| row.len() != data[0].len() && !same_cells(data[0], row))
            }
        }
}

/// A spreadsheet saves every row as wide as the widest. If that is a row of metadata, this cuts the
/// other rows back to the width of the table, so that the metadata no longer looks like part of it.
pub(super) fn remove_padding(rows: &mut Rows) {
    let Some((first, data)) = usual_rows(rows, Row::width) else { return };
    let is_names = |row: &Row| !has_figure(*row) && !row.is_comment();
    let Some(header) = (0..first).rfind(|&index| is_names(&rows.get(index))) else { return };
    let width = data[0].width().max(rows.get(header).width());
    let is_wider_metadata =
        |row: Row| row.width() > width && row.cells().any(|cell| Kind::of(cell) == Kind::Number);
    if data[0].len() > width && rows.iter().take(header).any(is_wider_metadata) {
        rows.trim_to(width);
    }
}

/// Of the first rows that have a figure, those with the commonest `size`, and the index of the
/// first of them. Between sizes that are equally common, that of the later row wins.
fn usual_rows<'a>(
    rows: &'a Rows,
    size: impl Fn(Row<'a>) -> usize,
) -> Option<(usize, Vec<Row<'a>>)> {
    let mut by_size: BTreeMap<usize, (usize, Vec<Row>)> = BTreeMap::new();
    for (index, row) in rows.iter().enumerate().take(SAMPLE).filter(|(_, row)| has_figure(*row)) {
        by_size.entry(size(row)).or_insert((index, Vec::new())).1.push(row);
    }
    by_size.into_values().max_by_key(|(first, rows)| (rows.len(), *first))
}
