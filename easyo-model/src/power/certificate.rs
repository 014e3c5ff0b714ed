//! An upper bound on the high-SINR problem's optimum, which is valid whatever a solver returned.

use super::sum::Sum;
use crate::{Capacity, GlobalSearch, Goal, PowerProblem};

/// Bounds the optimum of a high-SINR problem from above. It keeps only buffers between calls.
///
/// For any shares π_l0 + Σ_a π_la = 1, Gibbs' inequality gives
///
/// ```text
/// ln(noise_l + Σ_a G_la·P_a) ≥ π_l0·ln(noise_l/π_l0) + Σ_a π_la·ln(G_la·P_a/π_la).
/// ```
///
/// Put into the objective, this leaves c_n·ln P_n − a_n·P_n for each node, with
/// c_n = w_n − Σ_l W_l·π_ln, and that has its maximum in closed form if c_n ≥ 0.
#[derive(Debug, Clone, Default)]
pub struct Certifier {
    /// P_n at the point where the shares are taken.
    totals: Vec<f64>,
    /// w_n.
    weights: Vec<f64>,
    /// Σ_l W_l·π_ln: the node's weighted share of all interference, before any scaling.
    interference_shares: Vec<f64>,
    /// The part of each node's shares that goes to the noise instead, to keep c_n ≥ 0.
    to_noise: Vec<f64>,
}

impl Certifier {
    /// A number that no feasible answer's objective exceeds, rounding included.
    ///
    /// The shares are taken at `hint`, one power for each link. The bound is valid for any
    /// hint, even a malformed one, and tight when the hint is optimal.
    ///
    /// For a Shannon problem it ignores the hint, and returns the bound that a [`GlobalSearch`]
    /// has after its first box. That bound is valid, but can be far above the optimum.
    pub fn upper_bound(&mut self, problem: &PowerProblem, hint: &[f64]) -> f64 {
        if problem.capacity() == Capacity::Shannon {
            return GlobalSearch::new(problem).map_or(f64::INFINITY, |mut search| {
                search.run(Goal::Close { gap: 0.0 }, 1);
                search.upper_bound()
            });
        }
        self.take_shares(problem, hint);
        let mut sum = Sum::default();

        for link in problem.links().filter(|link| link.weight > 0.0) {
            let disturbance = link.disturbance(&self.totals);
            let as_noise = link.interference.iter().fold(link.noise, |sum, by| {
                sum + by.gain * self.totals[by.node.index()] * self.to_noise[by.node.index()]
            });
            // With π_la = (1 − to_noise_a)·G_la·P_a/disturbance, the right side above becomes
            // ln disturbance − π_l0·ln(as_noise/noise), plus terms that go with the nodes.
            let noise_share = as_noise / disturbance;
            sum.add(link.weight * link.gain.ln());
            sum.add(link.weight * (link.weight / self.weights[link.from.index()]).ln());
            sum.add(-link.weight * disturbance.ln());
            sum.add(link.weight * noise_share * (as_noise / link.noise).ln());
        }

        for (n, node) in problem.nodes().iter().enumerate() {
            let (weight, share) = (self.weights[n], self.interference_shares[n]);
            if share > weight {
                // c_n = 0, so the node's own term is −a·P, which is at most 0.
                sum.add(weight * (self.totals[n].ln() + weight.ln() - share.ln()));
                continue;
            }
            if share > 0.0 {
                sum.add(share * self.totals[n].ln());
            }
            let slope = weight - share;
            if slope > node.price * node.max_power {
                sum.add(slope * node.max_power.ln());
                sum.add(-node.price * node.max_power);
            } else if slope > 0.0 {
                sum.add(slope * (slope.ln() - node.price.ln() - 1.0));
            }
        }

        // Each term is right to a few units in the last place, here and in the objective.
        sum.value() + 8.0 * f64::EPSILON * (sum.magnitude() + problem.total_weight())
    }

    fn take_shares(&mut self, problem: &PowerProblem, hint: &[f64]) {
        let nodes = problem.nodes();
        for buffer in
            [&mut self.totals, &mut self.weights, &mut self.interference_shares, &mut self.to_noise]
        {
            buffer.clear();
            buffer.resize(nodes.len(), 0.0);
        }
        let weighted = problem.links().enumerate().filter(|(_, link)| link.weight > 0.0);
        for (index, link) in weighted.clone() {
            let (n, power) = (link.from.index(), hint.get(index).copied().unwrap_or(0.0));
            self.weights[n] += link.weight;
            // `max` also turns NaN into 0.
            self.totals[n] = (self.totals[n] + power.max(0.0)).min(nodes[n].max_power);
        }
        for (_, link) in weighted {
            let disturbance = link.disturbance(&self.totals);
            for by in link.interference {
                let share = by.gain * self.totals[by.node.index()] / disturbance;
                self.interference_shares[by.node.index()] += link.weight * share;
            }
        }
        for (n, to_noise) in self.to_noise.iter_mut().enumerate() {
            if self.interference_shares[n] > self.weights[n] {
                *to_noise =
                    (self.interference_shares[n] - self.weights[n]) / self.interference_shares[n];
            }
        }
    }
}
