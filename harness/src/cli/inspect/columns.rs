//! The figures of a table's columns.

use serde::Serialize;

use crate::input::quoted;
use crate::input::series::{Cells, Selection, Series};
use crate::input::table::Kind;
use crate::output::{self, text::figure};

/// The figures of one column.
#[derive(Serialize)]
pub(super) struct Figures {
    /// How many values were read, the missing ones not counted.
    rows: usize,
    missing: usize,
    negative: usize,
    mean: f64,
    min: f64,
    max: f64,
}

impl Figures {
    fn of(series: &Series) -> Self {
        let ((min, max), mean) = (series.range(), series.mean());
        let (rows, missing) = (series.values.len(), series.missing.len());
        Self { rows, missing, negative: series.negative(), mean, min, max }
    }
}

#[derive(Serialize)]
pub(super) struct Column<'a> {
    /// From 1. For a series that runs across the page, that of its first column.
    pub(super) number: usize,
    name: &'a str,
    #[serde(flatten)]
    pub(super) figures: Option<Figures>,
    /// Why there are no figures.
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

impl<'a> Column<'a> {
    pub(super) fn chosen(cells: &'a Cells, series: &Series) -> Self {
        let name = match cells.columns[..] {
            [column] => cells.table.name(column),
            _ => &cells.label,
        };
        Self { number: cells.columns[0] + 1, name, figures: Some(Figures::of(series)), note: None }
    }

    /// A column of a listing, which may well hold no numbers.
    pub(super) fn listed(cells: &'a Cells, column: usize, selection: &Selection) -> Self {
        let Cells { table, rows, .. } = cells;
        let (figures, note) =
            match (table.kind(column), Series::untimed(table, rows, column, selection)) {
                (_, Ok(series)) => (Some(Figures::of(&series)), None),
                (Kind::Number, Err(error)) => (None, Some(error.to_string())),
                (Kind::Empty, _) => (None, Some("no values".to_owned())),
                _ => (None, Some(format!("text, such as {}", quoted(rows[0].cell(column))))),
            };
        Self { number: column + 1, name: table.name(column), figures, note }
    }
}

pub(super) fn figures(columns: &[Column]) -> output::Table {
    let notes = if columns.iter().any(|column| column.note.is_some()) { "note" } else { "" };
    let mut table = output::Table::new([
        "#", "column", "rows", "missing", "negative", "mean", "min", "max", notes,
    ]);
    for column in columns {
        let mut cells = vec![column.number.to_string(), column.name.to_owned()];
        if let Some(Figures { rows, missing, negative, mean, min, max }) = column.figures {
            cells.extend([rows, missing, negative].map(|count| count.to_string()));
            cells.extend([mean, min, max].map(figure));
        }
        cells.resize(8, String::new());
        table.row(cells.into_iter().chain(column.note.clone()));
    }
    table
}
