//! What this package's benchmarks need of its private parts. It is not part of the API.

mod cold;
mod verdicts;
mod workload;

pub use cold::{ColdSolves, families};
pub use verdicts::{Goal, Verdicts};
pub use workload::{Running, Workload};

use crate::{Backend, Registry};

/// The backend that `--solver NAME` means.
pub fn backend(name: &str) -> Backend {
    Registry::builtin().find(name).expect("the benchmark names a backend that exists")
}
