//! From the text of a file to its tables.

use std::path::Path;
use std::sync::OnceLock;

use super::contents::Table;
use super::layout::{Layout, MAX_COLUMNS, Purpose};
use super::publishers;
use super::split::{Rows, Separator};
use super::{alignment, number_header, sections, separator};
use crate::error::Result;
use crate::number::Decimal;
use crate::text::{Encoding, MEGABYTE, Text};
use crate::{at_line, in_file};

/// Ten years of one-minute data with a few columns.
pub const MAX_BYTES: usize = 256 * MEGABYTE;
pub const MAX_ROWS: usize = 50_000_000;

/// How many lines of `text` have a digit, and so may be data.
pub fn count_rows(text: &str) -> usize {
    let lines = text.as_bytes().split(|&byte| byte == b'\n');
    lines.filter(|line| line.iter().any(u8::is_ascii_digit)).count()
}

/// What a user has said about a file, where its content leaves that open.
#[derive(Debug, Clone, Copy, Default)]
pub struct TableOptions {
    pub decimal: Option<Decimal>,
    /// Whether a first row of numbers is a header.
    pub header: Option<bool>,
}

/// The tables of one file, in file order. There is at least one.
pub struct TableFile(Vec<Table>);

impl TableFile {
    pub fn read(path: &Path, purpose: Purpose, options: TableOptions) -> Result<Self> {
        Self::parse(&path.display().to_string(), &Text::read(path, MAX_BYTES)?, purpose, options)
    }

    pub fn parse(file: &str, text: &Text, purpose: Purpose, options: TableOptions) -> Result<Self> {
        let content = text.content.as_str();
        let start = content.trim_start().get(..5).unwrap_or_default().to_lowercase();
        if ["<!doc", "<html", "<?xml"].contains(&start.as_str()) || start.starts_with('{') {
            return Err(in_file(file, "this is a web page, XML or JSON; download the data as CSV"));
        }
        if let Some(rows) = (content.len() > MAX_ROWS).then(|| count_rows(content))
            && rows > MAX_ROWS
        {
            return Err(in_file(file, format!("{rows} rows are over the limit of {MAX_ROWS}")));
        }
        let parser = Parser { file, encoding: text.encoding, purpose, options };
        if let Some((publisher, line, data)) = publishers::epw_data(content) {
            let options = TableOptions { header: Some(false), ..options };
            let table = Parser { options, ..parser }.table(data, line)?;
            return Ok(Self(vec![Table { publisher: Some(publisher), ..table }]));
        }
        let (rows, separator) = parser.rows(content, 1)?;
        let starts = sections::first_lines(&rows, separator);
        let parts = sections::split(content, &starts);
        // A part without a table is a note, and then the file is read as one table.
        let tables: Result<Vec<_>> = parts.map(|(line, text)| parser.table(text, line)).collect();
        Ok(Self(match tables {
            Ok(tables) if tables.len() > 1 => tables,
            _ => vec![parser.arrange(content, 1, rows, separator)?],
        }))
    }

    pub fn tables(&self) -> &[Table] {
        &self.0
    }

    /// The index of the table that a file is mostly about: the longest, unless its rows start
    /// with words, as those of metadata do, and another table's rows do not.
    pub fn main(&self) -> usize {
        let rank =
            |&index: &usize| (self.0[index].starts_with_figures(), self.0[index].row_count());
        (0..self.0.len()).rev().max_by_key(rank).unwrap_or(0)
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.0.iter().map(|table| table.rows.bytes()).sum()
    }

    /// The tables, one on each line, for a message.
    pub fn list(&self) -> String {
        let line = |(index, table): (usize, &Table)| {
            let names: Vec<_> = table.columns().take(6).map(|column| table.name(column)).collect();
            let (first, last) = table.lines();
            format!("\n  {:>2}  lines {first} to {last}: {}", index + 1, names.join(", "))
        };
        format!(
            "The tables are:{}",
            self.0.iter().enumerate().take(20).map(line).collect::<String>()
        )
    }
}

impl Table {
    /// The main table of a file. Its warnings tell of any others.
    pub fn parse(
        file: String,
        text: &Text,
        purpose: Purpose,
        decimal: Option<Decimal>,
    ) -> Result<Self> {
        let mut all =
            TableFile::parse(&file, text, purpose, TableOptions { decimal, header: None })?;
        let (count, main) = (all.0.len(), all.main());
        let mut table = all.0.swap_remove(main);
        let (first, last) = table.lines();
        table.notes.extend((count > 1).then(|| {
            format!("{file}: of its {count} tables, only that on lines {first} to {last} was read")
        }));
        Ok(table)
    }
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    file: &'a str,
    encoding: Encoding,
    purpose: Purpose,
    options: TableOptions,
}

impl Parser<'_> {
    /// The one table in `text`, which starts on `line` of the file.
    fn table(self, text: &str, line: usize) -> Result<Table> {
        let (rows, separator) = self.rows(text, line)?;
        self.arrange(text, line, rows, separator)
    }

    fn rows(self, text: &str, line: usize) -> Result<(Rows, Separator)> {
        let decimal_comma = self.options.decimal == Some(Decimal::Comma);
        let separator = separator::guess(text, self.purpose, decimal_comma);
        let separator = separator.ok_or_else(|| self.no_table())?;
        let rows = Rows::split(text, line, separator, usize::MAX);
        if let Some(row) = rows.iter().find(|row| row.len() > MAX_COLUMNS) {
            let cause = format!("over the limit of {MAX_COLUMNS} columns");
            return Err(at_line(self.file, row.line(), cause));
        }
        Ok((rows, separator))
    }

    /// Finds the header and the data among `rows`, which are those of `text`.
    fn arrange(
        self,
        text: &str,
        line: usize,
        mut rows: Rows,
        mut separator: Separator,
    ) -> Result<Table> {
        if separator == Separator::Mark('\t') && alignment::is_aligned_with_tabs(&rows) {
            separator = Separator::Tabs;
            rows = Rows::split(text, line, separator, usize::MAX);
        }
        alignment::remove_padding(&mut rows);
        let layout = Layout::find(&rows, separator, self.purpose);
        let mut layout = layout.ok_or_else(|| self.no_table())?;
        let (mut notes, mut publisher) = (Vec::new(), None);
        if layout.header.is_none() && layout.body.len() > 1 {
            let first = rows.get(layout.body.start);
            let verdict = number_header::judge(&rows, &layout, self.purpose);
            if self.options.header.is_none() {
                notes.extend(verdict.warning(self.file, first.line(), self.purpose));
            }
            publisher = publishers::srml(first).filter(|_| self.purpose == Purpose::Series);
            notes.retain(|_| publisher.is_none());
            if self.options.header.unwrap_or(verdict.is_header() || publisher.is_some()) {
                layout.take_header();
            }
        }
        layout.skip_unit_dash(&rows);
        if self.purpose == Purpose::Positions {
            layout.allow_absent_heights(&rows);
        }
        Ok(Table {
            file: self.file.to_owned(),
            encoding: self.encoding,
            decimal: self.options.decimal,
            shared_mark: OnceLock::new(),
            rows,
            layout,
            publisher,
            notes,
        })
    }

    fn no_table(self) -> crate::error::Error {
        let wanted = match self.purpose {
            Purpose::Series => "numbers",
            Purpose::Positions => "numbers in two or more columns",
        };
        in_file(self.file, format!("found no rows with {wanted}"))
    }
}
