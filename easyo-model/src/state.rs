//! Queues and batteries, and step 6: how decisions move them.

use std::sync::Arc;

use crate::network::Path;
use crate::{Decisions, FlowId, IdVec, InitialEnergy, NodeId, System};

/// The data queues (Q) and batteries (E) at the start of a slot.
#[derive(Debug, PartialEq)]
pub struct State {
    slot: u64,
    /// How many queues a node has.
    per_node: usize,
    /// For each flow, the position of its queue among them.
    queue_of: Arc<[u32]>,
    queues: Vec<f64>,
    energy: IdVec<NodeId, f64>,
}

impl Clone for State {
    fn clone(&self) -> Self {
        let (queues, energy) = (self.queues.clone(), self.energy.clone());
        Self { queue_of: Arc::clone(&self.queue_of), queues, energy, ..*self }
    }

    /// Reuses this state's memory, which the derived method would not.
    fn clone_from(&mut self, source: &Self) {
        (self.slot, self.per_node) = (source.slot, source.per_node);
        if !Arc::ptr_eq(&self.queue_of, &source.queue_of) {
            self.queue_of = Arc::clone(&source.queue_of);
        }
        self.queues.clone_from(&source.queues);
        self.energy.copy_from(&source.energy);
    }
}

impl State {
    /// Slot 0: empty queues, and each battery at its node's initial energy.
    pub fn initial(system: &System) -> Self {
        let (nodes, per_node) = (system.network().nodes(), system.queue_flows().len());
        let energy = nodes.entries().map(|(id, node)| match node.initial_energy {
            InitialEnergy::Amount(energy) => energy,
            InitialEnergy::Full => system.bounds().battery[id],
        });
        let (queue_of, queues) =
            (Arc::clone(&system.layout.queue_of), vec![0.0; nodes.len() * per_node]);
        Self { slot: 0, per_node, queue_of, queues, energy: energy.collect() }
    }

    /// The slot about to be decided, from 0.
    #[inline]
    pub fn slot(&self) -> u64 {
        self.slot
    }

    /// The data at `node` in the queue that `flow` uses. Under [`Queues::Sink`](crate::Queues) that
    /// includes the data of all other flows to the same sink.
    #[inline]
    pub fn queue(&self, node: NodeId, flow: FlowId) -> f64 {
        self.queues_at(node)[self.queue_of[flow.index()] as usize]
    }

    /// The queues of `node`, one for each of [`System::queue_flows`].
    #[inline]
    pub fn queues_at(&self, node: NodeId) -> &[f64] {
        &self.queues[node.index() * self.per_node..][..self.per_node]
    }

    /// Every queue: those of the first node, then those of the second, and so on.
    #[inline]
    pub fn queues(&self) -> &[f64] {
        &self.queues
    }

    /// The energy in each battery.
    #[inline]
    pub fn energy(&self) -> &IdVec<NodeId, f64> {
        &self.energy
    }

    /// One queue, to start from a state of your own. The bounds hold later if they hold at the start.
    #[inline]
    pub fn queue_mut(&mut self, node: NodeId, flow: FlowId) -> &mut f64 {
        let index = self.queue_of[flow.index()] as usize;
        &mut self.queues[node.index() * self.per_node..][..self.per_node][index]
    }

    /// One battery, to start from a state of your own.
    #[inline]
    pub fn energy_mut(&mut self, node: NodeId) -> &mut f64 {
        &mut self.energy[node]
    }

    /// Applies `decisions`, moves to the next slot, and returns the data that reached its sinks.
    pub fn advance(&mut self, system: &System, decisions: &Decisions) -> f64 {
        let network = system.network();
        let (queues, energy) = (&mut self.queues[..], &mut *self.energy);
        let (per_node, queue_of) = (self.per_node, &*self.queue_of);
        let at =
            |node: NodeId, flow: FlowId| node.index() * per_node + queue_of[flow.index()] as usize;
        let income = decisions.harvest.iter().zip(decisions.purchase.iter());
        for (energy, (harvest, purchase)) in energy.iter_mut().zip(income) {
            *energy += harvest + purchase;
        }
        // Departures go first, and rounding must not take a queue that they empty under zero.
        for sent in &decisions.transmissions {
            let from = network.path(sent.link).from;
            let queue = &mut queues[at(from, sent.flow)];
            *queue = (*queue - sent.rate).max(0.0);
            energy[from.index()] -= sent.power;
        }
        let mut delivered = 0.0;
        for sent in &decisions.transmissions {
            let Path { to, receive_energy, .. } = *network.path(sent.link);
            energy[to.index()] -= receive_energy * sent.rate;
            if to == network.flows()[sent.flow].sink {
                delivered += sent.rate;
            } else {
                queues[at(to, sent.flow)] += sent.rate;
            }
        }
        for (id, flow) in network.flows().entries() {
            let rate = decisions.source_rate[id];
            queues[at(flow.source, id)] += rate;
            energy[flow.source.index()] -= flow.sensing_energy * rate;
        }
        self.slot += 1;
        delivered
    }
}
