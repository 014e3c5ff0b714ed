//! Series that run across the page: a row for each day or year, and a column for each hour or month.

use std::collections::HashSet;
use std::ops::Range;

use crate::same_name;
use crate::table::{Kind, Row, Table};
use crate::time::{Stamp, TimeColumns, TimePart};

/// Neighbouring columns whose names are times.
pub(super) struct TimeHeader {
    pub(super) columns: Range<usize>,
    /// How to read the names.
    pub(super) part: TimePart,
    /// The other columns that tell the time, such as the year of a row of months.
    pub(super) of_rows: TimeColumns,
}

impl TimeHeader {
    pub(super) fn find(table: &Table, rows: &[Row]) -> Option<Self> {
        let holds_values = |column: usize| matches!(table.kind(column), Kind::Number | Kind::Empty);
        let count = table.columns().last()? + 1;
        let longest_run = |continues: &dyn Fn(usize, usize) -> bool| {
            let (mut longest, mut start) = (0..0, 0);
            for column in 0..count {
                if !(holds_values(column) && continues(start, column)) {
                    start =
                        column + usize::from(!(holds_values(column) && continues(column, column)));
                }
                longest =
                    if column + 1 - start > longest.len() { start..column + 1 } else { longest };
            }
            Some(longest).filter(|run| run.len() >= 3)
        };
        let written = longest_run(&|_, column| Stamp::parse(table.name(column)).is_some());
        let numbered = longest_run(&|start, column| {
            let [first, own] = [start, column].map(|column| counter(table.name(column)));
            first.zip(own).is_some_and(|(first, own)| own == first + column - start)
        });
        let columns = written.clone().or(numbered)?;
        let others: Vec<usize> = table.columns().filter(|c| !columns.contains(c)).collect();
        let of_rows = TimeColumns::find(table, rows, &others, false).unwrap_or_default();
        let of_row = of_rows.read(rows[0]).unwrap_or_default();
        let part = match written {
            Some(_) => TimePart::Text,
            None => {
                let first = counter(table.name(columns.start))?;
                match (first, first + columns.len() - 1) {
                    (1800..2200, _) => TimePart::Year,
                    (1, 12) if of_row.lacks_month() => TimePart::Month,
                    (1, 28..=31) => TimePart::Day,
                    (first, last) => TimePart::periods(first as f64, last as f64)?,
                }
            }
        };
        // Where the rows already have a time of day, the columns are 24 sensors, say.
        let has_clock = |&row: &Row| of_rows.read(row).is_ok_and(Stamp::has_time_of_day);
        (!rows.iter().take(100).any(has_clock)).then_some(Self { columns, part, of_rows })
    }

    /// The column of labels, if `rows` are different series and not one after the other.
    pub(super) fn mixed_by(&self, table: &Table, rows: &[Row]) -> Option<usize> {
        let time = |row: &Row<'_>| -> String {
            self.of_rows.parts.iter().flat_map(|&(column, _)| [row.cell(column), "\n"]).collect()
        };
        let times: HashSet<String> = rows.iter().map(time).collect();
        let varies =
            |&column: &usize| rows.iter().any(|row| row.cell(column) != rows[0].cell(column));
        label_columns(table).filter(|_| times.len() < rows.len()).find(varies)
    }
}

/// The number in a name such as `7`, `H07` or `Hour 7`.
fn counter(name: &str) -> Option<usize> {
    let digits = name.trim_matches(|c: char| !c.is_ascii_digit());
    let word: String =
        name.chars().filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect();
    let words = ["", "h", "hr", "he", "hour", "hora", "stunde", "period", "d", "day", "y", "yr"];
    digits.parse::<u16>().ok().filter(|_| words.contains(&word.as_str())).map(usize::from)
}

fn label_columns(table: &Table) -> impl Iterator<Item = usize> {
    table.columns().filter(|&column| table.kind(column) == Kind::Word).take(8)
}

/// Those of `rows` that have the label `name`, in a table with more than one column of numbers.
pub(super) fn labelled_rows<'a>(table: &Table, rows: &[Row<'a>], name: &str) -> Vec<Row<'a>> {
    let numeric = table.columns().filter(|&column| table.kind(column) == Kind::Number).count();
    // Under a header of names, the numbers of a row are different quantities.
    let is_series =
        !rows.is_empty() && (TimeHeader::find(table, rows).is_some() || !has_names(table));
    let labels: Vec<usize> = label_columns(table).filter(|_| numeric > 1 && is_series).collect();
    let has_label = |row: &Row| labels.iter().any(|&column| same_name(row.cell(column), name));
    rows.iter().copied().filter(has_label).collect()
}

/// Whether `rows` is a single row of several numbers without names.
pub(super) fn numbers_in_a_row(table: &Table, rows: &[Row]) -> bool {
    let numeric = table.columns().filter(|&column| table.kind(column) == Kind::Number);
    rows.len() == 1 && numeric.count() >= 3 && !has_names(table)
}

/// Whether any column of numbers has a word for its name.
fn has_names(table: &Table) -> bool {
    let mut numeric = table.columns().filter(|&column| table.kind(column) == Kind::Number);
    numeric.any(|c| Kind::of(table.name(c)) == Kind::Word && counter(table.name(c)).is_none())
}
