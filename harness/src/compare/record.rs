//! What is kept of each solve. Every table and plot is made from these records.

use serde::{Deserialize, Serialize};

/// What a backend had seen before a solve.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Start {
    /// Nothing: it had just been reset.
    #[default]
    Cold,
    /// The problems just before this one, as in a run.
    Warm,
}

impl Start {
    pub(super) const BOTH: [Self; 2] = [Self::Cold, Self::Warm];

    /// `cold` or `warm`.
    pub fn name(self) -> &'static str {
        if self == Self::Cold { "cold" } else { "warm" }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Status {
    /// Proved to be within the tolerance of the optimum.
    Optimal,
    /// Proved not to be.
    Inaccurate,
    /// The search for a bound ran out of effort before it proved either.
    Undecided,
    /// There was no feasible answer.
    Failed,
    NotApplicable,
    /// Not tried, since the backend kept hanging or crashing.
    #[default]
    Skipped,
}

/// One backend on one problem: the least time and the worst answer of its repeats.
///
/// The fields are the columns of `problems.csv`, in order. New ones go at the end.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Solve {
    pub(super) input: String,
    pub(super) problem: String,
    /// The links that have weight.
    pub(super) links: usize,
    pub(super) solver: String,
    pub(super) start: Start,
    pub(super) status: Status,
    /// Whether the backend said that it had converged.
    pub(super) claimed: bool,
    /// Never below the true gap.
    pub(super) gap: Option<f64>,
    pub(super) iterations: Option<u32>,
    pub(super) seconds: Option<f64>,
    pub(super) tolerance: f64,
    /// Whether it failed, or broke the backend's promise.
    pub(super) missed: bool,
    /// The share of `seconds` that had passed when an iterate was first within the tolerance, if
    /// this solve was watched.
    pub(super) accepted_share: Option<f64>,
    pub(super) objective: Option<f64>,
    /// Under Shannon capacity, the optimum lies between these two.
    pub(super) best_found: Option<f64>,
    pub(super) bound: Option<f64>,
}

impl Solve {
    pub(super) fn time_if_solved(&self) -> Option<f64> {
        self.seconds.filter(|_| self.status == Status::Optimal).map(|seconds| seconds.max(1e-9))
    }

    /// What the solves of all backends on one problem, posed in one way, have in common.
    pub(super) fn task(&self) -> (&str, &str, Start, u64) {
        (&self.input, &self.problem, self.start, self.tolerance.to_bits())
    }

    /// The objective over `optimum`, or 0 if there was no answer.
    pub(super) fn share_of(&self, optimum: Option<f64>) -> Option<f64> {
        let optimum = optimum.filter(|&optimum| optimum > 0.0)?;
        (self.status != Status::NotApplicable).then(|| self.objective.unwrap_or(0.0) / optimum)
    }
}

/// The iterates of one backend on one problem, from a cold start.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Curve {
    pub(super) input: String,
    pub(super) problem: String,
    pub(super) solver: String,
    pub(super) tolerance: f64,
    /// Whether the times of the iterates before the answer are known.
    pub(super) timed: bool,
    pub(super) iterates: Vec<Iterate>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Iterate {
    pub(super) iteration: u32,
    pub(super) seconds: f64,
    pub(super) gap: f64,
}
