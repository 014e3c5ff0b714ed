//! The EASYO harness: files, runs, checks, comparison, sweeps and reports.
//!
//! The library exists so that a backend in another repository can use all of that without a fork.
//! [`main`] is the whole `easyo` command line, over a [`Registry`] that you can add to.

#[doc(hidden)]
pub mod bench;
#[cfg(test)]
mod broken;
mod ceiling;
mod cli;
mod compare;
#[cfg(test)]
mod conformance_tests;
mod error;
mod golden;
mod output;
mod registry;
mod report;
mod reproduce;
mod run;
mod sweep;
mod verify;

pub use cli::main;
pub use easyo_check::{Backend, ParameterError, Parameters, conformance};
pub use easyo_model as model;
pub use registry::Registry;

use easyo_check::{audit, judge};
use easyo_files::{generate, input, problem_file, scenario};
