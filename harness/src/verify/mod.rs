//! The main job: every backend on the same scenarios.

mod row;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

pub(crate) use row::{Row, Verdict};

use crate::error::Result;
use crate::golden::{self, Golden};
use crate::judge::Certified;
use crate::run::sample_problems;
use crate::scenario::Scenario;
use crate::{Backend, output};

/// A quick run's budget, in links and interferers times slots. A conic solver spends about
/// ten seconds on it.
const QUICK_WORK: u64 = 2_500_000;
const QUICK_SLOTS: std::ops::RangeInclusive<u64> = 100..=10_000;
/// The recorded problems come in this many stretches, of which each starts cold.
const STRETCHES: u64 = 12;
const STRETCH_LENGTH: u64 = 4;
/// The recording run is cheap, so it goes this much further into the steady state.
const RECORDING_FACTOR: u64 = 10;

/// How long each closed loop runs.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Horizon {
    Quick,
    Full,
}

/// A scenario, with all that its rows have in common.
pub(crate) struct Case {
    scenario: Scenario,
    slots: u64,
    /// The recorded problems, each with its slot.
    problems: Vec<(u64, Certified)>,
    coupled: usize,
    golden: Option<Golden>,
    /// What is wrong with the golden comparison, whichever backend runs.
    golden_faults: Vec<String>,
}

/// The slots of a run that is not `--full`: fewer for a larger network.
pub(crate) fn quick_slots(scenario: &Scenario) -> u64 {
    let network = scenario.system.network();
    let work: usize = network.links().ids().map(|link| 1 + network.interferers(link).len()).sum();
    let slots = (QUICK_WORK / work as u64).clamp(*QUICK_SLOTS.start(), *QUICK_SLOTS.end());
    (slots / 100 * 100).min(scenario.slots)
}

impl Case {
    pub(crate) fn new(scenario: Scenario, horizon: Horizon) -> Result<Self> {
        let golden = Golden::of(&scenario);
        Self::against(scenario, horizon, golden)
    }

    fn against(
        scenario: Scenario,
        horizon: Horizon,
        golden: Option<Result<Golden, String>>,
    ) -> Result<Self> {
        let slots = match horizon {
            Horizon::Quick => quick_slots(&scenario),
            Horizon::Full => scenario.slots,
        };
        let recorded = scenario.slots.min(RECORDING_FACTOR * slots);
        let problems = sample_problems(&scenario, recorded, STRETCHES, STRETCH_LENGTH)?;
        let coupled = problems.iter().filter(|(_, problem)| problem.is_coupled()).count();
        let problems = problems.into_iter().map(|(slot, problem)| (slot, Certified::new(problem)));

        let mut golden_faults = match (&golden, golden.as_ref().map(|_| golden::probe(&scenario))) {
            (Some(Ok(golden)), Some(Ok(probes))) => golden.probes.differences(&probes, 0.0),
            (Some(Err(unreadable)), _) => vec![unreadable.clone()],
            (_, Some(Err(error))) => vec![format!("a probe failed: {error}")],
            _ => Vec::new(),
        };
        if golden.is_some() && coupled == 0 {
            golden_faults.push("no recorded problem has coupled senders".to_owned());
        }
        let golden = golden.and_then(Result::ok);
        Ok(Self { scenario, slots, problems: problems.collect(), coupled, golden, golden_faults })
    }
}

/// One row for each case and backend, in that order, whatever the number of threads.
pub(crate) fn verify(cases: &[Case], backends: &[Backend]) -> Vec<Row> {
    let slots: u64 = cases.iter().map(|case| case.slots).sum();
    let progress = output::progress("verify", slots * backends.len() as u64);
    // Rows differ a hundredfold in cost, so each thread takes the next as it comes free.
    let (count, next) = (cases.len() * backends.len(), AtomicUsize::new(0));
    let mut rows: Vec<_> = (0..count)
        .into_par_iter()
        .with_max_len(1)
        .map(|_| {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let (case, backend) =
                (&cases[index / backends.len()], &backends[index % backends.len()]);
            (index, Row::measure(case, backend, &progress))
        })
        .collect();
    rows.sort_by_key(|(index, _)| *index);
    rows.into_iter().map(|(_, row)| row).collect()
}
