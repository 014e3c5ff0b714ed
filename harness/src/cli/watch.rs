//! Showing the library's progress on the terminal.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use easyo_check::Progress;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const REFRESH: Duration = Duration::from_millis(100);
const BAR: &str = "{prefix} {bar:30} {percent:>3}% {elapsed} {wide_msg}";
const SPINNER: &str = "{prefix} {spinner} {human_pos} {elapsed} {wide_msg}";

/// Does `work`, and meanwhile shows `progress` on standard error if that is a terminal.
pub(super) fn watch<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    watch_with_bar(progress, |_| work())
}

/// As [`watch`], for work that prints as it goes, which it must do inside the bar's `suspend`.
pub(super) fn watch_with_bar<T>(progress: &Progress, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let bar = &ProgressBar::hidden();
    if !stderr().is_terminal() {
        return work(bar);
    }
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                let (done, total) = progress.steps();
                let style = ProgressStyle::with_template(if total > 0 { BAR } else { SPINNER });
                bar.set_style(style.expect("the template is well formed"));
                bar.update(|state| {
                    state.set_len(total);
                    state.set_pos(done);
                });
                bar.set_prefix(progress.stage());
                bar.set_message(progress.detail());
                if bar.is_hidden() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
            }
            bar.finish_and_clear();
        });
        let _until_it_returns = running;
        work(bar)
    })
}
