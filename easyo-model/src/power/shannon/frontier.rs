//! The boxes that a search has yet to examine, in bounded memory.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::split::Split;

/// The most numbers that the queue holds, which makes 8 MB.
const QUEUE_NUMBERS: usize = 1 << 20;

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
        for (end, at) in [split.lower, split.upper] {
            if has_room {
                let mut cell = Box::<[f64]>::from(cell);
                cell[end] = at;
                self.queue.push(Queued { bound, cell });
            } else {
                let start = self.stack.len();
                self.stack.extend_from_slice(cell);
                self.stack[start + end] = at;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_tree_is_visited_whole_in_bounded_memory() {
        const DEPTH: f64 = 12.0;
        // A box is an interval of leaves, padded so that the queue holds only 64 boxes.
        let mut cell = vec![0.0; QUEUE_NUMBERS / 64];
        cell[1] = DEPTH.exp2();
        let (mut frontier, mut leaves) = (Frontier::with_root(&cell, cell[1]), Vec::new());
        while let Some(bound) = frontier.pop(&mut cell) {
            let (low, high) = (cell[0], cell[1]);
            assert!(bound >= high - low);
            if high - low > 1.0 {
                frontier.push_halves(&cell, high - low, Split::new(0, 1, 0.5 * (low + high)));
            } else {
                leaves.push(low as usize);
            }
            let stacked = frontier.stack_bounds.iter().copied();
            assert!(stacked.clone().all(|bound| bound <= frontier.bound()));
            assert!(frontier.queue.len() <= 64 && stacked.len() <= DEPTH as usize + 1);
        }
        leaves.sort_unstable();
        assert!(leaves.into_iter().eq(0..DEPTH.exp2() as usize));
    }

    #[test]
    fn the_bound_covers_the_oldest_box_on_the_stack() {
        // A box so large that the queue has no room for it.
        let mut cell = vec![0.0; QUEUE_NUMBERS];
        let mut frontier = Frontier::with_root(&cell, 3.0);
        for bound in [2.0, 1.0] {
            frontier.pop(&mut cell);
            frontier.push_halves(&cell, bound, Split::new(0, 1, 0.5));
        }
        assert_eq!(frontier.bound(), 2.0);
    }
}
