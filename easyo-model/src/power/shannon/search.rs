//! The search of one Shannon problem: what it is asked to prove, and when it stops.

use std::ops::ControlFlow;

use crate::error::{ModelError, Place};
use crate::power::objective::ObjectiveSearch;
use crate::{Capacity, Infeasible, PowerProblem, ProofSink, Tolerance};

/// The most links with which a problem gets the whole default effort.
const SMALL_PROBLEM: f64 = 100.0;

/// What a search is asked to prove. Gaps are in units of ΣW, as in [`PowerProblem::gap`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// Find powers that are provably near the optimum.
    Close {
        /// The gap to reach between the upper bound and the best objective.
        gap: f64,
    },
    /// As `Close`, with a gap that is relative to the best objective.
    CloseRelative {
        /// How far above the best objective the upper bound may be, as a share of it.
        share: f64,
    },
    /// Prove or refute that an answer is near the optimum.
    Decide {
        /// The answer's objective.
        objective: f64,
        /// How far under the optimum it may be.
        gap: f64,
    },
}

/// Why a search stopped. Its upper bound is valid in every case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchEnd {
    /// The upper bound is within the goal's gap.
    Proved,
    /// The best powers beat the objective of [`Goal::Decide`] by more than its gap.
    Refuted,
    /// It examined as many boxes as it was allowed.
    EffortSpent,
    /// The callback stopped it.
    Cancelled,
    /// The bound is within about 1e-9 of the best objective, and rounding prevents a decision.
    RoundingLimit,
    /// It is proved that no powers meet the least rates. The upper bound is −∞.
    NoSolution,
}

/// Encloses the global optimum of a Shannon problem between the objective of the best powers found
/// and a proved upper bound.
///
/// It splits the range of the powers and the interference into boxes and bounds each, for the whole
/// problem and for groups of senders. It can be stopped and resumed, and its memory does not grow
/// with the boxes. A long search uses all cores, and its result does not depend on their number.
/// Offered powers can shorten the search, but the bound does not depend on their being good.
///
/// ```
/// use easyo_model::*;
///
/// // Two pairs that disturb each other so much that only the better one should send.
/// let (a, b) = (NodeId::new(0), NodeId::new(1));
/// let (from_a, from_b) = ([Interferer::new(a, 50.0)], [Interferer::new(b, 50.0)]);
/// let links =
///     [PowerLink::new(a, 1.0, 60.0, 1.0, &from_b), PowerLink::new(b, 1.0, 99.0, 1.0, &from_a)];
/// let nodes = vec![PowerNode::new(1.0, 0.0); 2];
/// let mut search =
///     GlobalSearch::new(&PowerProblem::with_capacity(Capacity::Shannon, nodes, links)?)?;
///
/// let objective = search.offer(&[1.0, 0.0])?;
/// let effort = GlobalSearch::DEFAULT_EFFORT;
/// assert_eq!(search.run(Goal::Decide { objective, gap: 1e-3 }, effort), SearchEnd::Refuted);
/// assert_eq!(search.run(Goal::Close { gap: 1e-6 }, effort), SearchEnd::Proved);
/// assert_eq!(search.best_powers(), [0.0, 1.0]);
/// assert!(search.upper_bound() - 100f64.ln() <= 2e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct GlobalSearch {
    problem: PowerProblem,
    search: ObjectiveSearch,
}

impl GlobalSearch {
    /// The number of boxes that the harness and `global` allow a search of a small problem, unless
    /// told otherwise.
    pub const DEFAULT_EFFORT: u64 = 1_000_000;

    /// The gap that they aim for unless told otherwise.
    pub const DEFAULT_GAP: f64 = 1e-3;

    /// The number of boxes that they allow a search of `problem` unless told otherwise. A larger
    /// problem gets fewer, so that none takes much over ten seconds.
    pub fn default_effort(problem: &PowerProblem) -> u64 {
        let share = (SMALL_PROBLEM / problem.links().len() as f64).sqrt().min(1.0);
        (share * Self::DEFAULT_EFFORT as f64) as u64
    }

    /// A search that has not begun. It is an error if the problem's capacity is not Shannon.
    pub fn new(problem: &PowerProblem) -> Result<Self, ModelError> {
        if problem.capacity() != Capacity::Shannon {
            let cause = format!("must be shannon, but is {}", problem.capacity().name());
            return Err(Place::Whole.error("capacity", cause));
        }
        Ok(Self { problem: problem.clone(), search: ObjectiveSearch::new(problem) })
    }

    /// Writes the proof of its bound to `sink` as it goes. It must not have run yet.
    #[doc(hidden)]
    pub fn log_to(&mut self, sink: ProofSink) {
        self.search.log_to(sink);
    }

    /// Returns the objective of `powers`, and keeps them if they are the best so far.
    pub fn offer(&mut self, powers: &[f64]) -> Result<f64, Infeasible> {
        self.search.offer(powers)
    }

    /// Searches until `goal` is settled, or `effort` more boxes have been examined.
    ///
    /// A later call goes on from there. If it needs a lower bound than an earlier goal did, it
    /// must begin at the root again, but the best powers and the proved bound are kept.
    pub fn run(&mut self, goal: Goal, effort: u64) -> SearchEnd {
        self.run_with(goal, effort, |_| ControlFlow::Continue(()))
    }

    /// As [`run`](Self::run). It calls `progress` several times a second and whenever it finds
    /// better powers, and stops if that returns `Break`.
    pub fn run_with(
        &mut self,
        goal: Goal,
        effort: u64,
        mut progress: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> SearchEnd {
        let last_box = self.boxes().saturating_add(effort);
        self.search.start();
        loop {
            let is_cancelled = progress(self).is_break();
            if let Some(end) = self.verdict(goal) {
                return end;
            } else if is_cancelled {
                return SearchEnd::Cancelled;
            } else if self.boxes() >= last_box {
                return SearchEnd::EffortSpent;
            } else if !self.search.step(self.target(goal), last_box - self.boxes()) {
                return SearchEnd::RoundingLimit;
            }
        }
    }

    /// A number that the objective of no feasible powers exceeds, rounding included.
    pub fn upper_bound(&self) -> f64 {
        self.search.upper_bound()
    }

    /// The objective of [`best_powers`](Self::best_powers).
    pub fn best_objective(&self) -> f64 {
        self.search.best_objective()
    }

    /// The best powers found or offered. Those that it found itself are a local optimum.
    pub fn best_powers(&self) -> &[f64] {
        self.search.best_powers()
    }

    /// The number of boxes examined in all runs.
    pub fn boxes(&self) -> u64 {
        self.search.boxes()
    }

    /// The problem being searched.
    pub fn problem(&self) -> &PowerProblem {
        &self.problem
    }

    fn objective_and_gap(&self, goal: Goal) -> (f64, f64) {
        let best = self.best_objective();
        match goal {
            Goal::Close { gap } => (best, gap),
            Goal::CloseRelative { share } => {
                (best, Tolerance::Relative(share).gap(best.abs() / self.problem.gap_unit()))
            }
            Goal::Decide { objective, gap } => (objective, gap),
        }
    }

    fn verdict(&self, goal: Goal) -> Option<SearchEnd> {
        let (objective, gap) = self.objective_and_gap(goal);
        let unit = self.problem.gap_unit();
        let gap_to = |optimum: f64| (optimum - objective) / unit;
        if self.upper_bound() == f64::NEG_INFINITY {
            return Some(SearchEnd::NoSolution);
        }
        if unit == 0.0 || objective.is_finite() && gap_to(self.upper_bound()) <= gap {
            return Some(SearchEnd::Proved);
        }
        let refuted = matches!(goal, Goal::Decide { .. }) && gap_to(self.best_objective()) > gap;
        refuted.then_some(SearchEnd::Refuted)
    }

    /// The upper bound that would prove the goal.
    fn target(&self, goal: Goal) -> f64 {
        let (objective, gap) = self.objective_and_gap(goal);
        objective + gap * self.problem.gap_unit()
    }
}
