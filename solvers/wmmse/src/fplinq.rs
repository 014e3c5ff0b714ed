//! FPLinQ, from Shen and Yu, "FPLinQ: a cooperative spectrum sharing strategy for device-to-device
//! communications" (2017).

use easyo_model::{
    Capacity, Feature, Features, Observer, Outcome, PowerProblem, PowerSolver, Promise, SolveError,
};

use crate::iteration::{Iteration, Step};

/// The published rounding switches a node on if its amplitude is over half of the largest.
const LEAST_LEVEL_ON: f64 = 0.25;

/// The `fplinq` backend, which switches each node on or off.
///
/// It relaxes that choice to a power, takes steps of closed-form fractional programming from full
/// power, and rounds. With single antennas those steps are the same as WMMSE's.
#[derive(Debug, Clone)]
pub struct FpLinQ {
    iteration: Iteration,
    steps: u32,
}

impl FpLinQ {
    /// It takes this many steps before it rounds.
    pub fn new(steps: u32) -> Self {
        Self { iteration: Iteration::default(), steps }
    }
}

impl PowerSolver for FpLinQ {
    fn name(&self) -> &str {
        "fplinq"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let iteration = &mut self.iteration;
        iteration.start(problem);
        observer.record(0, |powers| iteration.write_rounded(LEAST_LEVEL_ON, powers));
        for step in 1..=self.steps {
            iteration.step(Step::TEXTBOOK);
            observer.record(step, |powers| iteration.write_rounded(LEAST_LEVEL_ON, powers));
        }
        iteration.write_rounded(LEAST_LEVEL_ON, powers);
        Ok(Outcome::converged(self.steps))
    }

    fn promise(&self) -> Promise {
        Promise::Feasible
    }

    fn promise_on(&self, problem: &PowerProblem) -> Option<Promise> {
        (problem.capacity() == Capacity::Shannon).then_some(Promise::Feasible)
    }

    fn supports(&mut self) -> Features {
        Feature::OnOff.into()
    }
}
