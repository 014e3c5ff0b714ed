//! Backends side by side, on identical problems: what `easyo compare` does.
//!
//! ```
//! use easyo::Registry;
//! use easyo::compare::{self, Input, Options};
//!
//! let (inputs, registry) = ([Input::load("channels-20")?], Registry::builtin());
//! let mut options = Options::default();
//! options.tolerances = vec![1e-3, 1e-6];
//! let comparison = compare::run(&inputs, &registry.backends()[..2], &options)?;
//!
//! assert!(comparison.results.iter().all(|row| row.solved == row.problems));
//! println!("{comparison}"); // the conclusion and the tables
//! assert!(comparison.html()?.contains("<svg")); // the report, with its plots
//! # Ok::<(), easyo::Error>(())
//! ```

mod baseline;
mod case;
mod comparison;
mod convergence;
mod failures;
mod improvements;
mod input;
mod measure;
mod options;
mod overview;
mod page;
mod pickle;
mod plots;
mod quality;
mod ranking;
mod record;
mod runner;
#[cfg(test)]
mod shannon_tests;
mod statistics;
mod stored;
mod study;
mod tables;
mod task;
#[cfg(test)]
mod tests;

pub use comparison::{Comparison, Failure};
pub(crate) use convergence::Convergence;
pub use input::Input;
pub(crate) use input::Part;
pub use options::Options;
pub(crate) use page::{file_names, write_reports};
pub use record::Start;
pub use statistics::Statistics;
#[doc(hidden)]
pub use study::default_backends;
pub use study::run;
pub(crate) use study::run_against;
