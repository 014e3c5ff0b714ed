//! The bound that any prices give.
//!
//! Put a price on each node's energy (μ) and power limit (ν) and on each link's capacity (λ). Every
//! policy keeps within those three on average, so its objective is at most
//!
//! ```text
//!   Σ flows  max over r of  w1·U(r) − (μ·PS + the cheapest route at λ + μ·PR for each hop)·r
//! + Σ links  max over p of  λ·rate(p) − (μ + ν)·p
//! + Σ nodes  μ·harvest + ν·Pmax + the mean of  max over g of  μ·g − (1 − w1)·w2·price(g)·g
//! ```

use easyo_model::{Capacity, FlowId, IdVec, LinkId, NodeId, State, System};

use super::routes::Search;
use super::world::World;

/// Non-negative prices, in units of the objective.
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

/// A way to buy energy, in means over slots.
#[derive(Clone, Copy, Default)]
pub(super) struct Purchase {
    pub(super) amount: f64,
    /// In units of the objective.
    pub(super) cost: f64,
}

/// What every flow, link and node would do at some prices.
pub(super) struct Response {
    pub(super) bound: f64,
    pub(super) rate: IdVec<FlowId, f64>,
    pub(super) route: IdVec<FlowId, Option<Vec<LinkId>>>,
    pub(super) power: IdVec<LinkId, f64>,
    pub(super) purchase: IdVec<NodeId, Purchase>,
}

/// A link alone in the air, in its best fade.
pub(super) struct Channel {
    capacity: Capacity,
    /// K·SINR for each unit of power.
    gain: f64,
    /// The power that carries the most data for each unit of energy.
    pub(super) thrifty: f64,
    /// The most power that is of use.
    pub(super) full: f64,
}

impl Channel {
    pub(super) fn rate(&self, power: f64) -> f64 {
        self.capacity.rate(self.gain * power).max(0.0)
    }

    /// The least energy that a unit of data can take.
    fn least_energy(&self) -> f64 {
        match self.capacity {
            Capacity::Shannon => self.gain.recip(),
            _ => self.thrifty / self.rate(self.thrifty),
        }
    }

    /// The best power while it sends, if a unit of data is worth `ratio` units of energy.
    fn best_power(&self, ratio: f64) -> f64 {
        match self.capacity {
            Capacity::Shannon => (ratio - self.gain.recip()).max(0.0).min(self.full),
            // Under the thrifty power a link does better to rest for some of the slots.
            _ => ratio.max(self.thrifty).min(self.full),
        }
    }
}

pub(super) struct Market<'a> {
    pub(super) system: &'a System,
    pub(super) world: &'a World,
    pub(super) channels: IdVec<LinkId, Channel>,
    /// The links out of each node that can carry anything.
    outgoing: IdVec<NodeId, Vec<LinkId>>,
}

impl<'a> Market<'a> {
    pub(super) fn new(system: &'a System, world: &'a World) -> Self {
        let network = system.network();
        let mut outgoing = network.nodes().map(|_| Vec::new());
        let channels = network.links().entries().map(|(id, link)| {
            let gain = network.gain(id) * world.best_fade[id] / network.noise(id);
            let capacity = network.radio().capacity;
            let saturating = capacity.sinr(network.radio().max_rate) / gain;
            let full = network.nodes()[link.from].max_power.min(saturating);
            let channel =
                Channel { capacity, gain, thrifty: full.min(std::f64::consts::E / gain), full };
            outgoing[link.from].extend((channel.rate(full) > 0.0).then_some(id));
            channel
        });
        Self { system, world, channels: channels.collect(), outgoing }
    }

    /// The worth of every flow at its highest rate: the scale of the objective. It is never zero.
    pub(super) fn stake(&self) -> f64 {
        let flows = self.system.network().flows();
        let stake: f64 = flows.ids().map(|id| self.worth(id, self.top_rate(id, 0.0))).sum();
        if stake > 0.0 { stake } else { 1.0 }
    }

    pub(super) fn can_pass_its_power_limit(&self, node: NodeId) -> bool {
        let most: f64 = self.outgoing[node].iter().map(|&link| self.channels[link].full).sum();
        most > self.system.network().nodes()[node].max_power
    }

    /// The most that a flow can sense: what its source can send, and `kept` more.
    pub(super) fn top_rate(&self, flow: FlowId, kept: f64) -> f64 {
        let flow = &self.system.network().flows()[flow];
        let channels = self.outgoing[flow.source].iter().map(|&link| &self.channels[link]);
        flow.max_rate.min(kept + channels.map(|channel| channel.rate(channel.full)).sum::<f64>())
    }

    /// w1·U(r).
    pub(super) fn worth(&self, flow: FlowId, rate: f64) -> f64 {
        let utility = self.system.network().flows()[flow].utility;
        self.system.control().utility_weight * utility.value(rate)
    }

    /// The highest prices that add nothing to the bound. They suit whatever no route uses.
    pub(super) fn idle_prices(&self) -> Prices {
        let (network, cost_weight) = (self.system.network(), self.system.control().cost_weight());
        let energy = network.nodes().entries().map(|(id, node)| {
            let cheapest = self.world.price[id].outcomes().next().map_or(0.0, |(price, _)| price);
            let only_buys = self.world.income[id] == 0.0 && node.supply.buys();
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
            for &link in links {
                let energy = self.channels[link].least_energy();
                let cost = (prices.energy[node] + prices.power[node]) * energy;
                prices.capacity[link] = prices.capacity[link].max(cost);
            }
        }
    }

    /// What `node` buys if its energy is worth `worth`: in each slot, until the marginal price is that.
    pub(super) fn purchase(&self, id: NodeId, worth: f64) -> Purchase {
        let (node, weight) =
            (&self.system.network().nodes()[id], self.system.control().cost_weight());
        let mut mean = Purchase::default();
        for (price, share) in self.world.price[id].outcomes() {
            let margin = worth - weight * price;
            if margin <= 0.0 {
                break;
            }
            let amount =
                (margin / (2.0 * weight * node.price_slope).abs()).min(node.purchase_limit());
            mean.amount += share * amount;
            mean.cost += share * weight * (price + node.price_slope * amount) * amount;
        }
        mean
    }

    pub(super) fn respond(&self, prices: &Prices) -> Response {
        self.respond_with(prices, |_, _| 0.0)
    }

    /// The bound when the data in `end` need not have reached its sinks in `slots` slots.
    pub(super) fn bound_with_queues(&self, prices: &Prices, end: &State, slots: u64) -> f64 {
        self.respond_with(prices, |node, flow| end.queue(node, flow).max(0.0) / slots as f64).bound
    }

    /// `kept` is the rate at which a flow's data may stay at a node other than its sink.
    fn respond_with(&self, prices: &Prices, kept: impl Fn(NodeId, FlowId) -> f64) -> Response {
        let network = self.system.network();
        let mut bound = 0.0;

        let purchase = network.nodes().entries().map(|(id, node)| {
            let (worth, bought) = (prices.energy[id], self.purchase(id, prices.energy[id]));
            bound += worth * (self.world.income[id] + bought.amount) - bought.cost;
            bound += prices.power[id] * node.max_power;
            bought
        });
        let purchase = purchase.collect();

        let mut power = network.links().map(|_| 0.0);
        for (node, links) in self.outgoing.entries() {
            let cost = prices.energy[node] + prices.power[node];
            for &link in links {
                let (channel, pay) = (&self.channels[link], prices.capacity[link]);
                power[link] = channel.best_power(pay / cost);
                bound += (pay * channel.rate(power[link]) - cost * power[link]).max(0.0);
            }
        }

        let lengths = network.links().entries().map(|(id, link)| {
            prices.capacity[id] + prices.energy[link.to] * network.nodes()[link.to].receive_energy
        });
        let lengths = lengths.collect();
        let (mut rates, mut routes) = (Vec::new(), Vec::new());
        for (id, flow) in network.flows().entries() {
            let sensing = prices.energy[flow.source] * flow.sensing_energy;
            let mut search = Search::new(network, &self.outgoing, &lengths, flow.source);
            let (top, mut rate, mut route) = (self.top_rate(id, kept(flow.source, id)), 0.0, None);
            // Data fills the nearest places first, for as long as it is worth the way there.
            while let Some((node, distance)) = search.next() {
                let room = if node == flow.sink { f64::INFINITY } else { kept(node, id) };
                if room > 0.0 {
                    let more =
                        (self.demand(id, sensing + distance).min(top) - rate).clamp(0.0, room);
                    rate += more;
                    bound -= (sensing + distance) * more;
                }
                if node == flow.sink {
                    route = Some(search.route_to(node));
                    break;
                }
            }
            bound += self.worth(id, rate);
            rates.push(rate);
            routes.push(route);
        }
        Response { bound, rate: rates.into(), route: routes.into(), power, purchase }
    }

    /// The rate at which w1·U′ falls to `price`.
    fn demand(&self, flow: FlowId, price: f64) -> f64 {
        let flow = &self.system.network().flows()[flow];
        let ratio = self.system.control().utility_weight * flow.utility.weight / price;
        let root = ratio.powf(flow.utility.alpha.abs().recip());
        if ratio > 1.0 { root - 1.0 } else { 0.0 }
    }
}
