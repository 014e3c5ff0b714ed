//! The power problem under Shannon capacity: local optima, and a proved bound on the global one.
//!
//! The arithmetic that the bound rests on is in `general_bound` and `conditions`, and for problems
//! of single links without rate limits in `pairs_bound` and `vector`. `general` and `pairs` choose
//! multipliers and splits, where a poor choice costs only time. `search` and `frontier` keep track
//! of the boxes.

mod conditions;
mod frontier;
mod general;
mod general_bound;
mod local_gap;
mod local_search;
mod method;
mod pairs;
mod pairs_bound;
mod point;
mod scaled;
mod search;
mod split;
#[cfg(test)]
mod tests;
mod vector;
mod water;

pub use local_gap::LocalGap;
pub use local_search::LocalSearch;
pub use search::{GlobalSearch, Goal, SearchEnd};
