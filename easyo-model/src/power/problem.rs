//! The power problem and its objective.

use super::sum::Sum;
use crate::error::{ModelError, Place};
use crate::{Capacity, NodeId};

/// The largest value, and the largest ratio of interference to noise, that a problem may hold.
const LARGEST: f64 = 1e100;

/// A node of the power problem.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PowerNode {
    /// Pmax: the limit on the sum of its links' powers.
    pub max_power: f64,
    /// a: what one unit of power costs it.
    pub price: f64,
}

impl PowerNode {
    /// A node with this power limit and this price of energy.
    #[inline]
    pub fn new(max_power: f64, price: f64) -> Self {
        Self { max_power, price }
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
    /// W. A link without weight gets no power and adds nothing.
    pub weight: f64,
    /// The gain to the receiver, K included.
    pub gain: f64,
    /// The noise at the receiver.
    pub noise: f64,
    /// Who disturbs it: other nodes than the sender, each at most once.
    pub interference: &'a [Interferer],
    /// X: the most that its rate counts for under Shannon capacity. Infinite if there is no limit.
    pub max_rate: f64,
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
        Self { from, weight, gain, noise, interference, max_rate: f64::INFINITY }
    }

    /// The same link with a limit on its rate. A high-SINR problem ignores it.
    #[inline]
    #[must_use]
    pub fn with_max_rate(self, max_rate: f64) -> Self {
        Self { max_rate, ..self }
    }

    /// Noise plus interference at the receiver, given each node's total power.
    #[inline]
    pub(crate) fn disturbance(&self, totals: &[f64]) -> f64 {
        let heard = self.interference.iter().map(|by| by.gain * totals[by.node.index()]);
        heard.fold(self.noise, |sum, term| sum + term)
    }
}

/// Why a list of powers is not feasible for a problem.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages name every field")]
pub enum Infeasible {
    /// There is not one power for each link.
    #[error("{found} powers for {expected} links")]
    Length { expected: usize, found: usize },
    /// A power is negative, infinite or NaN.
    #[error("link {link} has power {power}")]
    Power { link: usize, power: f64 },
    /// A node's powers add up to more than its limit, beyond one part in 10¹².
    #[error("node {node} sends with power {total}, over its limit of {limit}")]
    OverLimit { node: usize, total: f64, limit: f64 },
}

/// The power step of one slot. Under high-SINR capacity it is the paper's P3:
///
/// ```text
/// maximise   Σ_l W_l·ln(gain_l·p_l / (noise_l + Σ_a G_la·P_a)) − Σ_n a_n·P_n
/// subject to P_n = Σ p_l over n's links ≤ Pmax_n,   p ≥ 0
/// ```
///
/// Under Shannon capacity a link's term is W_l·min(X_l, ln(1 + the same ratio)).
#[derive(Debug, Clone, Default, PartialEq)]
pub struct PowerProblem {
    capacity: Capacity,
    nodes: Vec<PowerNode>,
    links: Vec<StoredLink>,
    interferers: Vec<Interferer>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct StoredLink {
    from: NodeId,
    weight: f64,
    gain: f64,
    noise: f64,
    max_rate: f64,
    interferers: (usize, usize),
}

impl PowerProblem {
    /// A high-SINR problem. It checks every value and index. A link whose gain or power limit is
    /// zero loses its weight.
    pub fn new<'a>(
        nodes: Vec<PowerNode>,
        links: impl IntoIterator<Item = PowerLink<'a>>,
    ) -> Result<Self, ModelError> {
        Self::with_capacity(Capacity::HighSinr, nodes, links)
    }

    /// As [`new`](Self::new), under either capacity.
    pub fn with_capacity<'a>(
        capacity: Capacity,
        nodes: Vec<PowerNode>,
        links: impl IntoIterator<Item = PowerLink<'a>>,
    ) -> Result<Self, ModelError> {
        for (index, node) in nodes.iter().enumerate() {
            let place = Place::Node(index);
            zero_or_in_range(place, "max_power", node.max_power)?;
            place.within("price", node.price, 0.0, LARGEST / node.max_power.max(1.0))?;
        }
        let mut last_disturbed = vec![usize::MAX; nodes.len()];
        let mut problem = Self { capacity, nodes, ..Self::default() };
        for (index, mut link) in links.into_iter().enumerate() {
            problem.validate(index, &link, &mut last_disturbed)?;
            if link.gain == 0.0 || problem.nodes[link.from.index()].max_power == 0.0 {
                link.weight = 0.0;
            }
            if capacity == Capacity::HighSinr {
                link.max_rate = f64::INFINITY;
            }
            problem.push(link);
        }
        Ok(problem)
    }

    fn validate(
        &self,
        index: usize,
        link: &PowerLink,
        last_disturbed: &mut [usize],
    ) -> Result<(), ModelError> {
        let (place, count) = (Place::Link(index), self.nodes.len());
        let node = |key, id: NodeId| {
            let id = id.index();
            let cause = || format!("node {id} is out of range: there are {count}, numbered from 0");
            self.nodes.get(id).ok_or_else(|| place.error(key, cause()))
        };
        let sender = node("from", link.from)?;
        zero_or_in_range(place, "weight", link.weight)?;
        place.within("gain", link.gain, 0.0, f64::MAX)?;
        place.within("noise", link.noise, 1e-150, 1e150)?;
        if self.capacity == Capacity::Shannon && link.gain * sender.max_power > LARGEST * link.noise
        {
            let cause = "at full power the signal is over 1e100 times as loud as the noise";
            return Err(place.error("gain", cause));
        }
        if link.max_rate != f64::INFINITY {
            zero_or_in_range(place, "max_rate", link.max_rate)?;
        }
        for by in link.interference {
            let (limit, id) = (node("interference", by.node)?.max_power, by.node.index());
            place.within("interference", by.gain, 0.0, 1e150)?;
            let fault = if by.node == link.from {
                "is the link's own sender"
            } else if std::mem::replace(&mut last_disturbed[id], index) == index {
                "is listed twice"
            } else if by.gain * limit > LARGEST * link.noise {
                "can be over 1e100 times as loud as the noise"
            } else {
                continue;
            };
            return Err(place.error("interference", format!("node {id} {fault}")));
        }
        Ok(())
    }

    /// Empties the problem and gives it new nodes, keeping its memory.
    pub(crate) fn restart(&mut self, capacity: Capacity, nodes: impl Iterator<Item = PowerNode>) {
        self.capacity = capacity;
        self.nodes.clear();
        self.nodes.extend(nodes);
        self.links.clear();
        self.interferers.clear();
    }

    /// Adds a link that is known to be valid.
    #[inline(always)]
    pub(crate) fn push(&mut self, link: PowerLink) {
        let PowerLink { from, weight, gain, noise, interference, max_rate } = link;
        let interferers = (self.interferers.len(), self.interferers.len() + interference.len());
        self.interferers.extend_from_slice(interference);
        self.links.push(StoredLink { from, weight, gain, noise, max_rate, interferers });
    }

    /// The interference of one link after another.
    pub(crate) fn interferers_mut(&mut self) -> &mut [Interferer] {
        &mut self.interferers
    }

    /// The length of all links' interference together.
    pub(crate) fn interferer_count(&self) -> usize {
        self.interferers.len()
    }

    /// The formula for its links' rates.
    #[inline]
    pub fn capacity(&self) -> Capacity {
        self.capacity
    }

    /// P3 on the same data: the problem under high-SINR capacity, with no limits on rates.
    pub fn high_sinr(&self) -> Self {
        Self { capacity: Capacity::HighSinr, ..self.without_rate_limits() }
    }

    /// The same problem with no limit on any link's rate.
    #[doc(hidden)]
    pub fn without_rate_limits(&self) -> Self {
        let mut problem = self.clone();
        problem.links.iter_mut().for_each(|link| link.max_rate = f64::INFINITY);
        problem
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
    }

    /// ΣW, the unit in which gaps are measured.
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

    /// The objective of feasible `powers`. Under high-SINR capacity it is −∞ if a link with
    /// weight has no power.
    pub fn objective(&self, powers: &[f64]) -> Result<f64, Infeasible> {
        let mut totals = Vec::new();
        self.add_up_within_limits(powers, &mut totals)?;
        let mut sum = Sum::default();
        for (node, &total) in self.nodes.iter().zip(&totals) {
            sum.add(-node.price * total);
        }
        for (link, &power) in self.links().zip(powers).filter(|(link, _)| link.weight > 0.0) {
            if self.capacity == Capacity::Shannon {
                let sinr = link.gain * power / link.disturbance(&totals);
                sum.add(link.weight * sinr.ln_1p().min(link.max_rate));
                continue;
            }
            if power == 0.0 {
                return Ok(f64::NEG_INFINITY);
            }
            sum.add(link.weight * (link.gain.ln() + power.ln() - link.disturbance(&totals).ln()));
        }
        Ok(sum.value())
    }

    /// (optimum − objective)/ΣW, or 0 when no link has weight. Pass an upper bound from a
    /// [`Certifier`](crate::Certifier) as the optimum, and the result is never below the true gap.
    pub fn gap(&self, optimum: f64, objective: f64) -> f64 {
        let weight = self.total_weight();
        if weight > 0.0 { (optimum - objective) / weight } else { 0.0 }
    }

    /// Sets `totals` to each node's total power, if `powers` are feasible.
    pub(super) fn add_up_within_limits(
        &self,
        powers: &[f64],
        totals: &mut Vec<f64>,
    ) -> Result<(), Infeasible> {
        self.add_up(powers, totals)?;
        for (index, (node, &total)) in self.nodes.iter().zip(&*totals).enumerate() {
            if total > node.max_power * (1.0 + 1e-12) {
                return Err(Infeasible::OverLimit { node: index, total, limit: node.max_power });
            }
        }
        Ok(())
    }

    /// Sets `totals` to each node's total power, if `powers` are non-negative numbers.
    pub(crate) fn add_up(&self, powers: &[f64], totals: &mut Vec<f64>) -> Result<(), Infeasible> {
        if powers.len() != self.links.len() {
            return Err(Infeasible::Length { expected: self.links.len(), found: powers.len() });
        }
        totals.clear();
        totals.resize(self.nodes.len(), 0.0);
        let totals = &mut totals[..];
        for (index, (link, &power)) in self.links.iter().zip(powers).enumerate() {
            if !(0.0..=f64::MAX).contains(&power) {
                return Err(Infeasible::Power { link: index, power });
            }
            totals[link.from.index()] += power;
        }
        Ok(())
    }
}

fn zero_or_in_range(place: Place, key: &'static str, value: f64) -> Result<(), ModelError> {
    place.within(key, value, if value > 0.0 { 1.0 / LARGEST } else { 0.0 }, LARGEST)
}
