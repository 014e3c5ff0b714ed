//! The bound on a high-SINR problem.

use easyo_model::{Certifier, Observer, PowerProblem, PowerSolver};
use easyo_newton::Newton;

use super::Optimum;

/// Bounds the optima of high-SINR problems, and keeps only buffers between them.
#[derive(Debug, Default)]
pub(super) struct ConvexBound {
    refiner: Newton,
    certifier: Certifier,
    hint: Vec<f64>,
}

impl ConvexBound {
    /// The bound is taken at a point that the harness finds for itself. A poor point could only
    /// loosen it, so the proof trusts that search no more than it trusts a backend.
    pub(super) fn of(&mut self, problem: &PowerProblem) -> Optimum {
        self.hint.clear();
        self.hint.resize(problem.links().len(), 0.0);
        self.refiner.reset();
        self.refiner.set_tolerance(0.0);
        let _any_hint_is_valid =
            self.refiner.solve(problem, &mut self.hint, &mut Observer::default());
        Optimum {
            best: problem.objective(&self.hint).unwrap_or(f64::NEG_INFINITY),
            bound: self.certifier.upper_bound(problem, &self.hint),
        }
    }
}
