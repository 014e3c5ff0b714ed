//! One table: its columns, its rows of data, and messages about them.

use std::sync::OnceLock;

use super::cell::Kind;
use super::layout::Layout;
use super::publishers::Publisher;
use super::split::{Row, Rows, Separator};
use crate::error::{Error, Result, suggestion};
use crate::number::Decimal;
use crate::text::Encoding;
use crate::{at_line, counted, in_file, quoted, same_name};

pub struct Table {
    /// The file's name in messages.
    pub file: String,
    pub encoding: Encoding,
    /// The decimal mark, if the user has named it.
    pub(super) decimal: Option<Decimal>,
    /// The mark that the columns agree on, once one of them has needed it.
    pub(super) shared_mark: OnceLock<Option<Decimal>>,
    pub(super) rows: Rows,
    pub(super) layout: Layout,
    pub(super) publisher: Option<Publisher>,
    /// Warnings about the guesses that were made to find it.
    pub(super) notes: Vec<String>,
}

impl Table {
    pub fn publisher(&self) -> Option<Publisher> {
        self.publisher
    }

    /// The lines of its first and last row of data.
    pub fn lines(&self) -> (usize, usize) {
        let body = &self.layout.body;
        (self.rows.get(body.start).line(), self.rows.get(body.end - 1).line())
    }

    pub(super) fn row_count(&self) -> usize {
        self.layout.body.len()
    }

    /// Whether its first column holds numbers or dates, and not words.
    pub fn starts_with_figures(&self) -> bool {
        let mut kinds = self.columns().map(|column| self.kind(column));
        kinds.find(|&kind| kind != Kind::Empty).is_some_and(Kind::is_figure)
    }

    /// The lines among the data on which every cell is empty. There are none in a file that has
    /// such a line after every row.
    pub fn empty_lines(&self) -> Vec<usize> {
        let (first, last) = self.lines();
        let lines = self.rows.empty_lines().filter(|line| (first..last).contains(line));
        let lines: Vec<usize> = lines.collect();
        let mut later_rows = self.layout.body.clone().skip(1);
        let is_double_spaced = later_rows.all(|index| self.rows.follows_blank(index));
        if is_double_spaced && self.row_count() > 2 { Vec::new() } else { lines }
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
        let published = self.publisher.and_then(|publisher| publisher.name(column));
        published.or(self.header().map(|header| header.cell(column))).unwrap_or("")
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

    /// Whether the column holds the row numbers that pandas and R write first. A table that pandas
    /// has read and written again has several, called `Unnamed: 0` and so on.
    pub fn is_index(&self, column: usize) -> bool {
        let name = self.name(column);
        let is_first = column == 0 && (name.is_empty() || same_name(name, "index"));
        self.header().is_some()
            && self.kind(column) == Kind::Number
            && (is_first || name.starts_with("Unnamed: 0"))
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
        self.columns().find(|column| wanted.trim().parse() == Ok((column + 1) as f64)).ok_or_else(
            || {
                let hint = suggestion(wanted, self.columns().map(|column| self.name(column)));
                self.error(format!(
                    "there is no column {}{hint}\n{}",
                    quoted(wanted),
                    self.list_columns()
                ))
            },
        )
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
            // Among rows that start with an id, this one has its id and nothing else to go by.
            let lacks_figures = || {
                [self.kind(0), Kind::of(row.cell(0))] == [Kind::Word; 2]
                    && row.len() == self.layout.columns.len()
                    && self.layout.count_kinds(row) == (0, 0)
            };
            if row.is_comment() || header.is_some_and(|header| index <= header) {
                false
            } else if index < body.start {
                let shares_a_word = row
                    .cells()
                    .zip(first.cells())
                    .any(|(a, b)| a == b && Kind::of(a) == Kind::Word);
                (header.is_some() || row.line() + 1 == first.line())
                    && (has_figure() || shares_a_word || lacks_figures())
            } else if index < body.end {
                self.layout.is_subtotal(row)
            } else if row.line() == last.line() + 1 {
                has_figure() || lacks_figures() || (!is_prose && row.width() >= self.layout.width())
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
        self.notes.iter().cloned().chain(warning).collect()
    }

    /// Refuses a row whose cells may have slid out of their columns.
    pub fn check_length(&self, row: Row, column: usize) -> Result<()> {
        let (usual, spaced) = (self.layout.columns.len(), self.separator().is_run());
        let most = self.header().map_or(usual, Row::len);
        let (expected, hint) = if row.width() > most {
            (most, "look for a separator or a decimal comma in a cell without quotes")
        } else if row.len() < self.layout.width() && (column < row.len() || spaced) {
            (usual, "a cell is lost, or the line was cut short")
        } else {
            return Ok(());
        };
        let (found, separator) = (counted(row.len(), "cell"), self.separator().name());
        let cause = format!(
            "expected {expected} cells separated by {separator}, but found {found}; {hint}"
        );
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
