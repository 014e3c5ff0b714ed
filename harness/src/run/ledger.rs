//! The sums over the slots that count, and the means that follow from them.

use easyo_model::{FlowId, IdVec, NodeId, State, System};

use super::simulation::Slot;
use super::summary::Summary;

pub(super) struct Ledger<'a> {
    system: &'a System,
    /// The first slot that counts.
    pub(super) start: u64,
    /// The batteries at that time.
    first_charge: IdVec<NodeId, f64>,
    objective: f64,
    utility: f64,
    cost: f64,
    sensed: f64,
    delivered: f64,
    backlog: f64,
    battery: f64,
    /// The energy harvested and bought.
    income: f64,
    /// What was delivered from each of a node's queues, under the first flow that uses it.
    pub(super) delivered_by_queue: IdVec<FlowId, f64>,
}

impl<'a> Ledger<'a> {
    /// An empty ledger for the slots from `state` on.
    pub(super) fn new(system: &'a System, state: &State) -> Self {
        Self {
            system,
            start: state.slot(),
            first_charge: state.energy().clone(),
            objective: 0.0,
            utility: 0.0,
            cost: 0.0,
            sensed: 0.0,
            delivered: 0.0,
            backlog: 0.0,
            battery: 0.0,
            income: 0.0,
            delivered_by_queue: system.network().flows().map(|_| 0.0),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, slot: &Slot) {
        let network = self.system.network();
        let decisions = slot.decisions;
        self.objective += slot.objective;
        self.utility += slot.utility;
        self.cost += decisions.cost;
        self.sensed += decisions.source_rate.iter().sum::<f64>();
        self.delivered += slot.delivered;
        self.backlog += slot.backlog;
        self.battery += slot.battery;
        let income = decisions.harvest.iter().zip(decisions.purchase.iter());
        self.income += income.map(|(harvest, purchase)| harvest + purchase).sum::<f64>();
        for sent in &decisions.transmissions {
            let arrives = network.links()[sent.link].to == network.flows()[sent.flow].sink;
            self.delivered_by_queue[sent.flow] += sent.rate * f64::from(arrives);
        }
    }

    /// The slots from the start up to `end`, or 1 if there are none.
    pub(super) fn slots(&self, end: &State) -> u64 {
        end.slot().saturating_sub(self.start).max(1)
    }

    /// w1·Σ U(a flow's mean delivered rate) − (1 − w1)·w2·(the mean cost), given what each flow
    /// has `delivered`.
    pub(super) fn delivered_objective(&self, delivered: &[f64], end: &State) -> f64 {
        let slots = self.slots(end) as f64;
        let flows = self.system.network().flows().iter().zip(delivered);
        let utility = flows.map(|(flow, total)| flow.utility.value(total / slots)).sum();
        self.system.control().objective(utility, self.cost / slots)
    }

    /// `rest` with the means and the shares of the slots up to `end`.
    pub(super) fn summarise(&self, end: &State, rest: Summary) -> Summary {
        let mean = |total: f64| total / self.slots(end) as f64;
        let changes =
            self.first_charge.iter().zip(end.energy().iter()).map(|(first, last)| first - last);
        let spent = self.income + changes.clone().sum::<f64>();
        let drained = changes.fold(0.0, |sum, lost| sum + lost.max(0.0));
        Summary {
            warm_up: self.start,
            objective: mean(self.objective),
            utility: mean(self.utility),
            cost: mean(self.cost),
            delivered: mean(self.delivered),
            backlog: mean(self.backlog),
            battery: mean(self.battery),
            delivered_share: (self.sensed > 0.0).then(|| self.delivered / self.sensed),
            first_charge_share: Some(if drained > 0.0 {
                drained / spent.max(drained)
            } else {
                0.0
            }),
            ..rest
        }
    }
}
