//! Block coordinate descent with the whole problem in view.

use easyo_model::{
    GapBound, Observer, Outcome, PowerProblem, PowerSolver, SolveError, Totals, WarmStart,
};

use crate::extrapolation::Extrapolation;
use crate::sweep::{Order, Sweep};

const MAX_SWEEPS: u32 = 20_000;
/// The limit without extrapolation, which can need far more sweeps.
const MAX_PLAIN_SWEEPS: u32 = 1_000_000;

/// The `bcd` backend: block coordinate descent (Xu, Zhang, Shi and Wang, on their problem P3).
///
/// A sweep gives each node in turn the exact best powers for its links, with all other nodes
/// held still. That is the paper's algorithm. It converges slowly where interference is much
/// larger than noise, because the powers must then all change together. So by default it also
/// extrapolates between sweeps, along the last few and along a common rescaling of all powers,
/// and keeps the result only if the objective does not fall.
///
/// It stops when [`GapBound`] proves the tolerance. Iterations are sweeps.
#[derive(Debug, Clone)]
pub struct Bcd {
    tolerance: f64,
    accelerate: bool,
    order: Order,
    totals: Totals,
    bound: GapBound,
    warm: WarmStart,
    sweep: Sweep,
    extrapolation: Extrapolation,
    levels: Vec<f64>,
}

impl Default for Bcd {
    fn default() -> Self {
        let (order, totals, bound, warm, sweep, extrapolation, levels) = Default::default();
        Self {
            tolerance: 1e-6,
            accelerate: true,
            order,
            totals,
            bound,
            warm,
            sweep,
            extrapolation,
            levels,
        }
    }
}

impl Bcd {
    /// Whether to extrapolate between sweeps. With `false` it is the paper's algorithm.
    #[must_use]
    pub fn with_acceleration(self, accelerate: bool) -> Self {
        Self { accelerate, ..self }
    }

    /// Sets the order in which a sweep updates the nodes.
    #[must_use]
    pub fn with_order(self, order: Order) -> Self {
        Self { order, ..self }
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
        let Self {
            tolerance,
            accelerate,
            order,
            totals,
            bound,
            warm,
            sweep,
            extrapolation,
            levels,
        } = self;
        totals.load(problem);
        bound.load(totals);
        sweep.load(totals);
        warm.recall(totals, bound, levels);
        if *accelerate {
            extrapolation.restart(levels);
        }
        observer.record(0, |powers| totals.split(levels, powers));

        let limit = if *accelerate { MAX_SWEEPS } else { MAX_PLAIN_SWEEPS };
        let mut outcome = Outcome::stopped(limit, "sweep limit");
        for sweeps in 1..=limit {
            if let Order::Random { seed } = *order {
                sweep.shuffle(seed, sweeps);
            }
            sweep.run(totals, bound.floors(), levels);
            observer.record(sweeps, |powers| totals.split(levels, powers));
            if bound.at(totals, levels) <= *tolerance {
                outcome = Outcome::converged(sweeps);
                break;
            }
            if *accelerate {
                extrapolation.apply(totals, bound, levels);
            }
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
