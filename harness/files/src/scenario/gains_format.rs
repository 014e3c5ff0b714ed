//! The form of the key `radio.gains` in a scenario file.

use schemars::JsonSchema;
use serde::Deserialize;

use super::gains::{Reverse, Unit};
use crate::input::document::Word;
use crate::input::number::Decimal;

/// Measured path gains, for links and interferers alike. Give one of `table`, `matrix` and `file`.
/// A pair that is not listed has no gain.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct GainsSpec {
    /// Rows of [sender, receiver, value]. Repeated pairs are averaged.
    pub(super) table: Option<Vec<(Word, Word, f64)>>,
    /// A row for each sender and a column for each receiver, in the order of `nodes`; null for none.
    pub(super) matrix: Option<Vec<Vec<Option<f64>>>>,
    /// A table, a matrix, a k7 trace or a TOSSIM topology, relative to the scenario.
    pub(super) file: Option<String>,
    /// What the values are. Default: inferred, where they leave no doubt.
    pub(super) unit: Option<Unit>,
    /// The transmit power at which values in dBm were measured. Default: 0.
    pub(super) transmit_dbm: Option<f64>,
    /// The gain from b to a, where only that from a to b is listed.
    pub(super) reverse: Option<Reverse>,
    /// The file's columns for the sender, the receiver and the value, by name or by number from 1.
    pub(super) columns: Option<[Word; 3]>,
    /// The file's decimal mark, where its numbers leave that open.
    pub(super) decimal: Option<Decimal>,
}
