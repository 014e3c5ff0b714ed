//! Delay, measured by following data through the queues, first in first out.

use std::collections::VecDeque;

use easyo_model::{Decisions, FlowId, IdVec, Network, NodeId};

use super::summary::{Delay, Delays, FlowDelay};

/// Data that was sensed in one slot, and has kept together since.
#[derive(Debug, Clone, Copy)]
struct Parcel {
    sensed: u64,
    amount: f64,
}

pub(super) struct Tracker<'a> {
    network: &'a Network,
    queues: IdVec<NodeId, IdVec<FlowId, VecDeque<Parcel>>>,
    in_flight: Vec<(NodeId, FlowId, Parcel)>,
    /// For each flow, the data delivered after 0, 1, 2, … slots.
    delivered: IdVec<FlowId, Vec<f64>>,
}

impl<'a> Tracker<'a> {
    /// A tracker for a run that starts with empty queues.
    pub(super) fn new(network: &'a Network) -> Self {
        Self {
            network,
            queues: network.nodes().map(|_| network.flows().map(|_| VecDeque::new())),
            in_flight: Vec::new(),
            delivered: network.flows().map(|_| Vec::new()),
        }
    }

    pub(super) fn follow(&mut self, slot: u64, decisions: &Decisions) {
        // All departures come before any arrival: data takes one hop in a slot.
        for sent in &decisions.transmissions {
            let link = &self.network.links()[sent.link];
            let (queue, mut room) = (&mut self.queues[link.from][sent.flow], sent.rate);
            while room > 0.0
                && let Some(front) = queue.front_mut()
            {
                let amount = front.amount.min(room);
                self.in_flight.push((link.to, sent.flow, Parcel { amount, ..*front }));
                room -= amount;
                front.amount -= amount;
                if front.amount == 0.0 {
                    queue.pop_front();
                }
            }
        }
        for (id, flow) in self.network.flows().entries() {
            let parcel = Parcel { sensed: slot, amount: decisions.source_rate[id] };
            self.in_flight.extend((parcel.amount > 0.0).then_some((flow.source, id, parcel)));
        }
        for (node, flow, parcel) in self.in_flight.drain(..) {
            let queue = &mut self.queues[node][flow];
            if node == self.network.flows()[flow].sink {
                add(&mut self.delivered[flow], (slot - parcel.sensed) as usize, parcel.amount);
            } else if let Some(last) = queue.back_mut().filter(|last| last.sensed == parcel.sensed)
            {
                last.amount += parcel.amount;
            } else {
                queue.push_back(parcel);
            }
        }
    }

    pub(super) fn finish(&self, slots: u64) -> Delays {
        let name = |node: NodeId| self.network.nodes()[node].name.clone();
        let mut all = Vec::new();
        let flows =
            self.network.flows().iter().zip(self.delivered.iter()).map(|(flow, amounts)| {
                amounts
                    .iter()
                    .enumerate()
                    .for_each(|(delay, &amount)| add(&mut all, delay, amount));
                FlowDelay {
                    source: name(flow.source),
                    sink: name(flow.sink),
                    delivered: amounts.iter().fold(0.0, |sum, amount| sum + amount) / slots as f64,
                    delay: summarise(amounts),
                }
            });
        Delays { flows: flows.collect(), all: summarise(&all) }
    }
}

fn add(amounts: &mut Vec<f64>, delay: usize, amount: f64) {
    if amounts.len() <= delay {
        amounts.resize(delay + 1, 0.0);
    }
    amounts[delay] += amount;
}

fn summarise(amounts: &[f64]) -> Delay {
    let total: f64 = amounts.iter().sum();
    let waited: f64 = amounts.iter().enumerate().map(|(delay, amount)| delay as f64 * amount).sum();
    let mut arrived = 0.0;
    let p95 = amounts.iter().position(|amount| {
        arrived += amount;
        arrived >= 0.95 * total
    });
    Delay { mean: (total > 0.0).then(|| waited / total), p95: p95.map(|delay| delay as u64) }
}

#[cfg(test)]
mod tests {
    use easyo_model::{Controller, State};

    use super::*;
    use crate::registry;
    use crate::scenario::{Override, Scenario};

    /// Little's law, exactly: each unit of data is in the backlog once for each slot it waits.
    #[test]
    fn the_waiting_of_all_parcels_adds_up_to_the_backlog() {
        for rules in ["control.rules=guarded", "control.rules=lean"] {
            let scenario =
                Scenario::load_with("paper", &[Override::parse(rules).unwrap()]).unwrap();
            let (system, slots) = (&scenario.system, 3000);
            let (mut controller, mut state) = (Controller::new(system, 1), State::initial(system));
            let (mut tracker, mut solver) = (Tracker::new(system.network()), registry::reference());
            let mut backlog = 0.0;
            for slot in 0..slots {
                let decisions = controller.decide(&state, &mut solver).unwrap();
                tracker.follow(slot, decisions);
                state.advance(system, decisions);
                backlog += state.queues().iter().sum::<f64>();
            }
            let flows = tracker.finish(slots).flows.into_iter();
            let delivered: f64 =
                flows.map(|f| f.delay.mean.unwrap() * f.delivered * slots as f64).sum();
            let parcels = tracker.queues.iter().flat_map(|node| node.iter().flatten());
            let queued: f64 = parcels.map(|p| (slots - p.sensed) as f64 * p.amount).sum();
            assert!(delivered > queued);
            assert!(((delivered + queued) / backlog - 1.0).abs() < 1e-9, "{rules}");
        }
    }

    #[test]
    fn the_mean_and_the_percentile_are_weighted_by_data() {
        let delay = summarise(&[0.0, 90.0, 4.0, 2.0, 4.0]);
        assert_eq!(delay, Delay { mean: Some(1.2), p95: Some(3) });
        assert_eq!(summarise(&[]), Delay { mean: None, p95: None });
    }
}
