//! Finds the nodes that can disturb a link, in a time that hardly grows with the network.

use std::ops::Range;

use super::parts::distance;
use crate::{LinkId, Network, NodeId};

/// A channel, and the column and row of a square as wide as the interference range.
type Cell = (u32, i32, i32);

/// The nodes that send on each channel, in a spatial grid.
pub(super) struct Senders<'a> {
    network: &'a Network,
    range: f64,
    /// Each node with each channel that it sends on, sorted.
    channels: Vec<(NodeId, u32)>,
    /// The same senders with their positions, sorted by cell.
    members: Vec<(NodeId, [f64; 3])>,
    /// For each link, the `members` in the nine cells around its receiver, column by column.
    nearby: Vec<[Range<u32>; 3]>,
}

impl<'a> Senders<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let (nodes, links) = (&network.nodes, &network.links);
        let range = network.radio.interference_range.unwrap_or(f64::INFINITY);
        let mut channels: Vec<_> = links.iter().map(|link| (link.from, link.channel)).collect();
        channels.sort_unstable();
        channels.dedup();
        let cell = |channel, node: NodeId| cell(channel, nodes[node].at, range);
        let mut senders: Vec<_> =
            channels.iter().map(|&(node, on)| (cell(on, node), node)).collect();
        let mut receivers: Vec<_> =
            links.entries().map(|(id, link)| (cell(link.channel, link.to), id)).collect();
        senders.sort_unstable_by_key(|&(cell, _)| cell);
        receivers.sort_unstable_by_key(|&(cell, _)| cell);

        // Both lists are sorted, so the ends of each column's range only move forward.
        let (mut nearby, mut columns) = (vec![[0..0, 0..0, 0..0]; links.len()], [0..0, 0..0, 0..0]);
        let advance = |index: &mut u32, until: Cell| {
            *index +=
                senders[*index as usize..].iter().take_while(|sender| sender.0 < until).count()
                    as u32;
        };
        for ((channel, x, y), link) in receivers {
            for (x, column) in (x - 1..).zip(&mut columns) {
                advance(&mut column.start, (channel, x, y - 1));
                advance(&mut column.end, (channel, x, y + 2));
            }
            nearby[link.index()] = columns.clone();
        }
        let members = senders.iter().map(|&(_, node)| (node, nodes[node].at)).collect();
        Self { network, range, channels, members, nearby }
    }

    /// Calls `found` with each interferer of a link, in no particular order.
    pub(super) fn visit(&self, id: LinkId, mut found: impl FnMut(NodeId)) {
        let (nodes, link) = (&self.network.nodes, &self.network.links[id]);
        let receiver = nodes[link.to].at;
        let mut consider = |node: NodeId, at: [f64; 3]| {
            if distance(at, receiver) <= self.range && node != link.from && node != link.to {
                found(node);
            }
        };
        if let Some(gains) = &self.network.radio.gains {
            let on_channel =
                |&node: &NodeId| self.channels.binary_search(&(node, link.channel)).is_ok();
            let senders = gains.senders_to(link.to).filter(on_channel);
            senders.for_each(|node| consider(node, nodes[node].at));
        } else {
            for column in &self.nearby[id.index()] {
                let members = &self.members[column.start as usize..column.end as usize];
                members.iter().for_each(|&(node, at)| consider(node, at));
            }
        }
    }

    /// A quick upper bound on the number of interferers of `link`.
    pub(super) fn most(&self, link: LinkId) -> usize {
        match &self.network.radio.gains {
            Some(gains) => gains.senders_to(self.network.links[link].to).len(),
            None => self.nearby[link.index()].iter().map(ExactSizeIterator::len).sum(),
        }
    }
}

fn cell(channel: u32, [x, y, _]: [f64; 3], range: f64) -> Cell {
    // A little wider than the range, so that rounding cannot put a neighbour two cells away.
    let index = |along: f64| (along / (1.001 * range)).floor().clamp(-1e9, 1e9) as i32;
    (channel, index(x), index(y))
}
