//! The figures of a run.

use serde::{Deserialize, Serialize};

/// The figures of a run, as `easyo run --json` prints them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The scenario's name.
    pub scenario: String,
    /// The solver's name.
    pub solver: String,
    /// The policy's name, unless it is EASYO.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub policy: Option<String>,
    /// `literal`, `guarded` or `lean`.
    pub rules: String,
    /// V, the trade-off between the objective and the lengths of the queues.
    pub v: f64,
    /// The seed of fading, harvest and prices.
    pub seed: u64,
    /// The number of slots that were run.
    pub slots: u64,
    /// How many of them, at the start, are left out of all means.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub warm_up: u64,
    /// The mean over slots of the weighted utility less the weighted cost.
    pub objective: f64,
    /// The weighted utility of each flow's mean delivered rate, less the weighted mean cost. Unlike
    /// the objective, it gives nothing for data that is sensed and never sent. It is `None` in a
    /// stored run from before it was measured, and where hundreds of flows share a queue, unless
    /// the run has a policy or measures delay.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub delivered_objective: Option<f64>,
    /// The mean utility of the data sensed in a slot.
    pub utility: f64,
    /// The mean cost of the energy bought in a slot, unweighted.
    pub cost: f64,
    /// The mean data that reached its sink in a slot.
    pub delivered: f64,
    /// The data delivered as a share of the data sensed, if any was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub delivered_share: Option<f64>,
    /// The share of the energy spent that the batteries had when the means began, and did not get back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_charge_share: Option<f64>,
    /// The mean of all queues together, at the end of a slot.
    pub backlog: f64,
    /// The mean of all batteries together, at the end of a slot.
    pub battery: f64,
    /// The longest that any one queue became.
    pub peak_queue: f64,
    /// Qmax, the proved bound on every queue under EASYO.
    pub queue_bound: f64,
    /// `Some(false)` once a policy has chosen anything. Theorem 1 then does not apply, so
    /// `queue_bound` need not hold, and only the physical checks were made.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub theorem_applies: Option<bool>,
    /// In that case, how often the decisions were cut to what is possible.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cuts: Option<Cuts>,
    /// How often a node spent more in a slot than its battery held.
    pub overdrafts: u64,
    /// The count of failed checks on queues, batteries and limits, overdrafts among them.
    pub violations: u64,
    /// The whole run's time, apart from certifying.
    pub seconds: f64,
    /// The solves that the solver itself said did not converge. It is `None` only in a stored run
    /// from before these were counted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unconverged: Option<u64>,
    /// In a certified run, the answers that were proved to keep the solver's promise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certified: Option<u64>,
    /// In a certified run, the answers that did not keep it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub misses: Option<u64>,
    /// In a certified run, the largest gap of the kind that the solver promises.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worst_gap: Option<f64>,
    /// The delay, if it was measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub delay: Option<Delays>,
}

impl Summary {
    /// What a user should hear about this run, though it broke no check.
    pub fn warnings(&self) -> Vec<String> {
        let Self { solver, slots, .. } = self;
        let unconverged = self.unconverged.filter(|&count| count > 0).map(|count| {
            let advice =
                if self.certified.is_some() { "" } else { "; --certify checks each answer" };
            format!("{solver} said that {count} of {slots} solves did not converge{advice}")
        });
        let idle = "no data reached a sink: queues and batteries may need more slots to fill";
        let uncertified = "no answer was certified";
        let others = [(self.delivered == 0.0, idle), (self.certified == Some(0), uncertified)];
        let others = others.into_iter().filter(|(holds, _)| *holds);
        let others = others.map(|(_, warning)| warning.to_owned());
        unconverged.into_iter().chain(others).chain(self.caveats()).collect()
    }
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// How many values were cut to what is physically possible, by cause.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cuts {
    /// For a limit of a node or a flow, or a full battery.
    pub limit: u64,
    /// For lack of energy.
    pub energy: u64,
    /// For lack of data in a queue.
    pub data: u64,
}

impl Cuts {
    pub(super) fn of(cuts: easyo_model::Cuts) -> Self {
        Self { limit: cuts.limit, energy: cuts.energy, data: cuts.data }
    }

    pub(crate) fn total(self) -> u64 {
        self.limit + self.energy + self.data
    }
}

/// The slots from sensing to delivery, weighted by the amount of data. Both figures are `None` if
/// nothing was delivered.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Delay {
    /// The mean.
    pub mean: Option<f64>,
    /// The 95th percentile.
    pub p95: Option<u64>,
}

/// The delays of a run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Delays {
    /// Over the data of all flows.
    #[serde(flatten)]
    pub all: Delay,
    /// For each flow, in the scenario's order.
    pub flows: Vec<FlowDelay>,
}

/// The delay of one flow.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FlowDelay {
    /// The id of the node that senses it.
    pub source: String,
    /// The id of the node where it leaves the network.
    pub sink: String,
    /// The mean data delivered in a slot.
    pub delivered: f64,
    /// How long that data took.
    #[serde(flatten)]
    pub delay: Delay,
}
