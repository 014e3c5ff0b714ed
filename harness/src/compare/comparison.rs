//! The result of a comparison.

use std::collections::BTreeMap;
use std::path::PathBuf;

use easyo_model::PowerProblem;
use serde::{Deserialize, Serialize};

use super::baseline::Change;
use super::improvements::Improvement;
use super::record::{Curve, LinkRates, Solve, Start};
use super::statistics::Statistics;
use crate::output::Guard;
use crate::report::Provenance;

pub(super) const FORMAT: &str = "easyo-comparison/1";

/// What [`run`](super::run) found. It displays as its conclusions and tables, and serialises as
/// the `results.json` that `easyo report` and `easyo compare --baseline` read.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    pub(super) format: String,
    /// The tightest. Each row has its own, but in files of the first release.
    pub(super) tolerance: f64,
    pub(super) repeats: usize,
    pub(crate) made_with: Provenance,
    /// A row for each input, tolerance, start and backend.
    pub results: Vec<Statistics>,
    /// The answers that failed, or broke their backend's promise.
    pub failures: Vec<Failure>,
    /// What the user should know of the inputs and the checks.
    #[serde(default)]
    pub warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) baseline: Vec<Change>,
    #[serde(default)]
    pub(super) solvers: Vec<Solver>,
    #[serde(default)]
    pub(super) solves: Vec<Solve>,
    #[serde(default)]
    pub(super) curves: Vec<Curve>,
    #[serde(default)]
    pub(super) link_rates: Vec<LinkRates>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) improvements: Vec<Improvement>,
    #[serde(skip)]
    pub(super) improvements_file: Option<PathBuf>,
    /// The problems that replay the failures, by the name of their file.
    #[serde(skip)]
    pub(super) missed_problems: BTreeMap<String, Vec<PowerProblem>>,
    /// The files that it was made from, which its report must not replace.
    #[serde(skip)]
    pub(super) guard: Guard,
}

/// A backend, as reports describe it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Solver {
    pub(super) name: String,
    /// What `--solver` takes.
    pub(super) spec: String,
    pub(super) method: String,
}

/// An answer that failed, or broke its backend's promise. One from a warm start is listed only if
/// the cold solve of that problem was sound.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The input's name.
    pub input: String,
    /// The problem's place in the input, such as `slot 12` or `line 3`.
    pub problem: String,
    /// The backend's label.
    pub solver: String,
    /// Whether the solve was cold or warm.
    pub start: Start,
    /// What was wrong.
    pub cause: String,
    /// The command that shows it again, once the problem has been saved.
    pub(super) replay: Option<String>,
    /// The gap that the backend was asked for.
    #[serde(default)]
    pub tolerance: f64,
    /// Its key in `missed_problems`.
    #[serde(skip)]
    pub(super) file: String,
    /// The flags of `easyo solve` that replay it.
    #[serde(skip)]
    pub(super) flags: Vec<String>,
}
