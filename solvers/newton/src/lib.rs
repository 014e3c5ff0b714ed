//! Projected Newton on node totals.
