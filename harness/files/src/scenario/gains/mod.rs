//! Measured path gains: read from a file, converted from their unit, and averaged for each pair.

mod file;
mod matrix;
mod pairs;
mod samples;
#[cfg(test)]
mod tests;

pub use file::read;
pub(super) use samples::Samples;
pub use samples::{GainFormat, Measurements, Reverse, Unit};
