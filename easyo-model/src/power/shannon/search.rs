//! Branch and bound on one Shannon problem.

use std::ops::ControlFlow;

use super::frontier::Frontier;
use super::local_search::LocalSearch;
use super::method::Method;
use super::split::Examined;
use crate::error::{ModelError, Place};
use crate::{Capacity, Infeasible, Observer, PowerProblem, Tolerance};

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
}

/// Encloses the global optimum of a Shannon problem between the objective of the best powers found
/// and a proved upper bound.
///
/// It splits the range of the nodes' total powers into boxes and bounds each. It is deterministic,
/// can be stopped and resumed, and holds about 8 MB of boxes at most. Offered powers can shorten
/// the search, but the bound does not depend on their being good.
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
    total_weight: f64,
    best_powers: Vec<f64>,
    best_objective: f64,
    boxes: u64,
    /// How many of them had a bound above the target.
    open_boxes: u64,
    local: LocalSearch,
    /// Whether the first local search has run.
    started: bool,
    method: Method,
    /// The box being examined. It and the bounds below belong to the scaled problem.
    cell: Vec<f64>,
    frontier: Frontier,
    /// The highest bound of anything that was discarded since the search last began at the root.
    discarded: f64,
    /// The bound that was known at that time.
    earlier_bound: f64,
    /// How far the scaled problem's optimum can be under the original's.
    scaling_error: f64,
}

impl GlobalSearch {
    /// The number of boxes that the harness and `global` allow a search unless told otherwise.
    pub const DEFAULT_EFFORT: u64 = 1_000_000;

    /// The gap that they aim for unless told otherwise.
    pub const DEFAULT_GAP: f64 = 1e-3;

    /// The number of boxes that they allow a search of `problem` unless told otherwise.
    pub fn default_effort(_problem: &PowerProblem) -> u64 {
        Self::DEFAULT_EFFORT
    }

    /// A search that has not begun. It is an error if the problem's capacity is not Shannon.
    pub fn new(problem: &PowerProblem) -> Result<Self, ModelError> {
        if problem.capacity() != Capacity::Shannon {
            let cause = format!("must be shannon, but is {}", problem.capacity().name());
            return Err(Place::Whole.error("capacity", cause));
        }
        if !problem.is_plain() {
            let cause = "only a sum rate without min_rate, self_gain or on_off can be bounded";
            return Err(Place::Whole.error("objective", cause));
        }
        let mut local = LocalSearch::default();
        local.load(problem);
        let (ceiling, method) = (local.problem.ceiling(), Method::new(&local.problem));
        let cell = method.root(&local.problem);
        // Scaling rounds the data and leaves out negligible links, and feasible powers may be
        // over their limits by one part in 10¹².
        let left_out = 1e-17 * problem.links().len() as f64;
        let scaling_error = 2e-12 + left_out + local.problem.rounding() * (1.0 + 2.0 * ceiling);
        Ok(Self {
            problem: problem.clone(),
            total_weight: problem.total_weight(),
            best_powers: vec![0.0; problem.links().len()],
            best_objective: 0.0,
            boxes: 0,
            open_boxes: 0,
            local,
            started: false,
            method,
            frontier: Frontier::with_root(&cell, ceiling),
            cell,
            discarded: 0.0,
            earlier_bound: ceiling,
            scaling_error,
        })
    }

    /// Returns the objective of `powers`, and keeps them if they are the best so far.
    pub fn offer(&mut self, powers: &[f64]) -> Result<f64, Infeasible> {
        let objective = self.problem.objective(powers)?;
        if objective > self.best_objective {
            self.best_objective = objective;
            self.best_powers.copy_from_slice(powers);
        }
        Ok(objective)
    }

    /// Searches until `goal` is settled, or `effort` more boxes have been examined.
    ///
    /// A later call goes on from there. If it needs a lower bound than an earlier goal did, it
    /// must begin at the root again, but the best powers and the proved bound are kept.
    pub fn run(&mut self, goal: Goal, effort: u64) -> SearchEnd {
        self.run_with(goal, effort, |_| ControlFlow::Continue(()))
    }

    /// As [`run`](Self::run). It calls `progress` every few milliseconds and whenever it finds
    /// better powers, and stops if that returns `Break`.
    pub fn run_with(
        &mut self,
        goal: Goal,
        effort: u64,
        mut progress: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> SearchEnd {
        let last_box = self.boxes.saturating_add(effort);
        let report_every = (1 + (1 << 18) / (1 + self.local.problem.size())) as u64;
        let (mut reported, mut next_report) = (self.best_objective, self.boxes + report_every);
        if !std::mem::replace(&mut self.started, true) {
            self.improve(|local| local.climb(&mut Observer::default()));
        }
        if self.discarded > self.target(goal) && self.verdict(goal).is_none() {
            self.begin_again();
        }
        loop {
            let mut cancelled = false;
            if self.best_objective > reported || self.boxes >= next_report {
                (reported, next_report) = (self.best_objective, self.boxes + report_every);
                cancelled = progress(self).is_break();
            }
            if let Some(end) = self.verdict(goal) {
                return end;
            } else if cancelled {
                return SearchEnd::Cancelled;
            } else if self.boxes >= last_box {
                return SearchEnd::EffortSpent;
            } else if !self.examine_next(self.target(goal)) {
                return SearchEnd::RoundingLimit;
            }
        }
    }

    /// A number that the objective of no feasible powers exceeds, rounding included.
    pub fn upper_bound(&self) -> f64 {
        (self.scaled_bound() + self.scaling_error) * self.total_weight
    }

    /// The objective of [`best_powers`](Self::best_powers).
    pub fn best_objective(&self) -> f64 {
        self.best_objective
    }

    /// The best powers found or offered. Those that it found itself are a local optimum.
    pub fn best_powers(&self) -> &[f64] {
        &self.best_powers
    }

    /// The number of boxes examined in all runs.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// The problem being searched.
    pub fn problem(&self) -> &PowerProblem {
        &self.problem
    }

    fn scaled_bound(&self) -> f64 {
        self.frontier.bound().max(self.discarded).min(self.earlier_bound)
    }

    fn objective_and_gap(&self, goal: Goal) -> (f64, f64) {
        match goal {
            Goal::Close { gap } => (self.best_objective, gap),
            Goal::CloseRelative { share } => {
                let magnitude = self.best_objective.abs() / self.total_weight;
                (self.best_objective, Tolerance::Relative(share).gap(magnitude))
            }
            Goal::Decide { objective, gap } => (objective, gap),
        }
    }

    fn verdict(&self, goal: Goal) -> Option<SearchEnd> {
        let (objective, gap) = self.objective_and_gap(goal);
        let gap_to = |optimum: f64| (optimum - objective) / self.total_weight;
        if self.total_weight == 0.0 || gap_to(self.upper_bound()) <= gap {
            return Some(SearchEnd::Proved);
        }
        let refuted = matches!(goal, Goal::Decide { .. }) && gap_to(self.best_objective) > gap;
        refuted.then_some(SearchEnd::Refuted)
    }

    /// The scaled bound at which a box may be discarded.
    fn target(&self, goal: Goal) -> f64 {
        let (objective, gap) = self.objective_and_gap(goal);
        let finest = self.best_objective / self.total_weight + 100.0 * self.scaling_error;
        (objective / self.total_weight + gap - 2.0 * self.scaling_error).max(finest)
    }

    fn begin_again(&mut self) {
        self.earlier_bound = self.scaled_bound();
        let root = self.method.root(&self.local.problem);
        (self.frontier, self.discarded) = (Frontier::with_root(&root, self.earlier_bound), 0.0);
    }

    /// Returns false if no box is left.
    fn examine_next(&mut self, target: f64) -> bool {
        let Some(inherited) = self.frontier.pop(&mut self.cell) else { return false };
        let examined = if inherited <= target {
            Examined::new(inherited)
        } else {
            self.boxes += 1;
            self.method.examine(&self.local.problem, &mut self.cell, inherited, target)
        };
        let bound = examined.bound;
        if examined.trimmed {
            self.discarded = self.discarded.max(target);
        }
        match examined.split {
            Some(split) => self.frontier.push_halves(&self.cell, bound, split),
            None => self.discarded = self.discarded.max(bound),
        }
        if bound > target {
            self.open_boxes += 1;
            self.look_for_better_powers(examined.split.is_none());
        }
        true
    }

    /// Looks near the box just examined. A leaf is one that could not be split.
    fn look_for_better_powers(&mut self, is_leaf: bool) {
        let (count, look_every) = (self.open_boxes, self.method.boxes_per_evaluation());
        if is_leaf || count == 1 || count.is_multiple_of(look_every) {
            let LocalSearch { problem, point, .. } = &mut self.local;
            self.method.suggest(problem, point);
            let is_better = point.evaluate(problem) > self.local.best_value();
            if is_better || count.is_power_of_two() || count.is_multiple_of(32 * look_every) {
                self.improve(|local| local.price_candidate(&mut Observer::default()));
            }
        }
        // Restarts are costly, so they wait until the problem has shown that it is not easy.
        if count == 1 {
            self.improve(|local| local.switch_senders(&mut Observer::default()));
        } else if count == 16 {
            self.improve(|local| local.restart_from_lone_senders(&mut Observer::default()));
        }
    }

    /// Runs a local search, and keeps its result if that is the best so far.
    fn improve(&mut self, search: impl FnOnce(&mut LocalSearch)) {
        let before = self.local.best_value();
        search(&mut self.local);
        if self.local.best_value() > before || before == 0.0 {
            self.local.finish();
            let mut powers = vec![0.0; self.best_powers.len()];
            self.local.write(&mut powers);
            let _infeasible_powers_are_not_kept = self.offer(&powers);
        }
    }
}
