//! Shortest distances to a sink.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{IdVec, LinkId, Network, NodeId};

/// The links into each node, with their lengths.
pub(crate) struct Graph(IdVec<NodeId, Vec<(NodeId, f64)>>);

impl Graph {
    /// The links to which `length` gives a (non-negative) length.
    pub(crate) fn new(network: &Network, length: impl Fn(LinkId) -> Option<f64>) -> Self {
        let mut incoming = network.nodes().map(|_| Vec::new());
        for (id, link) in network.links().entries() {
            incoming[link.to].extend(length(id).map(|length| (link.from, length)));
        }
        Self(incoming)
    }

    /// Dijkstra's distances from every node to `sink`; infinite where there is no route.
    pub(crate) fn distances_to(&self, sink: NodeId) -> IdVec<NodeId, f64> {
        let mut distances = self.0.map(|_| f64::INFINITY);
        // Non-negative floats are ordered as their bits are.
        let mut frontier = BinaryHeap::from([Reverse((0u64, sink))]);
        while let Some(Reverse((bits, node))) = frontier.pop() {
            let distance = f64::from_bits(bits);
            if distance < distances[node] {
                distances[node] = distance;
                let back = self.0[node].iter().filter(|(from, _)| distances[*from].is_infinite());
                frontier
                    .extend(back.map(|&(from, step)| Reverse(((distance + step).to_bits(), from))));
            }
        }
        distances
    }
}
