//! The choice of a split.
//!
//! The bound is loose mainly because a rate is convex in its interference, so a split is mostly of
//! an interval of interference. In the loud half that link can earn little. In the quiet half its
//! multiplier is high, which makes power costly for all the other senders at once.
//!
//! Where senders have several links or are on/off, splitting a sender's power does far better. So
//! it can where all links hear about the same, which only a forecast shows.

use pulp::Simd;

use super::multipliers::sum_by_sender;
use super::narrowing::Narrowing;
use super::part::Part;
use super::region::{Region, Split};
use super::relaxation::Relaxation;
use super::term::Term;
use super::vector::Vector;

/// Once at most this many senders can be at full power, a split decides for one of them. That fixes
/// the scale of the powers, which the objective barely depends on where the noise is weak. Done
/// earlier, it would repeat the same search for each sender.
const FEW_AT_FULL_POWER: usize = 5;
/// Interference is split if the links' secants cause at least this share of the box's slack.
/// Otherwise the multipliers are poor, which matters less in a narrower box of powers.
const SECANTS_SHARE: f64 = 0.05;
/// Where an interval of interference is cut on a logarithmic scale. A little under the middle, both
/// halves are about equally hard.
const INTERFERENCE_CUT: f64 = 0.38;
/// How far that cut moves up if the senders want to be louder than the interval, or else down.
const CUT_SHIFT: f64 = 0.15;
/// The cut ignores interference that is this many times more than what silences the link.
const BEYOND_SILENCE: f64 = 150.0;
/// An interval of power is cut lower if it spans much interference at its main victim. With an
/// exponent of ½ the cut would be at the geometric mean of that interference.
const POWER_CUT_EXPONENT: f64 = 0.3;
/// Intervals narrower than this, relatively, are not split.
const NARROWEST_INTERFERENCE: f64 = 1e-6;
const NARROWEST_POWER: f64 = 1e-12;
/// Nor is an interval of power that ends under this, where no gain can make it heard.
const FAINTEST_POWER: f64 = 1e-200;

/// Buffers for one part.
#[derive(Debug, Clone, Default)]
pub(super) struct Branching {
    /// For each link, how far its term's maximum is above the term inside its interval.
    errors: Vec<f64>,
    /// For each link, its best power when it is quiet, and what it would hear of those.
    quiet_powers: Vec<f64>,
    heard: Vec<f64>,
    link_scores: Vec<f64>,
    /// For each link, how much a unit of its interference leaves open.
    stakes: Vec<f64>,
    sender_scores: Vec<f64>,
}

impl Branching {
    pub(super) fn new(part: &Part) -> Self {
        let list = || vec![0.0; part.link_places()];
        Self {
            errors: list(),
            quiet_powers: list(),
            heard: list(),
            link_scores: list(),
            stakes: list(),
            sender_scores: vec![0.0; part.sender_places()],
        }
    }

    /// For a box whose last bound was `slack` too high. `None` if it is too small to split.
    #[inline(always)]
    pub(super) fn choose<S: Simd>(
        &mut self,
        simd: S,
        part: &Part,
        region: &Region,
        (narrowing, relaxation): (&Narrowing, &Relaxation),
        slack: f64,
    ) -> Option<Split> {
        if let Some(split) = at_full_power(part, region) {
            return Some(split);
        }
        let mut total_error = Vector::splat(simd, 0.0);
        for k in 0..part.link_places() / S::F64_LANES {
            let term = Term::load(simd, part, region, k);
            // A convex function is furthest under its secant near the logarithmic mean of the ends.
            let spread = (term.loud / term.quiet).ln();
            let middle = (term.loud - term.quiet) / spread.at_least(1e-9);
            let middle = term.edge(middle.max(term.quiet).min(term.loud));
            let error = (Vector::load(simd, &relaxation.maxima, k) - term.at(middle)).at_least(0.0);
            let error = (spread - NARROWEST_INTERFERENCE).if_positive(error, error.all(0.0));
            error.store(&mut self.errors, k);
            (error * (spread + 0.01)).store(&mut self.link_scores, k);
            term.best_power(term.quiet).store(&mut self.quiet_powers, k);
            total_error = total_error + error;
        }
        let link = position_of_largest(&self.link_scores);
        let can_split_link = self.link_scores[link] > 0.0;
        if !can_split_link || part.splits_power || total_error.sum() <= SECANTS_SHARE * slack {
            let split = self.of_power(simd, part, region, narrowing);
            if split.is_some() || !can_split_link {
                return split;
            }
        }
        let totals = sum_by_sender(part, &self.quiet_powers, &mut self.sender_scores);
        part.gains.multiply(simd, totals, &mut self.heard);
        Some(self.of_interference(part, region, link))
    }

    /// The most promising splits of interference, if the last choice was one.
    pub(super) fn candidates(&self, part: &Part, region: &Region, count: usize) -> Vec<Split> {
        let scores = &self.link_scores;
        let mut links: Vec<_> = (0..scores.len()).filter(|&link| scores[link] > 0.0).collect();
        links.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        links.iter().take(count).map(|&link| self.of_interference(part, region, link)).collect()
    }

    #[inline(always)]
    fn of_interference(&self, part: &Part, region: &Region, link: usize) -> Split {
        let (quiet, loud) = (region.quiet[link], region.loud[link]);
        let silencing = part.weights[link] / (region.costs[link] * part.inverse_gains[link]);
        let spread = (loud.min((BEYOND_SILENCE * silencing).max(2.0 * quiet)) / quiet).ln();
        let excess = ((1.0 + self.heard[link]) / loud).ln() / (spread + 0.5);
        let at = quiet * (spread * (INTERFERENCE_CUT + CUT_SHIFT * excess.clamp(-1.0, 1.0))).exp();
        Split::Interference { link, at }
    }

    /// Splits the sender whose interval leaves most open of what the links are paid.
    #[inline(always)]
    fn of_power<S: Simd>(
        &mut self,
        simd: S,
        part: &Part,
        region: &Region,
        narrowing: &Narrowing,
    ) -> Option<Split> {
        for (l, stake) in self.stakes.iter_mut().enumerate() {
            let range = narrowing.heard_high[l] - narrowing.heard_low[l];
            let per_unit = (self.errors[l] + 1e-15) / (range + region.quiet[l] * 1e-6);
            *stake = per_unit + region.multipliers[l];
        }
        part.transposed.multiply(simd, &self.stakes, &mut self.sender_scores);
        let (low, high) = region.totals();
        for (n, score) in self.sender_scores.iter_mut().enumerate() {
            let width = high[n] - low[n];
            let is_wide = width > NARROWEST_POWER * high[n] && high[n] > FAINTEST_POWER;
            // A total that must be 0 or 1 matters to its own links, even if it disturbs nobody.
            let own = if part.is_on_off(n) { 1e-9 } else { 0.0 };
            *score = if is_wide { *score * width + own } else { 0.0 };
        }
        let sender = position_of_largest(&self.sender_scores);
        if self.sender_scores[sender] <= 0.0 {
            return None;
        }
        let width = high[sender] - low[sender];
        self.sender_scores.fill(0.0);
        self.sender_scores[sender] = width;
        part.gains.multiply(simd, &self.sender_scores, &mut self.heard);
        self.stakes.iter_mut().zip(&self.heard).for_each(|(stake, heard)| *stake *= heard);
        let victim = position_of_largest(&self.stakes);
        let growth = (1.0 + self.heard[victim] / region.quiet[victim])
            .min(region.loud[victim] / region.quiet[victim]);
        Some(Split::Power {
            sender,
            at: low[sender] + width / (1.0 + growth.powf(POWER_CUT_EXPONENT)),
        })
    }
}

#[inline(always)]
fn at_full_power(part: &Part, region: &Region) -> Option<Split> {
    let count = |ends: &[f64]| ends.iter().filter(|&&end| end == 1.0).count();
    if !part.needs_a_full_power
        || !part.splits_power && count(&region.high) > FEW_AT_FULL_POWER
        || count(&region.low) > 0
    {
        return None;
    }
    let able = (0..part.members.len()).filter(|&sender| region.high[sender] == 1.0);
    let sender = able.min_by(|&a, &b| region.costs[a].total_cmp(&region.costs[b]))?;
    Some(Split::FullPower { sender })
}

#[inline(always)]
fn position_of_largest(scores: &[f64]) -> usize {
    let mut best = (0, scores[0]);
    for (position, &score) in scores.iter().enumerate() {
        if score > best.1 {
            best = (position, score);
        }
    }
    best.0
}
