//! The Lagrangian dual function: the upper bound that any prices give.
//!
//! Put a price on each node's energy (μ) and power limit (ν) and on each link's capacity (λ). Every
//! policy keeps within those three on average, so its objective is at most
//!
//! ```text
//!   Σ flows  max over r of  w1·U(r) − (μ·PS + the cheapest route at λ + μ·PR for each hop)·r
//! + Σ links  the mean over fades of  max over p of  λ·rate(fade, p) − (μ + ν)·p
//! + Σ nodes  μ·harvest + ν·Pmax + the mean over prices of  max over g of  μ·g − (1 − w1)·w2·price(g)·g
//! ```

use easyo_model::{FlowId, IdVec, LinkId, NodeId, System};

use super::link::{LinkCurve, Sending};
use super::purchase::{self, Purchase};
use super::routes::{Adjacency, Search};
use super::statistics::Statistics;

/// The Lagrange multipliers: non-negative prices, in units of the objective.
#[derive(Clone)]
pub(super) struct Prices {
    /// μ.
    pub(super) energy: IdVec<NodeId, f64>,
    /// ν.
    pub(super) power: IdVec<NodeId, f64>,
    /// λ.
    pub(super) capacity: IdVec<LinkId, f64>,
}

impl Prices {
    /// The point that lies `share` of the way from these prices to `other`.
    pub(super) fn toward(&self, other: &Self, share: f64) -> Self {
        let mean = |a: &[f64], b: &[f64]| -> Vec<f64> {
            a.iter().zip(b).map(|(a, b)| (1.0 - share) * a + share * b).collect()
        };
        Self {
            energy: mean(&self.energy, &other.energy).into(),
            power: mean(&self.power, &other.power).into(),
            capacity: mean(&self.capacity, &other.capacity).into(),
        }
    }
}

/// The dual function at some prices, with the choices that maximise each of its terms.
pub(super) struct Evaluation {
    /// Without [`Dual::constant`].
    pub(super) bound: f64,
    /// The part of `bound` that the flows give.
    pub(super) flow_terms: f64,
    /// What a unit of data pays to cross each link.
    pub(super) lengths: IdVec<LinkId, f64>,
    pub(super) rate: IdVec<FlowId, f64>,
    pub(super) route: IdVec<FlowId, Option<Vec<LinkId>>>,
    pub(super) sending: IdVec<LinkId, Sending>,
    pub(super) purchase: IdVec<NodeId, Purchase>,
}

pub(super) struct Dual<'a> {
    pub(super) system: &'a System,
    statistics: &'a Statistics,
    pub(super) links: IdVec<LinkId, LinkCurve>,
    /// The links that can carry anything, by sender and by receiver.
    pub(super) outgoing: Adjacency,
    pub(super) incoming: Adjacency,
    /// The energy that each node has at no cost: its harvest, and what it is paid to take.
    pub(super) income: IdVec<NodeId, f64>,
    /// What nodes earn at negative prices. No other choice affects it, and it can be so much larger
    /// than the rest that it would hide the rest from the solver, so it is added at the very end.
    pub(super) constant: f64,
    /// The most data that each flow's source can send.
    source_capacity: IdVec<FlowId, f64>,
    /// The flows, sorted by sink and then by source.
    by_sink: Vec<FlowId>,
    /// The utility of all flows at their highest rates, or 1 if that is 0. Tolerances are relative to it.
    pub(super) scale: f64,
}

impl<'a> Dual<'a> {
    pub(super) fn new(system: &'a System, statistics: &'a Statistics) -> Self {
        let (network, flows) = (system.network(), system.network().flows());
        let curve = |id| LinkCurve::new(network, id, statistics.fading[id].clone());
        let links: IdVec<LinkId, _> = network.links().ids().map(curve).collect();
        let mut outgoing = network.nodes().map(|_| Vec::new());
        let mut incoming = outgoing.clone();
        for (id, link) in
            network.links().entries().filter(|&(id, _)| links[id].least_energy.is_finite())
        {
            outgoing[link.from].push((id, link.to));
            incoming[link.to].push((id, link.from));
        }
        let (mut income, mut constant) = (statistics.income.clone(), 0.0);
        for (id, node) in network.nodes().entries() {
            let weight = system.control().cost_weight();
            let paid =
                purchase::between(node, &statistics.price[id], weight, [f64::NEG_INFINITY, 0.0]);
            income[id] += paid.amount;
            constant -= paid.cost;
        }
        let most = |&(link, _): &(LinkId, _)| links[link].best(f64::INFINITY).rate;
        let source_capacity = flows.map(|flow| outgoing[flow.source].iter().map(most).sum());
        let mut by_sink: Vec<_> = flows.ids().collect();
        by_sink.sort_by_key(|&id| (flows[id].sink, flows[id].source));
        let scale = 1.0;
        let dual = Self {
            system,
            statistics,
            links,
            outgoing,
            incoming,
            income,
            constant,
            source_capacity,
            by_sink,
            scale,
        };
        let utility: f64 = flows.ids().map(|id| dual.utility(id, dual.max_rate(id, 0.0))).sum();
        Self { scale: if utility > 0.0 { utility } else { scale }, ..dual }
    }

    /// Whether the links of `node` together could use more than its power limit.
    pub(super) fn can_exceed_power_limit(&self, node: NodeId) -> bool {
        let most = |&(link, _): &(LinkId, _)| self.links[link].best(f64::INFINITY).power;
        self.outgoing[node].iter().map(most).sum::<f64>()
            > self.system.network().nodes()[node].max_power
    }

    /// The most that a flow can sense: what its source can send, and `kept` more.
    pub(super) fn max_rate(&self, flow: FlowId, kept: f64) -> f64 {
        self.system.network().flows()[flow].max_rate.min(kept + self.source_capacity[flow])
    }

    /// w1·U(r).
    pub(super) fn utility(&self, flow: FlowId, rate: f64) -> f64 {
        let utility = self.system.network().flows()[flow].utility;
        self.system.control().utility_weight * utility.value(rate)
    }

    /// The rate, up to [`max_rate`](Self::max_rate), at which w1·U′ falls to `price`.
    pub(super) fn demand(&self, id: FlowId, price: f64, kept: f64) -> f64 {
        let utility = self.system.network().flows()[id].utility;
        let ratio = self.system.control().utility_weight * utility.weight / price;
        let root = ratio.powf(utility.alpha.abs().recip());
        if ratio > 1.0 { (root - 1.0).min(self.max_rate(id, kept)) } else { 0.0 }
    }

    /// μ·PS: what it costs a flow to sense a unit of data.
    pub(super) fn sensing_cost(&self, flow: FlowId, prices: &Prices) -> f64 {
        let flow = &self.system.network().flows()[flow];
        prices.energy[flow.source] * flow.sensing_energy
    }

    /// The highest prices that add nothing to the bound. They suit whatever no route uses.
    pub(super) fn idle_prices(&self) -> Prices {
        let (network, cost_weight) = (self.system.network(), self.system.control().cost_weight());
        let energy = network.nodes().entries().map(|(id, node)| {
            let cheapest =
                self.statistics.price[id].outcomes().next().map_or(0.0, |(price, _)| price);
            let only_buys = self.income[id] == 0.0 && node.supply.buys();
            if only_buys { (cost_weight * cheapest).max(0.0) } else { 0.0 }
        });
        let (power, capacity) = (network.nodes().map(|_| 0.0), network.links().map(|_| 0.0));
        let mut prices = Prices { energy: energy.collect(), power, capacity };
        self.raise_to_cost(&mut prices);
        prices
    }

    /// Raises each link's price to the least that its data can cost to send.
    pub(super) fn raise_to_cost(&self, prices: &mut Prices) {
        for (node, links) in self.outgoing.entries() {
            for &(link, _) in links {
                let cost =
                    (prices.energy[node] + prices.power[node]) * self.links[link].least_energy;
                prices.capacity[link] = prices.capacity[link].max(cost);
            }
        }
    }

    /// What a node buys beyond its income, if a unit of its energy has this `value`.
    pub(super) fn purchase(&self, id: NodeId, value: f64) -> Purchase {
        let (node, weight) =
            (&self.system.network().nodes()[id], self.system.control().cost_weight());
        purchase::between(node, &self.statistics.price[id], weight, [0.0, value])
    }

    pub(super) fn evaluate(&self, prices: &Prices) -> Evaluation {
        let (network, flows) = (self.system.network(), self.system.network().flows());
        let mut bound = 0.0;

        let purchase = network.nodes().entries().map(|(id, node)| {
            let value = prices.energy[id];
            let bought = if value > 0.0 { self.purchase(id, value) } else { Purchase::default() };
            bound += value * (self.income[id] + bought.amount) - bought.cost;
            bound += prices.power[id] * node.max_power;
            bought
        });
        let purchase = purchase.collect();

        let mut sending = network.links().map(|_| Sending::default());
        for (node, links) in self.outgoing.entries() {
            let cost = prices.energy[node] + prices.power[node];
            for &(link, _) in links {
                let pay = prices.capacity[link];
                sending[link] = self.links[link].best(pay / cost);
                bound += (pay * sending[link].rate - cost * sending[link].power).max(0.0);
            }
        }

        let lengths = network.links().entries().map(|(id, link)| {
            prices.capacity[id] + prices.energy[link.to] * network.nodes()[link.to].receive_energy
        });
        let lengths = lengths.collect();
        let (mut rate, mut route, mut flow_terms) = (flows.map(|_| 0.0), flows.map(|_| None), 0.0);
        // One search, backward from the sink, serves all the flows that end there.
        for group in self.by_sink.chunk_by(|&a, &b| flows[a].sink == flows[b].sink) {
            let mut search = Search::new(&self.incoming, &lengths, flows[group[0]].sink);
            let mut waiting = group.len();
            while waiting > 0
                && let Some((node, distance)) = search.next()
            {
                let rest = &group[group.partition_point(|&id| flows[id].source < node)..];
                for &id in rest.iter().take_while(|&&id| flows[id].source == node) {
                    let price = self.sensing_cost(id, prices) + distance;
                    (rate[id], route[id]) = (self.demand(id, price, 0.0), Some(search.route(node)));
                    flow_terms += self.utility(id, rate[id]) - price * rate[id];
                    waiting -= 1;
                }
            }
        }
        Evaluation {
            bound: bound + flow_terms,
            flow_terms,
            lengths,
            rate,
            route,
            sending,
            purchase,
        }
    }
}
