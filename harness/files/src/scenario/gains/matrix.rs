//! A square matrix of gains, with a row for each sender and a column for each receiver, unless
//! the cell in its corner says the opposite.
//!
//! It is recognised by its shape alone. The reader of tables would look for titles and footers,
//! and take a sparse row for one.

use std::collections::HashSet;

use super::pairs::{RECEIVER, SENDER};
use super::samples::{GainFormat, Samples};
use crate::error::Result;
use crate::input::number::{Decimal, Readings};
use crate::input::table::Kind;
use crate::input::{at_line, quoted};

/// How many lines a file may have besides those of its matrix.
const MOST_OTHER_LINES: usize = 50;

/// The cells of one line, with its number.
type Line<'a> = (usize, Vec<&'a str>);

/// `None` if `content` is not a matrix.
pub(super) fn read(file: &str, content: &str, format: &GainFormat) -> Result<Option<Samples>> {
    let lines = (1..).zip(content.lines());
    let lines = lines.filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    let last = lines.clone().last().map_or("", |(_, line)| line);
    let separator = ['\t', ';', ','].into_iter().find(|&mark| last.contains(mark));
    let width = cells(last, separator).len();
    if format.columns.is_some() || lines.clone().count() > width + MOST_OTHER_LINES {
        return Ok(None);
    }
    let lines: Vec<Line> = lines.map(|(n, line)| (n, cells(line, separator))).collect();
    let found = Matrix::find(lines.clone()).or_else(|| Matrix::find(without_margins(lines)));
    let Some(Matrix { side, top, corner, rows }) = found else { return Ok(None) };

    let mut samples = Samples::default();
    let transposed = has_receivers_in_rows(&corner);
    let role = if transposed { "receiver" } else { "sender" };
    samples.source = format!("the matrix (a row for each {role})");
    samples.unlabelled = side.is_none();
    let mut indices = |ids: Option<Vec<&str>>| -> Vec<usize> {
        match ids {
            Some(ids) => ids.into_iter().map(|id| samples.node(id)).collect(),
            None => (1..=rows.len()).map(|number| samples.node(&number.to_string())).collect(),
        }
    };
    let side = indices(side);
    let top = indices(top);
    let has_commas = rows.iter().flat_map(|(_, row)| row).any(|cell| cell.contains(','));
    let decimal =
        format.decimal.unwrap_or(if has_commas { Decimal::Comma } else { Decimal::Point });
    for (&beside, (line, row)) in side.iter().zip(&rows) {
        for (&above, cell) in top.iter().zip(row) {
            if above == beside || is_blank(cell) {
                continue;
            }
            let Some(value) = Readings::of(cell).and_then(|readings| readings.under(decimal))
            else {
                return Err(at_line(file, *line, format!("{} is not a number", quoted(cell))));
            };
            let (from, to) = if transposed { (above, beside) } else { (beside, above) };
            samples.add(from, to, value);
        }
    }
    Ok(Some(samples))
}

/// A corner such as `rx\tx` names the rows first, unless an arrow points down at them.
fn has_receivers_in_rows(corner: &str) -> bool {
    let corner = corner.to_lowercase();
    let is_role = |word: &&str| SENDER.contains(word) || RECEIVER.contains(word);
    let words = corner.split(|c: char| !c.is_alphabetic());
    let roles: Vec<_> = words.map(|word| word.trim_end_matches('s')).filter(is_role).collect();
    let columns_first = corner.find('→').zip(corner.find('↓')).is_some_and(|(x, y)| x < y);
    roles.get(usize::from(columns_first)).is_some_and(|role| RECEIVER.contains(role))
}

fn cells(line: &str, separator: Option<char>) -> Vec<&str> {
    match separator {
        Some(mark) => line.split(mark).map(|cell| cell.trim().trim_matches('"')).collect(),
        None => line.split_whitespace().map(|cell| cell.trim_matches('"')).collect(),
    }
}

/// Removes what a spreadsheet leaves around a matrix: titles, and empty rows and columns.
fn without_margins(mut lines: Vec<Line>) -> Vec<Line> {
    let is_empty = |cells: &[&str]| cells.iter().all(|cell| cell.is_empty());
    let titles = lines.iter().take_while(|(_, row)| is_empty(&row[1..])).count();
    lines.drain(..titles);
    while lines.pop_if(|(_, row)| is_empty(row)).is_some() {}
    let used = |(_, row): &Line| row.iter().rposition(|cell| !cell.is_empty());
    let width = lines.iter().filter_map(used).max().map_or(0, |last| last + 1);
    lines.iter_mut().for_each(|(_, row)| row.truncate(width));
    lines
}

/// Whether a cell says that there is no signal. No gain is −∞ dB, or an infinite loss.
fn is_blank(cell: &str) -> bool {
    matches!(Kind::of(cell), Kind::Empty | Kind::Missing)
        || cell.parse::<f64>().is_ok_and(f64::is_infinite)
}

struct Matrix<'a> {
    /// The ids of the rows, and of the columns.
    side: Option<Vec<&'a str>>,
    top: Option<Vec<&'a str>>,
    corner: String,
    /// The values alone.
    rows: Vec<Line<'a>>,
}

impl<'a> Matrix<'a> {
    fn find(mut lines: Vec<Line<'a>>) -> Option<Self> {
        let width = lines.last()?.1.len();
        let is_square = width > 1 && (width..=width + 1).contains(&lines.len());
        if !is_square || lines[1..].iter().any(|(_, row)| row.len() != width) {
            return None;
        }
        // Ids along the top and down the side, with or without a cell in the corner.
        let size = lines.len() - 1;
        let top = lines[0].1[lines[0].1.len().saturating_sub(size)..].to_vec();
        let side: Vec<_> = lines[1..].iter().map(|(_, row)| row[0]).collect();
        let ids: HashSet<_> = top.iter().copied().filter(|id| !id.is_empty()).collect();
        let are_ids = ids.len() == size && size > 1 && !top.iter().any(|id| is_value(id));
        if are_ids && size + 1 == width && ids == side.iter().copied().collect() {
            let corner = lines[0].1[..lines[0].1.len() - size].join(" ");
            let rows = lines.drain(1..).map(|(line, row)| (line, row[1..].to_vec())).collect();
            return Some(Self { side: Some(side), top: Some(top), corner, rows });
        }
        let labels = (size == width).then_some(top);
        let rows = lines.split_off(usize::from(labels.is_some()));
        if rows[0].1.len() != width || (labels.is_some() && !are_ids) {
            return None;
        }
        // A table of pairs can be square by chance. It starts with two columns of ids, and does
        // not have the same entry all along its diagonal.
        let diagonal: HashSet<_> = rows.iter().enumerate().map(|(k, (_, row))| row[k]).collect();
        let starts_with_values =
            rows.iter().all(|(_, row)| row[..2].iter().any(|cell| is_value(cell)));
        let has_words =
            rows.iter().flat_map(|(_, row)| row).any(|cell| Kind::of(cell) == Kind::Word);
        let is_matrix = diagonal.len() == 1 || (starts_with_values && !has_words);
        is_matrix.then(|| Self { side: labels.clone(), top: labels, corner: String::new(), rows })
    }
}

/// Whether `cell` is a number that nobody would use as an id: a negative one, or a fraction.
fn is_value(cell: &str) -> bool {
    let number = cell.replace(',', ".").parse::<f64>();
    number.is_ok_and(|number| number < 0.0 || number.fract() != 0.0)
}
