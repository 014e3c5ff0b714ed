//! What is kept of one run.

use easyo_check::Progress;
use easyo_model::Supply;
use serde::{Deserialize, Serialize};

use super::grid::Point;
use crate::error::Result;
use crate::report::Provenance;
use crate::run::{Simulation, Summary};

/// The name of the warm-up among [`Context::fixed`].
pub(super) const WARM_UP: &str = "warm_up";
/// Threads share one count of progress, so each adds to it only after this many slots.
const SLOTS_IN_A_STEP: u64 = 64;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Measured {
    pub(super) summary: Summary,
    pub(super) energy: Energy,
    /// The first failed check that the rules do not waive.
    pub(super) failure: Option<String>,
    /// The scenario's long-run ceiling, if it was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) ceiling: Option<f64>,
    /// The first format did not have this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) context: Option<Context>,
}

/// What a run was a run of, and who made it, so that any later build can report on it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Context {
    /// The points of the sweep that it belongs to. There are several if they mean the same.
    pub(super) points: Vec<Place>,
    /// The keys and values that were set for every point.
    pub(super) fixed: Vec<(String, String)>,
    /// The backend, as `--solver` takes it.
    pub(super) solver: String,
    /// Of the scenario and the backend. Runs with one digest differ only in their seeds.
    pub(super) digest: String,
    /// The start of the digest of the executable.
    pub(super) build: String,
    pub(super) made_with: Provenance,
    /// The scenario's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) warnings: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Place {
    /// Each varied key, with its value.
    pub(super) values: Vec<(String, String)>,
    /// The point's place in the sweep's tables.
    pub(super) position: usize,
}

impl Context {
    /// Whether both describe the run by the same keys and values.
    fn names_like(&self, other: &Self) -> bool {
        let values = self.points.iter().map(|place| &place.values);
        self.fixed == other.fixed && values.eq(other.points.iter().map(|place| &place.values))
    }
}

/// Means over slots.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Energy {
    bought: f64,
    sensing: f64,
    sending: f64,
    pub(super) receiving: f64,
    /// The battery of an average node of each supply, if there is such a node.
    harvest_battery: Option<f64>,
    grid_battery: Option<f64>,
    mixed_battery: Option<f64>,
}

impl Measured {
    /// The build and the processor that made it.
    pub(super) fn origin(&self) -> (&str, &str) {
        self.context.as_ref().map_or(("", ""), |made| (&made.build, &made.made_with.processor))
    }

    /// Whether storing it again with this context and this ceiling would add nothing.
    pub(super) fn is_described_by(&self, context: &Context, ceiling: Option<f64>) -> bool {
        let named = self.context.as_ref().is_some_and(|own| own.names_like(context));
        named && (ceiling.is_none() || ceiling == self.ceiling)
    }

    pub(super) fn run(
        point: &Point,
        seed: u64,
        certify: bool,
        context: Context,
        progress: &Progress,
    ) -> Result<Self> {
        let (scenario, backend) = (&point.with_seed(seed), &point.backend);
        let (network, slots) = (scenario.system.network(), (scenario.slots - point.warm_up) as f64);
        let (mut solver, mut energy) = (backend.solver(), Energy::default());
        let mut batteries = network.nodes().map(|_| 0.0);
        let mut simulation =
            Simulation::new(scenario, &mut solver).with_delay(point.delay).replayed_as(backend);
        simulation = simulation.scored().with_warm_up(point.warm_up)?;
        if let Some(policy) = &point.policy {
            simulation = simulation.with_named_policy(policy)?;
        }
        if certify {
            simulation = simulation.certified(&easyo_check::Options::default());
        }
        let run = simulation.complete(|slot| {
            if (slot.index + 1) % SLOTS_IN_A_STEP == 0 {
                progress.advance(SLOTS_IN_A_STEP)?;
            }
            if slot.index < point.warm_up {
                return Ok(());
            }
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
        progress.advance(scenario.slots % SLOTS_IN_A_STEP)?;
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
        let summary = Summary { solver: backend.name().to_owned(), ..run.summary };
        Ok(Self {
            summary,
            energy,
            failure: run.failure,
            ceiling: point.ceiling,
            context: Some(context),
        })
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
    UNCONVERGED: "unconverged", "solves that did not converge",
        |run| Some(run.summary.unconverged? as f64);
    WORST_GAP: "worst_gap", "worst certified gap", |run| run.summary.worst_gap;
    DELIVERED_OBJECTIVE: "delivered_objective", "delivered objective",
        |run| run.summary.delivered_objective;
    DELIVERED_SHARE: "delivered_share", "share of the data delivered", |run| run.summary.delivered_share;
    FIRST_CHARGE_SHARE: "first_charge_share", "share of the energy from the first charge",
        |run| run.summary.first_charge_share;
    CUTS: "cuts", "decisions cut", |run| Some(run.summary.cuts?.total() as f64);
    CEILING: "ceiling", "ceiling", |run| run.ceiling;
}
