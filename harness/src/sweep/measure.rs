//! What is kept of one run.

use easyo_model::Supply;
use serde::{Deserialize, Serialize};

use crate::Backend;
use crate::error::Result;
use crate::run::{Simulation, Summary};
use crate::scenario::Scenario;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Measured {
    summary: Summary,
    energy: Energy,
    /// The first failed check that the rules do not waive.
    pub(super) failure: Option<String>,
}

/// Means over slots.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Energy {
    bought: f64,
    sensing: f64,
    sending: f64,
    receiving: f64,
    /// The battery of an average node of each supply, if there is such a node.
    harvest_battery: Option<f64>,
    grid_battery: Option<f64>,
    mixed_battery: Option<f64>,
}

impl Measured {
    pub(super) fn run(scenario: &Scenario, backend: &Backend, delay: bool) -> Result<Self> {
        let (network, slots) = (scenario.system.network(), scenario.slots as f64);
        let (mut solver, mut energy) = (backend.solver(), Energy::default());
        let mut batteries = network.nodes().map(|_| 0.0);
        let run = Simulation::new(scenario, &mut solver).with_delay(delay).complete(|slot| {
            let decisions = slot.decisions;
            batteries.iter_mut().zip(slot.state.energy().iter()).for_each(|(sum, now)| *sum += now);
            energy.bought += decisions.purchase.iter().sum::<f64>();
            for (flow, rate) in network.flows().iter().zip(decisions.source_rate.iter()) {
                energy.sensing += flow.sensing_energy * rate;
            }
            for sent in &decisions.transmissions {
                let receiver = &network.nodes()[network.links()[sent.link].to];
                energy.sending += sent.power;
                energy.receiving += receiver.receive_energy * sent.rate;
            }
            Ok(())
        })?;
        let battery = |supply: Supply| {
            let sums = network.nodes().entries().filter(|(_, node)| node.supply == supply);
            let sums: Vec<f64> = sums.map(|(id, _)| batteries[id]).collect();
            (!sums.is_empty()).then(|| sums.iter().sum::<f64>() / sums.len() as f64 / slots)
        };
        let energy = Energy {
            bought: energy.bought / slots,
            sensing: energy.sensing / slots,
            sending: energy.sending / slots,
            receiving: energy.receiving / slots,
            harvest_battery: battery(Supply::Harvest),
            grid_battery: battery(Supply::Grid),
            mixed_battery: battery(Supply::Mixed),
        };
        Ok(Self { summary: run.summary, energy, failure: run.failure })
    }
}

/// A figure that a run may have. The time that it took is not one, since it would differ between
/// two sweeps of the same runs.
#[derive(Clone, Copy)]
pub(crate) struct Metric {
    /// In CSV and JSON.
    pub(crate) key: &'static str,
    /// On an axis.
    pub(crate) label: &'static str,
    pub(super) read: fn(&Measured) -> Option<f64>,
}

macro_rules! metrics {
    ($($name:ident: $key:literal, $label:literal, $read:expr;)*) => {
        impl Metric {
            $(pub(crate) const $name: Self = Self { key: $key, label: $label, read: $read };)*
            pub(super) const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

metrics! {
    OBJECTIVE: "objective", "objective", |run| Some(run.summary.objective);
    UTILITY: "utility", "utility", |run| Some(run.summary.utility);
    COST: "cost", "cost of energy", |run| Some(run.summary.cost);
    DELIVERED: "delivered", "data delivered in a slot", |run| Some(run.summary.delivered);
    BACKLOG: "backlog", "backlog of all queues", |run| Some(run.summary.backlog);
    BATTERY: "battery", "energy in all batteries", |run| Some(run.summary.battery);
    PEAK_QUEUE: "peak_queue", "largest queue", |run| Some(run.summary.peak_queue);
    OVERDRAFTS: "overdrafts", "overdrafts", |run| Some(run.summary.overdrafts as f64);
    VIOLATIONS: "violations", "failed checks", |run| Some(run.summary.violations as f64);
    HARVEST_BATTERY: "harvest_battery", "battery of a harvest node", |run| run.energy.harvest_battery;
    GRID_BATTERY: "grid_battery", "battery of a grid node", |run| run.energy.grid_battery;
    MIXED_BATTERY: "mixed_battery", "battery of a mixed node", |run| run.energy.mixed_battery;
    BOUGHT: "energy_bought", "energy bought", |run| Some(run.energy.bought);
    SENSING: "energy_sensing", "energy for sensing", |run| Some(run.energy.sensing);
    SENDING: "energy_sending", "energy for sending", |run| Some(run.energy.sending);
    SPENT: "energy_spent", "energy spent",
        |run| Some(run.energy.sensing + run.energy.sending + run.energy.receiving);
    DELAY: "delay_mean", "mean delay (slots)", |run| run.summary.delay.as_ref()?.all.mean;
    DELAY_P95: "delay_p95", "95th percentile of delay (slots)",
        |run| Some(run.summary.delay.as_ref()?.all.p95? as f64);
}
