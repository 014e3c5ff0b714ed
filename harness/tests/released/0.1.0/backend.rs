//! A backend as you would write it in a repository of your own. It depends on `easyo` alone.
//!
//! `tests/conformance.rs` puts it through the conformance suite, and `examples/cli.rs` is the
//! whole `easyo` command line with it added.

use easyo::Backend;
use easyo::model::{GapBound, Observer, Outcome, PowerProblem, PowerSolver, SolveError, Totals};

const MAX_ITERATIONS: u32 = 100_000;

/// How the harness makes a [`FixedPoint`].
pub fn backend() -> Backend {
    Backend::new("the plain fixed point, from outside the workspace", FixedPoint::default)
}

/// Repeats P_n ← w_n/(a_n + harm_n) from full power, until [`GapBound`] proves its tolerance.
#[derive(Default)]
pub struct FixedPoint {
    requested_gap: Option<f64>,
    totals: Totals,
    bound: GapBound,
}

impl PowerSolver for FixedPoint {
    fn name(&self) -> &str {
        "plain-fixed-point"
    }

    /// It crawls in crowded networks, so it promises less than the usual 1e-6 unless asked.
    fn tolerance(&self) -> f64 {
        self.requested_gap.unwrap_or(1e-3)
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.requested_gap = Some(gap);
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.totals.load(problem);
        self.bound.load(&self.totals);
        let mut levels = vec![1.0; self.totals.senders().len()];
        let mut outcome = Outcome::stopped(MAX_ITERATIONS, "iteration limit");
        for iteration in 1..=MAX_ITERATIONS {
            let gap = self.bound.step(&self.totals, &mut levels);
            observer.record(iteration, |powers| self.totals.split(&levels, powers));
            if gap <= self.tolerance() {
                outcome = Outcome::converged(iteration);
                break;
            }
        }
        self.totals.split(&levels, powers);
        Ok(outcome)
    }
}
