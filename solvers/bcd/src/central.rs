//! Block coordinate descent with the whole problem in view.

use easyo_model::{
    GapBound, Observer, Outcome, PowerProblem, PowerSolver, SolveError, Totals, WarmStart,
};

use crate::leap::Leap;
use crate::sweep::Sweep;

const MAX_SWEEPS: u32 = 20_000;

/// The `bcd` backend: block coordinate descent (Xu, Zhang, Shi and Wang, on their problem P3).
///
/// A sweep gives each node in turn the exact best powers for its links, with all other nodes
/// held still. Plain sweeps crawl where interference dwarfs noise, because the nodes can then
/// only move together. So between sweeps it extrapolates along the last few and rescales all
/// powers in common, and keeps the result only if the objective does not fall.
///
/// It stops when [`GapBound`] proves the tolerance. Iterations are sweeps.
#[derive(Debug, Clone)]
pub struct Bcd {
    tolerance: f64,
    totals: Totals,
    bound: GapBound,
    warm: WarmStart,
    sweep: Sweep,
    leap: Leap,
    levels: Vec<f64>,
}

impl Default for Bcd {
    fn default() -> Self {
        let (totals, bound, warm, sweep, leap, levels) = Default::default();
        Self { tolerance: 1e-6, totals, bound, warm, sweep, leap, levels }
    }
}

impl PowerSolver for Bcd {
    fn name(&self) -> &str {
        "bcd"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let Self { tolerance, totals, bound, warm, sweep, leap, levels } = self;
        totals.load(problem);
        bound.load(totals);
        sweep.load(totals);
        warm.recall(totals, bound, levels);
        leap.restart(levels);
        observer.record(0, |powers| totals.split(levels, powers));

        let mut outcome = Outcome::stopped(MAX_SWEEPS, "sweep limit");
        for sweeps in 1..=MAX_SWEEPS {
            sweep.run(totals, bound.floors(), levels);
            observer.record(sweeps, |powers| totals.split(levels, powers));
            if bound.at(totals, levels) <= *tolerance {
                outcome = Outcome::converged(sweeps);
                break;
            }
            leap.take(totals, bound, levels);
        }
        totals.split(levels, powers);
        warm.keep(totals, levels);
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
