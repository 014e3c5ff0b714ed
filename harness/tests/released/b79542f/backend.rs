//! A backend as you would write it in a repository of your own. It depends on `easyo-model` alone.
//!
//! `tests/conformance.rs` checks it with `easyo-check`, and `examples/cli.rs` is the whole `easyo`
//! command line with this backend and its parameter added.
//!
//! ```
//! use custom_backend::FixedPoint;
//! use easyo_model::{NodeId, Observer, PowerLink, PowerNode, PowerProblem, PowerSolver};
//!
//! // A lone link of weight 4, at a price of 8, does best with a power of 4/8.
//! let link = PowerLink::new(NodeId::new(0), 4.0, 1.0, 1.0, &[]);
//! let problem = PowerProblem::new(vec![PowerNode::new(1.0, 8.0)], [link])?;
//! let mut powers = [0.0];
//! FixedPoint::default().solve(&problem, &mut powers, &mut Observer::default())?;
//! assert_eq!(powers, [0.5]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use easyo_model::{GapBound, Observer, Outcome, PowerProblem, PowerSolver, SolveError, Totals};

const MAX_ITERATIONS: u32 = 100_000;

/// Starts from full power, and repeatedly gives every node the power that would be best if the
/// cost of its interference stayed as it is. It stops when [`GapBound`] proves its tolerance.
#[derive(Default)]
pub struct FixedPoint {
    damping: f64,
    requested_gap: Option<f64>,
    totals: Totals,
    bound: GapBound,
}

impl FixedPoint {
    /// Each step keeps the share `damping`, from 0 to below 1, of the old power.
    pub fn new(damping: f64) -> Self {
        Self { damping, ..Self::default() }
    }
}

impl PowerSolver for FixedPoint {
    fn name(&self) -> &str {
        "plain-fixed-point"
    }

    /// It is slow in crowded networks, so it promises less than the usual 1e-6 unless asked.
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
        // A level is a sender's total power as a share of its limit.
        let mut levels = vec![1.0; self.totals.senders().len()];
        let mut outcome = Outcome::stopped(MAX_ITERATIONS, "iteration limit");
        for iteration in 0..MAX_ITERATIONS {
            observer.record(iteration, |powers| self.totals.split(&levels, powers));
            let mut targets = levels.clone();
            if self.bound.step(&self.totals, &mut targets) <= self.tolerance() {
                outcome = Outcome::converged(iteration);
                break;
            }
            for (level, target) in levels.iter_mut().zip(targets) {
                *level = self.damping * *level + (1.0 - self.damping) * target;
            }
        }
        self.totals.split(&levels, powers);
        Ok(outcome)
    }
}
