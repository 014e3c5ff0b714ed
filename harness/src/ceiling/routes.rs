//! The cheapest routes from a source.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use easyo_model::{IdVec, LinkId, Network, NodeId};

/// Distance, hops, node and last link. Non-negative floats are ordered as their bits are.
type Arrival = (u64, u32, NodeId, Option<LinkId>);

/// Dijkstra's search, which yields nodes from the nearest. Of equal routes it takes the shortest.
pub(super) struct Search<'a> {
    network: &'a Network,
    outgoing: &'a IdVec<NodeId, Vec<LinkId>>,
    lengths: &'a IdVec<LinkId, f64>,
    /// The last link of the route to each node that has been reached; the source has none.
    reached: IdVec<NodeId, Option<Option<LinkId>>>,
    frontier: BinaryHeap<Reverse<Arrival>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        network: &'a Network,
        outgoing: &'a IdVec<NodeId, Vec<LinkId>>,
        lengths: &'a IdVec<LinkId, f64>,
        source: NodeId,
    ) -> Self {
        let frontier = BinaryHeap::from([Reverse((0, 0, source, None))]);
        Self { network, outgoing, lengths, reached: outgoing.map(|_| None), frontier }
    }

    /// The links of the route to a node that has been yielded, last first.
    pub(super) fn route_to(&self, node: NodeId) -> Vec<LinkId> {
        let before = |link: &LinkId| self.reached[self.network.links()[*link].from].flatten();
        std::iter::successors(self.reached[node].flatten(), before).collect()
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
            for &link in &self.outgoing[node] {
                let to = self.network.links()[link].to;
                if self.reached[to].is_none() {
                    let further = (distance + self.lengths[link]).to_bits();
                    self.frontier.push(Reverse((further, hops + 1, to, Some(link))));
                }
            }
            return Some((node, distance));
        }
    }
}
