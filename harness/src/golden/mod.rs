//! Golden snapshots: what a scenario did when its results were last accepted, or *blessed*.
//!
//! Closed loops are chaotic, so their averages can be compared only loosely. A snapshot therefore
//! also holds *probes*, single slots from seeded states, which are not chaotic and are compared
//! almost exactly. `docs/verify.md` derives the tolerances.

mod measure;
mod probe;
mod snapshot;
mod store;
#[cfg(test)]
mod tests;

pub use measure::Horizon;
pub(crate) use measure::Reference;
pub(crate) use probe::probe;
pub(crate) use snapshot::{Golden, averages};
pub use store::bless;
pub(crate) use store::snapshot_path;
pub(crate) use store::{Found, find};
