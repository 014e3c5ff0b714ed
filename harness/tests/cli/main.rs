//! The `easyo` binary, driven as a user drives it.

mod arrays;
mod ceiling;
mod checks;
mod compare;
mod exec;
mod generate;
mod inputs;
mod networks;
mod outputs;
mod policies;
mod proofs;
mod released;
mod report;
mod reproduce;
mod run;
mod shell;
mod solve;
mod solvers;
mod support;
mod sweep;
mod verify;
