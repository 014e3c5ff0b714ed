//! The power problem under Shannon capacity: local optima, and a proved bound on the global one.
//!
//! A wrong upper bound can come only from `scaled`, `conditions`, `bound`, or the bookkeeping of
//! `frontier` and `search`. The other modules make choices, and a poor choice costs only time.

mod bound;
mod conditions;
mod frontier;
mod local_gap;
mod local_search;
mod point;
mod relaxation;
mod scaled;
mod search;
mod water;

pub use local_gap::LocalGap;
pub use local_search::LocalSearch;
pub use search::{GlobalSearch, Goal, SearchEnd};
