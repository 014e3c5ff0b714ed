//! Finds the nodes that can disturb a link, in a time that hardly grows with the network.

use super::parts::distance;
use crate::{Link, Node, NodeId, Radio};

/// A channel, and the column and row of a square as wide as the interference range.
type Cell = (u32, i64, i64);

/// The nodes that send on each channel, in a spatial grid.
pub(super) struct Senders<'a> {
    nodes: &'a [Node],
    radio: &'a Radio,
    range: f64,
    /// Each node with each channel that it sends on, sorted.
    channels: Vec<(NodeId, u32)>,
    /// The occupied cells, sorted, each with the start of its part of `members`.
    cells: Vec<(Cell, usize)>,
    members: Vec<(NodeId, [f64; 3])>,
}

impl<'a> Senders<'a> {
    pub(super) fn new(nodes: &'a [Node], links: &[Link], radio: &'a Radio) -> Self {
        let range = radio.interference_range.unwrap_or(f64::INFINITY);
        let mut channels: Vec<_> = links.iter().map(|link| (link.from, link.channel)).collect();
        channels.sort_unstable();
        channels.dedup();
        let place =
            |&(node, channel): &(NodeId, u32)| (cell(channel, nodes[node.index()].at, range), node);
        let mut placed: Vec<_> = channels.iter().map(place).collect();
        placed.sort_unstable();
        let mut cells: Vec<_> = placed.iter().map(|&(cell, _)| cell).zip(0..).collect();
        cells.dedup_by_key(|&mut (cell, _)| cell);
        let members = placed.iter().map(|&(_, node)| (node, nodes[node.index()].at)).collect();
        Self { nodes, radio, range, channels, cells, members }
    }

    /// Calls `found` with each interferer of `link`, in no particular order.
    pub(super) fn visit(&self, link: &Link, mut found: impl FnMut(NodeId)) {
        let receiver = self.nodes[link.to.index()].at;
        let mut consider = |node: NodeId, at: [f64; 3]| {
            if node != link.from && node != link.to && distance(at, receiver) <= self.range {
                found(node);
            }
        };
        if let Some(gains) = &self.radio.gains {
            let on_channel =
                |&node: &NodeId| self.channels.binary_search(&(node, link.channel)).is_ok();
            let senders = gains.senders_to(link.to).filter(on_channel);
            senders.for_each(|node| consider(node, self.nodes[node.index()].at));
        } else {
            self.around(link).flatten().for_each(|&(node, at)| consider(node, at));
        }
    }

    /// A quick upper bound on the number of interferers of `link`.
    pub(super) fn most(&self, link: &Link) -> usize {
        match &self.radio.gains {
            Some(gains) => gains.senders_to(link.to).len(),
            None => self.around(link).map(<[_]>::len).sum(),
        }
    }

    /// The senders on the link's channel in the nine cells around its receiver, column by column.
    fn around(&self, link: &Link) -> impl Iterator<Item = &[(NodeId, [f64; 3])]> {
        let (channel, x, y) = cell(link.channel, self.nodes[link.to.index()].at, self.range);
        let start = |index: usize| self.cells.get(index).map_or(self.members.len(), |cell| cell.1);
        (x - 1..=x + 1).map(move |x| {
            let first = self.cells.partition_point(|&(cell, _)| cell < (channel, x, y - 1));
            let inside =
                self.cells[first..].iter().take_while(|cell| cell.0 <= (channel, x, y + 1));
            &self.members[start(first)..start(first + inside.count())]
        })
    }
}

fn cell(channel: u32, [x, y, _]: [f64; 3], range: f64) -> Cell {
    // A little wider than the range, so that rounding cannot put a neighbour two cells away.
    let index = |along: f64| (along / (1.001 * range)).floor().clamp(-1e12, 1e12) as i64;
    (channel, index(x), index(y))
}
