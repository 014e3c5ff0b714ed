//! The baseline `greedy`: shortest paths, spend what there is, buy when short.

use easyo_model::{Action, Choice, FlowId, IdVec, NodeId, Observation, Policy, PolicyError};

/// A node is short of energy while it could not pay for this many of its worst slots.
const SLOTS_IN_RESERVE: f64 = 2.0;

#[derive(Debug, Default)]
pub(super) struct Greedy {
    /// As `System::hops` gives them, from the first slot on.
    hops: Vec<IdVec<NodeId, Option<u32>>>,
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
    /// Only the nodes that are `on` sense and send, and only those that `may_buy` buy.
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
        let flows = self.route(seen, &on);

        // Each node shares the power that it can afford equally among the links that it uses.
        let mut used = network.nodes().map(|_| 0_u32);
        for (link, flow) in network.links().iter().zip(&flows) {
            used[link.from] += u32::from(flow.is_some());
        }
        let share = |node: NodeId| affordable_power(seen, node) / f64::from(used[node].max(1));

        let mut action = Action::default();
        action.purchase = Choice::Each(network.nodes().ids().map(purchase).collect());
        action.source_rate = Choice::Each(rates.collect());
        action.power = Choice::Each(network.links().iter().map(|link| share(link.from)).collect());
        action.flow = Choice::Each(flows);
        action
    }

    /// Each link serves the longest of the queues that it brings one hop nearer to their sinks. A
    /// queue takes no more links than it can fill.
    fn route(&mut self, seen: &Observation, on: impl Fn(NodeId) -> bool) -> Vec<Option<FlowId>> {
        let system = seen.system();
        let network = system.network();
        if self.hops.is_empty() {
            self.hops = system.hops();
        }
        let mut unsent = seen.state().queues().to_vec();
        let count = self.hops.len();
        let flows = network.links().entries().map(|(id, link)| {
            if !on(link.from) || !network.can_carry_data(id) {
                return None;
            }
            let unsent = &mut unsent[link.from.index() * count..][..count];
            let gains_a_hop = |queue: usize| {
                let hops = &self.hops[queue];
                hops[link.to].is_some_and(|there| hops[link.from] == Some(there + 1))
            };
            let waiting = (0..count).filter(|&queue| unsent[queue] > 0.0 && gains_a_hop(queue));
            let longest = waiting.max_by(|&a, &b| unsent[a].total_cmp(&unsent[b]))?;
            unsent[longest] -= network.radio().max_rate;
            Some(system.queue_flows()[longest])
        });
        flows.collect()
    }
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
