//! The settings that every check shares.

use easyo_model::PowerSolver;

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
    /// The most boxes that the search for a Shannon problem's bound may visit, if not the default.
    pub effort: Option<u64>,
    /// Keep a clone of this to watch or cancel the work.
    pub progress: Progress,
}

impl Options {
    /// A new solver of `backend`, asked for the tolerance if there is one.
    #[doc(hidden)]
    pub fn solver(&self, backend: &Backend) -> impl PowerSolver + use<> {
        let mut solver = backend.solver();
        self.tolerance.into_iter().for_each(|gap| solver.set_tolerance(gap));
        solver
    }
}
