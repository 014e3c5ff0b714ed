//! Which of a node's queues each flow uses.

use std::sync::Arc;

use crate::{FlowId, Network, NodeId, Queues};

/// The queues of one node. Every node has the same ones, in the order of their first flows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct QueueLayout {
    /// For each flow, the position of its queue.
    pub(crate) queue_of: Arc<[u32]>,
    /// For each queue, the first flow that uses it.
    pub(crate) first_flows: Vec<FlowId>,
}

impl QueueLayout {
    pub(crate) fn new(network: &Network, queues: Queues) -> Self {
        let (mut first_flows, mut of_sink) = (Vec::new(), network.nodes().map(|_| None));
        let mut queue_of = |flow: FlowId, sink: NodeId| {
            if queues == Queues::Flow || of_sink[sink].is_none() {
                of_sink[sink] = Some(first_flows.len() as u32);
                first_flows.push(flow);
            }
            of_sink[sink].unwrap_or_default()
        };
        let queue_of =
            network.flows().entries().map(|(id, flow)| queue_of(id, flow.sink)).collect();
        Self { queue_of, first_flows }
    }
}
