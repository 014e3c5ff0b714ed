//! The baseline `greedy`: shortest paths, spend what there is, buy when short.
//!
//! It never saves energy for later, and never looks at a price.

use easyo_model::{
    Action, Choice, FlowId, IdVec, Interferer, LinkId, NodeId, Observation, Policy, PolicyError,
};

/// A node is short of energy while it could not pay for this many of its worst slots.
const SLOTS_IN_RESERVE: f64 = 2.0;

#[derive(Debug, Default)]
pub(super) struct Greedy {
    /// As `System::hops` gives them, from the first slot on.
    hops: Vec<IdVec<NodeId, Option<u32>>>,
}

/// The data that a link is to carry.
#[derive(Debug, Clone, Copy)]
struct Load {
    flow: FlowId,
    amount: f64,
}

impl Policy for Greedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn decide(&mut self, seen: &Observation) -> Result<Action, PolicyError> {
        Ok(self.act(seen, |_| true, |_| true))
    }
}

impl Greedy {
    /// Only the nodes that are `on` sense, send and receive, and only those that `may_buy` buy.
    pub(super) fn act(
        &mut self,
        seen: &Observation,
        on: impl Fn(NodeId) -> bool,
        may_buy: impl Fn(NodeId) -> bool,
    ) -> Action {
        let network = seen.system().network();
        let purchase = |node| if may_buy(node) { shortfall(seen, node) } else { 0.0 };
        let rates =
            network.flows().iter().map(|flow| if on(flow.source) { flow.max_rate } else { 0.0 });
        let loads = self.route(seen, &on);

        let mut action = Action::default();
        action.purchase = Choice::Each(network.nodes().ids().map(purchase).collect());
        action.source_rate = Choice::Each(rates.collect());
        action.flow = Choice::Each(loads.iter().map(|load| load.map(|load| load.flow)).collect());
        action.power = Choice::Each(powers(seen, &loads));
        action
    }

    /// Each link serves the longest of the queues that it brings one hop nearer to their sinks. A
    /// queue takes no more links than it can fill.
    fn route(
        &mut self,
        seen: &Observation,
        on: impl Fn(NodeId) -> bool,
    ) -> IdVec<LinkId, Option<Load>> {
        let system = seen.system();
        let network = system.network();
        if self.hops.is_empty() {
            self.hops = system.hops();
        }
        let mut unsent = seen.state().queues().to_vec();
        let count = self.hops.len();
        let loads = network.links().entries().map(|(id, link)| {
            if !(on(link.from) && on(link.to) && network.can_carry_data(id)) {
                return None;
            }
            let unsent = &mut unsent[link.from.index() * count..][..count];
            let gains_a_hop = |queue: usize| {
                let hops = &self.hops[queue];
                hops[link.to].is_some_and(|there| hops[link.from] == Some(there + 1))
            };
            let waiting = (0..count).filter(|&queue| unsent[queue] > 0.0 && gains_a_hop(queue));
            let longest = waiting.max_by(|&a, &b| unsent[a].total_cmp(&unsent[b]))?;
            let amount = unsent[longest].min(network.radio().max_rate);
            unsent[longest] -= amount;
            Some(Load { flow: system.queue_flows()[longest], amount })
        });
        loads.collect()
    }
}

/// Each node shares what it can afford equally among its loaded links. A link takes less only if
/// that would carry its load even with every other sender at its most.
fn powers(seen: &Observation, loads: &IdVec<LinkId, Option<Load>>) -> Vec<f64> {
    let network = seen.system().network();
    let mut used = network.nodes().map(|_| 0_u32);
    for (link, load) in network.links().iter().zip(loads.iter()) {
        used[link.from] += u32::from(load.is_some());
    }
    let most = |node: NodeId| if used[node] > 0 { affordable_power(seen, node) } else { 0.0 };
    let power = |link: LinkId, load: Load| {
        let sender = network.links()[link].from;
        let heard: f64 = seen.interferers(link).map(|by: Interferer| by.gain * most(by.node)).sum();
        let sinr = network.radio().capacity.sinr(load.amount);
        let enough = sinr * (network.noise(link) + heard) / seen.gain(link);
        enough.min(most(sender) / f64::from(used[sender]))
    };
    loads.entries().map(|(link, load)| load.map_or(0.0, |load| power(link, load))).collect()
}

/// All the energy that `node` has, up to its power limit, but for what sensing and receiving can take.
fn affordable_power(seen: &Observation, node: NodeId) -> f64 {
    let max_power = seen.system().network().nodes()[node].max_power;
    let kept = seen.system().bounds().worst_spend[node] - max_power;
    (seen.state().energy()[node] - kept).clamp(0.0, max_power)
}

/// What `node` must buy, at any price, to have its reserve after this slot's harvest.
fn shortfall(seen: &Observation, node: NodeId) -> f64 {
    let system = seen.system();
    let bounds = system.bounds();
    let reserve = (SLOTS_IN_RESERVE * bounds.worst_spend[node]).min(bounds.battery[node]);
    let missing = reserve - seen.state().energy()[node] - seen.harvest(node);
    missing.clamp(0.0, system.network().nodes()[node].purchase_limit())
}
