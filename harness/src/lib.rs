//! Runs, verifies and compares controllers for sensor networks on harvested and bought energy.
//!
//! This is the library that the `easyo` command is built on. It returns typed results and errors,
//! prints nothing, and installs no signal handler.
//!
//! ```
//! let scenario = easyo::Scenario::load("paper")?.set("slots", 2000)?;
//! let mut solver = easyo::Registry::builtin().find("newton")?.solver();
//! let summary = easyo::run(&scenario, &mut solver)?;
//! println!("the mean objective is {}", summary.objective);
//! # Ok::<(), easyo::Error>(())
//! ```
//!
//! | to do this | start from |
//! |---|---|
//! | load a scenario, or change a key | [`Scenario`] |
//! | run it with any [`PowerSolver`](model::PowerSolver), or watch each slot | [`run()`], [`Simulation`] |
//! | run it under a [`Policy`](model::Policy) of your own | [`Simulation::with_policy`], [`Registry::with_policy`] |
//! | check backends | [`verify()`], [`conformance`], [`stress`] |
//! | compare backends' accuracy and speed | [`compare`] |
//! | solve single power problems, or score your own powers | [`solve()`], [`certify`] |
//! | save the proofs of the bounds, and check them | [`solve_with_proof`], [`certify_with_proof`], [`check_proof`] |
//! | read, draw and write power problems | [`read_problems`], [`read_positions`], [`write_problems`] |
//! | watch or cancel long work | [`Progress`] |
//! | make an `easyo` command with a backend of your own | [`main`], [`Registry`], [`Backend`] |

#[doc(hidden)]
pub mod batch;
#[cfg(test)]
mod broken;
mod ceiling;
mod check_row;
mod cli;
pub mod compare;
mod error;
mod family;
mod golden;
mod output;
mod policy;
mod problem_io;
mod proof_file;
mod registry;
mod replay;
mod report;
mod reproduce;
mod resolve;
mod rounding;
mod run;
mod solution;
mod solve;
mod standard;
#[doc(hidden)]
pub mod sweep;
mod verify;

#[doc(hidden)]
pub use ceiling::Ceiling;
#[doc(hidden)]
pub use check_row::CheckRow;
pub use cli::main;
#[doc(hidden)]
pub use cli::main_with;
pub use easyo_check::{
    Backend, Miss, Options, ParameterError, Parameters, Progress, Status, Tally, conformance,
    stress,
};
pub use easyo_files::Scenario;
pub use easyo_model as model;
pub use error::{Error, Result};
pub use family::Positions;
pub use golden::{Horizon, bless};
pub use policy::NamedPolicy;
#[doc(hidden)]
pub use problem_io::write_problems_with;
pub use problem_io::{read_problems, write_problems};
pub use proof_file::check_proof;
pub use registry::Registry;
pub use resolve::read_positions;
#[doc(hidden)]
pub use resolve::stream_problems;
#[doc(hidden)]
pub use rounding::forgive_f32_rounding;
pub use run::{Cuts, Delay, Delays, FlowDelay, Run, Simulation, Slot, Summary, run};
pub use solution::Solution;
pub use solve::{certify, certify_with_proof, solve, solve_with_proof};
pub use verify::{Checks, Verdict, Verification, VerifyRow, verify};

use easyo_check::judge;
use easyo_files::{generate, input, problem_file, scenario};
