//! The world's part in a slot: it cuts decisions to what is physically possible.
//!
//! A node can spend what its battery held at the start of the slot. It pays for sensing first, then
//! for sending, then for receiving. Flows or links that together ask for more than there is are all
//! scaled down by one factor.

use crate::{Choice, Decisions, FlowId, IdVec, Node, NodeId, State, System, Transmission};

/// The share of its battery that a node can spend. The rest keeps rounding from overdrawing it.
const SPENDABLE: f64 = 1.0 - 1e-13;
/// A cut by less than this share comes from rounding, and is not counted.
const ROUNDING: f64 = 1e-9;

/// How many values were cut, by cause. A value can be cut for several.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Cuts {
    /// Negative, over a node's or a flow's limit, or more than the battery has room for.
    pub limit: u64,
    /// Sensing, sending or receiving that the battery could not pay for.
    pub energy: u64,
    /// A link whose power would carry more than its queue held.
    pub data: u64,
}

#[derive(Debug, Clone)]
pub(super) struct World<'a> {
    system: &'a System,
    pub(super) cuts: Cuts,
    /// The energy that each node has left to spend in this slot.
    in_hand: IdVec<NodeId, f64>,
    /// What is asked of each node, in the step at hand.
    asked: IdVec<NodeId, f64>,
    /// The data asked of each queue, laid out as `State::queues` is. Between slots it is all zero.
    drawn: Vec<f64>,
}

impl<'a> World<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let nodes = system.network().nodes();
        Self {
            system,
            cuts: Cuts::default(),
            in_hand: nodes.map(|_| 0.0),
            asked: nodes.map(|_| 0.0),
            drawn: vec![0.0; nodes.len() * system.queue_flows().len()],
        }
    }

    /// The part of `wanted` that `node` can buy with this much `room` in its battery.
    pub(super) fn fit_purchase(&mut self, node: &Node, wanted: f64, room: f64) -> f64 {
        clamp(wanted, node.purchase_limit().min(room), &mut self.cuts.limit)
    }

    /// Puts the `chosen` rates in place of the rules', and holds all to the energy in hand.
    pub(super) fn fit_sensing(
        &mut self,
        state: &State,
        chosen: &Choice<f64>,
        rates: &mut IdVec<FlowId, f64>,
    ) {
        let flows = self.system.network().flows();
        for (in_hand, energy) in self.in_hand.iter_mut().zip(state.energy().iter()) {
            *in_hand = SPENDABLE * energy.max(0.0);
        }
        self.asked.fill(0.0);
        for (id, flow) in flows.entries() {
            if let Some(rate) = chosen.get(id.index()) {
                rates[id] = clamp(rate, flow.max_rate, &mut self.cuts.limit);
            }
            self.asked[flow.source] += flow.sensing_energy * rates[id];
        }
        for (id, flow) in flows.entries().filter(|(_, flow)| flow.sensing_energy > 0.0) {
            let node = flow.source;
            scale(&mut rates[id], self.asked[node], self.in_hand[node], &mut self.cuts.energy);
        }
        for (in_hand, asked) in self.in_hand.iter_mut().zip(self.asked.iter()) {
            *in_hand = (*in_hand - asked).max(0.0);
        }
    }

    /// Holds a policy's powers to each node's limit. A backend's are not: a check must see them.
    pub(super) fn limit_powers(&mut self, sent: &[Transmission], powers: &mut [f64]) {
        let network = self.system.network();
        let senders = || sent.iter().map(|sent| network.path(sent.link).from);
        self.asked.fill(0.0);
        for (node, power) in senders().zip(&mut *powers) {
            *power = clamp(*power, network.nodes()[node].max_power, &mut self.cuts.limit);
            self.asked[node] += *power;
        }
        for (node, power) in senders().zip(powers) {
            scale(power, self.asked[node], network.nodes()[node].max_power, &mut self.cuts.limit);
        }
    }

    /// Holds the powers to the energy that sensing has left.
    pub(super) fn fit_powers(&mut self, sent: &[Transmission], powers: &mut [f64]) {
        let network = self.system.network();
        let senders = || sent.iter().map(|sent| network.path(sent.link).from);
        self.asked.fill(0.0);
        senders().zip(&*powers).for_each(|(node, power)| self.asked[node] += power);
        for (node, power) in senders().zip(powers) {
            scale(power, self.asked[node], self.in_hand[node], &mut self.cuts.energy);
        }
    }

    /// Holds the links' rates to the data in their queues, and then to their receivers' energy.
    pub(super) fn fit_rates(&mut self, state: &State, decisions: &mut Decisions) {
        let system = self.system;
        let network = system.network();
        let transmissions = &mut decisions.transmissions;
        let queue = |sent: &Transmission| {
            let sender = network.path(sent.link).from;
            sender.index() * system.queue_flows().len() + system.queue_index(sent.flow)
        };
        transmissions.iter().for_each(|sent| self.drawn[queue(sent)] += sent.rate);
        self.asked.fill(0.0);
        for sent in transmissions.iter_mut() {
            let queue = queue(sent);
            let path = network.path(sent.link);
            scale(&mut sent.rate, self.drawn[queue], state.queues()[queue], &mut self.cuts.data);
            self.in_hand[path.from] = (self.in_hand[path.from] - sent.power).max(0.0);
            self.asked[path.to] += path.receive_energy * sent.rate;
        }
        for sent in transmissions {
            self.drawn[queue(sent)] = 0.0;
            let node = network.path(sent.link).to;
            scale(&mut sent.rate, self.asked[node], self.in_hand[node], &mut self.cuts.energy);
        }
    }
}

/// `value` held to [0, `limit`].
fn clamp(value: f64, limit: f64, cuts: &mut u64) -> f64 {
    *cuts += u64::from(value < -ROUNDING * limit || value > (1.0 + ROUNDING) * limit);
    if value > 0.0 { value.min(limit) } else { 0.0 }
}

/// Scales `value` down, if it is a part of a total `asked` that is more than is `available`.
fn scale(value: &mut f64, asked: f64, available: f64, cuts: &mut u64) {
    if asked > available && *value > 0.0 {
        *cuts += u64::from(asked > (1.0 + ROUNDING) * available);
        // A subnormal result has lost the precision that keeps the parts within the total.
        let scaled = available * (*value / asked);
        *value = if scaled.is_normal() { scaled } else { 0.0 };
    }
}
