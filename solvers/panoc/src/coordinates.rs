//! The unknowns that PANOC sees, and the projection onto their bounds.

use easyo_model::{GapBound, Totals};
use optimization_engine::FunctionCallResult;
use optimization_engine::constraints::Constraint;

/// The least curvature assumed for a node, as a share of its weight.
const MIN_NODE_CURVATURE: f64 = 0.02;
/// The least curvature assumed for a move of all nodes together.
const MIN_COMMON_CURVATURE: f64 = 1e-7;
/// The rounding error of the cost. It is added to every node's curvature: a line search cannot see
/// a node that weighs less than this, so such a node must not take long steps.
pub(crate) const COST_ROUNDING: f64 = 1e-15;

/// Coordinates around an origin, in which the objective's curvature is near 1.
///
/// There is one unknown x_n for each sender, and a last one, t, that moves all senders that are
/// below their limits:
///
/// ```text
/// ln u_n = ln origin_n + scale_n·x_n + common_n·t ≤ 0
/// ```
///
/// Where interference is much larger than noise, that common move is by far the flattest
/// direction, and its own unknown lets PANOC take a long step along it.
#[derive(Debug, Default)]
pub(crate) struct Coordinates(pub(crate) Vec<Axis>);

/// One sender's part of [`Coordinates`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) origin: f64,
    pub(crate) scale: f64,
    pub(crate) common: f64,
    /// −ln origin: how far ln u may rise.
    headroom: f64,
}

impl Axis {
    /// ln(u/origin).
    #[inline]
    pub(crate) fn displacement(&self, x: f64, t: f64) -> f64 {
        self.scale * x + self.common * t
    }
}

impl Coordinates {
    /// Puts the origin at `levels`, where `bound` must have been taken last.
    ///
    /// In ln u, minus the Hessian is diag((price_n + interference price_n)·u_n) − Σ_l W_l·π_l·π_lᵀ,
    /// where π_la is node a's share of the noise and interference at link l.
    pub(crate) fn centre_on(&mut self, totals: &Totals, bound: &GapBound, levels: &[f64]) {
        // Until the last loop, `scale` holds the curvature and `common` is 0 or 1.
        let (axes, mut common_curvature) = (&mut self.0, 0.0);
        axes.clear();
        for ((sender, interference), &u) in totals.senders().iter().zip(bound.harms()).zip(levels) {
            let (curvature, common) = ((sender.price + interference) * u, f64::from(u < 1.0));
            common_curvature += common * curvature;
            axes.push(Axis { origin: u, scale: curvature, common, headroom: -u.ln() });
        }
        for (row, disturbance) in totals.rows().zip(bound.disturbances()) {
            let (inverse, mut common_share) = (disturbance.recip(), 0.0);
            for (&sender, gain) in row.senders.iter().zip(row.gains) {
                let axis = &mut axes[sender as usize];
                let share = gain * axis.origin * inverse;
                axis.scale -= row.weight * share * share;
                common_share += axis.common * share;
            }
            common_curvature -= row.weight * common_share * common_share;
        }
        let common_scale = common_curvature.max(MIN_COMMON_CURVATURE).sqrt().recip();
        for (axis, sender) in axes.iter_mut().zip(totals.senders()) {
            let curvature = axis.scale.max(MIN_NODE_CURVATURE * sender.weight) + COST_ROUNDING;
            (axis.scale, axis.common) = (curvature.sqrt().recip(), axis.common * common_scale);
        }
    }
}

impl Constraint for Coordinates {
    /// Given t, each x_n is simply cut off at its bound. So the nearest feasible point has the t
    /// that minimises
    ///
    /// ```text
    /// (t − t₀)² + Σ_n (excess_n(t)/scale_n)²,   excess_n(t) = max(0, ln u_n).
    /// ```
    ///
    /// Its derivative is convex and piecewise linear, so Newton's method from t₀ descends to the
    /// root, and is there once the set of nodes with an excess stops shrinking.
    fn project(&self, point: &mut [f64]) -> FunctionCallResult {
        let (t, xs) = point.split_last_mut().expect("there is always the common unknown");
        let (start, mut over_before) = (*t, usize::MAX);
        loop {
            let (mut slope, mut curvature, mut over) = (*t - start, 1.0, 0);
            for (axis, &x) in self.0.iter().zip(&*xs) {
                let excess = axis.displacement(x, *t) - axis.headroom;
                if excess > 0.0 && axis.common > 0.0 {
                    let factor = axis.common / (axis.scale * axis.scale);
                    slope += factor * excess;
                    curvature += factor * axis.common;
                    over += 1;
                }
            }
            if over == 0 || over >= over_before {
                break;
            }
            (*t, over_before) = (*t - slope / curvature, over);
        }
        for (axis, x) in self.0.iter().zip(xs) {
            if axis.displacement(*x, *t) > axis.headroom {
                *x = (axis.headroom - axis.common * *t) / axis.scale;
            }
        }
        Ok(())
    }

    fn is_convex(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use easyo_model::keyed_uniform;

    use super::*;

    /// p is the projection of z onto a convex set if and only if it is in the set and
    /// (z − p)·(q − p) ≤ 0 for every q in the set.
    #[test]
    fn the_projection_is_the_nearest_feasible_point() {
        for case in 0..200 {
            let draw = |key: u64, n: u64| keyed_uniform(&[case, key, n]);
            let axis = |n| {
                let (scale, common) = (0.1 + draw(0, n), 3.0 * draw(1, n).round());
                Axis { origin: 1.0, scale, common, headroom: draw(2, n) }
            };
            let set = Coordinates((0..5).map(axis).collect());
            let point = |key| -> Vec<_> { (0..6).map(|n| 6.0 * draw(key, n) - 2.0).collect() };
            let projected = |key| {
                let mut point = point(key);
                set.project(&mut point).unwrap();
                point
            };
            let (z, p) = (point(3), projected(3));
            for (axis, &x) in set.0.iter().zip(&p) {
                assert!(axis.displacement(x, p[5]) <= axis.headroom + 1e-12);
            }
            for q in (4..30).map(projected) {
                let angle: f64 = (0..6).map(|n| (z[n] - p[n]) * (q[n] - p[n])).sum();
                assert!(angle <= 1e-10, "case {case}: {angle}");
            }
        }
    }
}
