//! The fewest hops to a sink.

use std::collections::VecDeque;

use crate::{IdVec, LinkId, Network, NodeId};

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
