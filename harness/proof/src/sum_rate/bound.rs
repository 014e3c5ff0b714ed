//! The Lagrangian bound on a box, and the trim that follows from it.
//!
//! Take any μ ≥ 0 for each link, and any λ ≥ 0 for each sender. With c = a + Σ μ·G, and because
//! I = 1 + Σ G·P and Σ p ≤ P, the objective is at most
//!
//! ```text
//! Σ over links of T(p, I)  +  Σ over senders of (λ − c)·P
//! where T(p, I) = W·ln(1 + p/(v·(I + s·p))) − λ·p + μ·(I − 1).
//! ```
//!
//! The bound takes the maximum of each term on its own. Without totals, λ = c.
//!
//! A link's p and I lie in a rectangle, less two corners where p/I is over its rate limit or under
//! its least rate. T is linear along rays from the origin, so its maximum is on the rectangle's
//! border. It is convex in I, so after a narrowing the maximum is on the *edge* I = quiet, on the
//! edge I = loud, or at a *corner* where the limit meets p = high or the least rate meets p = low.

use std::io::BufRead;

use super::group::{Group, Link};
use super::tree::{Interval, Region};
use crate::{Reader, Result};

pub(super) struct Bound {
    /// μ for each link. For each sender, λ, or 0 for λ = c.
    multipliers: Vec<f64>,
    own_costs: Vec<f64>,
    /// As of the last bound: c for each sender, and for each link the maxima of T on the quiet edge,
    /// on the loud edge, at the corner of the limit and at that of the least rate.
    costs: Vec<f64>,
    maxima: Vec<[f64; 4]>,
    bound: f64,
    allowance: f64,
}

impl Bound {
    pub(super) fn new(group: &Group) -> Self {
        Self {
            multipliers: vec![0.0; group.links.len()],
            own_costs: vec![0.0; group.senders.len()],
            costs: Vec::new(),
            maxima: vec![[0.0; 4]; group.links.len()],
            bound: f64::INFINITY,
            allowance: 0.0,
        }
    }

    pub(super) fn read(&mut self, group: &Group, reader: &mut Reader<impl BufRead>) -> Result<()> {
        reader.multipliers(&mut self.multipliers, 1e100)?;
        if group.has_totals {
            reader.multipliers(&mut self.own_costs, 1e250)?;
        }
        Ok(())
    }

    /// λ.
    fn cost(&self, sender: usize) -> f64 {
        if self.own_costs[sender] > 0.0 { self.own_costs[sender] } else { self.costs[sender] }
    }

    fn term<'a>(&self, group: &'a Group, region: &Region, l: usize) -> Term<'a> {
        let link = &group.links[l];
        Term {
            link,
            power: region.powers[l],
            is_binary: !group.has_totals && group.senders[link.sender].on_off,
            multiplier: self.multipliers[l],
            cost: self.cost(link.sender),
        }
    }

    pub(super) fn evaluate(&mut self, group: &Group, region: &Region) -> f64 {
        group.costs(&self.multipliers, &mut self.costs);
        // A lower c only raises the bound, so from here on the rounded one is exact.
        self.costs.iter_mut().for_each(|cost| *cost = cost.abs() * group.down);
        let mut sum = 0.0;
        let mut payments = 0.0;
        for (l, link) in group.links.iter().enumerate() {
            let term = self.term(group, region, l);
            let Interval { low: quiet, high: loud } = region.interference[l];
            let Interval { low, high } = term.power;
            let mut maxima = [term.on_edge(quiet), term.on_edge(loud), f64::MIN, f64::MIN];
            if high > link.limit.above * quiet {
                maxima[2] = term.at(high, (high / link.limit.above).max(quiet).min(loud));
            }
            if low < link.least.below * loud {
                maxima[3] = term.at(low, (low / link.least.below).max(quiet).min(loud));
            }
            if maxima.iter().any(|maximum| maximum.is_nan()) {
                return f64::NAN;
            }
            self.maxima[l] = maxima;
            sum += largest(maxima);
            payments += (-largest(maxima)).max(0.0) + 2.0 * term.multiplier * loud;
        }
        for (n, total) in region.totals.iter().enumerate() {
            let slope = self.cost(n) - self.costs[n];
            let term = slope * if slope > 0.0 { total.high } else { total.low };
            sum += term;
            payments += term.abs();
        }
        // A relative error δ in p, in I or in the data moves T by at most δ·(W + λ·p + μ·I), and
        // at its maximum λ·p is what it earns, plus μ·(I − 1), less T. The W add up to at most 1.
        self.allowance = 4.0 * (group.up - 1.0) * (1.0 + 2.0 * group.ceiling + payments);
        self.bound = sum + self.allowance;
        self.bound
    }

    /// Where one term is more than bound − level under its maximum, the objective is at most the
    /// level. This cuts off the powers at which that is so for every I.
    ///
    /// For a given p, the best I is on an edge or on the slanted side from an edge to a corner. On an
    /// edge T is concave, so it lies under its tangents at the two ends. A slanted side is kept whole
    /// unless both its ends are cut off, as T is linear on it.
    pub(super) fn trim(&self, group: &Group, region: &mut Region, level: f64) {
        let Group { down, up, .. } = *group;
        let slack = (self.bound - level).max(0.0) + 2.0 * self.allowance;
        for l in 0..group.links.len() {
            let term = self.term(group, region, l);
            let Interval { low: quiet, high: loud } = region.interference[l];
            let Interval { low, high } = term.power;
            if low == high || slack == f64::INFINITY {
                continue;
            }
            let needed = largest(self.maxima[l]) - slack;
            let is_left = self.maxima[l].map(|maximum| maximum >= needed);
            let mut left = Interval { low: high, high: low };
            let mut keep = |from: f64, to: f64| {
                left = Interval { low: left.low.min(from), high: left.high.max(to) };
            };
            for (heard, _) in [quiet, loud].into_iter().zip(is_left).filter(|edge| edge.1) {
                let (least, most) = term.powers_at(heard);
                let to_earn = needed - term.multiplier * (heard - 1.0) + term.cost * least;
                let missing = to_earn - term.earned(least, heard);
                let rise = || (term.slope(least, heard) * up - term.cost).max(1e-200);
                let from = if missing > 0.0 { least + missing / rise() } else { low };
                let slope = term.slope(most, heard);
                let fall = term.cost - slope * up;
                let spare = || term.earned(most, heard) - slope * (most - least) - to_earn;
                let to = if fall > 0.0 { (least + spare() / fall) * up } else { most };
                keep(from, if to < most { to } else { high });
            }
            if is_left[2] {
                keep(term.powers_at(quiet).1, high);
            }
            if is_left[3] {
                keep(low, term.powers_at(loud).0 * up);
            }
            region.powers[l] =
                Interval { low: low.max(left.low * down), high: high.min(left.high) };
        }
        for (n, total) in region.totals.iter_mut().enumerate() {
            let slope = self.cost(n) - self.costs[n];
            if slope > 0.0 {
                total.low = total.low.max(total.high * down - slack / slope * up);
            } else if slope < 0.0 {
                total.high = total.high.min((total.low - slack / slope * up) * up);
            }
        }
    }
}

fn largest([a, b, c, d]: [f64; 4]) -> f64 {
    a.max(b).max(c.max(d))
}

/// T for one link in a box.
struct Term<'a> {
    link: &'a Link,
    power: Interval,
    /// Whether p is one of the ends of its interval.
    is_binary: bool,
    multiplier: f64,
    cost: f64,
}

impl Term<'_> {
    fn earned(&self, power: f64, heard: f64) -> f64 {
        let Link { weight, inverse_gain, self_gain, .. } = *self.link;
        if power == 0.0 {
            return 0.0;
        }
        weight * (1.0 + power / (inverse_gain * (heard + self_gain * power))).ln()
    }

    /// The derivative of that in p.
    fn slope(&self, power: f64, heard: f64) -> f64 {
        let Link { weight, inverse_gain, self_gain, .. } = *self.link;
        let with_own = heard + self_gain * power;
        weight / (inverse_gain * with_own + power)
            * if self_gain > 0.0 { heard / with_own } else { 1.0 }
    }

    fn at(&self, power: f64, heard: f64) -> f64 {
        self.earned(power, heard) - self.cost * power + self.multiplier * (heard - 1.0)
    }

    /// The least and the most p at this I.
    fn powers_at(&self, heard: f64) -> (f64, f64) {
        let least = self.power.low.max(self.link.least.below * heard).min(self.power.high);
        (least, self.power.high.min(self.link.limit.above * heard).max(least))
    }

    /// The maximum of T at this I. Its slope in p is zero where u = p/I solves
    /// s·(1 + v·s)·u² + (1 + 2·v·s)·u = W/(λ·I) − v.
    fn on_edge(&self, heard: f64) -> f64 {
        if self.is_binary || self.power.low == self.power.high {
            return self.at(self.power.low, heard).max(self.at(self.power.high, heard));
        }
        let Link { weight, inverse_gain, self_gain, .. } = *self.link;
        let mut power = weight / self.cost - inverse_gain * heard;
        if self_gain > 0.0 {
            // Divided by 1 + 2·v·s that is a·u² + u = c. No power needs u > 1.
            let divisor = 1.0 + 2.0 * inverse_gain * self_gain;
            let a = self_gain * ((1.0 + inverse_gain * self_gain) / divisor);
            let c = (power / heard / divisor).max(0.0).min(2.0 * (a + 1.0));
            power = heard * 2.0 * c / (1.0 + (1.0 + 4.0 * a * c).sqrt());
        }
        let (least, most) = self.powers_at(heard);
        self.at(power.max(least).min(most), heard)
    }
}
