//! An estimate of how many boxes a search has left.
//!
//! It searches breadth first, and at each depth keeps a random sample of the boxes, each of which
//! then stands for several. Source: Rubinstein, "Stochastic enumeration method for counting NP-hard
//! problems" (2013).

use super::examiner::Examiner;
use super::log::Log;
use super::part::Part;
use super::region::Region;
use crate::keyed_uniform;

/// An estimate that has not ended at this depth is taken to be infinite.
const DEEPEST: u64 = 300;

#[derive(Debug, Clone)]
pub(super) struct Forecast {
    pub(super) part: Part,
    pub(super) level: f64,
    /// About how many boxes it examines at each depth.
    pub(super) width: usize,
    /// It stops early once the estimate is over this.
    pub(super) enough: f64,
    examiner: Examiner,
    depth: u64,
    /// Boxes of this depth and of the next, each with the number that it stands for.
    waiting: Vec<(Region, f64)>,
    next: Vec<(Region, f64)>,
    estimate: f64,
}

impl Forecast {
    pub(super) fn new(
        part: Part,
        open: Vec<Region>,
        level: f64,
        width: usize,
        enough: f64,
    ) -> Self {
        Self {
            examiner: Examiner::new(&part),
            part,
            level,
            width,
            enough,
            depth: 0,
            waiting: Vec::new(),
            next: open.into_iter().map(|region| (region, 1.0)).collect(),
            estimate: 0.0,
        }
    }

    /// Examines at most `most_boxes`. Returns their number, and the estimate if it is ready.
    pub(super) fn advance(&mut self, most_boxes: u64) -> (u64, Option<f64>) {
        let mut boxes = 0;
        while boxes < most_boxes {
            if let Some((mut region, count)) = self.waiting.pop() {
                boxes += 1;
                self.estimate += count;
                let examined =
                    self.examiner.examine(&self.part, &mut region, self.level, &mut Log::default());
                if let Some(split) = examined.split {
                    let mut lower = Region::default();
                    region.split(split, &mut lower);
                    self.next.extend([(region, count), (lower, count)]);
                }
            } else if self.next.is_empty() || self.estimate > self.enough {
                return (boxes, Some(self.estimate));
            } else if self.depth == DEEPEST {
                return (boxes, Some(f64::INFINITY));
            } else {
                self.sample();
            }
        }
        (boxes, None)
    }

    /// Boxes far above the level hold most of the work, so they are likelier to be kept.
    fn sample(&mut self) {
        self.depth += 1;
        let importance = |(region, count): &(Region, f64)| {
            count * ((region.bound - self.level).clamp(0.0, 1e3) + 0.02).powi(2)
        };
        let spacing = self.next.iter().map(importance).sum::<f64>() / self.width as f64;
        let keep_all = self.next.len() <= self.width;
        // Evenly spaced draws keep the sample's size steady, so that it never dies out by chance.
        let mut due = keyed_uniform(&[self.depth]);
        for entry in self.next.drain(..) {
            let chance = if keep_all { 1.0 } else { (importance(&entry) / spacing).min(1.0) };
            due += chance;
            if due >= 1.0 {
                due -= 1.0;
                self.waiting.push((entry.0, entry.1 / chance));
            }
        }
    }
}
