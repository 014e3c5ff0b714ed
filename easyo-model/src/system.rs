//! A network together with its controller's parameters.

use crate::error::{ModelError, Place};
use crate::layout::QueueLayout;
use crate::network::{Graph, MAX_QUEUES};
use crate::{Bounds, Control, FlowId, IdVec, InitialEnergy, LinkId, Network, NodeId};

/// A network under a control, with the bounds that follow from the two.
#[derive(Debug, Clone)]
pub struct System {
    network: Network,
    control: Control,
    bounds: Bounds,
    pub(crate) layout: QueueLayout,
}

impl System {
    /// Checks the control, the number of queues, and that every battery can pay for one slot and
    /// hold its initial energy.
    pub fn new(network: Network, control: Control) -> Result<Self, ModelError> {
        control.validate()?;
        let layout = QueueLayout::new(&network, control.queues);
        let queues = network.nodes().len().saturating_mul(layout.first_flows.len());
        if queues > MAX_QUEUES {
            let cause = format!(
                "nodes times flows is {queues}, over the limit of {MAX_QUEUES}; with \
                 `control.queues: sink`, flows to the same sink count as one"
            );
            return Err(Place::Whole.error("flows", cause));
        }
        let bounds = Bounds::new(&network, &control, &layout)?;
        for (id, node) in network.nodes().entries() {
            let capacity = bounds.battery[id];
            if let InitialEnergy::Amount(energy) = node.initial_energy
                && energy > capacity
            {
                let cause = format!("{energy} exceeds the battery's {capacity}; write `full`");
                return Err(Place::Node(id.index()).error("initial_energy", cause));
            }
        }
        Ok(Self { network, control, bounds, layout })
    }

    /// The network.
    #[inline]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The controller's parameters.
    #[inline]
    pub fn control(&self) -> &Control {
        &self.control
    }

    /// The constants of Theorem 1.
    #[inline]
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// Lets a test give the controller wrong bounds, to show that the checks notice.
    #[doc(hidden)]
    pub fn bounds_mut(&mut self) -> &mut Bounds {
        &mut self.bounds
    }

    /// One flow for each of a node's queues, in the order of
    /// [`State::queues_at`](crate::State::queues_at): every flow, or under
    /// [`Queues::Sink`](crate::Queues) the first flow to each sink.
    #[inline]
    pub fn queue_flows(&self) -> &[FlowId] {
        &self.layout.first_flows
    }

    /// The position, among a node's queues, of the one that holds the data of `flow`.
    #[inline]
    pub fn queue_index(&self, flow: FlowId) -> usize {
        self.layout.queue_of[flow.index()] as usize
    }

    /// For each of a node's queues, the fewest hops from every node to that queue's sink, where
    /// there is a route. Only links that [can carry data](Network::can_carry_data) count.
    pub fn hops(&self) -> Vec<IdVec<NodeId, Option<u32>>> {
        let network = &self.network;
        let graph = Graph::new(network, |link: LinkId| network.can_carry_data(link));
        self.queue_flows().iter().map(|&flow| graph.hops_to(network.flows()[flow].sink)).collect()
    }

    /// A copy that tells nothing of the future, if this system has a recorded series.
    pub(crate) fn without_traces(&self) -> Option<Self> {
        Some(Self {
            network: self.network.without_traces()?,
            control: self.control.clone(),
            bounds: self.bounds.clone(),
            layout: self.layout.clone(),
        })
    }
}
