//! Where the table is in a file: which rows are titles, header, data and footer.
//!
//! Most rows of a file are data, so the kind of cell that each column usually holds is learnt
//! first. A header is then a row with words where the data has figures.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use super::Purpose;
use super::cell::{Kind, is_summary};
use super::split::{Row, Rows, Separator};

/// How many rows are looked at to learn a file's shape.
pub(super) const SAMPLE: usize = 1000;
pub(super) const MAX_COLUMNS: usize = 10_000;

/// What a column usually holds.
#[derive(Clone, Copy)]
pub(super) struct Usual {
    pub(super) kind: Kind,
    /// Whether nearly every row has something in it.
    pub(super) filled: bool,
}

pub(super) struct Layout {
    pub(super) separator: Separator,
    /// One for each cell that a row of data usually has.
    pub(super) columns: Vec<Usual>,
    /// The row with the columns' names.
    pub(super) header: Option<usize>,
    /// The header with the rows of groups and units around it.
    pub(super) headings: Range<usize>,
    pub(super) body: Range<usize>,
}

impl Layout {
    /// `None` if no row has a figure.
    pub(super) fn find(rows: &Rows, separator: Separator, purpose: Purpose) -> Option<Self> {
        let columns = usual_columns(rows)?;
        let mut layout = Self { separator, columns, header: None, headings: 0..0, body: 0..0 };
        layout.find_top(rows, purpose)?;
        let is_record = |&index: &usize| layout.is_last_record(rows, index, purpose);
        layout.body.end = (layout.body.start..rows.len()).rfind(is_record)? + 1;
        Some(layout)
    }

    fn find_top(&mut self, rows: &Rows, purpose: Purpose) -> Option<()> {
        let anchor = rows.iter().position(|row| self.is_typical(row));
        let anchor = anchor.or_else(|| rows.iter().position(|row| self.is_data(row)))?;
        let heading = (0..anchor)
            .rfind(|&index| self.is_heading(rows.get(index)) && !rows.get(index).is_comment());
        let commented = || (0..anchor).rfind(|&index| self.is_heading(rows.get(index)));
        let Some(last) = heading.or_else(commented) else {
            let as_wide = |row: Row| row.len() >= self.columns.len() && self.is_data(row);
            let start = (0..anchor).rev().take_while(|&index| as_wide(rows.get(index))).last();
            self.body.start = start.unwrap_or(anchor);
            // In `time,2023,2024` only the first name is a word. In `sink,0,0` it is an id.
            let first = rows.get(self.body.start).cell(0);
            if purpose == Purpose::Series
                && self.body.start < anchor
                && Kind::of(first) == Kind::Word
            {
                (self.header, self.headings) =
                    (Some(self.body.start), self.body.start..self.body.start + 1);
                self.body.start += 1;
            }
            return Some(());
        };
        // Of several rows of names, the header is the one that names the most columns apart.
        let first =
            (0..=last).rev().take_while(|&index| self.is_heading(rows.get(index))).last()?;
        self.header = (first..=last).min_by_key(|&index| {
            let row = rows.get(index);
            let names: HashSet<_> = row
                .cells()
                .take(self.columns.len())
                .filter(|cell| Kind::of(cell) == Kind::Word)
                .collect();
            (row.is_comment(), Reverse(names.len()), row.len().abs_diff(self.columns.len()))
        });
        let has_values =
            |&index: &usize| self.tally(rows.get(index)).0 > 0 || self.is_gap(rows.get(index));
        self.body.start = (last + 1..anchor).find(has_values).unwrap_or(anchor);
        self.headings = first..self.body.start;
        Some(())
    }

    /// The kind of each of `row`'s cells in a column of figures.
    fn under_figures(&self, row: Row) -> impl Iterator<Item = (Usual, Kind)> {
        let figures = self.columns.iter().enumerate().filter(|(_, usual)| usual.kind.is_figure());
        figures.map(move |(column, usual)| (*usual, Kind::of(row.cell(column))))
    }

    /// How many figures, and how many words, `row` has where the data has figures.
    fn tally(&self, row: Row) -> (usize, usize) {
        self.under_figures(row).fold((0, 0), |(figures, words), (_, kind)| {
            (figures + usize::from(kind.is_figure()), words + usize::from(kind == Kind::Word))
        })
    }

    /// Whether `row` is data beyond doubt.
    fn is_typical(&self, row: Row) -> bool {
        let fits = |(usual, kind): (Usual, Kind)| {
            kind == usual.kind || (!usual.filled && kind != Kind::Word)
        };
        self.is_data(row) && row.width() <= self.columns.len() && self.under_figures(row).all(fits)
    }

    fn is_data(&self, row: Row) -> bool {
        let (figures, words) = self.tally(row);
        !row.is_comment() && figures > 0 && figures >= words
    }

    /// Whether `row` has marks for missing values, and nothing else, where the data has figures.
    fn is_gap(&self, row: Row) -> bool {
        self.tally(row) == (0, 0) && self.under_figures(row).any(|(_, kind)| kind == Kind::Missing)
    }

    fn is_heading(&self, row: Row) -> bool {
        let (figures, words) = self.tally(row);
        let reaches = match self.separator == Separator::Spaces || row.is_comment() {
            // Prose splits into any number of cells, so only the exact number will do.
            true => row.len() == self.columns.len(),
            false => 2 * words > self.under_figures(row).count() || row.width() >= self.width(),
        };
        reaches && words > figures
    }

    /// How many columns there are up to the last that usually holds something.
    pub(super) fn width(&self) -> usize {
        self.columns.iter().rposition(|usual| usual.filled).map_or(1, |last| last + 1)
    }

    /// Whether the table can end with this row. One with no date, where all others have, cannot.
    fn is_last_record(&self, rows: &Rows, index: usize, purpose: Purpose) -> bool {
        let row = rows.get(index);
        if !(self.is_data(row) || self.is_gap(row) && !row.is_comment()) {
            return false;
        }
        let label = row.cells().enumerate().find(|(_, cell)| !cell.is_empty());
        if let Some((column, label)) = label.filter(|(_, label)| is_summary(label)) {
            // A label that other rows have too is a category, and a node may be called Max.
            let shared = rows.iter().take(index).any(|other| other.cell(column) == label);
            return shared || (purpose == Purpose::Positions && label.eq_ignore_ascii_case("max"));
        }
        if purpose == Purpose::Positions {
            return row.width() > 1;
        }
        let dated = self.columns.iter().position(|usual| usual.kind == Kind::Stamp && usual.filled);
        let labelled = self.columns[0].kind.is_figure() && Kind::of(row.cell(0)) == Kind::Word;
        dated.map_or(!labelled, |column| Kind::of(row.cell(column)).is_figure())
    }

    /// Whether `row` has a label such as `Subtotal` where the data has a figure.
    pub(super) fn is_subtotal(&self, row: Row) -> bool {
        self.columns.len() > 1 && self.columns[0].kind.is_figure() && is_summary(row.cell(0))
    }
}

/// What the rows with figures usually hold, judged by rows spread over the whole file.
fn usual_columns(rows: &Rows) -> Option<Vec<Usual>> {
    let has = |row: &Row, wanted: fn(Kind) -> bool| {
        !row.is_comment() && row.cells().map(Kind::of).any(wanted)
    };
    // An odd step falls on both halves of rows that alternate.
    let mut sample: Vec<Row> = rows
        .iter()
        .step_by((rows.len() / SAMPLE) | 1)
        .filter(|row| has(row, Kind::is_figure))
        .collect();
    if sample.is_empty() {
        sample = rows.iter().filter(|row| has(row, Kind::is_figure)).take(SAMPLE).collect();
    }
    // In a short file, metadata may outnumber the data, but it holds fewer figures.
    let mut weights = BTreeMap::new();
    for row in &sample {
        *weights.entry(row.len()).or_insert(0) +=
            row.cells().filter(|cell| Kind::of(cell).is_figure()).count().min(2);
    }
    let (length, _) = weights.into_iter().max_by_key(|&(_, weight)| weight)?;
    sample.retain(|row| row.len() == length);
    let usual = |column: usize| {
        let kinds: Vec<Kind> = sample.iter().map(|row| Kind::of(row.cell(column))).collect();
        let count = |wanted: Kind| kinds.iter().filter(|&&kind| kind == wanted).count();
        let kind =
            [Kind::Word, Kind::Stamp, Kind::Number].into_iter().max_by_key(|&kind| count(kind));
        let kind = kind.filter(|&kind| count(kind) > 0).unwrap_or(Kind::Empty);
        Usual { kind, filled: 10 * (count(Kind::Empty) + count(Kind::Missing)) < kinds.len() }
    };
    Some((0..length.min(MAX_COLUMNS + 1)).map(usual).collect())
}
