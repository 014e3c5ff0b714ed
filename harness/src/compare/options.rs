//! The settings of a comparison.

use std::time::Duration;

use easyo_model::Features;

use crate::Progress;
use crate::error::{Error, Result};

/// How a comparison is made. Start from the default, and change what you need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The certified gaps that count as solved. Every backend is asked for each in turn. With
    /// none, an input is solved to 1e-6, or to 1e-3 if it has Shannon problems.
    pub tolerances: Vec<f64>,
    /// Whether the `tolerances` are shares of the objective, so that 0.01 means within 1%.
    pub relative: bool,
    /// The most problems to take from each input. Without it, 60 are taken from a scenario, 500
    /// from a file, and all of a family or of those in memory.
    pub problems: Option<usize>,
    /// How often each solve is timed. The least time counts. The default is 3.
    pub repeats: usize,
    /// The most boxes to search for one Shannon problem, by `global` and for the bound together.
    pub effort: Option<u64>,
    /// The most time for that search.
    pub time_limit: Option<Duration>,
    /// Keep a clone of this to watch or cancel the work.
    pub progress: Progress,
    /// Whether to record convergence curves, which only a report needs.
    pub(crate) curves: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerances: Vec::new(),
            relative: false,
            problems: None,
            repeats: 3,
            effort: None,
            time_limit: None,
            progress: Progress::default(),
            curves: true,
        }
    }
}

impl Options {
    pub(super) fn validate(&self) -> Result<()> {
        let refuse = |cause: String| Err(Error::Input(cause));
        match self.tolerances.iter().find(|gap| !(gap.is_finite() && **gap > 0.0)) {
            Some(gap) => refuse(format!("tolerances: {gap} is not a positive number")),
            None if self.relative && self.tolerances.is_empty() => {
                refuse("relative: give the tolerances too".to_owned())
            }
            None if self.repeats == 0 => refuse("repeats: must be at least 1".to_owned()),
            None if self.problems == Some(0) => refuse("problems: must be at least 1".to_owned()),
            None => Ok(()),
        }
    }

    /// The tolerances for an input with these features, each once, from the loosest to the tightest.
    pub(super) fn tolerances_for(&self, features: impl Into<Features>) -> Vec<f64> {
        if self.tolerances.is_empty() {
            return vec![features.into().default_tolerance()];
        }
        let mut tolerances = self.tolerances.clone();
        tolerances.sort_by(|a, b| b.total_cmp(a));
        tolerances.dedup();
        tolerances
    }
}
