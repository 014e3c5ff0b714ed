//! What an iterative backend needs around its method: where to start, and when to stop.

use crate::Totals;

/// A stopping rule for the high-SINR problem: a bound on the gap of any levels, which costs about
/// as much as a gradient. Unlike a test on the step length, it cannot mistake slow progress for
/// convergence.
///
/// The interference term of [`Totals`] is convex in ln u, so it lies above its tangent. Let the
/// *interference price* h_n = Σ_l weight_l·gain_ln/disturbance_l be what the other links lose for
/// a unit of sender n's level, and c_n = weight_n − h_n·u_n. Then
///
/// ```text
/// gap(u) ≤ Σ_n max over v in [floor_n, 1] of c_n·ln(v/u_n) − price_n·(v − u_n).
/// ```
///
/// The bound is zero at the optimum. The harness does not use it to judge answers.
#[derive(Debug, Clone, Default)]
pub struct GapBound {
    floors: Vec<f64>,
    interference_prices: Vec<f64>,
    disturbances: Vec<f64>,
}

impl GapBound {
    /// Prepares for the problem in `totals`.
    pub fn load(&mut self, totals: &Totals) {
        // A sender's interference price is highest when all are silent.
        self.floors.clear();
        self.floors.resize(totals.senders().len(), 0.0);
        for row in totals.rows() {
            for (&sender, gain) in row.senders.iter().zip(row.gains) {
                self.floors[sender as usize] += row.weight * gain;
            }
        }
        for (floor, sender) in self.floors.iter_mut().zip(totals.senders()) {
            *floor = (sender.weight / (sender.price + *floor)).clamp(f64::MIN_POSITIVE, 1.0);
        }
    }

    /// For each sender, a positive level that its optimum is never below.
    #[inline]
    pub fn floors(&self) -> &[f64] {
        &self.floors
    }

    /// A number that the gap of `levels`, each in (0, 1], does not exceed, but for rounding.
    pub fn at(&mut self, totals: &Totals, levels: &[f64]) -> f64 {
        self.interference_prices.clear();
        self.interference_prices.resize(levels.len(), 0.0);
        self.disturbances.clear();
        for row in totals.rows() {
            let disturbance = row.disturbance(levels);
            let sensitivity = row.weight / disturbance;
            self.disturbances.push(disturbance);
            for (&sender, gain) in row.senders.iter().zip(row.gains) {
                self.interference_prices[sender as usize] += sensitivity * gain;
            }
        }
        let gains = totals.senders().iter().zip(levels).enumerate().map(|(n, (sender, u))| {
            let slope = sender.weight - self.interference_prices[n] * u;
            // `max` also takes care of 0/0.
            let best = (slope / sender.price).max(self.floors[n]).min(1.0);
            slope * (best / u).ln() - sender.price * (best - u)
        });
        gains.sum()
    }

    /// Moves `levels` by one step of the fixed point u_n ← weight_n/(price_n + h_n), which
    /// never lowers the objective. Returns the bound for the levels as they were before.
    pub fn step(&mut self, totals: &Totals, levels: &mut [f64]) -> f64 {
        let gap = self.at(totals, levels);
        for (n, (sender, level)) in totals.senders().iter().zip(levels).enumerate() {
            *level = (sender.weight / (sender.price + self.interference_prices[n]))
                .clamp(self.floors[n], 1.0);
        }
        gap
    }

    /// Each sender's interference price h_n at the levels last given to [`at`](Self::at). The
    /// objective's derivative by ln u_n is weight_n − (price_n + h_n)·u_n.
    #[inline]
    pub fn harms(&self) -> &[f64] {
        &self.interference_prices
    }

    /// Each row's noise plus interference at the levels last given to [`at`](Self::at).
    #[inline]
    pub fn disturbances(&self) -> &[f64] {
        &self.disturbances
    }
}

/// Each node's last level, kept from one problem to the next, whatever their sizes.
#[derive(Debug, Clone, Default)]
pub struct WarmStart(Vec<f64>);

impl WarmStart {
    /// Sets `levels` to each sender's last level, moved into the range where its optimum lies:
    /// from its floor in `bound` to its best level if it disturbed nobody. A new sender starts at
    /// the top.
    pub fn recall(&self, totals: &Totals, bound: &GapBound, levels: &mut Vec<f64>) {
        levels.clear();
        levels.extend(totals.senders().iter().zip(bound.floors()).map(|(sender, &floor)| {
            let last = self.0.get(sender.node.index()).copied().unwrap_or(1.0);
            last.min(sender.selfish_level()).max(floor)
        }));
    }

    /// Remembers `levels` for the next problem.
    pub fn keep(&mut self, totals: &Totals, levels: &[f64]) {
        for (sender, &level) in totals.senders().iter().zip(levels) {
            let node = sender.node.index();
            self.0.resize(self.0.len().max(node + 1), 1.0);
            self.0[node] = level;
        }
    }

    /// Forgets every level.
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Interferer, NodeId, PowerLink, PowerNode, PowerProblem, keyed_uniform};

    /// Node 1 disturbs node 0. The optimum is at levels 1/2 and 1/30.
    fn pair() -> (Totals, GapBound) {
        let (a, b) = (NodeId::new(0), NodeId::new(1));
        let heard = [Interferer::new(b, 10.0)];
        let links =
            [PowerLink::new(a, 4.0, 1.0, 1.0, &heard), PowerLink::new(b, 1.0, 1.0, 1.0, &[])];
        let nodes = vec![PowerNode::new(1.0, 8.0), PowerNode::new(1.0, 0.0)];
        let (mut totals, mut bound) = (Totals::default(), GapBound::default());
        totals.load(&PowerProblem::new(nodes, links).unwrap());
        bound.load(&totals);
        (totals, bound)
    }

    #[test]
    fn the_bound_is_zero_at_the_optimum_and_never_below_the_gap() {
        let (totals, mut bound) = pair();
        let optimum = [0.5, 1.0 / 30.0];
        assert!(bound.at(&totals, &optimum).abs() < 1e-15);
        for draw in 0..1000 {
            let levels = [0, 1].map(|n| (-8.0 * keyed_uniform(&[draw, n])).exp());
            let gap = totals.value(&optimum) - totals.value(&levels);
            assert!(bound.at(&totals, &levels) >= gap - 1e-14, "at {levels:?}");
        }
    }

    #[test]
    fn a_warm_start_stays_where_the_optimum_can_be() {
        let (totals, bound) = pair();
        let (mut warm, mut levels) = (WarmStart::default(), Vec::new());
        warm.keep(&totals, &[0.9, 1e-9]);
        warm.recall(&totals, &bound, &mut levels);
        assert_eq!(levels, [0.5, 0.025]);
        warm.clear();
        warm.recall(&totals, &bound, &mut levels);
        assert_eq!(levels, [0.5, 1.0]);
    }
}
