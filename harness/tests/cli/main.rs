//! The `easyo` binary, driven as a user drives it.

mod ceiling;
mod compare;
mod exec;
mod inputs;
mod reproduce;
mod run;
mod shell;
mod solve;
mod support;
mod sweep;
