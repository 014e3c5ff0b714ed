//! An upper bound on the objective in a box of node totals, low ≤ P ≤ high.
//!
//! Charge each link λ_n for a unit of its power, and pay λ_n·P_n back to its node. That changes
//! nothing, whatever the λ_n. A link then earns at most
//!
//! ```text
//! v_l(I) = max over its possible p of W_l·ln(1 + gain_l·p/I) − λ_n·p.
//! ```
//!
//! This is convex in the interference I, so in the box it lies under its secant, whose slope we
//! call −μ_l. With the secants in place of the v_l the objective is linear in P, and at most
//!
//! ```text
//! Σ_l v_l(least I_l) + Σ_n (λ_n − a_n)·low_n + Σ_n (high_n − low_n)·max(0, slope_n)
//! where slope_n = λ_n − a_n − Σ_l μ_l·G_ln.
//! ```

use super::point::refill;
use super::scaled::{Link, Scaled};

/// A link at one end of the interval of its interference.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct End {
    /// I/gain.
    pub(super) floor: f64,
    /// The interval of its power.
    pub(super) least: f64,
    pub(super) most: f64,
}

impl End {
    /// The power that earns the most at a cost of λ.
    #[inline]
    pub(super) fn best_power(&self, weight: f64, cost: f64) -> f64 {
        (weight / cost - self.floor).min(self.most).max(self.least)
    }

    /// v, as what the link earns and what it pays.
    #[inline]
    pub(super) fn terms(&self, weight: f64, cost: f64) -> (f64, f64) {
        let power = self.best_power(weight, cost);
        if power > 0.0 { (weight * (power / self.floor).ln_1p(), cost * power) } else { (0.0, 0.0) }
    }
}

/// A link in a box.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Span {
    /// Its least interference, and how much more it can have.
    pub(super) interference: f64,
    pub(super) width: f64,
    pub(super) quiet: End,
    pub(super) loud: End,
}

impl Span {
    /// To keep v convex, the power may be capped by a constant or by a constant SINR, but not by
    /// both. Either alone only admits more points, so take the one that cuts off more.
    fn new(link: &Link, interference: f64, width: f64, (least, most): (f64, f64)) -> Self {
        let floors = [interference, interference + width].map(|at| link.inverse_gain * at);
        let limits = floors.map(|floor| link.max_sinr * floor);
        let (least, caps) = if most / limits[0] > limits[1] / most {
            (least.min(limits[0]), limits)
        } else {
            (least, [most; 2])
        };
        let [quiet, loud] = [0, 1].map(|end| End { floor: floors[end], least, most: caps[end] });
        Self { interference, width, quiet, loud }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Bound {
    pub(super) spans: Vec<Span>,
    /// μ for each link, and the slope for each node, as of the last [`at`](Self::at).
    pub(super) secants: Vec<f64>,
    pub(super) slopes: Vec<f64>,
    pub(super) widths: Vec<f64>,
}

impl Bound {
    /// Takes a box, and an interval for each link's power.
    pub(super) fn set_box(
        &mut self,
        problem: &Scaled,
        low: &[f64],
        high: &[f64],
        powers: &[(f64, f64)],
    ) {
        self.widths.clear();
        self.widths.extend(high.iter().zip(low).map(|(high, low)| high - low));
        self.spans.clear();
        self.spans.extend(problem.links.iter().enumerate().map(|(l, link)| {
            let width = problem.interferers.dot(l, &self.widths);
            Span::new(link, problem.interference(l, low), width, powers[l])
        }));
        refill(&mut self.secants, problem.links.len(), 0.0);
        refill(&mut self.slopes, problem.node_count(), 0.0);
    }

    /// The bound for these `costs`, the λ_n ≥ 0, with rounding allowed for.
    pub(super) fn at(&mut self, problem: &Scaled, low: &[f64], costs: &[f64]) -> f64 {
        // A relative error δ in a gain or an interference moves a link's term by at most δ times
        // its weight and its payment. The weights add up to the 1 that `magnitude` starts from.
        let (mut sum, mut magnitude) = (0.0, 1.0);
        for ((link, span), secant) in problem.links.iter().zip(&self.spans).zip(&mut self.secants) {
            let (earned, paid) = span.quiet.terms(link.weight, costs[link.sender]);
            let (loud_earned, loud_paid) = span.loud.terms(link.weight, costs[link.sender]);
            // A flatter line through the quiet end is still above v.
            let fall = ((earned - paid) - (loud_earned - loud_paid)).max(0.0);
            *secant = fall / span.width.max(1e-100);
            sum += earned - paid;
            magnitude += earned + paid + loud_earned + loud_paid;
        }
        for n in problem.senders() {
            let margin = costs[n] - problem.prices[n];
            self.slopes[n] = margin - problem.victims.dot(n, &self.secants);
            sum += margin * low[n] + self.widths[n] * self.slopes[n].max(0.0);
            magnitude += (costs[n] + problem.prices[n]) * (low[n] + self.widths[n]);
        }
        let bound = sum + problem.rounding() * magnitude;
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    /// Cuts off the parts of the box where the linear function is more than `slack` under its
    /// maximum. Returns whether there were any.
    pub(super) fn trim(&self, slack: f64, low: &mut [f64], high: &mut [f64]) -> bool {
        let mut trimmed = false;
        for (n, &slope) in self.slopes.iter().enumerate() {
            let reach = slack / slope.abs();
            if reach < 0.9 * self.widths[n] {
                if slope > 0.0 {
                    low[n] = low[n].max((high[n] - reach).next_down());
                } else {
                    high[n] = high[n].min((low[n] + reach).next_up());
                }
                trimmed = true;
            }
        }
        trimmed
    }
}
