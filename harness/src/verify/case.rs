//! A scenario, with all that its rows have in common.

use std::sync::OnceLock;

use easyo_check::{Progress, Step};
use easyo_files::Scenario;

use crate::error::Result;
use crate::golden::{self, Found, Golden, Horizon, Reference};
use crate::output::text::command_line;
use crate::run::{Simulation, sample_problems};

/// The recorded problems come in this many stretches, of which each starts cold.
const STRETCHES: u64 = 12;
const STRETCH_LENGTH: u64 = 4;
/// The recording run is cheap, so it goes this much further into the steady state.
const RECORDING_FACTOR: u64 = 10;

pub(super) struct Case<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) horizon: Horizon,
    pub(super) slots: u64,
    /// The recorded problems, each with its slot.
    pub(super) problems: Vec<(u64, Step)>,
    pub(super) coupled: usize,
    pub(super) golden: Option<Golden>,
    /// What is wrong with the golden comparison, whichever backend runs.
    pub(super) golden_faults: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// For each reference solver, whether its own run agrees with the snapshot.
    reference_agrees: [OnceLock<bool>; 2],
}

pub(super) fn recording_slots(scenario: &Scenario, horizon: Horizon) -> u64 {
    scenario.slots.min(RECORDING_FACTOR * horizon.slots(scenario))
}

impl<'a> Case<'a> {
    pub(super) fn new(
        scenario: &'a Scenario,
        horizon: Horizon,
        found: Found,
        progress: &Progress,
    ) -> Result<Self> {
        let recorded = recording_slots(scenario, horizon);
        let sampled = sample_problems(scenario, recorded, STRETCHES, STRETCH_LENGTH, progress)?;
        let mut next = None;
        let problems = sampled.into_iter().map(|(slot, problem)| {
            (slot, Step { cold: next.replace(slot + 1) != Some(slot), problem })
        });
        let problems: Vec<_> = problems.collect();
        let coupled = problems.iter().filter(|(_, step)| step.problem.is_coupled()).count();

        let (name, mut warnings) = (&scenario.name, Vec::new());
        let (golden, mut golden_faults) = match found {
            Found::Overridden if !scenario.builtin => {
                warnings.push(format!("{name}: flags change it, so its snapshot is not checked"));
                (None, Vec::new())
            }
            Found::Nothing | Found::Overridden => (None, Vec::new()),
            Found::Changed(changes) => (
                None,
                [vec!["the scenario has changed since its snapshot".to_owned()], changes].concat(),
            ),
            Found::Unreadable(cause) => (None, vec![cause]),
            Found::Snapshot(golden) => {
                let faults = match golden::probe(scenario) {
                    Ok(probes) => golden.probes.differences(&probes, 0.0),
                    Err(error) => vec![format!("a probe failed: {error}")],
                };
                (Some(golden), faults)
            }
        };
        if coupled == 0 && golden.is_some() && scenario.builtin {
            golden_faults.push("no recorded problem has coupled senders".to_owned());
        } else if coupled == 0 && !problems.is_empty() {
            warnings.push(format!(
                "{name}: no sender disturbed another, so the backends had little to do"
            ));
        }
        Ok(Self {
            scenario,
            horizon,
            slots: horizon.slots(scenario),
            problems,
            coupled,
            golden,
            golden_faults,
            warnings,
            reference_agrees: Default::default(),
        })
    }

    /// The arguments that verify this case again.
    pub(super) fn arguments(&self) -> impl Iterator<Item = &str> {
        let full = (self.horizon == Horizon::Full).then_some("--full");
        ["verify"].into_iter().chain(self.scenario.arguments.iter().map(String::as_str)).chain(full)
    }

    /// What to do about a run that disagrees with the snapshot. Blessing is right only if the
    /// solver that the snapshot was made with disagrees too.
    pub(super) fn advice(&self, reference: Reference) -> String {
        let mut solver = reference.solver();
        let agrees = || {
            let golden =
                self.golden.as_ref().and_then(|golden| reference.horizons(golden).get(&self.slots));
            let simulation = Simulation::new(self.scenario, solver.as_mut()).for_slots(self.slots);
            golden.is_some_and(|figures| {
                let run = simulation.complete(|_| Ok(()));
                run.is_ok_and(|run| {
                    figures.differences(&golden::averages(&run.summary), 0.0).is_empty()
                })
            })
        };
        if self.golden_faults.is_empty()
            && *self.reference_agrees[reference as usize].get_or_init(agrees)
        {
            format!(
                "{} agrees with the snapshot, so look for the cause in this backend",
                solver.name()
            )
        } else if self.scenario.builtin {
            "if the change is meant, `just bless` accepts it".to_owned()
        } else {
            let command = command_line(self.arguments().chain(["--bless"]));
            format!("if the change is meant, this accepts it: {command}")
        }
    }
}
