//! `global`: the global optimum of the power problem under Shannon capacity, by branch and bound.
//!
//! It runs the model's [`GlobalSearch`] until the best powers are provably within the tolerance of
//! the optimum, or its effort is spent. Either way its answer is a local optimum. The problem is
//! NP-hard, so the work can grow exponentially with the number of senders that disturb each other.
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
//! let (mut solver, mut powers) = (easyo_global::Global::default(), [0.0; 2]);
//! let outcome = solver.solve(&problem, &mut powers, &mut Observer::default())?;
//! assert!(outcome.converged && powers[0] < 1e-3 && powers[1] > 0.999);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::ops::ControlFlow;

use easyo_model::{
    Features, GlobalSearch, Observer, Outcome, PowerProblem, PowerSolver, Promise, SearchEnd,
    SharedSearch, SolveError,
};

type Progress = Box<dyn FnMut(&GlobalSearch) -> ControlFlow<()> + Send>;

/// The `global` backend. Its tolerance is 1e-3 by default, and its iterations are boxes.
pub struct Global {
    tolerance: f64,
    effort: Option<u64>,
    progress: Option<Progress>,
}

impl Default for Global {
    fn default() -> Self {
        Self { tolerance: GlobalSearch::DEFAULT_GAP, effort: None, progress: None }
    }
}

impl Global {
    /// Stops each solve after this many boxes. The default is the effort that the harness was given,
    /// or else [`GlobalSearch::default_effort`].
    #[must_use]
    pub fn with_effort(self, boxes: u64) -> Self {
        Self { effort: Some(boxes), ..self }
    }

    /// Calls `progress` every few milliseconds of a solve, and whenever it finds better powers.
    /// If that returns `Break`, the solve ends with the best powers so far.
    #[must_use]
    pub fn with_progress(
        self,
        progress: impl FnMut(&GlobalSearch) -> ControlFlow<()> + Send + 'static,
    ) -> Self {
        Self { progress: Some(Box::new(progress)), ..self }
    }
}

impl fmt::Debug for Global {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Global")
            .field("tolerance", &self.tolerance)
            .field("effort", &self.effort)
            .finish_non_exhaustive()
    }
}

impl PowerSolver for Global {
    fn name(&self) -> &str {
        "global"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.solve_sharing(problem, powers, observer, &mut SharedSearch::default())
    }

    fn solve_sharing(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
        search: &mut SharedSearch,
    ) -> Result<Outcome, SolveError> {
        if problem.features().is_convex() {
            return Err(SolveError::Backend("global needs Shannon capacity".to_owned()));
        }
        let iterations = |boxes| u32::try_from(boxes).unwrap_or(u32::MAX);
        let iterates = observer.is_active();
        let mut recorded = f64::NEG_INFINITY;
        let mut watch = |search: &GlobalSearch| {
            if search.best_objective() > recorded {
                recorded = search.best_objective();
                let write = |best: &mut [f64]| best.copy_from_slice(search.best_powers());
                observer.record(iterations(search.boxes()), write);
            }
            self.progress.as_mut().map_or(ControlFlow::Continue(()), |progress| progress(search))
        };
        let closed =
            search.close_alone(problem, self.tolerance, self.effort, iterates, &mut watch)?;
        if closed.end == SearchEnd::NoSolution {
            return Err(SolveError::NoSolution);
        }
        powers.copy_from_slice(&closed.powers);
        let boxes = iterations(closed.boxes);
        Ok(match closed.end {
            SearchEnd::Proved => Outcome::converged(boxes),
            SearchEnd::Cancelled if closed.timed_out => Outcome::stopped(boxes, "time limit"),
            SearchEnd::Cancelled => Outcome::stopped(boxes, "cancelled"),
            SearchEnd::RoundingLimit => Outcome::stopped(boxes, "rounding limit"),
            _ => Outcome::stopped(boxes, "stopped"),
        })
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.tolerance = gap;
    }

    fn supports(&mut self) -> Features {
        Features::extensions()
    }

    fn promise(&self) -> Promise {
        Promise::Global
    }
}

#[cfg(test)]
mod tests {
    mod conformance;
    mod families;
}
