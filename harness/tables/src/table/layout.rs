//! Where the table is in a file: which rows are titles, header, data and footer.
//!
//! Most rows of a file are data, so the kind of cell that each column usually holds is learnt
//! first. A header is then a row with words where the data has figures.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use super::cell::{Kind, is_summary};
use super::split::{Row, Rows, Separator};

/// How many rows are looked at to learn a file's shape.
pub(super) const SAMPLE: usize = 1000;
pub(super) const MAX_COLUMNS: usize = 10_000;

/// What a table is read for, which settles a few doubtful rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Series,
    Positions,
}

/// What a column usually holds.
#[derive(Clone, Copy)]
pub(super) struct ColumnProfile {
    pub(super) kind: Kind,
    /// Whether nearly every row has something in it.
    pub(super) filled: bool,
}

pub(super) struct Layout {
    pub(super) separator: Separator,
    /// One for each cell that a row of data usually has.
    pub(super) columns: Vec<ColumnProfile>,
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
        let is_record = |&index: &usize| {
            layout.is_record(rows.get(index), purpose) && !Self::is_total(rows, index, purpose)
        };
        layout.body.end = (layout.body.start..layout.before_notes(rows)).rfind(is_record)? + 1;
        Some(layout)
    }

    /// Makes the first row of data the header.
    pub(super) fn take_header(&mut self) {
        let first = self.body.start;
        (self.header, self.headings, self.body.start) = (Some(first), first..first + 1, first + 1);
    }

    /// Whether `row` is a header such as `,00:00,01:00`, with times over numbers.
    fn is_row_of_times(&self, row: Row) -> bool {
        let mut over_numbers =
            self.under_figures(row).filter(|(usual, _)| usual.kind == Kind::Number);
        row.cell(0).is_empty() && over_numbers.all(|(_, kind)| kind == Kind::Stamp)
    }

    /// Takes a dash right under the name of each column as its unit, unless later rows have
    /// dashes for missing values.
    pub(super) fn skip_unit_dash(&mut self, rows: &Rows) {
        let is_dash = |index: usize| {
            rows.get(index).cells().all(|cell| ["-", "--", "---", "–"].contains(&cell))
        };
        let first = self.body.start;
        if self.header.is_some_and(|header| header + 1 == first)
            && self.body.len() > 1
            && is_dash(first)
            && !(first + 1..self.body.end).any(is_dash)
        {
            (self.headings.end, self.body.start) = (first + 1, first + 1);
        }
    }

    /// Lets rows end before a last column of heights, which not every position has.
    pub(super) fn allow_absent_heights(&mut self, rows: &Rows) {
        let last = self.width() - 1;
        let name = self.header.map_or("", |header| rows.get(header).cell(last)).to_lowercase();
        if ["z", "alt", "elev", "height"].iter().any(|start| name.starts_with(start)) {
            self.columns[last].filled = false;
        }
    }

    fn find_top(&mut self, rows: &Rows, purpose: Purpose) -> Option<()> {
        let surely_data =
            (self.past_metadata(rows)..rows.len()).find(|&index| self.is_typical(rows.get(index)));
        let surely_data = surely_data.or_else(|| rows.iter().position(|row| self.is_data(row)))?;
        // A short row that stands apart is a title with a comma in it.
        let is_title =
            |index| rows.get(index).width() < self.width() && rows.follows_blank(index + 1);
        let mut headings = (0..surely_data)
            .rev()
            .filter(|&index| self.is_heading(rows.get(index)) && !is_title(index));
        let uncommented = headings.clone().find(|&index| !rows.get(index).is_comment());
        let Some(last) = uncommented.or_else(|| headings.next()) else {
            let as_wide = |row: Row| row.len() >= self.columns.len() && self.is_data(row);
            let start = (0..surely_data).rev().take_while(|&index| as_wide(rows.get(index))).last();
            self.body.start = start.unwrap_or(surely_data);
            // In `time,2023,2024` only the first name is a word. In `sink,0,0` it is an id.
            let first = rows.get(self.body.start).cell(0);
            if purpose == Purpose::Series
                && self.body.start < surely_data
                && (Kind::of(first) == Kind::Word
                    || self.is_row_of_times(rows.get(self.body.start)))
            {
                self.take_header();
            }
            return Some(());
        };
        let first =
            (0..=last).rev().take_while(|&index| self.is_heading(rows.get(index))).last()?;
        // Of several rows of names, the header is the one that names the most columns apart.
        self.header = (first..=last).min_by_key(|&index| {
            let (row, count) = (rows.get(index), self.columns.len());
            let names = row.cells().take(count).filter(|cell| Kind::of(cell) == Kind::Word);
            let blank_lines = rows.get(last).line() - row.line() - (last - index);
            // A title can split into as many cells as the header under it.
            let may_be_title = row.is_comment() || self.separator == Separator::Spaces;
            (
                row.is_comment(),
                may_be_title && (is_sentence(row) || is_units(row)),
                Reverse(names.collect::<HashSet<_>>().len()),
                row.len().abs_diff(count),
                blank_lines,
                may_be_title.then_some(last - index),
            )
        });
        let is_record = |&index: &usize| self.is_record(rows.get(index), purpose);
        self.body.start = (last + 1..surely_data).find(is_record).unwrap_or(surely_data);
        self.headings = first..self.body.start;
        Some(())
    }

    /// Where a few rows of metadata end, if they have the very shape of the data: at a blank line
    /// with a row of new names under it.
    fn past_metadata(&self, rows: &Rows) -> usize {
        let is_new_header = |&index: &usize| {
            let (row, above) = (rows.get(index), rows.iter().take(index));
            let is_new = |name| {
                Kind::of(name) == Kind::Word
                    && !above.clone().flat_map(Row::cells).any(|cell| cell == name)
            };
            rows.follows_blank(index)
                && row.len() == self.columns.len()
                && !row.is_comment()
                && row.cells().take(20).all(is_new)
        };
        let early = 1..rows.len().div_ceil(2).min(20);
        early.filter(|_| self.columns.len() > 1).rfind(is_new_header).unwrap_or(0)
    }

    /// Where the closing notes start: the last few paragraphs, if no row in them is surely data.
    fn before_notes(&self, rows: &Rows) -> usize {
        let is_note = |row: Row| !(self.is_typical(row) && row.len() >= self.width());
        let last = (self.body.start + 1..rows.len()).rev().take(100);
        let notes = last.take_while(|&index| is_note(rows.get(index)));
        notes.filter(|&index| rows.follows_blank(index)).last().unwrap_or(rows.len())
    }

    /// The kind of each of `row`'s cells in a column of figures.
    fn under_figures(&self, row: Row) -> impl Iterator<Item = (ColumnProfile, Kind)> {
        let figures = self.columns.iter().enumerate().filter(|(_, usual)| usual.kind.is_figure());
        figures.map(move |(column, usual)| (*usual, Kind::of(row.cell(column))))
    }

    /// How many figures, and how many words, `row` has where the data has figures.
    pub(super) fn count_kinds(&self, row: Row) -> (usize, usize) {
        self.under_figures(row).fold((0, 0), |(figures, words), (_, kind)| {
            (figures + usize::from(kind.is_figure()), words + usize::from(kind == Kind::Word))
        })
    }

    /// Whether `row` is data beyond doubt.
    fn is_typical(&self, row: Row) -> bool {
        let fits = |(usual, kind): (ColumnProfile, Kind)| {
            kind == usual.kind || (!usual.filled && kind != Kind::Word)
        };
        self.is_data(row) && row.width() <= self.columns.len() && self.under_figures(row).all(fits)
    }

    pub(super) fn is_data(&self, row: Row) -> bool {
        let (figures, words) = self.count_kinds(row);
        !row.is_comment() && figures > 0 && figures >= words
    }

    /// Whether the data can start or end with `row`. Units and footers lack the date, or the
    /// figures, that the other rows have.
    fn is_record(&self, row: Row, purpose: Purpose) -> bool {
        let fits = self.under_figures(row).any(|(usual, kind)| kind == usual.kind);
        let has_figures = fits && !row.is_comment();
        if purpose == Purpose::Positions {
            return has_figures && row.width() > 1;
        }
        let dates = self.columns.iter().position(|usual| usual.kind == Kind::Stamp && usual.filled);
        let is_gap = !row.is_comment()
            && self.count_kinds(row) == (0, 0)
            && row.len() == self.columns.len()
            && self.under_figures(row).any(|(_, kind)| kind == Kind::Missing || row.width() == 0);
        let labelled = self.columns[0].kind.is_figure() && Kind::of(row.cell(0)) == Kind::Word;
        match dates {
            Some(column) => has_figures && row.cell(column).contains(|c: char| c.is_ascii_digit()),
            None => (has_figures || is_gap) && !labelled,
        }
    }

    fn is_heading(&self, row: Row) -> bool {
        let (figures, words) = self.count_kinds(row);
        let reaches = match self.separator == Separator::Spaces || row.is_comment() {
            // Prose splits into any number of cells, so only the exact number will do.
            true => row.len() == self.columns.len(),
            false => {
                (words > 1 && 2 * words >= self.under_figures(row).count())
                    || row.width() >= self.width()
            }
        };
        reaches && words > figures
    }

    /// How many columns there are up to the last that usually holds something.
    pub(super) fn width(&self) -> usize {
        self.columns.iter().rposition(|usual| usual.filled).map_or(1, |last| last + 1)
    }

    /// Whether the row at `index` sums up those above it. A label that one of them has too is a
    /// category, and a node may be called Max.
    fn is_total(rows: &Rows, index: usize, purpose: Purpose) -> bool {
        let label = rows.get(index).cells().enumerate().find(|(_, cell)| !cell.is_empty());
        label.is_some_and(|(column, label)| {
            is_summary(label)
                && !(purpose == Purpose::Positions && label.eq_ignore_ascii_case("max"))
                && rows.iter().take(index).rev().all(|other| other.cell(column) != label)
        })
    }

    /// Whether `row` has a label such as `Subtotal` where the data has a figure.
    pub(super) fn is_subtotal(&self, row: Row) -> bool {
        self.columns.len() > 1 && self.columns[0].kind.is_figure() && is_summary(row.cell(0))
    }
}

/// Whether `row` reads like `Measured in May`.
fn is_sentence(row: Row) -> bool {
    const LINKS: [&str; 11] = ["a", "and", "are", "at", "by", "for", "in", "is", "of", "on", "the"];
    let mut inner = row.cells().take(row.len().saturating_sub(1)).skip(1);
    row.cell(0).contains(char::is_uppercase) && inner.any(|word| LINKS.contains(&word))
}

/// Whether at least half the cells of `row` are units.
fn is_units(row: Row) -> bool {
    const UNITS: &str = "- s ms sec min utc m cm mm km ft deg degc w kw kwh mw mwh db dbm hz \
                         pa hpa kpa mv ma lux";
    let is_unit = |cell: &&str| {
        cell.starts_with(['(', '['])
            || cell.contains(['/', '%', '°'])
            || UNITS.split(' ').any(|unit| unit.eq_ignore_ascii_case(cell))
    };
    2 * row.cells().filter(is_unit).count() >= row.len()
}

/// What the rows with figures usually hold, judged by rows from all over the file.
fn usual_columns(rows: &Rows) -> Option<Vec<ColumnProfile>> {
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
        let gaps = count(Kind::Empty) + count(Kind::Missing);
        // However short the table, one row without a date is the exception.
        ColumnProfile {
            kind,
            filled: 10 * gaps < kinds.len() || (kind == Kind::Stamp && gaps == 1),
        }
    };
    Some((0..length.min(MAX_COLUMNS + 1)).map(usual).collect())
}
