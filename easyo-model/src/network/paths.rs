//! Path gains and the fixed set of interferers of each link.

use super::interferers::Senders;
use crate::error::{LARGEST, ModelError, Place};
use crate::{IdVec, Interferer, LinkId, Network, NodeId};

/// This many link–interferer pairs take 480 MB.
const MAX_INTERFERERS: usize = 30_000_000;

#[derive(Debug, Clone, Default)]
pub(super) struct Paths {
    pub(super) links: IdVec<LinkId, Path>,
    pub(super) interferers: Vec<Interferer>,
}

/// Everything that a slot needs to know about one link, stored together. On a large network,
/// looking these values up in the nodes would cost more than the arithmetic on them.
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
        let senders = Senders::new(network);
        refuse_too_many(network, &senders)?;

        let mut links = Vec::with_capacity(network.links.len());
        let (mut interferers, mut heard) = (Vec::new(), Vec::new());
        for (id, link) in network.links.entries() {
            let first = interferers.len();
            senders.visit(id, |node| heard.push(node));
            heard.sort_unstable();
            for node in heard.drain(..) {
                interferers.push(Interferer::new(node, path_gain(network, node, link.to)?));
            }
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
        interferers.shrink_to_fit();
        Ok(Self { links: links.into(), interferers })
    }
}

/// Refuses an oversized network before any memory is spent on its interferers.
fn refuse_too_many(network: &Network, senders: &Senders) -> Result<(), ModelError> {
    if network.links.ids().map(|link| senders.most(link)).sum::<usize>() <= MAX_INTERFERERS {
        return Ok(());
    }
    let mut count = 0;
    for link in network.links.ids() {
        senders.visit(link, |_| count += 1);
        if count > MAX_INTERFERERS {
            let (key, advice) = match network.radio.gains {
                Some(_) => ("gains", "leave out the weakest pairs"),
                None => ("interference_range", "set a shorter range"),
            };
            let cause =
                format!("the links have over {MAX_INTERFERERS} interferers in all; {advice}");
            return Err(Place::Radio.error(key, cause));
        }
    }
    Ok(())
}

fn path_gain(network: &Network, from: NodeId, to: NodeId) -> Result<f64, ModelError> {
    let (sender, receiver, radio) = (&network.nodes[from], &network.nodes[to], &network.radio);
    let gain = match &radio.gains {
        Some(gains) => gains.get(from, to),
        None => sender.distance(receiver).powf(-radio.path_loss_exponent),
    };
    if gain * radio.fading.range().1.max(1.0) <= LARGEST {
        return Ok(gain);
    }
    let (a, b) = (&sender.name, &receiver.name);
    Err(if radio.gains.is_some() {
        let cause = format!("with fading, the gain from `{a}` to `{b}` passes {LARGEST:e}");
        Place::Radio.error("gains", cause)
    } else {
        let cause =
            format!("nodes `{a}` and `{b}` are so close that their gain passes {LARGEST:e}");
        Place::Node(from.index()).error("at", cause)
    })
}
