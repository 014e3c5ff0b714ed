//! Tables in text files, as agencies publish them and spreadsheets save them.

mod cell;
mod layout;
mod numbers;
mod sniff;
mod split;

use std::path::Path;
use std::sync::OnceLock;

pub use cell::Kind;
pub use split::{Row, Separator};

use super::number::Decimal;
use super::text::{Encoding, MEGABYTE, Text};
use super::{at_line, counted, in_file, quoted, same_name};
use crate::error::{Error, Result, suggestion};
use layout::{Layout, MAX_COLUMNS};
use split::Rows;

/// Ten years of one-minute data with a few columns.
const MAX_BYTES: usize = 256 * MEGABYTE;

/// What a table is read for, which settles a few doubtful rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Series,
    Positions,
}

pub struct Table {
    /// The file's name in messages.
    pub file: String,
    pub encoding: Encoding,
    /// The decimal mark, if the user has named it.
    decimal: Option<Decimal>,
    /// The mark that the columns agree on, once one of them has needed it.
    shared_mark: OnceLock<Option<Decimal>>,
    rows: Rows,
    layout: Layout,
}

impl Table {
    pub fn read(path: &Path, purpose: Purpose, decimal: Option<Decimal>) -> Result<Self> {
        Self::parse(path.display().to_string(), &Text::read(path, MAX_BYTES)?, purpose, decimal)
    }

    pub fn parse(
        file: String,
        text: &Text,
        purpose: Purpose,
        decimal: Option<Decimal>,
    ) -> Result<Self> {
        let start = text.content.trim_start().get(..5).unwrap_or_default().to_lowercase();
        if ["<!doc", "<html", "<?xml"].contains(&start.as_str()) || start.starts_with('{') {
            return Err(in_file(file, "this is a web page, XML or JSON; download the data as CSV"));
        }
        let no_table = || {
            let wanted =
                if purpose == Purpose::Series { "numbers" } else { "two or three coordinates" };
            in_file(&file, format!("found no rows with {wanted}"))
        };
        let separator = sniff::separator(&text.content, purpose, decimal == Some(Decimal::Comma));
        let separator = separator.ok_or_else(no_table)?;
        let rows = Rows::split(&text.content, separator, usize::MAX);
        if let Some(row) = rows.iter().find(|row| row.len() > MAX_COLUMNS) {
            return Err(at_line(
                file,
                row.line(),
                format!("over the limit of {MAX_COLUMNS} columns"),
            ));
        }
        let layout = Layout::find(&rows, separator, purpose).ok_or_else(no_table)?;
        Ok(Self {
            file,
            encoding: text.encoding,
            decimal,
            shared_mark: OnceLock::new(),
            rows,
            layout,
        })
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.rows.bytes()
    }

    pub fn separator(&self) -> Separator {
        self.layout.separator
    }

    pub fn header(&self) -> Option<Row<'_>> {
        self.layout.header.map(|index| self.rows.get(index))
    }

    /// The rows of data, in file order. Files that were joined repeat their header; that is left out.
    pub fn records(&self) -> impl Iterator<Item = Row<'_>> {
        let repeats = |row: Row| {
            let mut above = self.rows.iter().take(self.layout.body.start.min(100));
            !Kind::of(row.cell(0)).is_figure() && above.any(|title| title.cells().eq(row.cells()))
        };
        let body = self.layout.body.clone().map(|index| self.rows.get(index));
        body.filter(move |&row| !row.is_comment() && !self.layout.is_subtotal(row) && !repeats(row))
    }

    /// The columns that have a name or any content, from 0.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let count = self.layout.columns.len().max(self.header().map_or(0, Row::width));
        (0..count)
            .filter(|&column| !self.name(column).is_empty() || self.kind(column) != Kind::Empty)
    }

    /// The column's name in the header; empty if it has none.
    pub fn name(&self, column: usize) -> &str {
        self.header().map_or("", |header| header.cell(column))
    }

    /// The column's name in each row of the header, the main one first.
    pub fn names(&self, column: usize) -> impl Iterator<Item = &str> {
        let rows = self.layout.header.into_iter().chain(self.layout.headings.clone().rev().take(8));
        rows.map(move |index| self.rows.get(index).cell(column))
    }

    /// The column as messages call it.
    pub fn label(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => format!("column {}", quoted(name)),
        }
    }

    /// What the column usually holds.
    pub fn kind(&self, column: usize) -> Kind {
        self.layout.columns.get(column).map_or(Kind::Empty, |usual| usual.kind)
    }

    /// The column with this name, or else with this number, from 1.
    pub fn column(&self, wanted: &str) -> Result<usize> {
        let fits: [&dyn Fn(usize) -> bool; 3] = [
            &|column| self.name(column) == wanted.trim(),
            &|column| same_name(self.name(column), wanted),
            &|column| self.names(column).any(|name| same_name(name, wanted)),
        ];
        for fit in fits.into_iter().filter(|_| !wanted.trim().is_empty()) {
            match self.columns().filter(|&column| fit(column)).collect::<Vec<_>>()[..] {
                [] => {}
                [column] => return Ok(column),
                [a, b, ..] => {
                    let (a, b, name) = (a + 1, b + 1, quoted(wanted));
                    return Err(self.error(format!(
                        "columns {a} and {b} are both called {name}; give its number"
                    )));
                }
            }
        }
        self.columns().find(|column| wanted.trim().parse() == Ok(column + 1)).ok_or_else(|| {
            let hint = suggestion(wanted, self.columns().map(|column| self.name(column)));
            self.error(format!(
                "there is no column {}{hint}\n{}",
                quoted(wanted),
                self.list_columns()
            ))
        })
    }

    /// The columns, one on each line, for a message.
    pub fn list_columns(&self) -> String {
        let first = self.rows.get(self.layout.body.start);
        let line = |column: usize| match self.name(column) {
            "" => format!(
                "\n  {:>2}  (no name; starts with {})",
                column + 1,
                quoted(first.cell(column))
            ),
            name => format!("\n  {:>2}  {name}", column + 1),
        };
        let list: String = self.columns().take(200).map(line).collect();
        let caveat = self.encoding.caveat(&self.file).map(|caveat| format!("\n{caveat}"));
        format!("The columns are:{list}{}", caveat.unwrap_or_default())
    }

    /// Tells of the lines that were left out although they might be data.
    pub fn warnings(&self) -> Vec<String> {
        let (body, header) = (&self.layout.body, self.layout.header);
        let (first, last) = (self.rows.get(body.start), self.rows.get(body.end - 1));
        let might_be_data = |&(index, row): &(usize, Row)| {
            let has_figure = || {
                row.cells().flat_map(str::split_whitespace).any(|word| Kind::of(word).is_figure())
            };
            let is_prose =
                self.separator() == Separator::Spaces && row.len() != self.layout.columns.len();
            if row.is_comment() || header.is_some_and(|header| index <= header) {
                false
            } else if index < body.start {
                let shares_a_word = row
                    .cells()
                    .zip(first.cells())
                    .any(|(a, b)| a == b && Kind::of(a) == Kind::Word);
                (header.is_some() || row.line() + 1 == first.line())
                    && (has_figure() || shares_a_word)
            } else if index < body.end {
                self.layout.is_subtotal(row)
            } else if row.line() == last.line() + 1 {
                has_figure() || (!is_prose && row.width() >= self.layout.width())
            } else {
                !is_prose && row.cells().any(|cell| Kind::of(cell) == Kind::Number)
            }
        };
        let mut skipped = self.rows.iter().enumerate().filter(might_be_data);
        let warning = skipped.next().map(|(_, row)| {
            let text = quoted(row.cells().collect::<Vec<_>>().join(" ").trim());
            let more = match skipped.count() {
                0 => String::new(),
                count => format!(" (and {})", counted(count, "later line")),
            };
            format!(
                "{}, line {}: skipped {text}{more} as a title, a total or a footer",
                self.file,
                row.line()
            )
        });
        Vec::from_iter(warning)
    }

    /// Refuses a row whose cells may have slid out of their columns.
    pub fn check_length(&self, row: Row, column: usize) -> Result<()> {
        let (usual, spaced) = (self.layout.columns.len(), self.separator() == Separator::Spaces);
        let most = self.header().map_or(usual, Row::len);
        let (expected, hint) = if row.width() > most {
            (most, "look for a separator or a decimal comma in a cell without quotes")
        } else if row.len() < self.layout.width() && (column < row.len() || spaced) {
            (usual, "a cell is lost, or the line was cut short")
        } else {
            return Ok(());
        };
        let (found, separator) = (counted(row.len(), "cell"), self.separator().name());
        let cause =
            format!("expected {expected} cells parted by {separator}, but found {found}; {hint}");
        Err(at_line(&self.file, row.line(), cause))
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        in_file(&self.file, cause)
    }

    /// An error in one cell.
    pub fn error_at(&self, row: Row, column: usize, cause: impl std::fmt::Display) -> Error {
        at_line(&self.file, row.line(), format!("{}: {cause}", self.label(column)))
    }
}

#[cfg(test)]
mod tests;
