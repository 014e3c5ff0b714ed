//! The keys of a trace in a scenario.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::input::document::{Pairs, Word};
use crate::input::number::Decimal;

pub(super) fn one<T: From<u8>>() -> T {
    1.into()
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TraceSpec {
    /// A table in a text file, relative to the scenario. `easyo inspect` shows how it is read.
    pub(super) file: String,
    /// The column's name, or its number from 1. Default: the only column of numbers.
    pub(super) column: Option<Word>,
    /// Read only the rows with these values, as in {zone: DK1}.
    #[serde(default, rename = "where")]
    pub(super) filters: Pairs,
    /// Each value becomes scale·value + offset.
    #[serde(default = "one::<f64>")]
    pub(super) scale: f64,
    /// Added after scaling.
    #[serde(default)]
    pub(super) offset: f64,
    /// How many slots each value lasts.
    #[serde(default = "one::<u64>")]
    #[schemars(range(min = 1))]
    pub(super) slots_per_row: u64,
    /// The file's decimal mark, where its numbers leave that open.
    pub(super) decimal: Option<Decimal>,
    /// The numbers that stand for a missing value. Default: -9999 and its like.
    pub(super) missing: Option<Vec<f64>>,
}
