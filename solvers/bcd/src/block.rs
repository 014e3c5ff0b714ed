//! The exact update of one node's block.

/// Newton's method doubles the correct digits, so a step this small leaves only rounding.
const STEP_TOLERANCE: f64 = 1e-7;
/// Far more steps than the method takes, in case rounding keeps it from settling.
const MAX_STEPS: usize = 40;

/// A gain below this is divided by as if it were this, so that the quotient stays finite. Beside
/// the noise, which is 1, both are negligible.
pub(crate) const MIN_GAIN: f64 = 1e-150;

/// What a node knows of its own part of the objective.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Block {
    pub(crate) weight: f64,
    pub(crate) price: f64,
    /// A level that its best level is never below.
    pub(crate) floor: f64,
}

/// A link that the node disturbs, as the node sees it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DisturbedLink {
    pub(crate) weight: f64,
    /// The noise and all other nodes' interference there, divided by this node's gain to it.
    pub(crate) background: f64,
}

impl Block {
    /// The level u in (0, 1] that maximises the objective while all other nodes hold still:
    ///
    /// ```text
    /// weight·ln u − price·u − Σ_l weight_l·ln(parity_l + u)
    /// ```
    ///
    /// Below the limit it solves weight/(price + Σ_l weight_l/(parity_l + u)) = u. The left side
    /// is concave and nearly straight, so Newton's method from `level` needs few steps, and after
    /// the first it descends to the root without overshooting.
    #[inline]
    pub(crate) fn best_level(&self, mut level: f64, disturbed: &[DisturbedLink]) -> f64 {
        for _ in 0..MAX_STEPS {
            let (mut cost, mut curvature) = (self.price, self.price);
            for link in disturbed {
                let inverse = (link.background + level).recip();
                let marginal_loss = link.weight * inverse;
                cost += marginal_loss;
                curvature += marginal_loss * (link.background * inverse);
            }
            let divisor = curvature + cost * (cost * level / self.weight - 1.0);
            let next = if divisor > 0.0 { level * (curvature / divisor) } else { 1.0 };
            let last = std::mem::replace(&mut level, next.max(self.floor).min(1.0));
            if (level - last).abs() <= STEP_TOLERANCE * last {
                break;
            }
        }
        level
    }
}

#[cfg(test)]
mod tests {
    use easyo_model::keyed_uniform;

    use super::*;

    #[test]
    fn the_update_is_exact_from_any_start() {
        for case in 0..5000 {
            let draw = |key, decades: f64| 10f64.powf(-decades * keyed_uniform(&[case, key]));
            let price = if case % 2 == 0 { 0.0 } else { 1e3 * draw(0, 9.0) };
            let block = Block { weight: draw(1, 6.0), price, floor: f64::MIN_POSITIVE };
            let disturbed: Vec<_> = (0..case % 7)
                .map(|l| DisturbedLink {
                    weight: draw(10 + l, 6.0),
                    background: 1e2 * draw(20 + l, 14.0),
                })
                .collect();

            let level = block.best_level(draw(2, 12.0), &disturbed);
            let marginal_loss: f64 =
                disturbed.iter().map(|v| v.weight / (v.background + level)).sum();
            let slope = 1.0 - (price + marginal_loss) * level / block.weight;
            assert!(slope > -1e-11 && (slope < 1e-11 || level == 1.0), "case {case}: {slope:e}");
        }
    }
}
