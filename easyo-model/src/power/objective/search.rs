//! What the searches for all objectives share: the best powers, the bound and the proof.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Sum, WeightedRate, least_rates};
use crate::power::shannon::SumRateSearch;
use crate::{Infeasible, PowerProblem, ProofSink};

/// Covers the rounding of an objective, and powers over their limits by one part in 10¹².
const CEILING_ROUNDING: f64 = 4e-12;

/// One objective's way to better powers and a lower bound.
pub(in crate::power) trait Method:
    Debug + Send + Sync + UnwindSafe + RefUnwindSafe
{
    /// Looks for first powers, without examining a box.
    fn start(&mut self, _known: &mut Known) {}

    /// Works towards a bound of `target`, for some milliseconds and at most `most_boxes`. Returns
    /// false if rounding leaves nothing to do.
    fn step(&mut self, known: &mut Known, target: f64, most_boxes: u64) -> bool;

    /// The boxes examined. A method that has none counts its iterations.
    fn boxes(&self) -> u64;

    fn boxed_clone(&self) -> Box<dyn Method>;
}

impl Clone for Box<dyn Method> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// What is known of a problem's optimum.
#[derive(Debug, Clone)]
pub(in crate::power) struct Known {
    pub(super) problem: PowerProblem,
    /// The best powers. Their objective is −∞ until some are feasible.
    pub(super) powers: Vec<f64>,
    pub(super) objective: f64,
    /// −∞ once it is proved that no powers are feasible.
    pub(super) bound: f64,
    pub(super) sink: Option<ProofSink>,
}

impl Known {
    /// Keeps `powers` if they are feasible and the best so far.
    pub(super) fn consider(&mut self, powers: &[f64]) {
        let _infeasible_powers_are_not_kept = self.offer(powers);
    }

    fn offer(&mut self, powers: &[f64]) -> Result<f64, Infeasible> {
        let objective = self.problem.objective(powers)?;
        if objective > self.objective {
            self.objective = objective;
            self.powers.copy_from_slice(powers);
        }
        Ok(objective)
    }

    /// Passes the better powers between itself and `search`, whose problem has the same feasible
    /// powers.
    pub(super) fn exchange(&mut self, search: &mut SumRateSearch) {
        if self.powers != search.best_powers() {
            let _none_may_be_feasible_yet = search.offer(&self.powers);
            self.consider(search.best_powers());
        }
    }

    /// A search of `problem` that writes to the same proof, and has found its first powers.
    pub(super) fn start_sum_rate(&mut self, problem: &PowerProblem) -> SumRateSearch {
        let mut search = SumRateSearch::new(problem);
        if let Some(sink) = &self.sink {
            search.log_to(sink.clone());
        }
        search.start();
        self.consider(search.best_powers());
        self.exchange(&mut search);
        search
    }

    /// Takes `bound` if it is lower, with the step of the proof that gives it.
    pub(super) fn prove(&mut self, bound: f64, tag: u8, hints: &[&[f64]]) {
        if bound < self.bound {
            self.bound = bound;
            self.log(tag, hints);
        }
    }

    pub(super) fn log(&self, tag: u8, hints: &[&[f64]]) {
        if let Some(sink) = &self.sink {
            let numbers = hints.iter().copied().flatten().flat_map(|number| number.to_le_bytes());
            sink.write(&Vec::from_iter([tag].into_iter().chain(numbers)));
        }
    }
}

/// The search for the optimum of a Shannon problem with any objective.
#[derive(Debug, Clone)]
pub(in crate::power) struct ObjectiveSearch {
    known: Known,
    method: Box<dyn Method>,
    has_begun: bool,
}

impl ObjectiveSearch {
    pub(in crate::power) fn new(problem: &PowerProblem) -> Self {
        let powers = vec![0.0; problem.links().len()];
        let known = Known {
            problem: problem.clone(),
            objective: problem.objective(&powers).unwrap_or(f64::NEG_INFINITY),
            powers,
            bound: ceiling(problem),
            sink: None,
        };
        let method = problem.objective_kind().with_rules(|rules| rules.method(problem));
        Self { known, method, has_begun: false }
    }

    /// Writes the steps of a proof to `sink`. The search must not have begun.
    pub(in crate::power) fn log_to(&mut self, sink: ProofSink) {
        self.known.sink = Some(sink);
    }

    /// Returns the objective of `powers`, and keeps them if they are the best so far.
    pub(in crate::power) fn offer(&mut self, powers: &[f64]) -> Result<f64, Infeasible> {
        self.known.offer(powers)
    }

    /// The first call settles whether any powers are feasible, and looks for good ones.
    pub(in crate::power) fn start(&mut self) {
        if std::mem::replace(&mut self.has_begun, true) {
            return;
        }
        if self.known.problem.has_min_rates() {
            least_rates::settle(&mut self.known);
        }
        if self.known.bound > f64::NEG_INFINITY {
            self.method.start(&mut self.known);
        }
    }

    /// As [`Method::step`]. The search must have started.
    pub(in crate::power) fn step(&mut self, target: f64, most_boxes: u64) -> bool {
        self.method.step(&mut self.known, target, most_boxes)
    }

    pub(in crate::power) fn best_objective(&self) -> f64 {
        self.known.objective
    }

    pub(in crate::power) fn best_powers(&self) -> &[f64] {
        &self.known.powers
    }

    pub(in crate::power) fn upper_bound(&self) -> f64 {
        self.known.bound
    }

    pub(in crate::power) fn boxes(&self) -> u64 {
        self.method.boxes()
    }
}

/// The objective if every link had its sender's full power for free, and no other disturbed it.
fn ceiling(problem: &PowerProblem) -> f64 {
    let mut links = problem.links().filter(|link| link.weight > 0.0).map(|link| {
        let power = problem.nodes()[link.from.index()].max_power;
        let sinr = link.gain * power / (link.noise + link.self_gain * power);
        let rate = sinr.ln_1p().min(link.max_rate) * (1.0 + CEILING_ROUNDING);
        WeightedRate { weight: link.weight, rate }
    });
    problem.objective_kind().with_rules(|rules| rules.value(&mut links, Sum::default()))
}
