//! Where one table of a file ends and the next begins: at a new header below some rows of data.

use std::ops::Range;

use super::cell::{Kind, is_summary};
use super::split::{Row, Rows, Separator};

/// A file with more changes of header than this is no set of tables.
const MAX_TABLES: usize = 1000;

/// The first line of each table but the first.
pub(super) fn first_lines(rows: &Rows, separator: Separator) -> Vec<usize> {
    let (mut starts, mut names) = (Vec::new(), Vec::<Row>::new());
    // The rows of data under the current header, and the first row after them.
    let (mut data, mut after_data) = (0, 0);
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| has_figure(*row)) {
        let between = after_data..index;
        let headers = between.clone().rev().take(4).map(|index| rows.get(index));
        let headers: Vec<Row> =
            headers.filter(|&header| could_name(header, row, separator)).collect();
        // Files that were joined repeat their header, and are one table.
        let is_new = !headers.is_empty()
            && !headers.iter().any(|new| names.iter().any(|old| filled(*old).eq(filled(*new))));
        if is_new && data < 2 {
            (names, data) = (headers, 0);
        } else if is_new && is_set_apart(rows, between) {
            // A few lines such as `Latitude,52.5` are the titles of what follows.
            let are_titles = names.is_empty() && !starts_with_figure(rows.get(after_data - 1));
            if !are_titles {
                starts.push(rows.get(first_title(rows, after_data)).line());
            }
            (names, data) = (headers, 0);
        }
        data += usize::from(!filled(row).next().is_some_and(is_summary));
        after_data = index + 1;
    }
    // A header over a single row, or over totals, is a footer.
    if data < 2 {
        starts.pop();
    }
    if starts.len() < MAX_TABLES { starts } else { Vec::new() }
}

/// `text` cut before each of the lines in `starts`, each part with the number of its first line.
/// Nothing if there is no cut.
pub(super) fn split<'a>(
    mut text: &'a str,
    starts: &[usize],
) -> impl Iterator<Item = (usize, &'a str)> {
    let ends = starts.iter().copied().chain(starts.first().map(|_| usize::MAX));
    ends.scan(1, move |line, next| {
        let length = text.split_inclusive('\n').take(next - *line).map(str::len).sum();
        let part;
        (part, text) = text.split_at(length);
        Some((std::mem::replace(line, next), part))
    })
}

pub(super) fn filled(row: Row<'_>) -> impl Iterator<Item = &str> {
    row.cells().filter(|cell| !cell.is_empty())
}

pub(super) fn has_figure(row: Row) -> bool {
    !row.is_comment() && row.cells().any(|cell| Kind::of(cell).is_figure())
}

fn starts_with_figure(row: Row) -> bool {
    filled(row).next().is_some_and(|cell| Kind::of(cell).is_figure())
}

/// Whether `header`, which has no figure, has a name for each cell of `data`.
fn could_name(header: Row, data: Row, separator: Separator) -> bool {
    let names = filled(header).filter(|cell| Kind::of(cell) == Kind::Word).count();
    let (cells, unnamed_index) = (filled(data).count(), usize::from(header.cell(0).is_empty()));
    // Prose splits into any number of words, so between spaces only the exact number will do.
    let fits = if separator == Separator::Spaces {
        names == cells
    } else {
        names + unnamed_index >= cells
    };
    fits && !header.is_comment() && (names > 1 || separator == Separator::None)
}

/// Whether the rows `between` two rows of data cannot be data that lacks its numbers.
fn is_set_apart(rows: &Rows, between: Range<usize>) -> bool {
    let around = [between.start - 1, between.end].map(|index| rows.get(index));
    between.clone().any(|index| rows.follows_blank(index))
        || around.iter().all(|&row| row.len() > 1 && starts_with_figure(row))
}

/// Where the paragraph of the row at `index` starts, if that is just above: a title may hold a date.
fn first_title(rows: &Rows, index: usize) -> usize {
    let is_title = |above: usize| filled(rows.get(above)).any(|cell| Kind::of(cell) == Kind::Word);
    let mut candidates =
        (1..=index).rev().take(4).take_while(|&above| above == index || is_title(above));
    candidates.find(|&above| rows.follows_blank(above)).unwrap_or(index)
}
