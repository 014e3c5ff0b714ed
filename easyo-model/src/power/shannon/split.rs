//! What examining a box can yield.
//!
//! A box is a list of numbers. It starts with the low end of each node's total power, followed by
//! the high ends. A high end under 1 says that the node is not at its power limit, however near to
//! 1 it is. What comes after those is up to the code that examines it.

/// A cut through one interval. For each half: which of the box's numbers changes, and to what.
#[derive(Debug, Clone, Copy)]
pub(super) struct Split {
    pub(super) lower: (usize, f64),
    pub(super) upper: (usize, f64),
}

impl Split {
    /// Cuts the interval whose ends are the numbers at `low` and `high`.
    pub(super) fn new(low: usize, high: usize, at: f64) -> Self {
        Self { lower: (high, at), upper: (low, at) }
    }

    /// If no node is known to be at its limit, separates the first that can be from its limit.
    #[inline(always)]
    pub(super) fn at_limit(low: &[f64], high: &[f64]) -> Option<Self> {
        if low.contains(&1.0) {
            return None;
        }
        let node = high.iter().position(|&high| high == 1.0)?;
        Some(Self { lower: (low.len() + node, 1f64.next_down()), upper: (node, 1.0) })
    }
}

/// What was learnt about a box.
#[derive(Debug, Clone, Copy)]
pub(super) struct Examined {
    /// If what remains of the box holds the optimum, the optimum is at most this.
    pub(super) bound: f64,
    /// Whether parts were cut off because nothing in them is above the target.
    pub(super) trimmed: bool,
    /// How to go on, unless the bound is within the target or the box is too small to split.
    pub(super) split: Option<Split>,
}

impl Examined {
    pub(super) fn new(bound: f64) -> Self {
        Self { bound, trimmed: false, split: None }
    }

    /// What remains of the box cannot hold the optimum.
    pub(super) fn ruled_out(self) -> Self {
        Self { bound: f64::NEG_INFINITY, ..self }
    }
}
