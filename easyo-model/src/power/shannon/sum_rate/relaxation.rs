//! The Lagrangian bound on a box, and the cuts that follow from it.
//!
//! Pay each link μ for a unit of interference, and charge that to the senders. A unit of a sender's
//! power then costs c = a + Σ μ·G, and with λ = c the objective is the sum of the links' terms.
//! The bound is the sum of their maxima. Where a total is a variable of its own, λ can be anything
//! positive, and the sender adds the term (λ − c)·P.

use pulp::Simd;

use super::part::Part;
use super::region::Region;
use super::term::{ABSENT, Term};
use super::vector::{LN_ERROR, Vector};

/// The last bound on a box, with what went into it.
#[derive(Debug, Clone, Default)]
pub(super) struct Relaxation {
    /// For each sender, c.
    pub(super) sender_costs: Vec<f64>,
    /// For each link, the maximum of its term: on each edge, at each corner, and over all.
    at_quiet: Vec<f64>,
    at_loud: Vec<f64>,
    at_limit_corner: Vec<f64>,
    at_least_corner: Vec<f64>,
    pub(super) maxima: Vec<f64>,
    /// What the bound allowed for rounding and for the error of the logarithm.
    allowance: f64,
}

impl Relaxation {
    pub(super) fn new(part: &Part) -> Self {
        let list = || vec![ABSENT; part.link_places()];
        Self {
            sender_costs: vec![0.0; part.sender_places()],
            at_quiet: list(),
            at_loud: list(),
            at_limit_corner: list(),
            at_least_corner: list(),
            maxima: list(),
            allowance: 0.0,
        }
    }

    /// Works out c from the box's multipliers, and unless the part has totals, makes it λ.
    #[inline(always)]
    pub(super) fn charge_senders<S: Simd>(&mut self, simd: S, part: &Part, region: &mut Region) {
        part.transposed.multiply(simd, &region.multipliers, &mut self.sender_costs);
        for k in 0..part.sender_places() / S::F64_LANES {
            let cost =
                Vector::load(simd, &self.sender_costs, k) + Vector::load(simd, &part.prices, k);
            // Rounding a cost down can only raise the bound.
            let cost = cost * (1.0 - part.rounding);
            cost.store(&mut self.sender_costs, k);
            if !part.has_totals {
                cost.store(&mut region.costs, k);
            }
        }
    }

    /// The bound on a box that has just been narrowed and charged.
    #[inline(always)]
    pub(super) fn bound<S: Simd>(&mut self, simd: S, part: &Part, region: &Region) -> f64 {
        let mut sum = Vector::splat(simd, 0.0);
        // An error δ in a power or an interference moves a term by δ times its weight and payments.
        let mut payments = Vector::splat(simd, 0.0);
        for k in 0..part.link_places() / S::F64_LANES {
            let term = Term::load(simd, part, region, k);
            let quiet = term.edge(term.quiet);
            let loud = term.edge(term.loud);
            term.at(quiet).store(&mut self.at_quiet, k);
            term.at(loud).store(&mut self.at_loud, k);
            let mut maximum = term.at(quiet).max(term.at(loud));
            if let Some(corner) = term.limit_corner() {
                term.at(corner).store(&mut self.at_limit_corner, k);
                maximum = maximum.max(term.at(corner));
            }
            if let Some(corner) = term.least_corner() {
                term.at(corner).store(&mut self.at_least_corner, k);
                maximum = maximum.max(term.at(corner));
            }
            maximum.store(&mut self.maxima, k);
            sum = sum + maximum;
            // What a link pays at its best point follows from the value there.
            payments =
                payments + (maximum * -1.0).at_least(0.0) + term.multiplier * term.loud * 2.0;
        }
        let mut sum = sum.sum();
        let mut payments = payments.sum();
        for (sender, (low, high)) in region.total_low.iter().zip(&region.total_high).enumerate() {
            let slope = self.slope(part, region, sender);
            let term = slope * if slope > 0.0 { high } else { low };
            sum += term;
            payments += term.abs();
        }
        self.allowance = LN_ERROR + 3.0 * part.rounding * (1.0 + 2.0 * part.ceiling + payments);
        let bound = sum + self.allowance;
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    /// λ − c.
    #[inline(always)]
    fn slope(&self, part: &Part, region: &Region, sender: usize) -> f64 {
        let links = part.links_of.get(sender);
        links.map_or(0.0, |links| region.costs[links.start] - self.sender_costs[sender])
    }

    /// Cuts off the powers at which a term is more than `slack` under its maximum in the last
    /// bound. On an edge a term lies under its tangents at the two ends, which say where that is.
    #[inline(always)]
    pub(super) fn trim<S: Simd>(&self, simd: S, part: &Part, region: &mut Region, slack: f64) {
        let (down, up) = part.outwards();
        let slack = slack + 2.0 * self.allowance;
        for k in 0..part.link_places() / S::F64_LANES {
            let term = Term::load(simd, part, region, k);
            let needed = Vector::load(simd, &self.maxima, k) - slack;
            // The ends of what is left, which start as an empty interval.
            let mut low = term.high;
            let mut high = term.low;
            for (at, maximum) in [(term.quiet, &self.at_quiet), (term.loud, &self.at_loud)] {
                let (least, most) = term.powers_at(at);
                let to_earn = needed - term.multiplier * (at - 1.0) + term.cost * least;
                let missing = to_earn - term.earned(least, at);
                let rise = (term.slope(least, at) * up - term.cost).at_least(1e-200);
                // An end that is left keeps the slanted side that starts there, too.
                let from = missing.if_positive(least + missing / rise, term.low);
                let slope = term.slope(most, at);
                let spare = term.earned(most, at) - slope * (most - least) - to_earn;
                let fall = term.cost - slope * up;
                let to = fall.if_positive(least + spare / fall, most) * up;
                let to = (most - to).if_positive(to, term.high);
                let is_left = Vector::load(simd, maximum, k) - needed;
                low = is_left.if_positive(low.min(from), low);
                high = is_left.if_positive(high.max(to), high);
            }
            if term.most_ratio.is_some() {
                let is_left = Vector::load(simd, &self.at_limit_corner, k) - needed;
                low = is_left.if_positive(low.min(term.powers_at(term.quiet).1), low);
                high = is_left.if_positive(term.high, high);
            }
            if term.least_ratio.is_some() {
                let is_left = Vector::load(simd, &self.at_least_corner, k) - needed;
                low = is_left.if_positive(term.low, low);
                high = is_left.if_positive(high.max(term.powers_at(term.loud).0 * up), high);
            }
            (low * down).max(term.low).store(&mut region.low, k);
            high.min(term.high).store(&mut region.high, k);
        }
        for sender in 0..region.total_low.len() {
            let slope = self.slope(part, region, sender);
            let reach = slack / slope.abs() * up;
            let (low, high) = (&mut region.total_low[sender], &mut region.total_high[sender]);
            if slope > 0.0 {
                *low = low.max(*high * down - reach);
            } else {
                *high = high.min((*low + reach) * up);
            }
        }
    }
}
