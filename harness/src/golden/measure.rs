//! Measuring what a snapshot holds.

use std::collections::BTreeMap;

use easyo_check::Progress;
use easyo_files::Scenario;
use easyo_model::{Capacity, PowerSolver, Promise};
use rayon::prelude::*;

use super::probe::probe;
use super::snapshot::{Expected, FORMATS, Figures, Golden, Horizons, averages};
use crate::error::{Error, Result};
use crate::registry;
use crate::run::Simulation;

/// A quick run's budget, in links and interferers times slots. A conic solver spends about
/// ten seconds on it.
const QUICK_WORK: u64 = 2_500_000;
/// Under Shannon capacity more backends apply, and some are slower, so the budget is this much less.
const SHANNON_DIVISOR: u64 = 4;
const QUICK_SLOTS: std::ops::RangeInclusive<u64> = 100..=10_000;

const SEEDS: u64 = 32;
/// Standard deviations over seeds. A run misses by this much less than once in a million.
const DEVIATIONS: f64 = 6.0;
/// A gap of 1e-6 allows powers to be off by about its square root.
const SOLVER_ALLOWANCE: f64 = 1e-3;
/// Probes are solved to a gradient near 1e-14; the rest allows for poor conditioning.
const PROBE_ALLOWANCE: f64 = 1e-8;

/// How many slots each closed loop of [`verify`](crate::verify()) runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Horizon {
    /// The start of the scenario: 100 to 10,000 slots, and fewer for a larger network.
    Quick,
    /// All of the scenario's slots.
    Full,
}

impl Horizon {
    pub(crate) fn slots(self, scenario: &Scenario) -> u64 {
        if self == Self::Full {
            return scenario.slots;
        }
        let network = scenario.system.network();
        let work: usize =
            network.links().ids().map(|link| 1 + network.interferers(link).len()).sum();
        let divisor =
            if network.radio().capacity == Capacity::HighSinr { 1 } else { SHANNON_DIVISOR };
        let slots = QUICK_WORK / divisor / work as u64;
        (slots.clamp(*QUICK_SLOTS.start(), *QUICK_SLOTS.end()) / 100 * 100).min(scenario.slots)
    }
}

/// The solver that a snapshot's averages were measured with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reference {
    HighSinr,
    Shannon,
}

impl Reference {
    /// The one whose answers a backend with this promise should resemble.
    pub(crate) fn of(promise: Promise, capacity: Capacity) -> Self {
        let convex = capacity == Capacity::HighSinr || promise == Promise::HighSinr;
        if convex { Self::HighSinr } else { Self::Shannon }
    }

    pub(crate) fn solver(self) -> Box<dyn PowerSolver> {
        match self {
            Self::HighSinr => Box::new(registry::reference()),
            Self::Shannon => Box::new(registry::shannon_reference()),
        }
    }

    pub(crate) fn horizons(self, golden: &Golden) -> &Horizons {
        if self == Self::HighSinr { &golden.horizons } else { &golden.shannon_horizons }
    }
}

/// The snapshot of `scenario` today, for runs of each number of slots in `lengths`.
pub(crate) fn measure(scenario: &Scenario, lengths: &[u64], progress: &Progress) -> Result<Golden> {
    let shannon = scenario.system.network().radio().capacity != Capacity::HighSinr;
    progress.begin("bless", SEEDS * lengths.iter().sum::<u64>() * (1 + u64::from(shannon)));
    let horizons = |reference| -> Result<Horizons> {
        let run = |&slots| Ok((slots, over_seeds(scenario, slots, reference, progress)?));
        lengths.iter().map(run).collect()
    };
    let exact = |(name, value): (&str, f64)| {
        (name.to_owned(), Expected { value, tolerance: rounded(PROBE_ALLOWANCE * value.abs()) })
    };
    let probes =
        probe(scenario).map_err(|error| Error::Failed(format!("a probe failed: {error}")))?;
    Ok(Golden {
        format: FORMATS[usize::from(shannon)].to_owned(),
        scenario: BTreeMap::new(),
        probes: Figures(probes.into_iter().map(exact).collect()),
        horizons: horizons(Reference::HighSinr)?,
        shannon_horizons: if shannon { horizons(Reference::Shannon)? } else { Horizons::new() },
    })
}

fn over_seeds(
    scenario: &Scenario,
    slots: u64,
    reference: Reference,
    progress: &Progress,
) -> Result<Figures> {
    let run = |index| {
        let (mut scenario, mut solver) = (scenario.clone(), reference.solver());
        scenario.seed = scenario.seed.wrapping_add(index);
        let simulation = Simulation::new(&scenario, solver.as_mut()).for_slots(slots);
        Ok(averages(&simulation.complete(|_| Ok(progress.advance(1)?))?.summary))
    };
    let runs = (0..SEEDS).into_par_iter().map(run).collect::<Result<Vec<_>>>()?;
    let figure = |k: usize| {
        let (values, count) = (runs.iter().map(|run| run[k].1), SEEDS as f64);
        let value = values.clone().sum::<f64>() / count;
        let variance = values.map(|x| (x - value).powi(2)).sum::<f64>() / (count - 1.0);
        let tolerance = (DEVIATIONS * variance.sqrt()).max(SOLVER_ALLOWANCE * value.abs());
        (runs[0][k].0.to_owned(), Expected { value, tolerance: rounded(tolerance) })
    };
    Ok(Figures((0..runs[0].len()).map(figure).collect()))
}

fn rounded(tolerance: f64) -> f64 {
    format!("{tolerance:.2e}").parse().unwrap_or(tolerance)
}
