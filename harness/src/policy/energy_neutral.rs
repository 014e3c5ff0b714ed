//! The baseline `energy-neutral`: a duty cycle that spends no more than the mean harvest.
//!
//! In each slot a node earns its mean harvest so far, and is charged what it spends. It is on while
//! it is not in debt, and then acts as under `greedy`, but never buys. So its share of the slots is
//! its mean harvest divided by the cost of being on. A node with no harvester has no harvest to be
//! neutral with: it is always on, and buys when short.

use easyo_model::{Action, IdVec, NodeId, Observation, Policy, PolicyError};

use super::greedy::Greedy;

#[derive(Debug, Default)]
pub(super) struct EnergyNeutral {
    greedy: Greedy,
    slots: u64,
    accounts: IdVec<NodeId, Account>,
}

#[derive(Debug, Clone, Copy)]
struct Account {
    /// All the energy that has been on offer.
    offered: f64,
    /// What it has earned and not spent. It saves for no more than one slot.
    credit: f64,
    /// What its battery would hold now if it had spent nothing in the last slot.
    unspent: f64,
}

impl Policy for EnergyNeutral {
    fn name(&self) -> &str {
        "energy-neutral"
    }

    fn decide(&mut self, seen: &Observation) -> Result<Action, PolicyError> {
        let nodes = seen.system().network().nodes();
        let bounds = seen.system().bounds();
        let batteries = seen.state().energy();
        if self.slots == 0 {
            self.accounts =
                batteries.map(|&unspent| Account { offered: 0.0, credit: 0.0, unspent });
        }
        self.slots += 1;
        for (node, &held) in batteries.entries() {
            let account = &mut self.accounts[node];
            account.offered += seen.harvest(node);
            let mean = account.offered / self.slots as f64;
            let spent = account.unspent - held;
            account.credit = (account.credit + mean - spent).min(bounds.worst_spend[node]);
            account.unspent = (held + seen.harvest(node)).min(bounds.battery[node]);
        }
        let on_grid = |node: NodeId| !nodes[node].supply.harvests();
        let on = |node: NodeId| on_grid(node) || self.accounts[node].credit >= 0.0;
        Ok(self.greedy.act(seen, on, on_grid))
    }
}
