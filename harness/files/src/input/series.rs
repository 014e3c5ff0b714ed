//! One column of a table, as a series in file order.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use super::number::Readings;
use super::table::{Kind, Row, Table};
use super::{counted, quoted};
use crate::error::{Result, suggestion};

/// What weather and market files write in place of a value that they lack.
const USUAL_CODES: [f64; 9] =
    [-999.0, -999.9, -7999.0, -9900.0, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0];

/// Which cells of a table to read.
#[derive(Debug, Clone, PartialEq)]
pub struct Selection {
    /// A name, or a number from 1. It may be left out if only one column holds numbers.
    pub column: Option<String>,
    /// Only the rows that have each of these values in its column.
    pub filters: Vec<(String, String)>,
    /// The numbers that stand for a missing value, in place of the usual ones.
    pub missing: Option<Vec<f64>>,
}

/// At least one value, and none that is not finite.
#[derive(Debug)]
pub struct Series {
    /// The column that was read, from 0.
    pub column: usize,
    pub values: Vec<f64>,
    /// The line of each row that was skipped for lack of a value.
    pub missing: Vec<usize>,
    pub warnings: Vec<String>,
}

impl Selection {
    /// The rows that pass every filter. There is at least one.
    pub fn rows<'a>(&self, table: &'a Table) -> Result<Vec<Row<'a>>> {
        let mut rows: Vec<Row> = table.records().collect();
        for (name, wanted) in &self.filters {
            let (column, wanted_key) = (table.column(name)?, comparable(wanted));
            let mut kept = Vec::new();
            for &row in &rows {
                table.check_length(row, column)?;
                kept.extend((comparable(row.cell(column)) == wanted_key).then_some(row));
            }
            if kept.is_empty() {
                let known = distinct(&rows, column, 1000);
                let hint = suggestion(wanted, known.iter().copied());
                let (label, wanted, known) = (table.label(column), quoted(wanted), some_of(&known));
                return Err(table
                    .error(format!("no row has {wanted} in {label}, which holds {known}{hint}")));
            }
            rows = kept;
        }
        if rows.is_empty() { Err(table.error("found no rows of data")) } else { Ok(rows) }
    }

    /// The column to read; `None` if none is named and several, or none, hold numbers.
    pub fn column(&self, table: &Table) -> Result<Option<usize>> {
        let numeric: Vec<_> =
            table.columns().filter(|&column| table.kind(column) == Kind::Number).collect();
        match (&self.column, &numeric[..]) {
            (Some(name), _) => table.column(name).map(Some),
            (None, &[only]) => Ok(Some(only)),
            (None, _) => Ok(None),
        }
    }
}

impl Series {
    pub fn read(table: &Table, selection: &Selection) -> Result<Self> {
        let unnamed =
            || table.error(format!("say which `column` to read\n{}", table.list_columns()));
        let column = selection.column(table)?.ok_or_else(unnamed)?;
        let rows = selection.rows(table)?;
        let mut series = Self::of(table, &rows, column, selection.missing.as_deref())?;
        series.warnings.extend(table.warnings());
        series.warnings.extend(several_series(table, &rows));
        Ok(series)
    }

    /// The values of `rows`, of which there is at least one, in `column`.
    pub fn of(table: &Table, rows: &[Row], column: usize, codes: Option<&[f64]>) -> Result<Self> {
        let (cells, mut warnings) = (table.numbers(rows, column)?, Vec::new());
        let about = format!("{}, {}", table.file, table.label(column));
        let codes =
            codes.map_or_else(|| usual_codes(&cells, &about, &mut warnings), <[f64]>::to_vec);
        let (mut values, mut missing) = (Vec::with_capacity(cells.len()), Vec::new());
        for (row, cell) in rows.iter().zip(cells) {
            match cell.filter(|value| !codes.contains(value)) {
                Some(value) => values.push(value),
                None => missing.push(row.line()),
            }
        }
        if values.is_empty() {
            let rows = counted(rows.len(), "row");
            return Err(table.error(format!(
                "{} has no values: they are missing in all {rows}",
                table.label(column)
            )));
        }
        Ok(Self { column, values, missing, warnings })
    }

    pub fn negative(&self) -> usize {
        self.values.iter().filter(|&&value| value < 0.0).count()
    }

    pub fn mean(&self) -> f64 {
        let count = self.values.len() as f64;
        let mean = self.values.iter().sum::<f64>() / count;
        if mean.is_finite() { mean } else { self.values.iter().map(|value| value / count).sum() }
    }

    /// The least and the greatest value.
    pub fn range(&self) -> (f64, f64) {
        let values = self.values.iter().copied();
        (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max))
    }
}

/// The usual codes that stand far below every other value. A price of −999 can be real.
fn usual_codes(cells: &[Option<f64>], about: &str, warnings: &mut Vec<String>) -> Vec<f64> {
    let others = cells.iter().flatten().filter(|value| !USUAL_CODES.contains(value));
    let least = others.copied().fold(0.0, f64::min);
    let is_code = |&code: &f64| code < 10.0 * least && cells.contains(&Some(code));
    let codes: Vec<f64> = USUAL_CODES.into_iter().filter(is_code).collect();
    warnings.extend(codes.iter().map(|code| {
        format!("{about}: {code} was taken to mean a missing value; if it is real, give an empty list for `missing`")
    }));
    codes
}

/// Warns if each time comes once for each zone, or whatever else a column of words may list.
fn several_series(table: &Table, rows: &[Row]) -> Option<String> {
    let of_kind = |kind| table.columns().filter(move |&column| table.kind(column) == kind);
    let stamps: Vec<usize> = of_kind(Kind::Stamp).take(4).collect();
    let time = |row: &Row| stamps.iter().map(|&column| row.cell(column)).collect::<String>();
    let times = rows.iter().map(time).collect::<HashSet<_>>().len();
    if times < 2 || 3 * times > 2 * rows.len() {
        return None;
    }
    of_kind(Kind::Word).take(20).find_map(|column| {
        let pairs = rows.iter().map(|row| (time(row), row.cell(column))).collect::<HashSet<_>>();
        (2 * pairs.len() >= 3 * times).then(|| {
            format!(
                "{}: the same times come for several values of {} ({}), so series are mixed; choose one with `where`",
                table.file,
                table.label(column),
                some_of(&distinct(rows, column, 10)),
            )
        })
    })
}

/// `cell` without what does not tell two values apart: `de` is `DE`, and `07` is `7.0`.
fn comparable(cell: &str) -> String {
    // Beyond this, different ids would round to the same number.
    let number =
        Readings::of(cell).and_then(Readings::certain).filter(|number| number.abs() < 1e15);
    number.map_or_else(
        || cell.trim().trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect(),
        |number| number.to_string(),
    )
}

/// The first `most` different cells of a column.
fn distinct<'a>(rows: &[Row<'a>], column: usize, most: usize) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    rows.iter().map(|row| row.cell(column)).filter(|cell| seen.insert(*cell)).take(most).collect()
}

fn some_of(cells: &[&str]) -> String {
    let shown: Vec<_> = cells.iter().take(8).map(|cell| quoted(cell)).collect();
    shown.join(", ") + if cells.len() > shown.len() { ", …" } else { "" }
}
