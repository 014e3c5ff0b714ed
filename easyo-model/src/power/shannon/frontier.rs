//! The boxes that a search has yet to examine, in bounded memory.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// The most numbers that the queue holds, which makes 8 MB.
const QUEUE_NUMBERS: usize = 1 << 20;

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

/// A cut through one interval of a box.
#[derive(Debug, Clone, Copy)]
pub(super) struct Split {
    /// The positions of the interval's ends among the box's numbers.
    pub(super) low: usize,
    pub(super) high: usize,
    pub(super) at: f64,
}

/// Open boxes, each a fixed count of numbers, with an upper bound for each.
///
/// The box with the highest bound comes first, which lowers the overall bound soonest. When the
/// queue is full, the next box is searched depth first to its end, on a stack that is only as
/// long as the tree is deep.
#[derive(Debug, Clone, Default)]
pub(super) struct Frontier {
    queue: BinaryHeap<Queued>,
    stack: Vec<f64>,
    stack_bounds: Vec<f64>,
}

impl Frontier {
    pub(super) fn with_root(cell: &[f64], bound: f64) -> Self {
        Self { stack: cell.to_vec(), stack_bounds: vec![bound], ..Self::default() }
    }

    /// Moves the next box into `cell`, and returns its bound.
    #[inline]
    pub(super) fn pop(&mut self, cell: &mut [f64]) -> Option<f64> {
        if let Some(bound) = self.stack_bounds.pop() {
            let start = self.stack.len() - cell.len();
            cell.copy_from_slice(&self.stack[start..]);
            self.stack.truncate(start);
            return Some(bound);
        }
        let next = self.queue.pop()?;
        cell.copy_from_slice(&next.cell);
        Some(next.bound)
    }

    /// Adds the two halves of `cell`.
    #[inline]
    pub(super) fn push_halves(&mut self, cell: &[f64], bound: f64, split: Split) {
        let has_room = (self.queue.len() + 2) * cell.len() <= QUEUE_NUMBERS;
        for end in [split.high, split.low] {
            if has_room {
                let mut cell = Box::<[f64]>::from(cell);
                cell[end] = split.at;
                self.queue.push(Queued { bound, cell });
            } else {
                let start = self.stack.len();
                self.stack.extend_from_slice(cell);
                self.stack[start + end] = split.at;
                self.stack_bounds.push(bound);
            }
        }
    }

    /// The highest bound of any open box, or −∞ if there is none.
    #[inline]
    pub(super) fn bound(&self) -> f64 {
        // A box's bound is never above its parent's, so the bottom of the stack has the highest.
        let stacked = self.stack_bounds.first().copied().unwrap_or(f64::NEG_INFINITY);
        self.queue.peek().map_or(stacked, |next| next.bound.max(stacked))
    }
}

#[derive(Debug, Clone)]
struct Queued {
    bound: f64,
    cell: Box<[f64]>,
}

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound)
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued {}
