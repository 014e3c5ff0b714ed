//! EASYO's power problem, solved by PANOC from the `optimization_engine` crate. PANOC is a
//! quasi-Newton method that handles bounds by projection.
//!
//! ```
//! use easyo_model::{Interferer, NodeId, Observer, PowerLink, PowerNode, PowerProblem, PowerSolver};
//!
//! // Two senders with a power limit of 1. The second disturbs the first one's link.
//! let (first, second) = (NodeId::new(0), NodeId::new(1));
//! let interference = [Interferer::new(second, 10.0)];
//! let nodes = vec![PowerNode::new(1.0, 8.0), PowerNode::new(1.0, 0.0)];
//! let links = [
//!     PowerLink::new(first, 4.0, 1.0, 1.0, &interference),
//!     PowerLink::new(second, 1.0, 1.0, 1.0, &[]),
//! ];
//! let problem = PowerProblem::new(nodes, links)?;
//!
//! let mut solver = easyo_panoc::Panoc::default();
//! let mut powers = [0.0; 2];
//! solver.solve(&problem, &mut powers, &mut Observer::default())?;
//!
//! let optimum = problem.objective(&[1.0 / 2.0, 1.0 / 30.0])?;
//! assert!(problem.gap(optimum, problem.objective(&powers)?) <= solver.tolerance());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod coordinates;
mod objective;

use std::cell::RefCell;

use easyo_model::{
    GapBound, Observer, Outcome, PowerProblem, PowerSolver, SolveError, Totals, WarmStart,
};
use optimization_engine::panoc::{PANOCCache, PANOCOptimizer};
use optimization_engine::{Problem, SolverError};

use crate::coordinates::Coordinates;
use crate::objective::Objective;

const MAX_EVALUATIONS: u32 = 200_000;
/// The fixed-point steps before the first stage, which find the scale of each unknown.
const OPENING_STEPS: u32 = 3;
/// The gradients of the first stage. Each later stage has this many more than the one before.
const STAGE_GRADIENTS: u32 = 25;

/// The `panoc` backend (Stella, Themelis, Sopasakis and Patrinos 2017).
///
/// The unknowns are the logarithms of the node totals, and one more that moves all of them
/// together. It works in stages. A stage takes a fixed-point step ([`GapBound::step`]), scales the
/// unknowns by the curvature there, and runs PANOC for a limited number of gradients.
///
/// It stops when [`GapBound`] proves the tolerance. Iterations are evaluations of the objective
/// and fixed-point steps; a step of PANOC takes at least two evaluations.
#[derive(Debug)]
pub struct Panoc {
    tolerance: f64,
    memory: usize,
    totals: Totals,
    bound: GapBound,
    warm: WarmStart,
    levels: Vec<f64>,
    coordinates: Coordinates,
    objective: Objective,
    unknowns: Vec<f64>,
    /// PANOC's own buffers, which fit the length of `unknowns`.
    cache: Option<PANOCCache>,
}

impl Default for Panoc {
    fn default() -> Self {
        let (totals, bound, warm, levels, coordinates, objective, unknowns) = Default::default();
        let (tolerance, memory, cache) = (1e-6, Self::MEMORY, None);
        Self {
            tolerance,
            memory,
            totals,
            bound,
            warm,
            levels,
            coordinates,
            objective,
            unknowns,
            cache,
        }
    }
}

impl Panoc {
    /// How many pairs of steps and residual changes its L-BFGS remembers by default.
    pub const MEMORY: usize = 10;

    /// Sets how many pairs its L-BFGS remembers, at least one.
    #[must_use]
    pub fn with_memory(self, pairs: usize) -> Self {
        Self { memory: pairs.max(1), cache: None, ..self }
    }

    fn optimise(&mut self, observer: &mut Observer) -> Outcome {
        let (mut evaluations, mut steps, mut gradients) = (0, OPENING_STEPS, 0);
        observer.record(0, |powers| self.totals.split(&self.levels, powers));
        while evaluations < MAX_EVALUATIONS {
            for _ in 0..steps {
                // This is the bound before the step, and a step never lowers the objective.
                let gap = self.bound.step(&self.totals, &mut self.levels);
                evaluations += 1;
                observer.record(evaluations, |powers| self.totals.split(&self.levels, powers));
                if gap <= self.tolerance {
                    return Outcome::converged(evaluations);
                }
            }
            (steps, gradients) = (1, gradients + STAGE_GRADIENTS);
            if self.bound.at(&self.totals, &self.levels) <= self.tolerance
                || self.stage(gradients, &mut evaluations, observer)
            {
                return Outcome::converged(evaluations);
            }
        }
        Outcome::stopped(evaluations, "evaluation limit")
    }

    /// Runs PANOC from `levels`, where `bound` must have been taken last, and leaves the best
    /// feasible point that it evaluated there. Returns whether that is within the tolerance.
    fn stage(&mut self, gradients: u32, evaluations: &mut u32, observer: &mut Observer) -> bool {
        let Self { tolerance, totals, bound, levels, coordinates, objective, unknowns, .. } = self;
        coordinates.centre_on(totals, bound, levels);
        objective.restart(bound, levels);
        let size = levels.len() + 1;
        self.cache.take_if(|_| unknowns.len() != size);
        // PANOC's own stopping test and its thresholds for an L-BFGS update are absolute, and
        // would act long before a small gap is reached, so all are turned off.
        let cache = self.cache.get_or_insert_with(|| {
            let off = f64::MIN_POSITIVE;
            PANOCCache::new(size, off, self.memory).with_cbfgs_parameters(0.0, 0.0, off)
        });
        unknowns.clear();
        unknowns.resize(size, 0.0);

        // PANOC takes callbacks that cannot mutate, and only an error from one stops it early.
        let (totals, coordinates) = (&*totals, &*coordinates);
        let (objective, first) = (RefCell::new(objective), *evaluations);
        let observer = RefCell::new(observer);
        let cost = |point: &[f64]| {
            let mut objective = objective.borrow_mut();
            if objective.evaluate(totals, coordinates, point) {
                let (count, best) = (first + objective.evaluations(), objective.best_levels());
                observer.borrow_mut().record(count, |powers| totals.split(best, powers));
            }
            objective.cost()
        };
        let progress = RefCell::new((bound, gradients, false));
        let gradient = |point: &[f64], gradient: &mut [f64]| {
            cost(point);
            let (objective, (bound, left, solved)) =
                (objective.borrow(), &mut *progress.borrow_mut());
            let estimate = objective.gradient(totals, coordinates, gradient);
            *solved = estimate <= 2.0 * *tolerance
                && bound.at(totals, objective.best_levels()) <= *tolerance;
            *left -= 1;
            if *solved || *left == 0 { Err(SolverError::Cost("the stage is over")) } else { Ok(()) }
        };
        let problem = Problem::new(coordinates, gradient, |point: &[f64], value: &mut f64| {
            *value = cost(point);
            Ok(())
        });
        // Any other error, such as an overflow in a long step, also only ends the stage.
        let _ = PANOCOptimizer::new(problem, cache).with_max_iter(usize::MAX).solve(unknowns);

        let objective = objective.into_inner();
        levels.copy_from_slice(objective.best_levels());
        *evaluations += objective.evaluations();
        progress.into_inner().2
    }
}

impl PowerSolver for Panoc {
    fn name(&self) -> &str {
        "panoc"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.totals.load(problem);
        self.bound.load(&self.totals);
        self.warm.recall(&self.totals, &self.bound, &mut self.levels);
        let outcome = self.optimise(observer);
        self.totals.split(&self.levels, powers);
        self.warm.keep(&self.totals, &self.levels);
        Ok(outcome)
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.tolerance = gap;
    }

    fn reset(&mut self) {
        self.warm.clear();
    }
}

#[cfg(test)]
mod tests {
    mod conformance;
}
