//! Backends side by side, on identical problems.

mod convergence;
mod figures;
mod inputs;
mod measure;
mod misses;
mod plots;
mod report;
#[cfg(test)]
mod tests;

pub(crate) use convergence::Convergence;
pub(crate) use inputs::Input;
pub(crate) use measure::{Comparison, Settings};
pub(crate) use misses::save_misses;
pub(crate) use report::{as_json, as_text, write_report};
