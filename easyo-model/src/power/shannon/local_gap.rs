//! How much one node can provably gain by changing its own powers.

use super::point::{Point, refill};
use super::scaled::Scaled;
use super::water::{self, Channel};
use crate::{Infeasible, PowerProblem};

/// Near a local optimum, a response's true gain is at most this many times its gain under the
/// tangents: the curvature that they leave out is then less than that of the node's own terms.
const TANGENT_FACTOR: f64 = 2.0;

/// A smaller relative change of a node's total power follows the tangents to about 1e-12.
const SMALL_MOVE: f64 = 1e-6;

/// Measures how far powers are from a stationary point under Shannon capacity. It keeps only buffers
/// between calls.
///
/// Hold the powers of all nodes but one. That node's own terms are concave in its powers. The
/// capacity of a link that it disturbs is convex in the interference, so it lies above its
/// tangent. Putting the tangents in place of those capacities gives a concave function that equals
/// the objective at the given powers and is nowhere above it. The powers that maximise it are the
/// node's *response*, and what they gain in it is a proved improvement.
///
/// The tangent of a link that is drowned in interference is almost flat, and can hide a large gain.
/// So the node is credited with half of its response's true gain, if that is more. The *local gap*
/// is the largest credit of any node, divided by ΣW.
///
/// It is zero exactly where no node has an uphill direction. That does not rule out a gain from a
/// larger move, such as falling silent, or from moving several nodes together.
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
    /// Finds the powers, and returns the gain that they are credited with, which is never above
    /// their true gain. `point` must have been evaluated.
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
        let own_gain =
            point.own_value_with(problem, node, &self.powers) - point.own_value(problem, node);
        if (total - now).abs() <= SMALL_MOVE * now {
            return own_gain - loss;
        }
        let true_gain = own_gain - true_loss(problem, point, node, total - now);
        (own_gain - loss).max(true_gain / TANGENT_FACTOR)
    }
}

/// What the links that `node` disturbs lose if its total power rises by `rise`, rounded up.
fn true_loss(problem: &Scaled, point: &Point, node: usize, rise: f64) -> f64 {
    let losses = problem.victims.line(node).iter().map(|&(l, gain)| {
        let link = &problem.links[l];
        // Taking away a loud interferer cancels most digits, and must not seem to leave too little.
        let interference = point.interference[l] * (1.0 + problem.rounding()) + gain * rise;
        link.value(point.capacities[l]) - link.value(link.capacity(point.powers[l], interference))
    });
    losses.sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Capacity, Interferer, NodeId, PowerLink, PowerNode};

    /// Two pairs with these weights and gains, of which each hears the other with `cross`.
    fn pairs(weights: [f64; 2], gains: [f64; 2], cross: f64) -> PowerProblem {
        let heard = [1, 0].map(|from| [Interferer::new(NodeId::new(from), cross)]);
        let link = |n: usize| PowerLink::new(NodeId::new(n), weights[n], gains[n], 1.0, &heard[n]);
        let nodes = vec![PowerNode::new(1.0, 0.0); 2];
        PowerProblem::with_capacity(Capacity::Shannon, nodes, [link(0), link(1)]).unwrap()
    }

    #[test]
    fn a_useless_sender_that_drowns_a_link_is_seen() {
        // Under the tangents its silence gains only 1e-7.
        let problem = pairs([1.0, 1.0], [1.0, 100.0], 1e9);
        let gain = problem.objective(&[0.0, 1.0]).unwrap() - problem.objective(&[1.0; 2]).unwrap();
        let gap = LocalGap::default().at(&problem, &[1.0; 2]).unwrap();
        assert!((0.499..=0.5).contains(&(gap / problem.gap(gain, 0.0))), "{gap}");
    }

    #[test]
    fn a_stationary_point_passes_though_silence_would_gain() {
        let problem = pairs([1.0, 1.0], [1e3, 1e3], 1e3);
        assert!(
            problem.objective(&[0.0, 1.0]).unwrap() > problem.objective(&[1.0; 2]).unwrap() + 5.0
        );
        assert!(LocalGap::default().at(&problem, &[1.0; 2]).unwrap() < 1e-15);
    }
}
