//! A column's cells as numbers, under one decimal mark.

use super::cell::Kind;
use super::contents::Table;
use super::layout::SAMPLE;
use super::split::{Row, Separator};
use crate::error::Result;
use crate::number::{Decimal, Readings};
use crate::quoted;

impl Table {
    /// The number that each of `rows` has in `column`; `None` where it is missing.
    pub fn numbers(&self, rows: &[Row], column: usize) -> Result<Vec<Option<f64>>> {
        let decimal = self.decimal_mark(rows, column)?;
        let number = |&row: &Row| {
            self.check_length(row, column)?;
            let cell = row.cell(column);
            let cause = match Readings::of(cell) {
                None if matches!(Kind::of(cell), Kind::Empty | Kind::Missing) => return Ok(None),
                None => "is not a finite number; write it bare, without units or notes",
                Some(readings) => {
                    match decimal.map_or(readings.certain(), |mark| readings.under(mark)) {
                        Some(number) => return Ok(Some(number)),
                        None if decimal.is_some() => {
                            "has another decimal mark than the one that was asked for"
                        }
                        None => {
                            "is ambiguous: its mark may start decimals or group thousands; say which mark \
                         starts decimals with `--decimal point` or `comma` (in a trace, `decimal:`)"
                        }
                    }
                }
            };
            Err(self.error_at(row, column, format!("{} {cause}", quoted(cell))))
        };
        rows.iter().map(number).collect()
    }

    /// The mark that the user named, or that the column proves, or else that the file does.
    fn decimal_mark(&self, rows: &[Row], column: usize) -> Result<Option<Decimal>> {
        if self.decimal.is_some() {
            return Ok(self.decimal);
        }

        let mut proofs = rows.iter().filter_map(|&row| Some((proof(row, column)?, row)));
        if let Some((mark, first)) = proofs.next() {
            let Some((_, row)) = proofs.find(|(other, _)| *other != mark) else {
                return Ok(Some(mark));
            };
            let [this, that] = [row, first].map(|row| quoted(row.cell(column)));
            let cause =
                format!("{this} has another decimal mark than {that} on line {}", first.line());
            return Err(self.error_at(row, column, cause));
        }
        let shared = *self.shared_mark.get_or_init(|| self.mark_of_all_columns());
        Ok(shared.or_else(|| self.customary_mark(rows, column)))
    }

    /// The mark that the first rows prove, if no two columns disagree.
    fn mark_of_all_columns(&self) -> Option<Decimal> {
        let numeric: Vec<_> =
            self.columns().filter(|&column| self.kind(column) == Kind::Number).collect();
        let sample = self.records().take(SAMPLE);
        let mut marks =
            sample.flat_map(|row| numeric.iter().filter_map(move |&column| proof(row, column)));
        marks.next().filter(|&first| marks.all(|mark| mark == first))
    }

    /// `1.234` is one and a bit, unless it stands between semicolons, as it does where the comma
    /// starts decimals, or among whole numbers such as `987`.
    fn customary_mark(&self, rows: &[Row], column: usize) -> Option<Decimal> {
        let cells = || rows.iter().map(|row| row.cell(column));
        let hundreds =
            |cell: &str| cell.len() == 3 && cell.bytes().all(|byte| byte.is_ascii_digit());
        let doubtful = match self.separator() {
            Separator::Mark(';') => true,
            Separator::Mark(',') => false,
            _ => cells().any(hundreds),
        };
        (!doubtful && !cells().any(|cell| cell.contains(','))).then_some(Decimal::Point)
    }
}

fn proof(row: Row, column: usize) -> Option<Decimal> {
    Readings::of(row.cell(column))?.proves()
}
