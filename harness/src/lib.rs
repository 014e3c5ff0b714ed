//! The EASYO harness: files, runs, checks, comparison, sweeps and reports.
//!
//! The library exists so that a backend in another repository can use all of that without a fork.
//! [`main`] is the whole `easyo` command line, over a [`Registry`] that you can add to.

mod audit;
#[doc(hidden)]
pub mod bench;
#[cfg(test)]
mod broken;
mod ceiling;
mod cli;
mod compare;
pub mod conformance;
mod error;
mod generate;
mod golden;
mod input;
mod isolation;
mod judge;
mod output;
mod problem_file;
mod registry;
mod report;
mod reproduce;
mod run;
mod scenario;
mod sweep;
mod verify;

pub use cli::main;
pub use easyo_model as model;
pub use registry::{Backend, Registry};
