//! The reduced problem's data in lanes, and what the objective looks like at one point.

use easyo_model::Totals;
use pulp::Simd;

use crate::kernel::Kernel;
use crate::lanes::{Lanes, ONE, WIDTH, ZERO, flat_mut, refill};

/// Weights and prices. The padding has neither, and so rests at level 1 with no gradient.
#[derive(Debug, Clone, Default)]
pub(crate) struct Data {
    pub(crate) weights: Vec<Lanes>,
    pub(crate) prices: Vec<Lanes>,
    pub(crate) link_weights: Vec<Lanes>,
}

impl Data {
    #[inline(always)]
    pub(crate) fn load(&mut self, totals: &Totals) {
        let senders = totals.senders();
        refill(&mut self.weights, senders.len().div_ceil(WIDTH), ZERO);
        refill(&mut self.prices, self.weights.len(), ZERO);
        refill(&mut self.link_weights, totals.rows().len().div_ceil(WIDTH), ZERO);
        let slots = flat_mut(&mut self.weights).iter_mut().zip(flat_mut(&mut self.prices));
        for ((weight, price), sender) in slots.zip(senders) {
            (*weight, *price) = (sender.weight, sender.price);
        }
        for (weight, row) in flat_mut(&mut self.link_weights).iter_mut().zip(totals.rows()) {
            *weight = row.weight;
        }
    }
}

/// Levels u, and what follows from them once [`evaluate`](Self::evaluate) has run.
#[derive(Debug, Clone, Default)]
pub(crate) struct Point {
    pub(crate) levels: Vec<Lanes>,
    /// 1/I_l, where I_l = 1 + Σ_a G_la·u_a.
    pub(crate) inverse: Vec<Lanes>,
    /// W_l/I_l: the harm of one more unit of interference at a link.
    pub(crate) harm: Vec<Lanes>,
    /// price_n + Σ_l G_ln·W_l/I_l: the cost of one more unit of a sender's level, to all.
    /// The gradient in ln u is weight − level·cost.
    pub(crate) costs: Vec<Lanes>,
}

impl Point {
    #[inline(always)]
    pub(crate) fn resize(&mut self, data: &Data) {
        refill(&mut self.levels, data.weights.len(), ONE);
        self.costs.resize(data.weights.len(), ZERO);
        self.inverse.resize(data.link_weights.len(), ZERO);
        self.harm.resize(data.link_weights.len(), ZERO);
    }

    #[inline(always)]
    pub(crate) fn evaluate<S: Simd>(&mut self, simd: S, kernel: &impl Kernel, data: &Data) {
        kernel.spread(simd, &self.levels, &mut self.inverse);
        let links = self.inverse.iter_mut().zip(&mut self.harm).zip(&data.link_weights);
        for ((inverse, harm), &weight) in links {
            *inverse = ONE / (*inverse + 1.0);
            *harm = weight * *inverse;
        }
        kernel.gather(simd, &self.harm, &mut self.costs);
        for (cost, &price) in self.costs.iter_mut().zip(&data.prices) {
            *cost = *cost + price;
        }
    }

    /// The fixed-point map u ← min(1, weight/cost). It maximises a lower bound on the objective
    /// that is exact at this point, so it never goes downhill.
    #[inline(always)]
    pub(crate) fn respond(&mut self, data: &Data) {
        for ((level, &cost), &weight) in self.levels.iter_mut().zip(&self.costs).zip(&data.weights)
        {
            *level = weight.if_below(cost, weight / cost, ONE);
        }
    }

    /// The objective here, less the objective at `other`. Ratios keep small differences accurate.
    #[inline(always)]
    pub(crate) fn gain_over(&self, other: &Self, data: &Data) -> f64 {
        let mut gain = ZERO;
        for (b, (&new, &old)) in self.levels.iter().zip(&other.levels).enumerate() {
            gain = gain + data.weights[b] * (new / old).ln() - data.prices[b] * (new - old);
        }
        for ((&new, &old), &weight) in
            self.inverse.iter().zip(&other.inverse).zip(&data.link_weights)
        {
            gain = gain + weight * (new / old).ln();
        }
        gain.sum()
    }
}
