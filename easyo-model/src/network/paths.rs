//! Path gains and the fixed set of interferers of each link.

use std::collections::HashMap;

use crate::error::{LARGEST, ModelError, Place};
use crate::{IdVec, Interferer, Link, LinkId, Network, NodeId};

/// This many link–interferer pairs take 480 MB.
const MAX_INTERFERERS: usize = 30_000_000;

#[derive(Debug, Clone, Default)]
pub(super) struct Paths {
    pub(super) links: IdVec<LinkId, Path>,
    pub(super) interferers: Vec<Interferer>,
}

/// All that a slot needs of one link, side by side in memory. On a large network, finding it
/// among the nodes' descriptions would cost more than the arithmetic.
#[derive(Debug, Clone)]
pub(crate) struct Path {
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    /// Before fading, K included.
    pub(crate) gain: f64,
    pub(crate) noise: f64,
    /// PR of the receiver.
    pub(crate) receive_energy: f64,
    /// Its part of `Paths::interferers`.
    pub(super) span: [u32; 2],
}

impl Paths {
    pub(super) fn new(network: &Network) -> Result<Self, ModelError> {
        let (nodes, radio) = (&network.nodes, &network.radio);
        let cells = Cells::new(network);
        // Counting first refuses an oversized network before any memory is spent on it.
        let mut count = 0;
        for link in network.links.iter() {
            count += cells.interferers(link).count();
            if count > MAX_INTERFERERS {
                let cause = format!(
                    "the links have over {MAX_INTERFERERS} interferers in all; set a shorter range"
                );
                return Err(Place::Radio.error("interference_range", cause));
            }
        }

        let (mut links, mut interferers) = (Vec::new(), Vec::with_capacity(count));
        for link in network.links.iter() {
            let first = interferers.len();
            for node in cells.interferers(link) {
                interferers.push(Interferer::new(node, path_gain(network, node, link.to)?));
            }
            interferers[first..].sort_unstable_by_key(|interferer| interferer.node);
            let processing = link.processing_gain.unwrap_or(radio.processing_gain);
            links.push(Path {
                from: link.from,
                to: link.to,
                gain: processing * path_gain(network, link.from, link.to)?,
                noise: nodes[link.to].noise.unwrap_or(radio.noise),
                receive_energy: nodes[link.to].receive_energy,
                span: [first, interferers.len()].map(|index| index as u32),
            });
        }
        Ok(Self { links: links.into(), interferers })
    }
}

fn path_gain(network: &Network, from: NodeId, to: NodeId) -> Result<f64, ModelError> {
    let (sender, receiver) = (&network.nodes[from], &network.nodes[to]);
    let gain = sender.distance(receiver).powf(-network.radio.path_loss_exponent);
    if gain * network.radio.fading.range().1.max(1.0) > LARGEST {
        let (a, b) = (&sender.name, &receiver.name);
        let cause =
            format!("nodes `{a}` and `{b}` are so close that their gain passes {LARGEST:e}");
        return Err(Place::Node(from.index()).error("at", cause));
    }
    Ok(gain)
}

/// The senders on each channel, filed in squares as wide as the interference range, so that
/// finding a link's interferers takes a time that does not grow with the network.
struct Cells<'a> {
    network: &'a Network,
    range: f64,
    senders: HashMap<(u32, [i64; 2]), Vec<NodeId>>,
}

impl<'a> Cells<'a> {
    fn new(network: &'a Network) -> Self {
        let range = network.radio.interference_range.unwrap_or(f64::INFINITY);
        let mut cells = Self { network, range, senders: HashMap::new() };
        let mut users: Vec<_> =
            network.links.iter().map(|link| (link.from, link.channel)).collect();
        users.sort_unstable();
        users.dedup();
        for (node, channel) in users {
            cells.senders.entry((channel, cells.cell(node))).or_default().push(node);
        }
        cells
    }

    fn cell(&self, node: NodeId) -> [i64; 2] {
        let [x, y, _] = self.network.nodes[node].at;
        // A little wider than the range, so that rounding cannot put a neighbour two cells away.
        [x, y].map(|along| (along / (1.001 * self.range)).floor().clamp(-1e12, 1e12) as i64)
    }

    fn interferers(&self, link: &'a Link) -> impl Iterator<Item = NodeId> {
        let (nodes, [x, y]) = (&self.network.nodes, self.cell(link.to));
        (0..9)
            .filter_map(move |k| self.senders.get(&(link.channel, [x + k / 3 - 1, y + k % 3 - 1])))
            .flatten()
            .copied()
            .filter(move |&node| node != link.from && node != link.to)
            .filter(move |&node| nodes[node].distance(&nodes[link.to]) <= self.range)
    }
}
