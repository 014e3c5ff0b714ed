//! The record of what was decided in a slot.

use crate::{FlowId, IdVec, LinkId, Network, NodeId};

/// What one link does in a slot.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Transmission {
    /// The link.
    pub link: LinkId,
    /// The flow whose queue it serves. Where flows share a queue ([`Queues::Sink`](crate::Queues)),
    /// this is the first of them, and the data may belong to any.
    pub flow: FlowId,
    /// W: what one unit of data over it is worth; 0 if a policy chose both its flow and its power.
    pub weight: f64,
    /// p: the power spent on it.
    pub power: f64,
    /// x: the data that it carries.
    pub rate: f64,
}

impl Transmission {
    /// One that has yet to be given its power and its rate.
    #[inline]
    pub(crate) fn new(link: LinkId, flow: FlowId, weight: f64) -> Self {
        Self { link, flow, weight, power: 0.0, rate: 0.0 }
    }
}

/// Everything decided in one slot: an answer to P2.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Decisions {
    /// e: the energy that each node harvests.
    pub harvest: IdVec<NodeId, f64>,
    /// g: the energy that each node buys.
    pub purchase: IdVec<NodeId, f64>,
    /// Σ price(g)·g: what the purchases cost.
    pub cost: f64,
    /// r: the data that each flow senses.
    pub source_rate: IdVec<FlowId, f64>,
    /// The links that serve a flow, in the network's order. All others are silent.
    pub transmissions: Vec<Transmission>,
}

impl Decisions {
    pub(crate) fn idle(network: &Network) -> Self {
        Self {
            harvest: network.nodes().map(|_| 0.0),
            purchase: network.nodes().map(|_| 0.0),
            cost: 0.0,
            source_rate: network.flows().map(|_| 0.0),
            transmissions: Vec::new(),
        }
    }

    /// Σ U(r).
    pub fn utility(&self, network: &Network) -> f64 {
        let flows = network.flows().iter().zip(self.source_rate.iter());
        flows.map(|(flow, &rate)| flow.utility.value(rate)).sum()
    }
}
