//! `wmmse`: the weighted minimum mean-square error method, the usual baseline for power control
//! under Shannon capacity.
//!
//! From full power, it alternates between the best receivers, the weights of their errors, and
//! the best transmit amplitudes. A node's price of energy is added to the multiplier of its power
//! limit. The method knows nothing of rate limits, so it promises a local optimum only where no
//! link has one.
//!
//! A published step changes a power by about one part in its SINR, which at high SINR is too slow
//! to converge. So after 100 published steps, the steps of such links are lengthened. That leaves
//! the fixed points as they are. [`Wmmse::textbook`] takes published steps only, and [`FpLinQ`]
//! rounds their result to on or off.
//!
//! Source: Shi, Razaviyayn, Luo and He, "An iteratively weighted MMSE approach to distributed
//! sum-utility maximization for a MIMO interfering broadcast channel" (2011).
//!
//! ```
//! use easyo_model::*;
//!
//! // Two pairs that disturb each other so much that only the better one should send.
//! let (a, b) = (NodeId::new(0), NodeId::new(1));
//! let (from_a, from_b) = ([Interferer::new(a, 50.0)], [Interferer::new(b, 50.0)]);
//! let links =
//!     [PowerLink::new(a, 1.0, 20.0, 1.0, &from_b), PowerLink::new(b, 1.0, 99.0, 1.0, &from_a)];
//! let nodes = vec![PowerNode::new(1.0, 0.0); 2];
//! let problem = PowerProblem::with_capacity(Capacity::Shannon, nodes, links)?;
//!
//! let (mut solver, mut powers) = (easyo_wmmse::Wmmse::default(), [0.0; 2]);
//! let outcome = solver.solve(&problem, &mut powers, &mut Observer::default())?;
//! assert!(outcome.converged && powers[0] < 1e-3 && powers[1] > 0.999);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod fplinq;
mod iteration;

use easyo_model::{
    Capacity, LocalGap, Observer, Outcome, PowerProblem, PowerSolver, Promise, SolveError,
};

pub use fplinq::FpLinQ;
use iteration::{Iteration, Step};

const TOLERANCE: f64 = 1e-5;
/// The steps that are as long as the published ones.
const EARLY_STEPS: u32 = 100;
const EARLY: Step = Step { floor: 1e-12, ..Step::TEXTBOOK };
const LATE: Step = Step { max_sinr: 3.0, ..EARLY };
const MAX_STEPS: u32 = 200_000;

/// The `wmmse` backend. It reaches a local gap of 1e-5, whatever tolerance it is asked for. An
/// answer does not depend on earlier problems.
#[derive(Debug, Clone, Default)]
pub struct Wmmse {
    iteration: Iteration,
    local_gap: LocalGap,
    textbook_steps: Option<u32>,
}

impl Wmmse {
    /// The published iteration: this many steps from full power, with no other stopping rule. It
    /// promises only feasible powers.
    pub fn textbook(steps: u32) -> Self {
        Self { textbook_steps: Some(steps), ..Self::default() }
    }
}

impl PowerSolver for Wmmse {
    fn name(&self) -> &str {
        "wmmse"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        if problem.capacity() != Capacity::Shannon {
            return Err(SolveError::Backend("wmmse needs Shannon capacity".to_owned()));
        }
        let iteration = &mut self.iteration;
        iteration.start(problem);
        observer.record(0, |powers| iteration.write(powers));
        if let Some(steps) = self.textbook_steps {
            for step in 1..=steps {
                iteration.step(Step::TEXTBOOK);
                observer.record(step, |powers| iteration.write(powers));
            }
            iteration.write(powers);
            return Ok(Outcome::converged(steps));
        }
        let without_limits = problem.without_rate_limits();
        let mut next_check = 4;
        for step in 1..=MAX_STEPS {
            iteration.step(if step <= EARLY_STEPS { EARLY } else { LATE });
            observer.record(step, |powers| iteration.write(powers));
            // A check costs several steps, so checks grow rarer.
            if step == next_check {
                next_check += 4 + step / 8;
                iteration.write(powers);
                if self.local_gap.at(&without_limits, powers)? <= TOLERANCE {
                    return Ok(Outcome::converged(step));
                }
            }
        }
        iteration.write(powers);
        Ok(Outcome::stopped(MAX_STEPS, "step limit"))
    }

    fn tolerance(&self) -> f64 {
        TOLERANCE
    }

    fn promise(&self) -> Promise {
        if self.textbook_steps.is_some() { Promise::Feasible } else { Promise::Local }
    }

    fn promise_on(&self, problem: &PowerProblem) -> Option<Promise> {
        let limited = problem.links().any(|link| link.weight > 0.0 && link.max_rate.is_finite());
        let promise = if limited { Promise::Feasible } else { self.promise() };
        (problem.capacity() == Capacity::Shannon).then_some(promise)
    }
}

#[cfg(test)]
mod tests {
    mod conformance;
    mod published;
}
