//! One link's term of the bound, for a vector of links in a box:
//!
//! ```text
//! T(p, I) = W·ln(1 + p/(v·(I + s·p))) − λ·p + μ·(I − 1)
//! ```
//!
//! Here v is the inverse gain and s the self gain. A least rate and a rate limit keep p/I between
//! two ratios, which cut two corners off the link's rectangle of p and I. T is linear along rays
//! from the origin, concave in p and convex in I. So its maximum is on the *edge* I = quiet, on
//! the edge I = loud, or at a *corner* where one of the ratios meets p = high or p = low.

use pulp::Simd;

use super::part::Part;
use super::region::Region;
use super::vector::Vector;

/// Stands for the value of a corner that the box does not have.
pub(super) const ABSENT: f64 = -1e300;

#[derive(Clone, Copy)]
pub(super) struct Term<S: Simd> {
    pub(super) weight: Vector<S>,
    pub(super) inverse_gain: Vector<S>,
    pub(super) self_gain: Option<Vector<S>>,
    /// The most and the least that p/I can be.
    pub(super) most_ratio: Option<Vector<S>>,
    pub(super) least_ratio: Option<Vector<S>>,
    /// Positive where p is 0 or 1.
    pub(super) binary: Option<Vector<S>>,
    pub(super) low: Vector<S>,
    pub(super) high: Vector<S>,
    pub(super) quiet: Vector<S>,
    pub(super) loud: Vector<S>,
    pub(super) multiplier: Vector<S>,
    pub(super) cost: Vector<S>,
}

/// A point of the box, with what the link earns there less what it pays for power.
#[derive(Clone, Copy)]
pub(super) struct Choice<S: Simd> {
    pub(super) power: Vector<S>,
    pub(super) interference: Vector<S>,
    pub(super) value: Vector<S>,
}

/// The `k`th vector of a list that a part may not have.
#[inline(always)]
pub(super) fn load_any<S: Simd>(simd: S, list: Option<&Vec<f64>>, k: usize) -> Option<Vector<S>> {
    // A closure would not be compiled for the instruction set.
    let list = list?;
    Some(Vector::load(simd, list, k))
}

impl<S: Simd> Term<S> {
    #[inline(always)]
    pub(super) fn load(simd: S, part: &Part, region: &Region, k: usize) -> Self {
        Self {
            weight: Vector::load(simd, &part.weights, k),
            inverse_gain: Vector::load(simd, &part.inverse_gains, k),
            self_gain: load_any(simd, part.self_gains.as_ref(), k),
            most_ratio: load_any(simd, part.rate_limits.as_ref().map(|ratios| &ratios.above), k),
            least_ratio: load_any(simd, part.least_rates.as_ref().map(|ratios| &ratios.below), k),
            binary: load_any(simd, part.on_off.as_ref().filter(|_| !part.has_totals), k),
            low: Vector::load(simd, &region.low, k),
            high: Vector::load(simd, &region.high, k),
            quiet: Vector::load(simd, &region.quiet, k),
            loud: Vector::load(simd, &region.loud, k),
            multiplier: Vector::load(simd, &region.multipliers, k),
            cost: Vector::load(simd, &region.costs, k),
        }
    }

    /// I + s·p.
    #[inline(always)]
    pub(super) fn with_own(&self, power: Vector<S>, interference: Vector<S>) -> Vector<S> {
        match self.self_gain {
            Some(self_gain) => interference + self_gain * power,
            None => interference,
        }
    }

    /// W times the rate.
    #[inline(always)]
    pub(super) fn earned(&self, power: Vector<S>, interference: Vector<S>) -> Vector<S> {
        self.weight * (power / (self.inverse_gain * self.with_own(power, interference)) + 1.0).ln()
    }

    /// The derivative of that in p.
    #[inline(always)]
    pub(super) fn slope(&self, power: Vector<S>, interference: Vector<S>) -> Vector<S> {
        let heard = self.with_own(power, interference);
        let slope = self.weight / (self.inverse_gain * heard + power);
        if self.self_gain.is_some() { slope * (interference / heard) } else { slope }
    }

    /// W·SINR/(1 + SINR), which is what the link loses for a rise of its interference by a factor e.
    #[inline(always)]
    pub(super) fn elasticity(&self, power: Vector<S>, interference: Vector<S>) -> Vector<S> {
        self.weight * power / (self.inverse_gain * self.with_own(power, interference) + power)
    }

    /// The least and the most power at this interference.
    #[inline(always)]
    pub(super) fn powers_at(&self, interference: Vector<S>) -> (Vector<S>, Vector<S>) {
        let mut least = self.low;
        let mut most = self.high;
        if let Some(ratio) = self.least_ratio {
            least = least.max(ratio * interference).min(self.high);
        }
        if let Some(ratio) = self.most_ratio {
            most = most.min(ratio * interference).max(least);
        }
        (least, most)
    }

    /// The power in the box at which the slope is nearest to λ.
    #[inline(always)]
    pub(super) fn best_power(&self, interference: Vector<S>) -> Vector<S> {
        let mut power = self.weight / self.cost - self.inverse_gain * interference;
        if let Some(self_gain) = self.self_gain {
            // u = p/I solves a·u² + u = c. No power needs u > 1, and that keeps a·c finite.
            let both = self.inverse_gain * self_gain;
            let divisor = both * 2.0 + 1.0;
            let a = self_gain * ((both + 1.0) / divisor);
            let c = (power / interference / divisor).at_least(0.0).min(a + 1.0);
            power = interference * c * 2.0 / ((a * c * 4.0 + 1.0).sqrt() + 1.0);
        }
        let (least, most) = self.powers_at(interference);
        power.max(least).min(most)
    }

    #[inline(always)]
    fn choice(&self, power: Vector<S>, interference: Vector<S>) -> Choice<S> {
        Choice { power, interference, value: self.earned(power, interference) - self.cost * power }
    }

    /// The best point at this interference.
    #[inline(always)]
    pub(super) fn edge(&self, interference: Vector<S>) -> Choice<S> {
        let power = self.best_power(interference);
        let Some(binary) = self.binary else { return self.choice(power, interference) };
        let mut on = self.choice(binary.if_positive(self.high, power), interference);
        // A link that may be off has low = 0, and is then worth 0.
        let off_is_better = binary.if_positive(on.value * -1.0, binary.all(0.0));
        let off_is_better = self.low.if_positive(binary.all(0.0), off_is_better);
        on.power = off_is_better.if_positive(self.low, on.power);
        on.value = off_is_better.if_positive(self.low, on.value);
        on
    }

    /// Where the rate limit meets p = high.
    #[inline(always)]
    pub(super) fn limit_corner(&self) -> Option<Choice<S>> {
        let ratio = self.most_ratio?;
        let mut corner = self.choice(self.high, (self.high / ratio).max(self.quiet).min(self.loud));
        corner.value =
            (self.high - ratio * self.quiet).if_positive(corner.value, ratio.all(ABSENT));
        Some(corner)
    }

    /// Where the least rate meets p = low.
    #[inline(always)]
    pub(super) fn least_corner(&self) -> Option<Choice<S>> {
        let ratio = self.least_ratio?;
        let interference = self.low / ratio.at_least(f64::MIN_POSITIVE);
        let mut corner = self.choice(self.low, interference.max(self.quiet).min(self.loud));
        corner.value = (ratio * self.loud - self.low).if_positive(corner.value, ratio.all(ABSENT));
        Some(corner)
    }

    /// T at a point.
    #[inline(always)]
    pub(super) fn at(&self, choice: Choice<S>) -> Vector<S> {
        choice.value + self.multiplier * (choice.interference - 1.0)
    }
}
