//! The baseline `energy-neutral`: a duty cycle that spends no more than the mean harvest.
//!
//! A node is on in a share of the slots: its mean harvest so far, divided by the most that it can
//! spend in a slot. While on, it acts as under `greedy`. It always receives, and never buys. A node
//! with no harvester has no harvest to be neutral with, so it is always on, and buys when short.

use easyo_model::{Action, IdVec, NodeId, Observation, Policy, PolicyError};

use super::greedy::Greedy;

#[derive(Debug, Default)]
pub(super) struct EnergyNeutral {
    greedy: Greedy,
    slots: u64,
    cycles: IdVec<NodeId, DutyCycle>,
}

#[derive(Debug, Default, Clone, Copy)]
struct DutyCycle {
    /// All the energy that has been on offer.
    harvested: f64,
    /// The part of a slot that it has earned, and not yet used.
    credit: f64,
    on: bool,
}

impl Policy for EnergyNeutral {
    fn name(&self) -> &str {
        "energy-neutral"
    }

    fn decide(&mut self, seen: &Observation) -> Result<Action, PolicyError> {
        let nodes = seen.system().network().nodes();
        if self.slots == 0 {
            self.cycles = nodes.map(|_| DutyCycle::default());
        }
        self.slots += 1;
        for (node, &worst) in seen.system().bounds().worst_spend.entries() {
            let cycle = &mut self.cycles[node];
            cycle.harvested += seen.harvest(node);
            let mean = cycle.harvested / self.slots as f64;
            cycle.credit += if mean < worst { mean / worst } else { 1.0 };
            cycle.on = cycle.credit >= 1.0;
            cycle.credit -= f64::from(cycle.on);
        }
        let on_grid = |node: NodeId| !nodes[node].supply.harvests();
        Ok(self.greedy.act(seen, |node| self.cycles[node].on || on_grid(node), on_grid))
    }
}
