//! The settings that every check shares.

use std::time::Duration;

use easyo_model::{PowerProblem, PowerSolver, Tolerance};

use crate::{Backend, Progress};

/// How strictly answers are judged, and where progress is reported.
///
/// ```
/// let mut options = easyo_check::Options::default();
/// options.tolerance = Some(1e-3);
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The gap that backends are asked for and held to. Without it, checks of a backend use the
    /// tolerance that the backend declares, and solves use 1e-6, or 1e-3 under Shannon capacity.
    pub tolerance: Option<f64>,
    /// For solving and certifying, in place of `tolerance`: the most that the optimum may be above
    /// an answer's objective, as a share of that objective. Checks of a promise do not use it.
    pub relative_tolerance: Option<f64>,
    /// The most boxes to search for one Shannon problem, by `global` and for the bound together.
    /// The default depends on the problem's size, and is unlimited if there is a `time_limit`.
    pub effort: Option<u64>,
    /// The most time for that search. The best answer and bound so far are then used.
    pub time_limit: Option<Duration>,
    /// Keep a clone of this to watch or cancel the work.
    pub progress: Progress,
}

impl Options {
    /// Sets `tolerance` or `relative_tolerance`.
    #[doc(hidden)]
    pub fn set_tolerance(&mut self, tolerance: Tolerance) {
        (self.tolerance, self.relative_tolerance) = match tolerance {
            Tolerance::Gap(gap) => (Some(gap), None),
            Tolerance::Relative(share) => (None, Some(share)),
        };
    }

    /// What counts as optimal on `problem`.
    #[doc(hidden)]
    pub fn tolerance_for(&self, problem: &PowerProblem) -> Tolerance {
        let gap = self.tolerance.unwrap_or_else(|| problem.features().default_tolerance());
        self.relative_tolerance.map_or(Tolerance::Gap(gap), Tolerance::Relative)
    }

    /// A new solver of `backend`, asked for the tolerance if there is one.
    #[doc(hidden)]
    pub fn solver(&self, backend: &Backend) -> impl PowerSolver + use<> {
        let mut solver = backend.solver();
        self.tolerance.into_iter().for_each(|gap| solver.set_tolerance(gap));
        solver
    }
}
