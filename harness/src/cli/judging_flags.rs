//! The flags that say how a backend's answers are judged.

use std::time::Duration;

use easyo_check::Options;

use crate::Registry;

#[derive(clap::Args)]
pub(super) struct JudgingFlags {
    /// Ask the backend for this gap and hold it to that [default: the tolerance that it declares]
    #[arg(long, value_name = "GAP", value_parser = super::gap, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// The most boxes to search for one Shannon problem, by `global` and for the bound together
    #[arg(long, value_name = "BOXES", value_parser = effort, allow_hyphen_values = true)]
    effort: Option<u64>,
}

impl JudgingFlags {
    pub(super) fn options(&self, registry: &Registry) -> Options {
        let mut options = registry.options();
        options.tolerance = self.tolerance;
        options.effort = self.effort;
        options
    }
}

/// Reads the value of an `--effort` flag, which may be written as `1e6`.
pub(super) fn effort(text: &str) -> Result<u64, &'static str> {
    let boxes = easyo_files::input::document::typed::<u64>(text).ok().filter(|&boxes| boxes > 0);
    boxes.ok_or("an effort is a whole number of boxes, from 1")
}

/// Reads the value of a `--time-limit` flag.
pub(super) fn time_limit(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or("a time limit is a positive number of seconds, such as 10 or 0.5")
}
