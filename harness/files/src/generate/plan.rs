//! Nodes, their links and their radio: all that depends on where the nodes came from.

use std::path::Path;

use super::graph::Graph;
use crate::input::positions::Site;

pub(super) struct Plan<'a> {
    pub(super) name: String,
    /// Where the nodes came from, for the first comment.
    pub(super) about: String,
    pub(super) ids: Vec<&'a str>,
    pub(super) graph: Graph,
    pub(super) propagation: Propagation<'a>,
}

/// What decides the gain between two nodes.
pub(super) enum Propagation<'a> {
    Distance { sites: &'a [Site], interference_range: f64 },
    Measured(Testbed),
}

/// Measured gains, with the radio that is assumed for them. Powers are in milliwatts.
pub(super) struct Testbed {
    /// For each sender, its receivers in order, each with its gain.
    pub(super) gains: Vec<Vec<(usize, f64)>>,
    pub(super) transmit_dbm: f64,
    /// For the nodes that have none of their own.
    pub(super) noise_dbm: f64,
    pub(super) own_noise_dbm: Vec<Option<f64>>,
}

impl Testbed {
    pub(super) fn gain(&self, from: usize, to: usize) -> f64 {
        let found = self.gains[from].binary_search_by_key(&to, |&(to, _)| to);
        found.map_or(0.0, |index| self.gains[from][index].1)
    }
}

/// The name of a scenario that was made from `file`, and the file's own name.
pub(super) fn names(file: &Path) -> (String, String) {
    let own = file.file_name().unwrap_or_default().to_string_lossy();
    let unpacked = Path::new(own.strip_suffix(".gz").unwrap_or(&own));
    (unpacked.file_stem().unwrap_or_default().to_string_lossy().into_owned(), own.into_owned())
}

/// The next number of three significant digits.
pub(super) fn round_up(value: f64) -> f64 {
    let rounded = |value: f64| format!("{value:.2e}").parse().unwrap_or(value);
    let last_digit = 10f64.powf(value.log10().floor() - 2.0);
    if rounded(value) >= value { rounded(value) } else { rounded(rounded(value) + last_digit) }
}
