//! The bound on a high-SINR problem.

use easyo_model::{Certifier, Observer, PowerProblem, PowerSolver};
use easyo_newton::Newton;

use super::Optimum;
use crate::proof::{self, Unconfirmed};

/// The step of a proof that holds the powers at which the bound is taken.
const HINT: u8 = b'H';

/// Bounds the optima of high-SINR problems, and keeps only buffers between them.
#[derive(Debug, Default)]
pub(super) struct ConvexBound {
    refiner: Newton,
    certifier: Certifier,
    hint: Vec<f64>,
    step: Vec<u8>,
    plain: easyo_proof::Problem,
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

    /// The one step that proves the last bound.
    pub(super) fn step(&mut self) -> &[u8] {
        self.step.clear();
        self.step.push(HINT);
        // `max` also turns NaN into 0.
        self.step.extend(self.hint.iter().flat_map(|power| power.max(0.0).to_le_bytes()));
        &self.step
    }

    /// Has the checker redo the last `bound`, which was that of `problem`.
    pub(super) fn confirm(
        &mut self,
        problem: &PowerProblem,
        bound: f64,
    ) -> Result<(), Unconfirmed> {
        self.step();
        self.step.push(easyo_proof::END);
        proof::copy_problem(problem, &mut self.plain);
        proof::confirm(problem, bound, proof::check(&self.plain, &self.step[..])).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draft::Draft;

    #[test]
    fn the_checker_confirms_the_bound_and_none_under_it() {
        let links = [(0, 1.0, 10.0, &[(1, 3.0)][..]), (1, 1.2, 10.0, &[(0, 5.0)])];
        let problem = Draft::new(&[(1.0, 2.0); 2], &links).build().unwrap();
        let mut convex = ConvexBound::default();
        let bound = convex.of(&problem).bound;
        assert_eq!(convex.confirm(&problem, bound), Ok(()));
        assert!(convex.confirm(&problem, bound - 1e-6).is_err());
    }
}
