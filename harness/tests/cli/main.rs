//! The `easyo` binary, driven as a user drives it.

mod ceiling;
mod compare;
mod exec;
mod inputs;
mod support;
mod sweep;
