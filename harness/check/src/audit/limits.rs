//! The bounds of Theorem 1, derived from the network and the control alone.
//!
//! This repeats the model's derivation on purpose. If the audit took the controller's bounds, a
//! mistake in them would move the controller and its checks together, and nothing would fail.

use std::collections::BTreeMap;

use easyo_model::{Control, FlowId, IdVec, Network, NodeId, Queues};

pub(super) struct Limits {
    /// For each flow, the position of its queue among those of a node.
    pub(super) queue_of: IdVec<FlowId, usize>,
    /// For each of a node's queues, the first flow that uses it.
    pub(super) first_flows: Vec<FlowId>,
    /// l·X: the most data that a node can send, or receive, in a slot.
    pub(super) node_rate: f64,
    /// σ: the most that a queue can gain in a slot.
    pub(super) queue_growth: f64,
    /// Qmax.
    pub(super) queue: f64,
    /// worst: the most energy that a node can spend in a slot.
    pub(super) spending: IdVec<NodeId, f64>,
    /// θ.
    pub(super) battery: IdVec<NodeId, f64>,
}

impl Limits {
    pub(super) fn derive(network: &Network, control: &Control) -> Self {
        let (nodes, flows) = (network.nodes(), network.flows());
        let (queue_of, first_flows) = assign_queues(network, control.queues);

        let (mut links_out, mut links_in) = (nodes.map(|_| 0_u32), nodes.map(|_| 0_u32));
        for link in network.links().iter() {
            links_out[link.from] += 1;
            links_in[link.to] += 1;
        }
        let degree = links_out.iter().chain(links_in.iter()).copied().max().unwrap_or(0);
        let node_rate = f64::from(degree) * network.radio().max_rate;

        let (mut sensed, mut sensing_energy) = (BTreeMap::new(), nodes.map(|_| 0.0));
        for (id, flow) in flows.entries() {
            *sensed.entry((flow.source, queue_of[id])).or_insert(0.0) += flow.max_rate;
            sensing_energy[flow.source] += flow.sensing_energy * flow.max_rate;
        }
        let most_sensed = sensed.into_values().fold(0.0, f64::max);
        let steepest = flows.iter().map(|flow| flow.utility.slope(0.0)).fold(0.0, f64::max);
        // w1·β·V: no flow senses into a queue that is this long.
        let threshold = control.utility_weight * steepest * control.v;

        let (mut spending, mut battery) = (Vec::new(), Vec::new());
        for (id, node) in nodes.entries() {
            let worst = node.max_power + node.receive_energy * node_rate + sensing_energy[id];
            spending.push(worst);
            battery.push(node.battery.unwrap_or(control.delta * threshold + worst));
        }
        Self {
            queue_of,
            first_flows,
            node_rate,
            queue_growth: node_rate + most_sensed,
            queue: threshold + most_sensed,
            spending: spending.into(),
            battery: battery.into(),
        }
    }

    /// The position, in `State::queues`, of the queue that `flow` uses at `node`.
    #[inline]
    pub(super) fn position(&self, node: NodeId, flow: FlowId) -> usize {
        node.index() * self.first_flows.len() + self.queue_of[flow]
    }
}

/// Numbers the queues of a node in the order of the first flow that uses each.
fn assign_queues(network: &Network, queues: Queues) -> (IdVec<FlowId, usize>, Vec<FlowId>) {
    let (mut numbers, mut first_flows) = (BTreeMap::new(), Vec::new());
    let queue_of = network.flows().entries().map(|(id, flow)| {
        let key = if queues == Queues::Sink { flow.sink.index() } else { id.index() };
        *numbers.entry(key).or_insert_with(|| {
            first_flows.push(id);
            first_flows.len() - 1
        })
    });
    (queue_of.collect(), first_flows)
}
