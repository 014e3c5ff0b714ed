//! The `easyo` binary, driven as a user drives it.

mod ceiling;
mod exec;
mod inputs;
mod support;
