//! Delay, measured by following data through the queues, first in first out.

use std::collections::VecDeque;

use easyo_model::{Decisions, FlowId, IdVec, NodeId, System};

use super::delay_histogram::Histogram;
use super::summary::{Delays, FlowDelay};

/// A queue is compacted when it has more parcels than this for each slot's worth of data in it.
/// Without that, data that circles among queues would be cut into ever more pieces.
const MOST_PARCELS: f64 = 64.0;

/// Data of one flow that was sensed in one slot, and has stayed together since.
#[derive(Debug, Clone, Copy)]
struct Parcel {
    flow: FlowId,
    /// The slot. After parcels have been merged it is their mean, weighted by amount.
    sensed: f64,
    amount: f64,
}

pub(super) struct Tracker<'a> {
    system: &'a System,
    /// Laid out as `State::queues` is.
    queues: Vec<VecDeque<Parcel>>,
    in_flight: Vec<(NodeId, Parcel)>,
    /// For each flow, one slot's worth of data: the most that it senses, or that a link carries.
    units: IdVec<FlowId, f64>,
    delivered: IdVec<FlowId, Histogram>,
    /// The data that each flow has delivered.
    pub(super) arrived: IdVec<FlowId, f64>,
}

impl<'a> Tracker<'a> {
    /// A tracker for a run that starts with empty queues.
    pub(super) fn new(system: &'a System) -> Self {
        let (network, flows) = (system.network(), system.network().flows());
        Self {
            system,
            queues: vec![VecDeque::new(); network.nodes().len() * system.queue_flows().len()],
            in_flight: Vec::new(),
            units: flows.map(|flow| flow.max_rate.min(network.radio().max_rate)),
            delivered: flows.map(|_| Histogram::one_of(flows.len())),
            arrived: flows.map(|_| 0.0),
        }
    }

    /// Leaves what has been delivered so far out of all figures.
    pub(super) fn forget_deliveries(&mut self) {
        let flows = self.delivered.len();
        self.delivered.fill_with(|| Histogram::one_of(flows));
        self.arrived.fill(0.0);
    }

    pub(super) fn follow(&mut self, slot: u64, decisions: &Decisions) {
        let (system, network, now) = (self.system, self.system.network(), slot as f64);
        let position = |node: NodeId, flow| {
            node.index() * system.queue_flows().len() + system.queue_index(flow)
        };
        // All departures come before any arrival: data takes one hop in a slot.
        for sent in &decisions.transmissions {
            let link = &network.links()[sent.link];
            let (queue, mut room) = (&mut self.queues[position(link.from, sent.flow)], sent.rate);
            while room > 0.0
                && let Some(front) = queue.front_mut()
            {
                let amount = front.amount.min(room);
                self.in_flight.push((link.to, Parcel { amount, ..*front }));
                room -= amount;
                front.amount -= amount;
                if front.amount == 0.0 {
                    queue.pop_front();
                }
            }
            if queue.capacity() > 256 + 8 * queue.len() {
                queue.shrink_to(2 * queue.len());
            }
        }
        for (id, flow) in network.flows().entries() {
            let parcel = Parcel { flow: id, sensed: now, amount: decisions.source_rate[id] };
            self.in_flight.extend((parcel.amount > 0.0).then_some((flow.source, parcel)));
        }
        for (node, parcel) in self.in_flight.drain(..) {
            if node == network.flows()[parcel.flow].sink {
                self.delivered[parcel.flow].add(now - parcel.sensed, parcel.amount);
                self.arrived[parcel.flow] += parcel.amount;
            } else {
                push(&mut self.queues[position(node, parcel.flow)], parcel, &self.units);
            }
        }
    }

    pub(super) fn finish(&self, slots: u64) -> Delays {
        let network = self.system.network();
        let name = |node: NodeId| network.nodes()[node].name.clone();
        let mut all = Histogram::one_of(network.flows().len());
        let flows = network.flows().iter().zip(self.delivered.iter()).map(|(flow, delivered)| {
            all.merge(delivered);
            FlowDelay {
                source: name(flow.source),
                sink: name(flow.sink),
                delivered: delivered.total() / slots as f64,
                delay: delivered.summary(),
            }
        });
        Delays { flows: flows.collect(), all: all.summary() }
    }
}

fn push(queue: &mut VecDeque<Parcel>, parcel: Parcel, units: &IdVec<FlowId, f64>) {
    let is_same = |last: &&mut Parcel| last.sensed == parcel.sensed && last.flow == parcel.flow;
    if let Some(last) = queue.back_mut().filter(is_same) {
        last.amount += parcel.amount;
        return;
    }
    // Looking only when the queue must grow keeps the cost for each parcel constant.
    if queue.len() == queue.capacity() && queue.len() as f64 >= MOST_PARCELS {
        let worth: f64 = queue.iter().map(|parcel| parcel.amount / units[parcel.flow]).sum();
        if queue.len() as f64 > MOST_PARCELS * (1.0 + worth) {
            compact(queue, units);
        }
        queue.reserve(queue.len());
    }
    queue.push_back(parcel);
}

/// Merges each flow's successive small parcels. The total waiting time of each flow is unchanged.
fn compact(queue: &mut VecDeque<Parcel>, units: &IdVec<FlowId, f64>) {
    let (mut merged, mut latest) = (Vec::<Parcel>::new(), std::collections::HashMap::new());
    for parcel in queue.drain(..) {
        let most = 8.0 * units[parcel.flow] / MOST_PARCELS;
        match latest.get(&parcel.flow).map(|&index: &usize| &mut merged[index]) {
            Some(earlier) if earlier.amount + parcel.amount <= most => {
                earlier.amount += parcel.amount;
                earlier.sensed +=
                    (parcel.sensed - earlier.sensed) * (parcel.amount / earlier.amount);
            }
            _ => {
                latest.insert(parcel.flow, merged.len());
                merged.push(parcel);
            }
        }
    }
    queue.extend(merged);
}

#[cfg(test)]
mod tests {
    use easyo_model::{Controller, State};

    use super::*;
    use crate::registry;
    use crate::scenario::Scenario;

    /// Little's law, exactly: each unit of data is in the backlog once for each slot it waits.
    #[test]
    fn the_waiting_of_all_parcels_adds_up_to_the_backlog() {
        let paper = Scenario::load("paper").unwrap();
        let shared = paper.set("flows.*.sink", 13).unwrap().set("control.queues", "sink").unwrap();
        for scenario in [&paper, &paper.set("control.rules", "lean").unwrap(), &shared] {
            let (system, slots) = (&scenario.system, 3000);
            let (mut controller, mut state) = (Controller::new(system, 1), State::initial(system));
            let (mut tracker, mut solver) = (Tracker::new(system), registry::reference());
            let (mut backlog, mut sensed) = (0.0, system.network().flows().map(|_| 0.0));
            for slot in 0..slots {
                let decisions = controller.decide(&state, &mut solver).unwrap();
                tracker.follow(slot, decisions);
                state.advance(system, decisions);
                backlog += state.queues().iter().sum::<f64>();
                sensed.ids().for_each(|flow| sensed[flow] += decisions.source_rate[flow]);
            }
            let (flows, parcels) = (tracker.finish(slots).flows, tracker.queues.iter().flatten());
            let delivered: f64 = flows
                .iter()
                .map(|f| f.delay.mean.unwrap_or(0.0) * f.delivered * slots as f64)
                .sum();
            let queued: f64 = parcels.clone().map(|p| (slots as f64 - p.sensed) * p.amount).sum();
            assert!(delivered > queued);
            assert!(((delivered + queued) / backlog - 1.0).abs() < 1e-9);

            // Each flow keeps its own data, even in a queue that it shares.
            parcels.for_each(|parcel| sensed[parcel.flow] -= parcel.amount);
            for (flow, gone) in flows.iter().zip(sensed.iter()) {
                assert!((flow.delivered * slots as f64 - gone).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn a_queue_of_crumbs_takes_memory_by_its_amount_and_keeps_its_waiting_time() {
        let (mut queue, units) = (VecDeque::new(), IdVec::from(vec![2.0, 2.0]));
        for slot in 0..100_000_u32 {
            let flow = FlowId::new(slot as usize % 2);
            push(&mut queue, Parcel { flow, sensed: slot.into(), amount: 1e-4 }, &units);
        }
        assert!(queue.capacity() <= 1024, "{}", queue.capacity());
        let even = queue.iter().filter(|parcel| parcel.flow.index() == 0);
        let mean: f64 = even.map(|parcel| parcel.sensed * parcel.amount / 5.0).sum();
        assert!((mean - 49_999.0).abs() < 1e-5, "{mean}");
    }
}
