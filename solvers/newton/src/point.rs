//! What the objective looks like at one point.

use pulp::Simd;

use crate::kernel::Kernel;
use crate::lanes::{Lanes, ONE, ZERO, dot, refill};
use crate::reduced::Reduced;

/// Levels u, and what follows from them once [`evaluate`](Self::evaluate) has run.
#[derive(Debug, Clone, Default)]
pub(crate) struct Point {
    pub(crate) levels: Vec<Lanes>,
    /// 1/I_l, where I_l = 1 + Σ_a G_la·u_a.
    pub(crate) inverse: Vec<Lanes>,
    /// W_l/I_l: what one more unit of interference costs a link.
    pub(crate) interference_prices: Vec<Lanes>,
    /// price_n + Σ_l G_ln·W_l/I_l: the cost of one more unit of a sender's level, to the whole network.
    /// The gradient in ln u is weight − level·cost.
    pub(crate) costs: Vec<Lanes>,
}

impl Point {
    #[inline(always)]
    pub(crate) fn resize(&mut self, data: &Reduced) {
        refill(&mut self.levels, data.weights.len(), ONE);
        self.costs.resize(data.weights.len(), ZERO);
        self.inverse.resize(data.link_weights.len(), ZERO);
        self.interference_prices.resize(data.link_weights.len(), ZERO);
    }

    #[inline(always)]
    pub(crate) fn evaluate<S: Simd>(
        &mut self,
        simd: S,
        kernel: &impl Kernel,
        data: &Reduced,
        rescale: bool,
    ) {
        kernel.multiply(simd, &self.levels, &mut self.inverse);
        let scale = if rescale { self.best_scale(data) } else { 1.0 };
        if rescale {
            self.levels
                .iter_mut()
                .zip(&data.weights)
                .for_each(|(level, &weight)| *level = ZERO.if_below(weight, *level * scale, ONE));
        }
        let links =
            self.inverse.iter_mut().zip(&mut self.interference_prices).zip(&data.link_weights);
        for ((inverse, interference_prices), &weight) in links {
            *inverse = ONE / (*inverse * scale + 1.0);
            *interference_prices = weight * *inverse;
        }
        kernel.multiply_transposed(simd, &self.interference_prices, &mut self.costs);
        for (cost, &price) in self.costs.iter_mut().zip(&data.prices) {
            *cost = *cost + price;
        }
    }

    /// A factor s ≤ 1 on all levels that raises the objective. The derivative in ln s is what the
    /// links gain over their noise, less what power costs. The ratio of the two changes no faster
    /// than s⁻², so a step by its square root cannot overshoot. `inverse` must hold G·u.
    #[inline(always)]
    fn best_scale(&self, data: &Reduced) -> f64 {
        let (cost, mut scale) = (dot(&data.prices, &self.levels), 1.0);
        for _ in 0..2 {
            let mut benefit = ZERO;
            for (&interference, &weight) in self.inverse.iter().zip(&data.link_weights) {
                benefit = benefit + weight / (interference * scale + 1.0);
            }
            let ratio = benefit.sum() / (scale * cost);
            if !(f64::MIN_POSITIVE..1.0).contains(&ratio) {
                break;
            }
            scale *= ratio.sqrt();
        }
        scale
    }

    /// The fixed-point map u ← min(1, weight/cost). It maximises a lower bound on the objective
    /// that is exact at this point, so it never goes downhill.
    #[inline(always)]
    pub(crate) fn fixed_point_step(&mut self, data: &Reduced) {
        for ((level, &cost), &weight) in self.levels.iter_mut().zip(&self.costs).zip(&data.weights)
        {
            *level = weight.if_below(cost, weight / cost, ONE);
        }
    }

    /// Over-relaxation: twice that move in ln u, since the plain one tends to fall short. The
    /// second half changes a level by a factor of at most four.
    #[inline(always)]
    pub(crate) fn over_relax(&mut self, data: &Reduced) {
        for ((level, &cost), &weight) in self.levels.iter_mut().zip(&self.costs).zip(&data.weights)
        {
            let target = weight.if_below(cost, weight / cost, ONE);
            *level = (target * (target / *level).max(Lanes::splat(0.25)).min(Lanes::splat(4.0)))
                .min(ONE);
        }
    }

    /// The objective here, less the objective at `other`. Ratios keep small differences accurate.
    #[inline(always)]
    pub(crate) fn gain_over(&self, other: &Self, data: &Reduced) -> f64 {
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
