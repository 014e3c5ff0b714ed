//! `easyo._native`, the compiled part of the Python package.
//!
//! It converts between Python's values and the `easyo` library's, and decides nothing itself. The
//! modules in `python/easyo` check arguments and give the results their public form.
#![cfg(feature = "extension")]

mod action;
mod backend;
mod batch;
mod channel;
mod columns;
mod compare;
mod env;
mod error;
mod files;
mod memory;
mod observation;
mod policy;
mod problem;
mod render;
mod run;
mod spaces;
mod studies;
mod task;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;

use pyo3::prelude::*;

/// Runs the `easyo` command line, and returns its exit code. `module` is this module's file.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>, module: PathBuf) -> u8 {
    let code = py.detach(|| easyo::main_with(&easyo::Registry::builtin(), arguments, Some(module)));
    // Rust flushes at exit only where the program is its own.
    let _nobody_may_be_reading = io::stdout().flush();
    code
}

#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::{
        batch::{Batch, rust_seconds},
        channel::{fill_gains, interference_channel},
        compare::{Report, compare},
        env::{Episode, World},
        files::{check_proof, read_positions, read_problems, write_problems},
        main,
        problem::{Problem, problem_from_json, problem_to_json},
        render::{page, table},
        run::{ceiling, run, sweep},
        spaces::Spaces,
        studies::{conformance, stress, verify},
        task::Task,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
