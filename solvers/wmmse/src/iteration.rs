//! One step of WMMSE for single antennas, written in powers.
//!
//! With amplitude v = √p, channel h = √gain, signal S = gain·p and interference I (noise included),
//! the published updates of receiver, error weight and amplitude are
//!
//! ```text
//! u = h·v/(S + I)      w = 1 + SINR      v ← W·w·u·h / (W·w·u²·h² + λ)
//! ```
//!
//! where λ = a + Σ W·w·u²·G over the links that the node disturbs, raised until the node's powers
//! fit its limit. With the marginal value m = W·gain/(S + I), the last becomes
//! v ← v·m·(1 + SINR)/(m·SINR + λ).

use easyo_model::PowerProblem;

/// How a step departs from the published one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    /// A link steps as far as it would if its SINR were at most this.
    pub(crate) max_sinr: f64,
    /// No power falls under this share of its natural size, since one that underflowed to zero
    /// could never grow again.
    pub(crate) floor: f64,
}

impl Step {
    pub(crate) const TEXTBOOK: Self = Self { max_sinr: f64::INFINITY, floor: 0.0 };
}

/// The units are such that ΣW, each power limit and each noise are 1.
#[derive(Debug, Clone, Default)]
pub(crate) struct Iteration {
    nodes: Vec<Node>,
    /// Sorted by sender.
    links: Vec<Link>,
    /// Each link's interferers and their gains.
    interferers: Vec<(usize, f64)>,
}

#[derive(Debug, Clone, Copy)]
struct Node {
    max_power: f64,
    price: f64,
    total: f64,
    /// λ, before it is raised.
    cost: f64,
}

#[derive(Debug, Clone)]
struct Link {
    index: usize,
    sender: usize,
    weight: f64,
    gain: f64,
    interferers: std::ops::Range<usize>,
    power: f64,
    /// The next amplitude is numerator/(curvature + λ).
    numerator: f64,
    curvature: f64,
}

impl Iteration {
    /// Starts with each node at full power, shared equally among its links.
    pub(crate) fn start(&mut self, problem: &PowerProblem) {
        let Self { nodes, links, interferers } = self;
        let total_weight = problem.total_weight();
        nodes.clear();
        nodes.extend(problem.nodes().iter().map(|node| {
            let price = node.price * node.max_power / total_weight;
            Node { max_power: node.max_power, price, total: 0.0, cost: 0.0 }
        }));
        links.clear();
        interferers.clear();
        for (index, link) in problem.links().enumerate() {
            let scaled = |gain: f64, node: usize| gain * nodes[node].max_power / link.noise;
            let (sender, weight) = (link.from.index(), link.weight / total_weight);
            let gain = scaled(link.gain, sender);
            // Any other link can add nothing that rounding would not hide.
            if weight * gain.min(1.0) > 1e-20 {
                let first = interferers.len();
                let heard = link.interference.iter().map(|by| (by.node.index(), by.gain));
                interferers.extend(heard.map(|(node, gain)| (node, scaled(gain, node))));
                let interferers = first..interferers.len();
                let (power, numerator, curvature) = (0.0, 0.0, 0.0);
                links.push(Link {
                    index,
                    sender,
                    weight,
                    gain,
                    interferers,
                    power,
                    numerator,
                    curvature,
                });
            }
        }
        links.sort_unstable_by_key(|link| (link.sender, link.index));
        for own in links.chunk_by_mut(|a, b| a.sender == b.sender) {
            let share = (own.len() as f64).recip();
            own.iter_mut().for_each(|link| link.power = share);
            nodes[own[0].sender].total = 1.0;
        }
    }

    /// Updates all links at once.
    pub(crate) fn step(&mut self, Step { max_sinr, floor }: Step) {
        let Self { nodes, links, interferers } = self;
        nodes.iter_mut().for_each(|node| node.cost = node.price);
        for link in links.iter_mut() {
            let heard = &interferers[link.interferers.clone()];
            let interference = heard.iter().fold(1.0, |sum, by| sum + by.1 * nodes[by.0].total);
            let signal = link.gain * link.power;
            let (sinr, sensitivity) =
                (signal / interference, link.weight / (signal + interference));
            heard.iter().for_each(|by| nodes[by.0].cost += sensitivity * sinr * by.1);
            let (marginal, sinr) = (sensitivity * link.gain, sinr.min(max_sinr));
            link.numerator = link.power.sqrt() * marginal * (1.0 + sinr);
            link.curvature = marginal * sinr;
        }
        for own in links.chunk_by_mut(|a, b| a.sender == b.sender) {
            let node = &mut nodes[own[0].sender];
            let cost = cost_within_limit(own, node.cost);
            for link in own.iter_mut() {
                let least = floor * (link.weight / cost).min(link.gain.recip()).min(1.0);
                link.power = (link.numerator / (link.curvature + cost)).powi(2).max(least).min(1.0);
            }
            let total: f64 = own.iter().map(|link| link.power).sum();
            if total > 1.0 {
                own.iter_mut().for_each(|link| link.power /= total);
            }
            node.total = total.min(1.0);
        }
    }

    pub(crate) fn write(&self, powers: &mut [f64]) {
        for link in &self.links {
            powers[link.index] = link.power * self.nodes[link.sender].max_power;
        }
    }

    /// Writes the powers with each node at its limit if it is over `least_level`, and else silent.
    pub(crate) fn write_rounded(&self, least_level: f64, powers: &mut [f64]) {
        for link in &self.links {
            let Node { max_power, total, .. } = self.nodes[link.sender];
            powers[link.index] =
                if total > least_level { link.power / total * max_power } else { 0.0 };
        }
    }
}

/// The least λ from `cost` up at which a node's next powers add up to at most 1.
///
/// One over the root of their sum is concave and increasing in λ, so Newton's method on it
/// approaches the answer from below.
fn cost_within_limit(links: &[Link], cost: f64) -> f64 {
    let mut cost = links.iter().fold(cost, |cost, link| cost.max(link.numerator - link.curvature));
    for _ in 0..50 {
        let (mut total, mut slope) = (0.0, 0.0);
        for link in links {
            let inverse = (link.curvature + cost).recip();
            let power = (link.numerator * inverse).powi(2);
            (total, slope) = (total + power, slope + power * inverse);
        }
        if total.is_nan() || total <= 1.0 + 1e-12 {
            break;
        }
        cost += (total.sqrt() - 1.0) * total / slope;
    }
    cost
}
