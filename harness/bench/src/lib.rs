//! What the benchmarks in `benches` share: the work to time, and the table of ratios.

mod cold;
mod verdicts;
mod workload;

pub use cold::{ColdSolves, families};
pub use verdicts::{Limit, Verdicts};
pub use workload::{Running, Workload};

use easyo::{Backend, Registry};

/// The backend that `--solver NAME` means.
pub fn backend(name: &str) -> Backend {
    Registry::builtin().find(name).expect("the benchmark names a backend that exists")
}
