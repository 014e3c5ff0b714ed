//! Watching and cancelling long work from another thread.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use easyo_model::GlobalSearch;

/// A search shorter than this is over before anyone could read its bounds.
const BOXES_WORTH_SHOWING: u64 = 10_000;

/// How far some long work has come. Its clones share one state, so give one clone to the work,
/// and read or cancel another from a second thread.
///
/// ```
/// use easyo_check::{Backend, Options, stress};
///
/// let (backend, options) = (Backend::new("", easyo_newton::Newton::default), Options::default());
/// stress::run_with(&backend, 10, 1, &options).unwrap();
/// assert_eq!(options.progress.steps(), (10, 10));
/// ```
#[derive(Debug, Clone, Default)]
pub struct Progress(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    stage: Mutex<String>,
    detail: Mutex<String>,
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

/// The work was stopped by [`Progress::cancel`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

impl Progress {
    /// A word or two for what is being done, such as `verify`.
    pub fn stage(&self) -> String {
        lock(&self.0.stage).clone()
    }

    /// More about the present step, such as the two bounds of a long search. It is often empty.
    pub fn detail(&self) -> String {
        lock(&self.0.detail).clone()
    }

    /// The steps done in this stage, and the steps in all. The total is 0 if it is not known.
    pub fn steps(&self) -> (u64, u64) {
        (self.0.done.load(Relaxed), self.0.total.load(Relaxed))
    }

    /// Asks the work to stop at its next step.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Starts a stage of `total` steps.
    #[doc(hidden)]
    pub fn begin(&self, stage: &str, total: u64) {
        stage.clone_into(&mut lock(&self.0.stage));
        self.describe(String::new());
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
    }

    /// Fails if the work has been cancelled.
    #[doc(hidden)]
    #[inline]
    pub fn check(&self) -> Result<(), Cancelled> {
        if self.0.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// Counts `steps` as done, and fails if the work has been cancelled.
    #[doc(hidden)]
    #[inline]
    pub fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        self.0.done.fetch_add(steps, Relaxed);
        self.check()
    }

    #[doc(hidden)]
    pub fn describe(&self, detail: String) {
        *lock(&self.0.detail) = detail;
    }

    /// Describes a running search by its two bounds, and tells it whether to go on.
    #[doc(hidden)]
    pub fn report_search(&self, search: &GlobalSearch) -> ControlFlow<()> {
        let (boxes, best, bound) = (search.boxes(), search.best_objective(), search.upper_bound());
        if boxes >= BOXES_WORTH_SHOWING {
            self.describe(format!("{boxes} boxes: the optimum is from {best:.6} to {bound:.6}"));
        }
        self.check().map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

fn lock(text: &Mutex<String>) -> MutexGuard<'_, String> {
    text.lock().unwrap_or_else(PoisonError::into_inner)
}
