//! How far the `global` backend's latest long search has come, for a progress bar to show.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use easyo_check::Progress;
use easyo_model::GlobalSearch;

/// A search of fewer boxes is over before anyone could read of it.
const BOXES_WORTH_SHOWING: u64 = 10_000;
/// A running search reports every few milliseconds, so an older report is of one that has ended.
const STALE_AFTER: Duration = Duration::from_millis(500);

static LATEST: Mutex<Option<(Instant, String)>> = Mutex::new(None);

/// Notes the state of `search`, here and in `progress`, and ends it if `progress` is cancelled.
pub(super) fn report(search: &GlobalSearch, progress: &Progress) -> ControlFlow<()> {
    let boxes = search.boxes();
    if boxes >= BOXES_WORTH_SHOWING {
        let (best, bound) = (search.best_objective(), search.upper_bound());
        let text = format!("global, {boxes} boxes: the optimum is from {best:.6} to {bound:.6}");
        progress.describe(text.clone());
        *LATEST.lock().unwrap_or_else(PoisonError::into_inner) = Some((Instant::now(), text));
    }
    progress.advance(0).map_or(ControlFlow::Break(()), ControlFlow::Continue)
}

/// The boxes and both bounds of a long search that is running now, if there is one.
pub(crate) fn search_status() -> Option<String> {
    let latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner).clone();
    latest.filter(|(at, _)| at.elapsed() < STALE_AFTER).map(|(_, text)| text)
}
