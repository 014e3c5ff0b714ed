//! Text to rows of cells.
//!
//! The `csv` crate is not used here because real files break its rules: a space comes before an
//! opening quote, runs of spaces separate the cells, and a title holds a quote that never closes.

use super::cell::Kind;

/// What separates the cells of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Mark(char),
    /// Any run of spaces and tabs.
    Spaces,
    /// Any run of tabs.
    Tabs,
    /// Nothing: a line is one cell.
    None,
}

impl Separator {
    /// In order of trust: a tab seldom stands in a file for another reason, and a space often does.
    pub(super) const ALL: [Self; 6] = [
        Self::Mark('\t'),
        Self::Mark(';'),
        Self::Mark('|'),
        Self::Mark(','),
        Self::Spaces,
        Self::None,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mark('\t') => "tabs",
            Self::Mark(';') => "semicolons",
            Self::Mark(',') => "commas",
            Self::Mark(_) => "bars",
            Self::Spaces => "spaces",
            Self::Tabs => "runs of tabs",
            Self::None => "lines",
        }
    }

    /// Whether several of it count as one, so that no cell can be empty.
    pub(super) fn is_run(self) -> bool {
        matches!(self, Self::Spaces | Self::Tabs)
    }

    fn ends_cell(self, c: char) -> bool {
        c == '\n'
            || self == Self::Mark(c)
            || (self.is_run() && c == '\t')
            || (self == Self::Spaces && c == ' ')
    }

    /// `text` without the blanks that it starts with.
    fn unpadded(self, text: &str) -> &str {
        text.trim_start_matches(|c| (c == ' ' || c == '\t') && self != Self::Mark(c))
    }
}

/// The rows of a file that are not blank, stored compactly.
#[derive(Default)]
pub(super) struct Rows {
    /// Every cell's text, trimmed and unquoted, end to end.
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    rows: Vec<RowExtent>,
    /// The lines of the rows that are left out because all their cells are empty.
    empty: Vec<u32>,
}

struct RowExtent {
    line: u32,
    /// Its first cell, and the one after its last.
    cells: (u32, u32),
    comment: bool,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    rows: &'a Rows,
    extent: &'a RowExtent,
}

impl Rows {
    /// The first `most` rows of `text`, which is under 4 GB and starts on `line`.
    pub(super) fn split(mut text: &str, line: usize, separator: Separator, most: usize) -> Self {
        let (mut rows, mut line) = (Self::default(), line as u32);
        while !text.is_empty() && rows.len() < most {
            let (first, start) = (rows.ends.len(), rows.text.len());
            let uncommented = strip_comment_mark(text);
            let rest = rows.take_row(uncommented.unwrap_or(text), separator);
            // In a single column, `""` is how a missing value is told from a blank line.
            if rows.text.len() > start || (separator == Separator::None && text.starts_with('"')) {
                let cells = (first as u32, rows.ends.len() as u32);
                rows.rows.push(RowExtent { line, cells, comment: uncommented.is_some() });
            } else {
                // Among rows of several cells, a blank line is only a blank line.
                let has_cells = separator == Separator::None || rows.ends.len() > first + 1;
                rows.empty.extend((has_cells && uncommented.is_none()).then_some(line));
                rows.ends.truncate(first);
            }
            line += text[..text.len() - rest.len()].matches('\n').count() as u32;
            text = rest;
        }
        rows
    }

    /// Stores the cells of the row that `text` starts with, and returns what follows its line end.
    fn take_row<'a>(&mut self, mut text: &'a str, separator: Separator) -> &'a str {
        loop {
            text = separator.unpadded(text);
            let (cell, mut rest) =
                quoted(text, separator).unwrap_or_else(|| plain(text, separator));
            match cell.contains("\"\"") && text.starts_with('"') {
                true => self.text += cell.replace("\"\"", "\"").trim(),
                false => self.text += cell.trim(),
            }
            self.ends.push(self.text.len() as u32);
            if separator.is_run() {
                rest = separator.unpadded(rest);
            }
            text = match rest.chars().next() {
                None => return rest,
                Some('\n') => return &rest[1..],
                Some(_) if separator.is_run() => rest,
                Some(mark) => &rest[mark.len_utf8()..],
            };
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether a blank line comes before the row at `index`, which is not the first.
    pub(super) fn follows_blank(&self, index: usize) -> bool {
        self.rows[index].line > self.rows[index - 1].line + 1
    }

    pub(super) fn empty_lines(&self) -> impl Iterator<Item = usize> {
        self.empty.iter().map(|&line| line as usize)
    }

    /// Drops from each row the empty cells at its end that lie beyond `width`.
    pub(super) fn trim_to(&mut self, width: usize) {
        for index in 0..self.len() {
            let length = self.get(index).width().max(width) as u32;
            let cells = &mut self.rows[index].cells;
            cells.1 = cells.1.min(cells.0 + length);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..]) + size_of_val(&self.rows[..])
    }

    pub(super) fn get(&self, index: usize) -> Row<'_> {
        Row { rows: self, extent: &self.rows[index] }
    }

    pub(super) fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        self.rows.iter().map(|extent| Row { rows: self, extent })
    }
}

fn strip_comment_mark(text: &str) -> Option<&str> {
    let text = text.trim_start_matches(' ');
    // A spreadsheet's `#N/A` is a cell.
    let is_cell = || {
        text.split([',', ';', '\t', ' ', '\n'])
            .next()
            .is_some_and(|word| word.len() > 1 && Kind::of(word) == Kind::Missing)
    };
    ["#", "//", "%"].iter().find_map(|mark| text.strip_prefix(mark)).filter(|_| !is_cell())
}

/// The cell in quotes that `text` starts with, and the rest. Quotes count only around a whole cell.
fn quoted(text: &str, separator: Separator) -> Option<(&str, &str)> {
    let (inside, mut end) = (text.strip_prefix('"')?, 0);
    loop {
        end += inside[end..].find('"')?;
        if !inside[end + 1..].starts_with('"') {
            break;
        }
        end += 2;
    }
    let after = &inside[end + 1..];
    let rest = if separator.is_run() { after } else { separator.unpadded(after) };
    rest.chars().next().is_none_or(|c| separator.ends_cell(c)).then_some((&inside[..end], rest))
}

fn plain(text: &str, separator: Separator) -> (&str, &str) {
    let end_from = |start: usize| {
        text[start..].find(|c| separator.ends_cell(c)).map_or(text.len(), |end| start + end)
    };
    let end = end_from(0);
    // In `x (m) y (m)`, each unit belongs to the name before it.
    let unit = separator == Separator::Spaces
        && text.starts_with(char::is_alphabetic)
        && text[end..]
            .strip_prefix(" (")
            .or(text[end..].strip_prefix(" ["))
            .is_some_and(|unit| unit.starts_with(|c: char| !c.is_ascii_digit()));
    text.split_at(if unit { end_from(end + 1) } else { end })
}

impl<'a> Row<'a> {
    /// The line on which it starts, from 1.
    pub fn line(self) -> usize {
        self.extent.line as usize
    }

    /// Whether it starts with `#`, `//` or `%`. The mark is not part of its first cell.
    pub(super) fn is_comment(self) -> bool {
        self.extent.comment
    }

    pub(super) fn len(self) -> usize {
        (self.extent.cells.1 - self.extent.cells.0) as usize
    }

    /// Its length without the empty cells at its end.
    pub(super) fn width(self) -> usize {
        self.cells().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The cell in `column`; empty if the row ends before it.
    pub fn cell(self, column: usize) -> &'a str {
        if column >= self.len() {
            return "";
        }
        let (index, ends) = (self.extent.cells.0 as usize + column, &self.rows.ends);
        let start = index.checked_sub(1).map_or(0, |before| ends[before]);
        &self.rows.text[start as usize..ends[index] as usize]
    }

    pub(super) fn cells(self) -> impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator {
        (0..self.len()).map(move |column| self.cell(column))
    }
}
