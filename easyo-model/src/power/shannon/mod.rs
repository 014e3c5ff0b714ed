//! The power problem under Shannon capacity: local optima, and a proved bound on the global one.
//!
//! `search` has the goals and the verdicts, and `sum_rate` the branch and bound behind them.

mod local_gap;
mod local_search;
mod point;
mod scaled;
mod search;
mod sum_rate;
#[cfg(test)]
mod tests;
mod water;

pub use local_gap::LocalGap;
pub use local_search::LocalSearch;
pub use search::{GlobalSearch, Goal, SearchEnd};
pub(super) use sum_rate::SumRateSearch;
