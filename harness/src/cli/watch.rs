//! Showing the library's progress on the terminal.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use easyo_check::Progress;
use indicatif::{ProgressBar, ProgressStyle};

use crate::registry::search_status;

const REFRESH: Duration = Duration::from_millis(100);
const BAR: &str = "{prefix} {bar:30} {percent:>3}% {elapsed} {wide_msg}";
const SPINNER: &str = "{prefix} {spinner} {human_pos} {elapsed} {wide_msg}";

/// As [`watch`] if `wanted`. Work that prints as it goes must not be under a bar.
pub(super) fn watch_if<T>(wanted: bool, progress: &Progress, work: impl FnOnce() -> T) -> T {
    if wanted { watch(progress, work) } else { work() }
}

/// Does `work`, and meanwhile shows `progress` on standard error if that is a terminal.
pub(super) fn watch<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() {
        return work();
    }
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = ProgressBar::new(0);
            while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                let (done, total) = progress.steps();
                let style = ProgressStyle::with_template(if total > 0 { BAR } else { SPINNER });
                bar.set_style(style.expect("the template is well formed"));
                bar.update(|state| {
                    state.set_len(total);
                    state.set_pos(done);
                });
                bar.set_prefix(progress.stage());
                bar.set_message(search_status().unwrap_or_else(|| progress.detail()));
            }
            bar.finish_and_clear();
        });
        let _until_it_returns = running;
        work()
    })
}
