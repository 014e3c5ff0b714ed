//! The fewest hops to a sink.

use std::collections::VecDeque;

use crate::{FlowId, IdVec, LinkId, Network, NodeId};

/// For each node, the nodes that have a link to it.
pub(crate) struct Graph(IdVec<NodeId, Vec<NodeId>>);

impl Graph {
    /// The graph of the links that `counts` accepts.
    pub(crate) fn new(network: &Network, counts: impl Fn(LinkId) -> bool) -> Self {
        let mut senders = network.nodes().map(|_| Vec::new());
        for (_, link) in network.links().entries().filter(|(id, _)| counts(*id)) {
            senders[link.to].push(link.from);
        }
        Self(senders)
    }

    /// The fewest hops from each node to `sink`, where there is a route.
    pub(crate) fn hops_to(&self, sink: NodeId) -> IdVec<NodeId, Option<u32>> {
        let mut hops = self.0.map(|_| None);
        hops[sink] = Some(0);
        let mut frontier = VecDeque::from([(sink, 0)]);
        while let Some((node, count)) = frontier.pop_front() {
            for &sender in &self.0[node] {
                if hops[sender].is_none() {
                    hops[sender] = Some(count + 1);
                    frontier.push_back((sender, count + 1));
                }
            }
        }
        hops
    }
}

/// The fewest hops from each flow's source to its sink, with one search for each sink.
pub(super) fn of_flows(network: &Network) -> IdVec<FlowId, Option<u32>> {
    let (graph, flows) = (Graph::new(network, |_| true), network.flows());
    let mut by_sink: Vec<FlowId> = flows.ids().collect();
    by_sink.sort_unstable_by_key(|&flow| flows[flow].sink);
    let mut found = flows.map(|_| None);
    for group in by_sink.chunk_by(|&a, &b| flows[a].sink == flows[b].sink) {
        let hops = graph.hops_to(flows[group[0]].sink);
        group.iter().for_each(|&flow| found[flow] = hops[flows[flow].source]);
    }
    found
}
