//! The power problem: its nodes and links, and how they are stored.

mod build;
mod evaluate;
#[cfg(test)]
mod tests;
mod warnings;

use std::sync::Arc;

pub use build::ProblemBuilder;
pub use evaluate::Infeasible;

use crate::{Capacity, NodeId, Objective};

/// The share of the SINR for its least rate that a link may lack, so that rounding fails no answer.
const SINR_SLACK: f64 = 1e-9;

/// A node of the power problem.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PowerNode {
    /// Pmax: the limit on the sum of its links' powers.
    pub max_power: f64,
    /// a: what one unit of power costs it.
    pub price: f64,
    /// Whether the sum of its links' powers must be either 0 or Pmax.
    pub on_off: bool,
}

impl PowerNode {
    /// A node with this power limit and this price of energy.
    #[inline]
    pub fn new(max_power: f64, price: f64) -> Self {
        Self { max_power, price, on_off: false }
    }

    /// The same node, which if `on_off` is either silent or at full power.
    #[inline]
    #[must_use]
    pub fn with_on_off(self, on_off: bool) -> Self {
        Self { on_off, ..self }
    }
}

/// A node whose total power disturbs a link.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Interferer {
    /// The node.
    pub node: NodeId,
    /// G: the gain from it to the link's receiver.
    pub gain: f64,
}

impl Interferer {
    /// Interference from `node` through `gain`.
    #[inline]
    pub fn new(node: NodeId, gain: f64) -> Self {
        Self { node, gain }
    }
}

/// A link of the power problem.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PowerLink<'a> {
    /// The sender.
    pub from: NodeId,
    /// W. A link without weight adds nothing, and needs power only for its `min_rate`.
    pub weight: f64,
    /// The gain to the receiver, K included.
    pub gain: f64,
    /// The noise at the receiver.
    pub noise: f64,
    /// Who disturbs it: other nodes than the sender, each at most once.
    pub interference: &'a [Interferer],
    /// X: the most that its rate counts for under Shannon capacity. Infinite if there is no limit.
    pub max_rate: f64,
    /// The rate that it must reach, in nats. It is 0 if there is none.
    pub min_rate: f64,
    /// The gain through which its own power disturbs it. It is usually 0.
    pub self_gain: f64,
}

impl<'a> PowerLink<'a> {
    /// A link with these values, to pass to [`PowerProblem::new`].
    #[inline]
    pub fn new(
        from: NodeId,
        weight: f64,
        gain: f64,
        noise: f64,
        interference: &'a [Interferer],
    ) -> Self {
        let max_rate = f64::INFINITY;
        Self { from, weight, gain, noise, interference, max_rate, min_rate: 0.0, self_gain: 0.0 }
    }

    /// The same link with a limit on its rate. A high-SINR problem ignores it.
    #[inline]
    #[must_use]
    pub fn with_max_rate(self, max_rate: f64) -> Self {
        Self { max_rate, ..self }
    }

    /// The same link with a rate that it must reach. It needs Shannon capacity.
    #[inline]
    #[must_use]
    pub fn with_min_rate(self, min_rate: f64) -> Self {
        Self { min_rate, ..self }
    }

    /// The same link with self-interference. It needs Shannon capacity.
    #[inline]
    #[must_use]
    pub fn with_self_gain(self, self_gain: f64) -> Self {
        Self { self_gain, ..self }
    }

    /// The lowest SINR that counts as reaching `min_rate`: one part in 10⁹ under the exact one.
    #[inline]
    pub fn least_sinr(&self) -> f64 {
        self.min_rate.exp_m1() * (1.0 - SINR_SLACK)
    }

    /// The SINR at its own `power`, given each node's total power.
    #[inline]
    pub(crate) fn sinr(&self, power: f64, totals: &[f64]) -> f64 {
        self.gain * power / (self.disturbance(totals) + self.self_gain * power)
    }

    /// Noise plus the other nodes' interference at the receiver, given each node's total power.
    #[inline]
    pub(crate) fn disturbance(&self, totals: &[f64]) -> f64 {
        let heard = self.interference.iter().map(|by| by.gain * totals[by.node.index()]);
        heard.fold(self.noise, |sum, term| sum + term)
    }
}

/// The power step of one slot. Under high-SINR capacity it is the paper's P3:
///
/// ```text
/// maximise   Σ_l W_l·ln(gain_l·p_l / (noise_l + Σ_a G_la·P_a)) − Σ_n a_n·P_n
/// subject to P_n = Σ p_l over n's links ≤ Pmax_n,   p ≥ 0
/// ```
///
/// Under Shannon capacity a link's term is W_l·min(X_l, ln(1 + the same ratio)). Such a problem
/// may also have another [`Objective`], least rates, self-interference and on/off nodes.
///
/// Clones share the interference gains, which are most of a large problem.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct PowerProblem {
    capacity: Capacity,
    objective: Objective,
    uses: Uses,
    nodes: Vec<PowerNode>,
    links: Vec<StoredLink>,
    interferers: Arc<Vec<Interferer>>,
}

/// What any of the nodes and links use. It is kept, since the closed loop asks in every slot.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Uses {
    min_rate: bool,
    self_gain: bool,
    on_off: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct StoredLink {
    from: NodeId,
    weight: f64,
    gain: f64,
    noise: f64,
    max_rate: f64,
    min_rate: f64,
    self_gain: f64,
    interferers: (usize, usize),
}

impl PowerProblem {
    /// The length of all links' interference together.
    pub(crate) fn interferer_count(&self) -> usize {
        self.interferers.len()
    }

    /// The formula for its links' rates.
    #[inline]
    pub fn capacity(&self) -> Capacity {
        self.capacity
    }

    /// What it maximises.
    #[inline]
    pub fn objective_kind(&self) -> Objective {
        self.objective
    }

    /// Whether any link has a least rate.
    #[inline]
    pub fn has_min_rates(&self) -> bool {
        self.uses.min_rate
    }

    /// Whether any link disturbs itself.
    #[inline]
    pub fn has_self_gains(&self) -> bool {
        self.uses.self_gain
    }

    /// Whether any node must be either silent or at full power.
    #[inline]
    pub fn has_on_off(&self) -> bool {
        self.uses.on_off
    }

    /// Whether it is a sum rate with no least rate, no self-interference and no on/off node.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.objective == Objective::SumRate && self.uses == Uses::default()
    }

    /// P3 on the same data: the [plain](Self::is_plain) problem under high-SINR capacity, with no
    /// limits on rates.
    pub fn high_sinr(&self) -> Self {
        let mut problem = self.without_rate_limits();
        problem.capacity = Capacity::HighSinr;
        problem.objective = Objective::SumRate;
        problem.uses = Uses::default();
        problem.nodes.iter_mut().for_each(|node| node.on_off = false);
        for link in &mut problem.links {
            link.min_rate = 0.0;
            link.self_gain = 0.0;
        }
        problem
    }

    /// The same problem with no limit on any link's rate.
    #[doc(hidden)]
    pub fn without_rate_limits(&self) -> Self {
        let mut problem = self.clone();
        problem.links.iter_mut().for_each(|link| link.max_rate = f64::INFINITY);
        problem
    }

    /// The sum rate on the same data, with each price times `factor`.
    pub(super) fn sum_rate_with_prices_times(&self, factor: f64) -> Self {
        let mut problem = Self { objective: Objective::SumRate, ..self.clone() };
        problem.nodes.iter_mut().for_each(|node| node.price *= factor);
        problem
    }

    /// The same problem with other weights, of which none may be negative.
    pub(super) fn with_weights(mut self, weights: &[f64]) -> Self {
        self.links.iter_mut().zip(weights).for_each(|(link, &weight)| link.weight = weight);
        self
    }

    /// The nodes, indexed by [`NodeId::index`].
    #[inline]
    pub fn nodes(&self) -> &[PowerNode] {
        &self.nodes
    }

    /// The links, in the order of an answer's powers.
    #[inline]
    pub fn links(&self) -> impl ExactSizeIterator<Item = PowerLink<'_>> + Clone {
        self.links.iter().map(|link| self.view(link))
    }

    /// The link at `index` among [`links`](Self::links). It panics if there is none.
    #[inline]
    pub fn link(&self, index: usize) -> PowerLink<'_> {
        self.view(&self.links[index])
    }

    #[inline]
    fn view(&self, link: &StoredLink) -> PowerLink<'_> {
        let interference = &self.interferers[link.interferers.0..link.interferers.1];
        PowerLink::new(link.from, link.weight, link.gain, link.noise, interference)
            .with_max_rate(link.max_rate)
            .with_min_rate(link.min_rate)
            .with_self_gain(link.self_gain)
    }

    /// ΣW, the sum of the links' weights.
    #[inline]
    pub fn total_weight(&self) -> f64 {
        self.links.iter().map(|link| link.weight).sum()
    }

    /// Whether one sender disturbs another. If not, the optimum has a closed form.
    pub fn is_coupled(&self) -> bool {
        let mut sends = vec![false; self.nodes.len()];
        let weighted = self.links().filter(|link| link.weight > 0.0);
        weighted.clone().for_each(|link| sends[link.from.index()] = true);
        weighted
            .flat_map(|link| link.interference)
            .any(|by| by.gain > 0.0 && sends[by.node.index()])
    }
}
