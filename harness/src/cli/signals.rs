//! Ending cleanly when the process is told to stop.

use std::sync::Mutex;

use crate::output;

/// Held from a signal until the exit.
static STOPPING: Mutex<()> = Mutex::new(());

/// Never returns after a signal, so that a program which the signal killed is not called a failure.
pub(super) fn wait_if_stopping() {
    drop(STOPPING.lock());
}

/// Stops external programs, removes unfinished files, and exits as a shell reports `signal`.
fn stop(signal: i32) {
    let _until_exit = STOPPING.lock();
    easyo_external::kill_all();
    output::discard_unfinished_files();
    output::note("\ninterrupted");
    std::process::exit(128 + signal);
}

/// Handles Ctrl-C, a request to terminate, and the closing of the terminal.
#[cfg(unix)]
pub(super) fn install() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    let hangup = hangup_would_kill().then_some(SIGHUP);
    // If this fails, the signals keep their usual effect.
    if let Ok(mut signals) =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hangup))
    {
        std::thread::spawn(move || signals.forever().for_each(stop));
    }
}

/// Whether SIGHUP is known not to be ignored, as it is under `nohup`. Only Linux tells a program
/// that without unsafe code, so elsewhere SIGHUP is left alone.
#[cfg(unix)]
fn hangup_would_kill() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    // The lowest bit of the mask is signal 1, SIGHUP.
    ignored
        .and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok())
        .is_some_and(|mask| mask & 1 == 0)
}

/// Handles Ctrl-C.
#[cfg(not(unix))]
pub(super) fn install() {
    // This fails only if the calling program has a handler of its own, which then stands.
    let _ = ctrlc::set_handler(|| stop(2));
}
