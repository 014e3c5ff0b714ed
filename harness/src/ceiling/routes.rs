//! The cheapest routes from a source, or to a sink.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use easyo_model::{IdVec, LinkId, NodeId};

/// For each node, the links that a search may follow from it, each with the node at its other end.
pub(super) type Adjacency = IdVec<NodeId, Vec<(LinkId, NodeId)>>;

/// The last link of a route, and the node before it. The start has none.
type Step = Option<(LinkId, NodeId)>;

/// Distance, hops, node and last step. Non-negative floats are ordered as their bits are.
type Arrival = (u64, u32, NodeId, Step);

/// Dijkstra's search, which yields nodes from the nearest. Of equally cheap routes it takes the one
/// with the fewest hops.
pub(super) struct Search<'a> {
    adjacency: &'a Adjacency,
    lengths: &'a IdVec<LinkId, f64>,
    reached: IdVec<NodeId, Option<Step>>,
    frontier: BinaryHeap<Reverse<Arrival>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        adjacency: &'a Adjacency,
        lengths: &'a IdVec<LinkId, f64>,
        start: NodeId,
    ) -> Self {
        let frontier = BinaryHeap::from([Reverse((0, 0, start, None))]);
        Self { adjacency, lengths, reached: adjacency.map(|_| None), frontier }
    }

    /// The links between a node that has been yielded and the start.
    pub(super) fn route(&self, node: NodeId) -> Vec<LinkId> {
        let before = |&(_, node): &(LinkId, NodeId)| self.reached[node].flatten();
        std::iter::successors(self.reached[node].flatten(), before).map(|(link, _)| link).collect()
    }
}

impl Iterator for Search<'_> {
    type Item = (NodeId, f64);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let Reverse((bits, hops, node, last)) = self.frontier.pop()?;
            if self.reached[node].is_some() {
                continue;
            }
            self.reached[node] = Some(last);
            let distance = f64::from_bits(bits);
            for &(link, other) in &self.adjacency[node] {
                if self.reached[other].is_none() {
                    let further = (distance + self.lengths[link]).to_bits();
                    self.frontier.push(Reverse((further, hops + 1, other, Some((link, node)))));
                }
            }
            return Some((node, distance));
        }
    }
}
