//! Many runs, on all cores, each stored as it finishes.

mod batch;
mod estimate;
mod grid;
mod key;
mod measure;
mod report;
mod store;

pub(crate) use batch::{Batch, Point, Schedule, Shard};
pub(crate) use estimate::Estimate;
pub(crate) use grid::Grid;
pub(crate) use measure::Metric;
pub(crate) use report::Results;
