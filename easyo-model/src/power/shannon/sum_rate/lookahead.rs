//! Strong branching: trying several splits of a box, and taking the one whose halves do best.
//!
//! That takes many times the work of a box, so it is only for the few boxes that are furthest above
//! the level. Those have the largest trees under them.

use super::examiner::Examiner;
use super::log::Log;
use super::part::Part;
use super::region::{Region, Split};

/// The splits that are tried.
const CANDIDATES: usize = 8;
/// The work under a half is taken to grow with this power of its slack.
const WORK_EXPONENT: i32 = 3;
/// The share of the splits that it aims to choose.
const SHARE_OF_SPLITS: f64 = 0.02;
/// The first threshold, as a share of the level, and the most that it changes after a round.
const FIRST_THRESHOLD: f64 = 0.3;
const LARGEST_CHANGE: f64 = 1.15;

/// Decides which boxes are worth it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Threshold(f64);

impl Threshold {
    pub(super) const NEVER: Self = Self(f64::INFINITY);
    pub(super) const FIRST: Self = Self(FIRST_THRESHOLD);

    pub(super) fn is_passed(self, bound: f64, level: f64) -> bool {
        level.is_finite() && bound - level > self.0 * level.abs()
    }

    /// After a round in which `looks` of all `splits` passed it.
    pub(super) fn adjust(&mut self, looks: u64, splits: u64) {
        // The first splits of a tree all count as far above the level.
        let excess = (looks as f64 + 100.0) / (SHARE_OF_SPLITS * splits as f64 + 100.0);
        self.0 *= excess.powf(0.3).clamp(LARGEST_CHANGE.recip(), LARGEST_CHANGE);
    }
}

/// The best split of the box that `examiner` has just examined, and for which it chose `split`.
pub(super) fn best_split(
    examiner: &mut Examiner,
    part: &Part,
    region: &Region,
    level: f64,
    split: Split,
) -> Split {
    let mut best = (f64::INFINITY, split);
    for candidate in examiner.candidates(part, region, CANDIDATES) {
        let mut halves = [region.clone(), Region::default()];
        let [upper, lower] = &mut halves;
        upper.split(candidate, lower);
        let mut work = 0.0;
        for half in &mut halves {
            if work < best.0 {
                examiner.examine(part, half, level, &mut Log::default());
                work +=
                    ((half.bound - level).max(0.0) / (region.bound - level)).powi(WORK_EXPONENT);
            }
        }
        if work < best.0 {
            best = (work, candidate);
        }
    }
    best.1
}
