//! The work on one box when each sender has one link and no rate is limited, as in the weighted
//! sum rate of K pairs.
//!
//! The bound is loose only because a rate is convex in its interference. So this splits intervals
//! of interference, not of power. In the loud half a link can earn little. In the quiet half its
//! multiplier is high, which makes power costly for all the other senders at once.

use pulp::{Arch, Simd, WithSimd};

use super::pairs_bound::{PairsBound, PairsBox};
use super::point::Point;
use super::scaled::Scaled;
use super::split::{Examined, Split};
use super::vector::Vector;

/// The most times that one box is bounded and narrowed before it is split.
const MAX_PASSES: u32 = 8;

/// The buffers for examining boxes of one problem. A box is the slices of a [`PairsBox`], in order.
#[derive(Debug, Clone)]
pub(super) struct Pairs {
    instructions: Arch,
    count: usize,
    needs_a_full_power: bool,
    bound: PairsBound,
    /// Powers near the maximum of the last bound.
    powers: Vec<f64>,
    /// For each link, how far its secant can be above its value.
    errors: Vec<f64>,
    /// How much a split of each interval is expected to help.
    scores: Vec<f64>,
}

impl Pairs {
    /// `None` unless the problem is one of pairs, with enough gains to be worth a dense matrix.
    pub(super) fn new(problem: &Scaled, instructions: Arch) -> Option<Self> {
        let count = problem.links.len();
        let are_pairs = problem.senders().count() == count
            && problem.links.iter().all(|link| link.max_sinr == f64::INFINITY);
        let size = count.next_multiple_of(instructions.dispatch(Lanes));
        (are_pairs && count > 0 && count * count <= 32 * problem.size()).then(|| Self {
            instructions,
            count,
            needs_a_full_power: problem.needs_a_full_power(),
            bound: PairsBound::new(problem, size),
            powers: vec![0.0; size],
            errors: vec![0.0; size],
            scores: vec![0.0; size],
        })
    }

    /// The box of all feasible powers.
    pub(super) fn root(&self) -> Vec<f64> {
        let size = self.bound.size;
        let mut cell = [0.0, 1.0, 1.0, f64::MAX, 0.0, 1e-200].map(|value| vec![value; size]);
        cell[1][self.count..].fill(0.0);
        cell.concat()
    }

    /// Works on a box until its bound is at most `target`, or it is better to split it.
    pub(super) fn examine(&mut self, cell: &mut [f64], inherited: f64, target: f64) -> Examined {
        let mut slices = cell.chunks_exact_mut(self.bound.size);
        let [low, high, quiet, loud, multipliers, costs] =
            std::array::from_fn(|_| slices.next().expect("a box has six slices"));
        let cell = PairsBox { low, high, quiet, loud, multipliers, costs };
        self.instructions.dispatch(Examine { pairs: self, cell, inherited, target })
    }

    /// Sets `point` to feasible powers near the maximum of the last bound.
    pub(super) fn suggest(&self, problem: &Scaled, point: &mut Point) {
        for (l, link) in problem.links.iter().enumerate() {
            (point.powers[l], point.totals[link.sender]) = (self.powers[l], self.powers[l]);
        }
    }

    #[inline(always)]
    fn examine_with<S: Simd>(
        &mut self,
        simd: S,
        cell: &mut PairsBox,
        inherited: f64,
        target: f64,
    ) -> Examined {
        let mut examined = Examined::new(inherited);
        let (mut step, mut last_bound) = (0.8, inherited);
        let mut volume = self.log_volume(simd, cell);
        let (mut shrinking, mut conditions_help) = (true, true);
        for pass in 1..=MAX_PASSES {
            if !self.bound.narrow_interference(simd, cell)
                || self.needs_a_full_power && !cell.high.contains(&1.0)
            {
                return examined.ruled_out();
            }
            self.move_multipliers(simd, cell, step);
            let bound = self.bound.bound(simd, cell);
            examined.bound = examined.bound.min(bound);
            if bound <= target {
                return examined;
            }
            let (slack, gained) = (bound - target, last_bound - bound);
            if pass == MAX_PASSES || !shrinking && gained.abs() < 0.3 * slack {
                break;
            }
            if gained < 0.0 {
                // The multipliers overshot.
                step *= 0.5;
            }
            (last_bound, examined.trimmed) = (bound, true);
            self.bound.trim(simd, cell, slack);
            let before = std::mem::replace(&mut volume, self.log_volume(simd, cell));
            if conditions_help {
                self.bound.narrow_powers(simd, cell);
                let trimmed = std::mem::replace(&mut volume, self.log_volume(simd, cell));
                conditions_help = trimmed - volume > 0.3;
            }
            shrinking = before - volume > 1.5;
        }
        Examined { split: self.choose_split(simd, cell, examined.bound - target), ..examined }
    }

    /// About the logarithm of the volume of the box's powers.
    #[inline(always)]
    fn log_volume<S: Simd>(&self, simd: S, cell: &PairsBox) -> f64 {
        let mut sum = Vector::splat(simd, 0.0);
        for k in 0..self.bound.size / S::F64_LANES {
            let pair = self.bound.pair(simd, cell, k);
            sum = sum + ((pair.high - pair.low).at_least(0.0) + pair.inverse_gain * 0.01).ln();
        }
        sum.sum()
    }

    /// Moves each μ towards the slope that makes both ends of its interval equally good. The move
    /// changes the costs and so that slope, and a full step would overshoot.
    #[inline(always)]
    fn move_multipliers<S: Simd>(&self, simd: S, cell: &mut PairsBox, step: f64) {
        for k in 0..self.bound.size / S::F64_LANES {
            let pair = self.bound.pair(simd, cell, k);
            let fall = pair.value(pair.quiet) - pair.value(pair.loud);
            let secant = fall.at_least(0.0) / (pair.loud - pair.quiet).max(pair.quiet * 1e-7);
            let moved = pair.multiplier + (secant - pair.multiplier) * step;
            // A link that is off at both ends gets exactly zero, which products skip.
            let is_on = fall - pair.weight * 1e-11;
            is_on.if_positive(moved, Vector::splat(simd, 0.0)).store(cell.multipliers, k);
        }
    }

    #[inline(always)]
    fn choose_split<S: Simd>(&mut self, simd: S, cell: &PairsBox, slack: f64) -> Option<Split> {
        let size = self.bound.size;
        let mut total_error = Vector::splat(simd, 0.0);
        for k in 0..size / S::F64_LANES {
            let (pair, [at_quiet, at_loud]) = (self.bound.pair(simd, cell, k), &self.bound.values);
            let power = (pair.best_power(pair.quiet) + pair.best_power(pair.loud)) * 0.5;
            power.store(&mut self.powers, k);
            // A convex function is furthest under its secant near the logarithmic mean of the ends.
            let (width, spread) = (pair.loud - pair.quiet, (pair.loud / pair.quiet).ln());
            let middle = (width / spread.at_least(1e-9)).max(pair.quiet).min(pair.loud);
            let position = (middle - pair.quiet) / width.at_least(1e-200);
            let (at_quiet, at_loud) =
                (Vector::load(simd, at_quiet, k), Vector::load(simd, at_loud, k));
            let error =
                (at_quiet + position * (at_loud - at_quiet) - pair.value(middle)).at_least(0.0);
            error.store(&mut self.errors, k);
            (error * (spread + 0.01)).store(&mut self.scores, k);
            total_error = total_error + error;
        }
        if self.needs_a_full_power
            && let Some(split) = Split::at_limit(cell.low, cell.high)
        {
            return Some(split);
        }
        let l = position_of_largest(&self.scores);
        if total_error.sum() > 0.7 * slack && cell.loud[l] > (1.0 + 1e-6) * cell.quiet[l] {
            // A little under the geometric mean, where both halves are about equally hard.
            let at = cell.quiet[l] * (cell.loud[l] / cell.quiet[l]).powf(0.38);
            return Some(Split::new(2 * size + l, 3 * size + l, at));
        }

        // The slack comes from poor multipliers, which matter less in a narrower box of powers.
        for l in 0..size {
            let range = self.bound.heard[1][l] - self.bound.heard[0][l];
            let per_unit = (self.errors[l] + 1e-15) / (range + cell.quiet[l] * 1e-6);
            self.errors[l] = per_unit + cell.multipliers[l];
        }
        self.bound.transposed.multiply(simd, &self.errors, &mut self.scores);
        for (n, score) in self.scores.iter_mut().enumerate() {
            let width = cell.high[n] - cell.low[n];
            *score *= if width > 1e-12 * cell.high[n] { width } else { 0.0 };
        }
        let n = position_of_largest(&self.scores);
        let at = cell.low[n] + (cell.high[n] - cell.low[n]) * 0.4;
        (self.scores[n] > 0.0).then(|| Split::new(n, size + n, at))
    }
}

#[inline(always)]
fn position_of_largest(scores: &[f64]) -> usize {
    (1..scores.len()).fold(0, |best, k| if scores[k] > scores[best] { k } else { best })
}

/// The part of the work that is compiled once for each instruction set.
struct Examine<'a> {
    pairs: &'a mut Pairs,
    cell: PairsBox<'a>,
    inherited: f64,
    target: f64,
}

impl WithSimd for Examine<'_> {
    type Output = Examined;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Examined {
        self.pairs.examine_with(simd, &mut self.cell, self.inherited, self.target)
    }
}

/// Asks how many numbers a vector holds.
struct Lanes;

impl WithSimd for Lanes {
    type Output = usize;

    fn with_simd<S: Simd>(self, _: S) -> usize {
        S::F64_LANES
    }
}
