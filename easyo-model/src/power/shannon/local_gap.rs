//! How much one node can provably gain by changing its own powers.

use super::point::{Point, refill};
use super::scaled::Scaled;
use super::water::{self, Channel};
use crate::{Infeasible, PowerProblem};

/// Measures how far powers are from a local optimum under Shannon capacity. It keeps only buffers
/// between calls.
///
/// Hold the powers of all nodes but one. That node's own terms are concave in its powers. The
/// capacity of a link that it disturbs is convex in the interference, so it lies above its
/// tangent. Putting the tangents in place of those capacities gives a concave function that equals
/// the objective at the given powers and is nowhere above it. What the node gains by maximising
/// that function is a proved improvement. The *local gap* is the largest such gain over the nodes,
/// divided by ΣW.
///
/// ```
/// use easyo_model::*;
///
/// // The best power for 2·ln(1 + p) − p is 1.
/// let link = PowerLink::new(NodeId::new(0), 2.0, 1.0, 1.0, &[]);
/// let nodes = vec![PowerNode::new(5.0, 1.0)];
/// let problem = PowerProblem::with_capacity(Capacity::Shannon, nodes, [link])?;
///
/// let mut local_gap = LocalGap::default();
/// assert!(local_gap.at(&problem, &[1.0])? < 1e-15);
/// assert!(local_gap.at(&problem, &[0.0])? > 0.19);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct LocalGap {
    scaled: Scaled,
    point: Point,
    response: Response,
}

impl LocalGap {
    /// The local gap of feasible `powers`, which is never negative. It uses Shannon capacity,
    /// whichever capacity the problem has.
    pub fn at(&mut self, problem: &PowerProblem, powers: &[f64]) -> Result<f64, Infeasible> {
        let Self { scaled, point, response } = self;
        scaled.load(problem);
        point.silence(scaled);
        problem.add_up_within_limits(powers, &mut point.totals)?;
        for (total, &max_power) in point.totals.iter_mut().zip(&scaled.max_powers) {
            *total = if max_power > 0.0 { *total / max_power } else { 0.0 };
        }
        for (power, link) in point.powers.iter_mut().zip(&scaled.links) {
            *power = powers[link.index] / scaled.max_powers[link.sender];
        }
        point.evaluate(scaled);
        let gains = (0..scaled.node_count()).map(|node| response.find(scaled, point, node));
        Ok(gains.fold(0.0, f64::max))
    }
}

/// One node's best powers under the concave function of [`LocalGap`].
#[derive(Debug, Clone, Default)]
pub(super) struct Response {
    /// For each of the node's links.
    pub(super) powers: Vec<f64>,
    channels: Vec<Channel>,
    /// For each disturbed link: the node's total above which the link's tangent is under its rate
    /// limit, and what each further unit of power then costs the link.
    kinks: Vec<(f64, f64)>,
}

impl Response {
    /// Finds the powers, and returns their gain. `point` must have been evaluated.
    pub(super) fn find(&mut self, problem: &Scaled, point: &Point, node: usize) -> f64 {
        let (own, now) = (problem.links_of(node), point.totals[node]);
        if own.is_empty() && now == 0.0 {
            self.powers.clear();
            return 0.0;
        }
        self.channels.clear();
        let channel = |l: usize| Channel::new(&problem.links[l], point.interference[l]);
        self.channels.extend(own.clone().map(channel));
        refill(&mut self.powers, own.len(), 0.0);

        self.kinks.clear();
        let mut steady_slope = 0.0;
        for &(l, gain) in problem.victims.line(node) {
            let (link, power, interference) =
                (&problem.links[l], point.powers[l], point.interference[l]);
            let slope = power / (power + link.inverse_gain * interference) * (gain / interference);
            let excess = point.capacities[l] - link.max_rate;
            if excess + slope * now <= 0.0 {
                steady_slope += link.weight * slope;
            } else if slope > 0.0 {
                self.kinks.push((now + excess / slope, link.weight * slope));
            }
        }
        self.kinks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        // The cost of power rises at each kink. Stop in the first piece that holds the demand.
        let (mut cost, mut start, mut end) = (problem.prices[node] + steady_slope, 0.0, 1.0);
        for &(kink, slope) in self.kinks.iter().take_while(|kink| kink.0 < 1.0) {
            if water::demand(&self.channels, cost.recip()) <= kink {
                end = kink;
                break;
            }
            (cost, start) = (cost + slope, kink.max(0.0));
        }
        let (_, total) = water::fill(&self.channels, cost.recip(), (start, end), &mut self.powers);

        let past = |total: f64, kink: f64| (total - kink).max(0.0);
        let losses =
            self.kinks.iter().map(|&(kink, slope)| slope * (past(total, kink) - past(now, kink)));
        let loss = steady_slope * (total - now) + losses.sum::<f64>();
        point.own_value_with(problem, node, &self.powers) - point.own_value(problem, node) - loss
    }
}
