//! The work on one box: narrow it, bound it and trim it while that pays, and then choose a split.

use pulp::{Simd, WithSimd};

use super::branching::Branching;
use super::log::{Log, Step};
use super::multipliers::Multipliers;
use super::narrowing::Narrowing;
use super::part::Part;
use super::region::{Region, Split};
use super::relaxation::Relaxation;
use super::vector::{Vector, apart};

/// A box is split after this many passes, unless each still takes away most of its slack.
const PASSES: u32 = 8;
const MOST_PASSES: u32 = 40;
/// The first step of the multipliers. It is halved whenever the bound rises.
const FIRST_STEP: f64 = 0.8;
/// Another pass pays if the last one moved the bound by this share of the slack,
const WORTHWHILE_GAIN: f64 = 0.07;
/// or lowered the logarithm of the box's volume by this much.
const WORTHWHILE_SHRINKING: f64 = 0.8;
/// The same for the conditions of a stationary point alone.
const WORTHWHILE_CONDITIONS: f64 = 0.6;

/// What came of examining a box. Its bound is in the box itself.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Examined {
    /// Whether parts were cut off because nothing in them is above the level.
    pub(super) trimmed: bool,
    /// How to go on, unless the bound is within the level or the box is too small to split.
    pub(super) split: Option<Split>,
}

/// The buffers for examining boxes of one part.
#[derive(Debug, Clone)]
pub(super) struct Examiner {
    narrowing: Narrowing,
    multipliers: Multipliers,
    relaxation: Relaxation,
    branching: Branching,
}

impl Examiner {
    pub(super) fn new(part: &Part) -> Self {
        Self {
            narrowing: Narrowing::new(part),
            multipliers: Multipliers::new(part),
            relaxation: Relaxation::new(part),
            branching: Branching::new(part),
        }
    }

    /// Works on a box until its bound is at most `level`, or it is better to split it.
    pub(super) fn examine(
        &mut self,
        part: &Part,
        region: &mut Region,
        level: f64,
        log: &mut Log,
    ) -> Examined {
        part.instructions.dispatch(Examine { examiner: self, part, region, level, log })
    }

    /// The most promising splits of the last box, if the one chosen was of interference.
    pub(super) fn candidates(&self, part: &Part, region: &Region, count: usize) -> Vec<Split> {
        self.branching.candidates(part, region, count)
    }

    /// Sets `powers` to those that looked good in the last box, which is `region`. They need not be
    /// feasible, but an on/off sender that should be off has none.
    pub(super) fn suggest(&self, part: &Part, region: &Region, powers: &mut Vec<f64>) {
        powers.clone_from(&self.multipliers.powers);
        for (sender, links) in part.links_of.iter().enumerate() {
            let own = &mut powers[links.clone()];
            if part.is_on_off(sender)
                && region.totals().0[sender] == 0.0
                && own.iter().sum::<f64>() < 0.5
            {
                own.fill(0.0);
            }
        }
    }
}

/// The part of the work that is compiled once for each instruction set.
struct Examine<'a> {
    examiner: &'a mut Examiner,
    part: &'a Part,
    region: &'a mut Region,
    level: f64,
    log: &'a mut Log,
}

impl WithSimd for Examine<'_> {
    type Output = Examined;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Examined {
        let Self { examiner, part, region, level, log } = self;
        let Examiner { narrowing, multipliers, relaxation, branching, .. } = examiner;
        let mut examined = Examined::default();
        let mut step = FIRST_STEP;
        let mut last_bound = region.bound;
        let mut volume = log_volume(simd, part, region);
        let mut is_shrinking = true;
        let mut conditions_help = true;
        let mut pass = 1;
        loop {
            log.step(if pass == 1 { Step::Reach } else { Step::Narrow });
            if !apart!(simd, narrowing.narrow(simd, part, region, pass == 1)) {
                region.bound = f64::NEG_INFINITY;
                return examined;
            }
            apart!(simd, multipliers.update(simd, part, region, step));
            relaxation.charge_senders(simd, part, region);
            if part.has_totals {
                multipliers.fit_totals(part, region, &relaxation.sender_costs);
            }
            log.bound(part, &region.multipliers, &multipliers.own_costs);
            let bound = apart!(simd, relaxation.bound(simd, part, region));
            region.bound = region.bound.min(bound);
            if region.bound <= level {
                return examined;
            }
            let slack = bound - level;
            let gained = last_bound - bound;
            let is_stalled = !is_shrinking && gained.abs() < WORTHWHILE_GAIN * slack;
            if is_stalled || pass >= PASSES && gained < slack || pass == MOST_PASSES {
                break;
            }
            if gained < 0.0 {
                step *= 0.5;
            }
            last_bound = bound;
            pass += 1;

            if slack.is_finite() {
                log.step(Step::Trim);
                apart!(simd, relaxation.trim(simd, part, region, slack));
                #[cfg(test)]
                super::faults::after_trim(region);
                examined.trimmed = true;
            }
            let before = std::mem::replace(&mut volume, log_volume(simd, part, region));
            if conditions_help {
                log.step(Step::Stationary);
                apart!(simd, narrowing.keep_stationary(simd, part, region));
                let trimmed = std::mem::replace(&mut volume, log_volume(simd, part, region));
                conditions_help = trimmed - volume > WORTHWHILE_CONDITIONS;
            }
            is_shrinking = before - volume > WORTHWHILE_SHRINKING;
        }
        // With no feasible powers known, any error of the secants is worth a split.
        let slack = if level.is_finite() { region.bound - level } else { 0.0 };
        examined.split =
            apart!(simd, branching.choose(simd, part, region, (narrowing, relaxation), slack));
        if examined.split.is_none() {
            // Nothing comes after this box, so its suggestion should be for the last costs.
            multipliers.update_powers(part, region);
        }
        examined
    }
}

/// About the logarithm of the volume of the box's powers. Widths far under the noise do not count.
#[inline(always)]
fn log_volume<S: Simd>(simd: S, part: &Part, region: &Region) -> f64 {
    let mut sum = Vector::splat(simd, 0.0);
    for k in 0..part.link_places() / S::F64_LANES {
        let width = Vector::load(simd, &region.high, k) - Vector::load(simd, &region.low, k);
        sum = sum
            + (width.at_least(0.0) + Vector::load(simd, &part.inverse_gains, k) * 0.01).rough_ln();
    }
    sum.sum()
}
