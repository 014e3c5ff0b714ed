//! Shrinks a box to the part that can hold the optimum.
//!
//! *The* optimum is one with the least total power, so none of its links is over its rate limit.
//! Every end is moved outwards by more than its rounding error. `easyo-proof` redoes each of these
//! steps, and has the argument for it.

use pulp::Simd;

use super::part::Part;
use super::region::Region;
use super::term::{Term, load_any};
use super::vector::Vector;

/// Buffers for one part.
#[derive(Debug, Clone, Default)]
pub(super) struct Narrowing {
    /// For each link, what it hears from the low and from the high ends of the totals.
    pub(super) heard_low: Vec<f64>,
    pub(super) heard_high: Vec<f64>,
    /// For each link, the interval of what it loses for a unit of interference.
    low_prices: Vec<f64>,
    high_prices: Vec<f64>,
    /// The interval of what a unit of power costs: for each sender, and then for each link.
    low_costs: Vec<f64>,
    high_costs: Vec<f64>,
    elasticities: Vec<f64>,
}

impl Narrowing {
    pub(super) fn new(part: &Part) -> Self {
        let list = || vec![0.0; part.link_places()];
        Self {
            heard_low: list(),
            heard_high: list(),
            low_prices: list(),
            high_prices: list(),
            low_costs: list(),
            high_costs: list(),
            elasticities: list(),
        }
    }

    /// Makes the intervals agree with each other. With `reach` it also limits each sender to what
    /// the links that it disturbs can bear. Returns false if the box cannot hold the optimum.
    #[inline(always)]
    pub(super) fn narrow<S: Simd>(
        &mut self,
        simd: S,
        part: &Part,
        region: &mut Region,
        reach: bool,
    ) -> bool {
        let (down, up) = part.outwards();
        if part.has_totals {
            narrow_totals(part, region);
        }
        round_on_off(part, region);
        part.gains.multiply(simd, region.totals().0, &mut self.heard_low);
        if reach {
            self.limit_reach(simd, part, region);
            round_on_off(part, region);
        }
        part.gains.multiply(simd, region.totals().1, &mut self.heard_high);

        let mut overlap = Vector::splat(simd, 0.0);
        let mut loudest = Vector::splat(simd, 0.0);
        // Positive if a link is surely under its rate limit.
        let mut shortfall = Vector::splat(simd, f64::from(part.rate_limits.is_none()));
        for k in 0..part.link_places() / S::F64_LANES {
            let Term { mut low, mut high, quiet, loud, least_ratio, most_ratio, weight, .. } =
                Term::load(simd, part, region, k);
            let mut quiet = quiet.max((Vector::load(simd, &self.heard_low, k) + 1.0) * down);
            let mut loud = loud.min((Vector::load(simd, &self.heard_high, k) + 1.0) * up);
            if let Some(ratio) = least_ratio {
                low = low.max(ratio * quiet * down);
            }
            if let (Some(ratio), Some(limits)) = (most_ratio, &part.rate_limits) {
                quiet = quiet.max(low / ratio * down);
                high = high.min(ratio * loud * up);
                let spare = Vector::load(simd, &limits.below, k) * quiet * down - high;
                shortfall = shortfall.max(weight.if_positive(spare, weight));
            }
            if let Some(ratio) = least_ratio {
                loud = ratio.if_positive(loud.min(high / ratio * up), loud);
            }
            low.store(&mut region.low, k);
            high.store(&mut region.high, k);
            quiet.store(&mut region.quiet, k);
            loud.store(&mut region.loud, k);
            overlap = overlap.max(quiet - loud).max(low - high);
            loudest = loudest.max(high);
        }
        let lacks_a_full_power =
            part.needs_a_full_power && loudest.largest() < 1.0 && shortfall.largest() > 0.0;
        let mut totals = region.total_low.iter().zip(&region.total_high);
        overlap.largest() <= 0.0 && !lacks_a_full_power && totals.all(|(low, high)| low <= high)
    }

    /// P_n ≤ low_n + (loud_l − the least interference at l)/G_ln, for every link l.
    #[inline(always)]
    fn limit_reach<S: Simd>(&mut self, simd: S, part: &Part, region: &mut Region) {
        let (down, up) = part.outwards();
        for k in 0..part.link_places() / S::F64_LANES {
            let least = (Vector::load(simd, &self.heard_low, k) + 1.0) * down;
            let room = Vector::load(simd, &region.loud, k) * up - least;
            (room.all(1.0) / room.at_least(1e-100)).store(&mut self.low_prices, k);
        }
        let tightest = &mut self.low_costs[..part.sender_places()];
        part.transposed.largest_terms(simd, &self.low_prices, tightest);
        let (low, high) = region.totals_mut();
        for k in 0..part.sender_places() / S::F64_LANES {
            let tightest = Vector::load(simd, tightest, k).at_least(1e-100);
            let most = (Vector::load(simd, low, k) + tightest.all(1.0) / tightest) * up;
            most.min(Vector::load(simd, high, k)).store(high, k);
        }
    }

    /// Narrows the powers to those at which no link gains by a small change. A link fills water,
    /// p = W/λ − v·I, where λ is its price plus what its victims lose.
    #[inline(always)]
    pub(super) fn keep_stationary<S: Simd>(&mut self, simd: S, part: &Part, region: &mut Region) {
        let (down, up) = part.outwards();
        let limits = part.rate_limits.as_ref().map(|ratios| &ratios.below);
        let floors = part.least_rates.as_ref().map(|ratios| &ratios.above);
        // Positive if a link may be at its least rate, so that no sender is free to raise its power.
        let mut blocked = Vector::splat(simd, 0.0);
        for k in 0..part.link_places() / S::F64_LANES {
            let term = Term::load(simd, part, region, k);
            let Term { low, high, quiet, loud, .. } = term;
            let mut low_price = term.elasticity(low, loud) / term.with_own(high, loud);
            if let Some(ratio) = load_any(simd, limits, k) {
                low_price = (ratio * quiet * down - high).if_positive(low_price, low.all(0.0));
            }
            if let Some(ratio) = load_any(simd, floors, k) {
                blocked = blocked.max(ratio * loud * up - low);
            }
            let top = match term.most_ratio {
                Some(ratio) => high.min(ratio * quiet),
                None => high,
            };
            let elasticity = term.elasticity(top, quiet);
            elasticity.store(&mut self.elasticities, k);
            low_price.store(&mut self.low_prices, k);
            (elasticity / term.with_own(low, quiet)).store(&mut self.high_prices, k);
        }
        self.find_costs(simd, part, region);
        #[cfg(test)]
        super::faults::after_costs(&mut self.low_costs);

        let may_rise = blocked.largest() <= 0.0;
        for k in 0..part.link_places() / S::F64_LANES {
            let term = Term::load(simd, part, region, k);
            let low_cost = Vector::load(simd, &self.low_costs, k) * down;
            let high_cost = Vector::load(simd, &self.high_costs, k) * up;
            let mut least =
                (term.weight / high_cost - term.inverse_gain * term.loud * up).at_most(1.0);
            let mut most =
                (term.weight / low_cost - term.inverse_gain * term.quiet * down).at_least(0.0);
            if let Some(ratio) = load_any(simd, limits, k) {
                least = least.min(ratio * term.quiet * down);
            }
            if let Some(ratio) = load_any(simd, floors, k) {
                most = most.max(ratio * term.loud * up);
            }
            // The formula is not that of a link with self gain, or of an on/off sender.
            for exempt in [&part.self_gains, &part.on_off] {
                if let Some(exempt) = load_any(simd, exempt.as_ref(), k) {
                    least = exempt.if_positive(term.low, least);
                    most = exempt.if_positive(term.high, most);
                }
            }
            if may_rise {
                least.max(term.low).store(&mut region.low, k);
            }
            most.min(term.high).store(&mut region.high, k);
        }
    }

    #[inline(always)]
    fn find_costs<S: Simd>(&mut self, simd: S, part: &Part, region: &Region) {
        for (prices, costs) in
            [(&self.low_prices, &mut self.low_costs), (&self.high_prices, &mut self.high_costs)]
        {
            part.transposed.multiply(simd, prices, &mut costs[..part.sender_places()]);
            costs.iter_mut().zip(&part.prices).for_each(|(cost, price)| *cost += price);
            if part.has_totals {
                // No sender's links come before its own position, so this overwrites nothing unread.
                for (sender, links) in part.links_of.iter().enumerate().rev() {
                    let cost = costs[sender];
                    costs[links.clone()].fill(cost);
                }
                costs[part.origins.len()..].fill(1.0);
            }
        }
        for (links, &high) in part.links_of.iter().zip(&region.total_high) {
            if links.len() > 1 && high >= 1.0 {
                // At its limit a sender can only take power from its other links.
                let cost: f64 = self.elasticities[links.clone()].iter().sum();
                self.high_costs[links.clone()].iter_mut().for_each(|high| *high = high.max(cost));
            }
        }
    }
}

/// A total is the sum of its links' powers. That of an on/off sender may be more.
#[inline(always)]
fn narrow_totals(part: &Part, region: &mut Region) {
    let (down, up) = part.outwards();
    for (sender, links) in part.links_of.iter().enumerate() {
        let least = region.low[links.clone()].iter().sum::<f64>() * down;
        let most = region.high[links.clone()].iter().sum::<f64>() * up;
        region.total_low[sender] = region.total_low[sender].max(least);
        if !part.is_on_off(sender) {
            region.total_high[sender] = region.total_high[sender].min(most);
        }
        let room = (region.total_high[sender] * up - least).max(0.0);
        for l in links.clone() {
            region.high[l] = region.high[l].min((region.low[l] + room) * up);
        }
    }
}

#[inline(always)]
fn round_on_off(part: &Part, region: &mut Region) {
    if part.on_off.is_some() {
        let (low, high) = region.totals_mut();
        for sender in (0..part.members.len()).filter(|&sender| part.is_on_off(sender)) {
            low[sender] = if low[sender] > 0.0 { low[sender].max(1.0) } else { 0.0 };
            high[sender] = if high[sender] < 1.0 { 0.0 } else { 1.0 };
        }
    }
}
