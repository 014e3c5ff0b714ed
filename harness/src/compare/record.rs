//! What is kept of each solve. Every table and plot is made from these records.

use easyo_model::Tolerance;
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
    /// There was no answer, or it broke a limit on the powers.
    Failed,
    /// The answer missed a least rate, or was neither on nor off.
    Infeasible,
    /// The problem is proved to have no feasible powers.
    NoSolution,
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
    /// Whether `tolerance` is a share of the objective.
    pub(super) relative_tolerance: bool,
    /// Whether it returned powers that break any constraint.
    pub(super) infeasible: bool,
    /// The objective's name. This and all that follows are for Shannon problems only.
    pub(super) maximises: Option<String>,
    /// Whether `best_found` and `bound` are further apart than the tolerance.
    pub(super) open: bool,
    pub(super) zero_optimum: bool,
    pub(super) no_solution: bool,
    pub(super) share_of_best_found: Option<f64>,
    /// The share of `bound`.
    pub(super) share_of_optimum: Option<f64>,
    /// In bit/s/Hz, without the weights.
    pub(super) sum_rate: Option<f64>,
    /// Only their percentiles are stored.
    #[serde(skip)]
    pub(super) link_rates: Vec<f64>,
}

/// A tolerance from the two fields in which it is stored.
pub(super) fn tolerance(value: f64, relative: bool) -> Tolerance {
    if relative { Tolerance::Relative(value) } else { Tolerance::Gap(value) }
}

impl Solve {
    pub(super) fn time_if_solved(&self) -> Option<f64> {
        self.seconds.filter(|_| self.status == Status::Optimal).map(|seconds| seconds.max(1e-9))
    }

    /// What the solves of all backends on one problem, posed in one way, have in common.
    pub(super) fn task(&self) -> (&str, &str, Start, u64) {
        (&self.input, &self.problem, self.start, self.tolerance.to_bits())
    }
}

/// The rates of all links of one input under one backend, from a cold start.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct LinkRates {
    pub(super) input: String,
    pub(super) solver: String,
    /// From the 0th to the 100th, in bit/s/Hz.
    pub(super) percentiles: Vec<f64>,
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
