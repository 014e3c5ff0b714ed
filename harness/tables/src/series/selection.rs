//! Which table, rows and columns of a file hold the series that a user asks for.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use super::across::{TimeHeader, labelled_rows, numbers_in_a_row};
use crate::error::{Result, suggestion};
use crate::number::Readings;
use crate::quoted;
use crate::table::{Kind, Row, Table, TableFile};
use crate::time::{DateOrder, RowOrder};

/// What a user has said about the series to read.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Selection {
    /// Which of several tables, from 1.
    pub table: Option<usize>,
    /// A column's name or its number from 1, or the label of a row. It may be left out if the file
    /// holds only one series.
    pub column: Option<String>,
    /// Only the rows that have each of these values in its column.
    pub filters: Vec<(String, String)>,
    /// The numbers that stand for a missing value, in place of the usual ones.
    pub missing: Option<Vec<f64>>,
    /// The column that tells the time, several with commas between them, or `none`.
    pub time: Option<String>,
    pub dates: Option<DateOrder>,
    pub order: RowOrder,
}

/// The cells of a series, which are read row by row.
pub struct Cells<'a> {
    pub table: &'a Table,
    /// There is at least one.
    pub rows: Vec<Row<'a>>,
    /// One column, or several if the series runs across the page. None if the user has to choose.
    pub columns: Vec<usize>,
    /// The header of a series that runs across the page, if it tells the time.
    pub(super) time_header: Option<TimeHeader>,
    /// The series as messages call it.
    pub label: String,
    pub warnings: Vec<String>,
}

impl<'a> Cells<'a> {
    /// The same rows, in one column.
    pub fn of_column(&self, column: usize) -> Self {
        Self::down(self.table, self.rows.clone(), column, Vec::new())
    }

    fn down(table: &'a Table, rows: Vec<Row<'a>>, column: usize, warnings: Vec<String>) -> Self {
        Self {
            table,
            rows,
            columns: vec![column],
            time_header: None,
            label: table.label(column),
            warnings,
        }
    }
}

impl Selection {
    pub fn cells<'a>(&self, file: &'a TableFile) -> Result<Cells<'a>> {
        let mut warnings = Vec::new();
        let table = self.table(file, &mut warnings)?;
        warnings.extend(table.warnings());
        let mut rows = self.rows(table, &mut warnings)?;
        let holds_values = |&c: &usize| table.kind(c) == Kind::Number && !table.is_index(c);
        let numeric: Vec<_> = table.columns().filter(holds_values).collect();
        let down = match (&self.column, &numeric[..]) {
            (Some(name), _) => match table.column(name) {
                Ok(column) => {
                    warnings.extend(name_or_number(table, name, column));
                    Some(column)
                }
                Err(error) => {
                    rows = Some(labelled_rows(table, &rows, name))
                        .filter(|rows| !rows.is_empty())
                        .ok_or(error)?;
                    None
                }
            },
            (None, &[only]) => Some(only),
            (None, _) => None,
        };
        if let Some(column) = down {
            return Ok(Cells::down(table, rows, column, warnings));
        }

        let time_header = TimeHeader::find(table, &rows);
        let mut columns = match &time_header {
            Some(header) => header.columns.clone().collect(),
            None if self.column.is_some() || numbers_in_a_row(table, &rows) => numeric,
            None => Vec::new(),
        };
        if let Some(labels) = time_header.as_ref().and_then(|header| header.mixed_by(table, &rows))
        {
            warnings.push(format!(
                "{}: each row is a series that runs across the page; choose one by {} ({}) with \
                 `column` or `where`",
                table.file,
                table.label(labels),
                some_of(&distinct(&rows, labels, 10)),
            ));
            columns.clear();
        }
        let label = match (&self.column, &columns[..]) {
            (Some(name), _) => format!("row {}", quoted(name)),
            (None, &[first, .., last]) => {
                format!("{} to {}", table.label(first), table.label(last))
            }
            (None, _) => String::new(),
        };
        if self.column.is_none() && !columns.is_empty() {
            warnings.push(format!(
                "{}: the values were read across the page, from {label}",
                table.file
            ));
        }
        Ok(Cells { table, rows, columns, time_header, label, warnings })
    }

    fn table<'a>(&self, file: &'a TableFile, warnings: &mut Vec<String>) -> Result<&'a Table> {
        let (tables, main) = (file.tables(), &file.tables()[file.main()]);
        let choose = "with `--table` (in a trace, `table:`)";
        if let Some(number) = self.table {
            let table = tables.get(number.wrapping_sub(1));
            return table
                .ok_or_else(|| main.error(format!("there is no table {number}\n{}", file.list())));
        } else if tables.len() == 1 {
            return Ok(main);
        }
        // A column's number says nothing about its table.
        let names = self.column.iter().chain(self.filters.iter().map(|(name, _)| name));
        let names: Vec<_> = names.filter(|name| name.trim().parse::<u16>().is_err()).collect();
        let has_names = |table: &&Table| {
            let is_label =
                |name| !labelled_rows(table, &Vec::from_iter(table.records()), name).is_empty();
            !names.is_empty()
                && names.iter().all(|name| table.column(name).is_ok() || is_label(name))
        };
        let mut fitting: Vec<&Table> = tables.iter().filter(has_names).collect();
        if fitting.iter().any(|table| table.starts_with_figures()) {
            fitting.retain(|table| table.starts_with_figures());
        }
        match (&fitting[..], names.first()) {
            ([table], _) => Ok(table),
            ([], Some(name)) => {
                let known = tables
                    .iter()
                    .flat_map(|table| table.columns().map(|column| table.name(column)));
                let hint = suggestion(name, known);
                let names: Vec<_> = names.iter().map(|name| quoted(name)).collect();
                Err(main.error(format!(
                    "no table has the column {}{hint}\n{}",
                    names.join(" and "),
                    file.list()
                )))
            }
            (_, Some(name)) => Err(main.error(format!(
                "{} tables have the column {}; choose one {choose}\n{}",
                fitting.len(),
                quoted(name),
                file.list()
            ))),
            (_, None) => {
                let (count, number) = (tables.len(), file.main() + 1);
                warnings.push(format!(
                    "{}: table {number} of {count} was read; choose another {choose}\n{}",
                    main.file,
                    file.list()
                ));
                Ok(main)
            }
        }
    }

    /// The rows that pass every filter. There is at least one.
    fn rows<'a>(&self, table: &'a Table, warnings: &mut Vec<String>) -> Result<Vec<Row<'a>>> {
        let mut rows: Vec<Row> = table.records().collect();
        for (name, wanted) in &self.filters {
            let (column, spelling, value) = (table.column(name)?, folded(wanted), number(wanted));
            let (mut same, mut equal) = (Vec::new(), Vec::new());
            for &row in &rows {
                table.check_length(row, column)?;
                let cell = row.cell(column);
                if cell == wanted || folded(cell) == spelling {
                    same.push(row);
                } else if value.is_some() && number(cell) == value {
                    equal.push(row);
                }
            }
            let (label, wanted_text) = (table.label(column), quoted(wanted));
            // `1.1` and `1.10` may be two ids, so other spellings count only where there is no choice.
            rows = match (same.is_empty(), equal.first()) {
                (true, None) => {
                    let known = distinct(&rows, column, 1000);
                    let (hint, known) =
                        (suggestion(wanted, known.iter().copied()), some_of(&known));
                    let cause =
                        format!("no row has {wanted_text} in {label}, which holds {known}{hint}");
                    return Err(table.error(cause));
                }
                (true, Some(_)) => equal,
                (false, other) => {
                    warnings.extend(other.map(|row| {
                        let (line, cell) = (row.line(), quoted(row.cell(column)));
                        format!("{}, line {line}: left out {cell} in {label}, as it is not spelt {wanted_text}", table.file)
                    }));
                    same
                }
            };
        }
        if rows.is_empty() { Err(table.error("found no rows of data")) } else { Ok(rows) }
    }
}

/// Warns if `name`, which is that of `column`, is also the number of another column.
fn name_or_number(table: &Table, name: &str, column: usize) -> Option<String> {
    let other = name.trim().parse::<usize>().ok()?.checked_sub(1)?;
    (other != column && table.columns().any(|known| known == other)).then(|| {
        format!(
            "{}: {} was taken as a name in the header, which is that of column number {}",
            table.file,
            quoted(name),
            column + 1
        )
    })
}

/// `cell` without its letter case, a closing full stop, or Unicode's choice of spellings.
fn folded(cell: &str) -> String {
    let cell = cell.trim().trim_end_matches('.');
    match cell.is_ascii() {
        true => cell.to_ascii_lowercase(),
        false => cell.nfkc().flat_map(char::to_lowercase).collect(),
    }
}

fn number(cell: &str) -> Option<f64> {
    // Beyond this, different ids would round to the same number.
    Readings::of(cell).and_then(Readings::certain).filter(|number| number.abs() < 1e15)
}

/// The first `most` different cells of a column.
pub(super) fn distinct<'a>(rows: &[Row<'a>], column: usize, most: usize) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    rows.iter().map(|row| row.cell(column)).filter(|cell| seen.insert(*cell)).take(most).collect()
}

pub(super) fn some_of(cells: &[&str]) -> String {
    let shown: Vec<_> = cells.iter().take(8).map(|cell| quoted(cell)).collect();
    shown.join(", ") + if cells.len() > shown.len() { ", …" } else { "" }
}
