//! Many runs, on all cores, each stored as it finishes.

mod batch;
mod estimate;
mod grid;
mod idle_keys;
mod key;
mod measure;
mod merge;
mod page;
mod plan;
mod plots;
mod ranking;
mod results;
mod store;

pub(crate) use batch::Schedule;
pub use batch::{Batch, Shard};
pub(crate) use estimate::Estimate;
pub(crate) use grid::{Grid, Point};
pub(crate) use key::LIBRARY;
pub(crate) use measure::Metric;
pub(crate) use merge::{holds_runs, merge};
pub use plan::{Listener, Sweep};
pub(crate) use results::TABLES;
