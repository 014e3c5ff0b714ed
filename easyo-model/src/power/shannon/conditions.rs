//! Shrinks a box to the part that can hold the optimum, by the conditions that it must meet.
//!
//! Take the global optimum with the least total power: none of its links is over its rate limit.
//! With the SINRs as unknowns the problem is smooth, and lowering them all leaves the power limits
//! slack, so the Karush-Kuhn-Tucker conditions hold. Each node has a cost of power λ ≥ 0, with
//!
//! ```text
//! p_l = clamp(W_l/λ_n − I_l/gain_l, 0, max_sinr_l·I_l/gain_l)      μ_l = λ_n·p_l/I_l
//! λ_n ≥ a_n + Σ_l μ_l·G_ln,  with equality unless the node sends at its limit.
//! ```
//!
//! This module evaluates them on intervals. Every end is moved outwards by more than its rounding
//! error, so a box that holds that optimum still holds it afterwards.

use super::point::refill;
use super::scaled::Scaled;
use super::water::{self, Channel};

/// For each node, an interval of its total power and one of its water level, 1/λ.
pub(super) struct Region<'a> {
    pub(super) low: &'a mut [f64],
    pub(super) high: &'a mut [f64],
    pub(super) low_level: &'a mut [f64],
    pub(super) high_level: &'a mut [f64],
}

#[derive(Debug, Clone, Default)]
pub(super) struct Conditions {
    /// The interval of each link's power.
    pub(super) powers: Vec<(f64, f64)>,
    /// The interval of each link's μ.
    low_prices: Vec<f64>,
    high_prices: Vec<f64>,
    /// One node's links, with the interval of their interference, and as the channels that take
    /// the least and the most power that it allows.
    interference: Vec<(f64, f64)>,
    least: Vec<Channel>,
    most: Vec<Channel>,
}

impl Conditions {
    /// Forgets what it knows of the last box.
    pub(super) fn start(&mut self, problem: &Scaled) {
        refill(&mut self.powers, problem.links.len(), (0.0, 1.0));
        refill(&mut self.low_prices, problem.links.len(), 0.0);
        refill(&mut self.high_prices, problem.links.len(), f64::INFINITY);
    }

    /// One sweep over the nodes. Returns false if the box cannot hold the optimum.
    pub(super) fn shrink(&mut self, problem: &Scaled, region: &mut Region) -> bool {
        problem.senders().all(|node| self.shrink_node(problem, region, node))
    }

    fn shrink_node(&mut self, problem: &Scaled, region: &mut Region, n: usize) -> bool {
        let (down, up) = (1.0 - problem.rounding(), 1.0 + problem.rounding());
        let own = problem.links_of(n);
        self.interference.clear();
        self.least.clear();
        self.most.clear();
        for l in own.clone() {
            let quiet = problem.interference(l, region.low) * down;
            let loud = problem.interference(l, region.high) * up;
            let [in_quiet, in_loud] = [quiet, loud].map(|at| Channel::new(&problem.links[l], at));
            self.interference.push((quiet, loud));
            self.least.push(Channel { cap: in_quiet.cap, ..in_loud });
            self.most.push(Channel { cap: in_loud.cap, ..in_quiet });
        }
        let least = |level: f64| water::demand(&self.least, level) * down;
        let most = |level: f64| water::demand(&self.most, level) * up;
        // A level that is too low to reach `total`, and one that is too high to stay within it.
        // Each is a guess, used only if the check after it passes.
        let too_low = |total: f64| {
            let level = water::level_for(&self.most, total * (1.0 - 1e-9)) * down;
            if most(level) < total { level } else { 0.0 }
        };
        let too_high = |total: f64| {
            let level = water::level_for(&self.least, total * (1.0 + 1e-9)) * up;
            if least(level) > total { level } else { f64::INFINITY }
        };

        let (low, high) = (region.low[n], region.high[n]);
        let cost = |prices: &[f64]| problem.prices[n] + problem.victims.dot(n, prices);
        let mut low_level = down / cost(&self.high_prices);
        if high == 1.0 && most(low_level) >= 1.0 {
            low_level = low_level.min(too_low(1.0));
        }
        low_level = low_level.max(region.low_level[n]);
        let mut high_level = (up / cost(&self.low_prices)).min(region.high_level[n]);
        if most(low_level) < low {
            low_level = low_level.max(too_low(low));
        }
        if least(high_level) > high {
            high_level = high_level.min(too_high(high));
        }
        let (mut low, high) = (low.max(least(low_level)), high.min(most(high_level)));
        if high_level < down / cost(&self.high_prices) {
            low = 1.0;
        }
        if low > high || low_level > high_level {
            return false;
        }
        (region.low[n], region.high[n]) = (low, high);
        (region.low_level[n], region.high_level[n]) = (low_level, high_level);

        for (k, l) in own.clone().enumerate() {
            let (link, (quiet, loud)) = (&problem.links[l], self.interference[k]);
            let (weight, inverse_gain) = (link.weight, link.inverse_gain);
            let (least, most) = match own.len() {
                1 => (low, high),
                _ => (self.least[k].power(low_level) * down, self.most[k].power(high_level) * up),
            };
            let most = most.min(high);
            self.powers[l] = (least, most);
            // Under the rate limit, μ is both W/I − λ/gain and W/I·SINR/(1 + SINR). At the limit
            // it is λ·max_sinr/gain, which is no more than either.
            let by_power =
                |power: f64, at: f64| weight / at * (power / (power + inverse_gain * at));
            let by_level = |level: f64, at: f64| weight / at - inverse_gain / level;
            let at_limit = |level: f64| match link.max_sinr {
                f64::INFINITY => f64::INFINITY,
                max_sinr => max_sinr * inverse_gain / level,
            };
            let low_price = by_power(least, loud).max(by_level(low_level, loud));
            let high_price = by_power(most.min(link.max_sinr * inverse_gain * quiet), quiet)
                .min(by_level(high_level, quiet).max(0.0));
            self.low_prices[l] = low_price.min(at_limit(high_level)) * down;
            self.high_prices[l] = high_price.min(at_limit(low_level)) * up;
        }
        true
    }
}
