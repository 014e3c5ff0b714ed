//! The flags that say how a backend's answers are judged.

use easyo_check::Options;

use crate::Registry;

#[derive(clap::Args)]
pub(super) struct JudgingFlags {
    /// Ask the backend for this gap and hold it to that [default: the tolerance that it declares]
    #[arg(long, value_name = "GAP", value_parser = super::gap, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// The most boxes to search for the bound on one Shannon problem
    #[arg(long, value_name = "BOXES", value_parser = effort, allow_hyphen_values = true)]
    effort: Option<u64>,
}

impl JudgingFlags {
    pub(super) fn options(&self, registry: &Registry) -> Options {
        let mut options = registry.options();
        (options.tolerance, options.effort) = (self.tolerance, self.effort);
        options
    }
}

/// Reads the value of an `--effort` flag, which may be written as `1e6`.
pub(super) fn effort(text: &str) -> Result<u64, &'static str> {
    let boxes = easyo_files::input::document::typed::<u64>(text).ok().filter(|&boxes| boxes > 0);
    boxes.ok_or("an effort is a whole number of boxes, from 1")
}
