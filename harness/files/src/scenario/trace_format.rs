//! The keys of a trace in a scenario.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::input::document::{Pairs, Word, Words};
use crate::input::number::Decimal;
use crate::input::series::Selection;
use crate::input::table::TableOptions;
use crate::input::time::{DateOrder, RowOrder};

pub(super) fn one<T: From<u8>>() -> T {
    1.into()
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TraceSpec {
    /// A table in a text file, relative to the scenario. `easyo inspect` shows how it is read.
    pub(super) file: String,
    /// Which of several tables in the file, from 1. Default: the one that has the column.
    #[schemars(range(min = 1))]
    table: Option<u32>,
    /// The column's name or its number from 1, or the label of a row that runs across the page.
    /// Default: the only series in the file.
    column: Option<Word>,
    /// Read only the rows with these values, as in {zone: DK1}.
    #[serde(default, rename = "where")]
    filters: Pairs,
    /// Each value becomes scale·value + offset.
    #[serde(default = "one::<f64>")]
    pub(super) scale: f64,
    /// Added after scaling.
    #[serde(default)]
    pub(super) offset: f64,
    /// How many slots each value lasts, where rows are not placed by their time.
    #[serde(default = "one::<u64>")]
    #[schemars(range(min = 1))]
    pub(super) slots_per_row: u64,
    /// The file's decimal mark, where its numbers leave that open.
    decimal: Option<Decimal>,
    /// The numbers that stand for a missing value. Default: -9999 and its like.
    missing: Option<Vec<f64>>,
    /// Whether a first row of numbers is a header. Default: detected.
    header: Option<bool>,
    /// The column that tells the time, several as in `date, hour`, or `none`. Default: detected.
    time: Option<Words>,
    /// The order of day, month and year, where the dates leave that open.
    dates: Option<DateOrder>,
    /// The order in which rows are used.
    #[serde(default)]
    order: RowOrder,
    /// The time of slot 0 in this trace, in place of the scenario's `start`.
    pub(super) start: Option<Word>,
}

impl TraceSpec {
    pub(super) fn takes_every_row(&self) -> bool {
        self.filters.0.is_empty() && self.table.is_none()
    }

    pub(super) fn table_options(&self) -> TableOptions {
        TableOptions { decimal: self.decimal, header: self.header }
    }

    pub(super) fn selection(&self) -> Selection {
        Selection {
            table: self.table.map(|table| table as usize),
            column: self.column.as_ref().map(|column| column.0.clone()),
            filters: self.filters.0.clone(),
            missing: self.missing.clone(),
            time: self.time.as_ref().map(|time| time.0.join(",")),
            dates: self.dates,
            order: self.order,
        }
    }
}
