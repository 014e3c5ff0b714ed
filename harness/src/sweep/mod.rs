//! Many runs, on all cores, each stored as it finishes.

mod batch;
mod estimate;
mod grid;
mod key;
mod measure;
mod merge;
mod page;
mod results;
mod store;

pub(crate) use batch::{Batch, Schedule, Shard};
pub(crate) use estimate::Estimate;
pub(crate) use grid::{Grid, Point};
pub(crate) use key::LIBRARY;
pub(crate) use measure::Metric;
pub(crate) use merge::{holds_runs, merge};
pub(crate) use page::file_names;
pub(crate) use results::TABLES;
