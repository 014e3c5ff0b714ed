//! One closed-loop run, with every slot audited.

mod delay;
mod recorder;
mod sample;
mod summary;

use std::time::Instant;

use easyo_model::{Controller, Decisions, PowerProblem, PowerSolver, State};

pub(crate) use recorder::Recorder;
pub(crate) use sample::sample_problems;
pub(crate) use summary::{Delay, Summary};

use crate::audit::{Auditor, Breach, Check, Evidence};
use crate::error::{Error, Result};
use crate::output::text::command_line;
use crate::scenario::Scenario;

/// A run in progress. Call [`step`](Self::step) until it returns `None`, then [`finish`](Self::finish).
pub(crate) struct Simulation<'a> {
    scenario: &'a Scenario,
    slots: u64,
    solver: &'a mut dyn PowerSolver,
    controller: Controller<'a>,
    auditor: Auditor<'a>,
    tracker: Option<delay::Tracker<'a>>,
    before: State,
    state: State,
    /// Sums, where the finished summary has means.
    totals: Summary,
    first_breach: Option<Breach>,
    started: Instant,
}

/// A slot that has just ended.
pub(crate) struct Slot<'a> {
    /// From 0.
    pub(crate) index: u64,
    pub(crate) problem: &'a PowerProblem,
    pub(crate) decisions: &'a Decisions,
    /// The state at its end.
    pub(crate) state: &'a State,
    pub(crate) objective: f64,
    pub(crate) utility: f64,
    pub(crate) delivered: f64,
    pub(crate) backlog: f64,
    pub(crate) battery: f64,
    pub(crate) peak_queue: f64,
}

/// A finished run.
pub(crate) struct Run {
    pub(crate) summary: Summary,
    pub(crate) end: State,
    /// The first failed check that the rules do not waive, with the command that replays it.
    pub(crate) failure: Option<String>,
}

impl<'a> Simulation<'a> {
    /// A run of the scenario's own length.
    pub(crate) fn new(scenario: &'a Scenario, solver: &'a mut dyn PowerSolver) -> Self {
        let state = State::initial(&scenario.system);
        Self {
            scenario,
            slots: scenario.slots,
            solver,
            controller: Controller::new(&scenario.system, scenario.seed),
            auditor: Auditor::new(&scenario.system, scenario.seed),
            tracker: None,
            before: state.clone(),
            state,
            totals: Summary::default(),
            first_breach: None,
            started: Instant::now(),
        }
    }

    /// Ends the run after `slots` slots instead.
    pub(crate) fn for_slots(self, slots: u64) -> Self {
        Self { slots, ..self }
    }

    /// Follows data through the queues, if `wanted`.
    pub(crate) fn with_delay(self, wanted: bool) -> Self {
        Self {
            tracker: wanted.then(|| delay::Tracker::new(self.scenario.system.network())),
            ..self
        }
    }

    /// Goes on from `state`, with a cold solver.
    pub(crate) fn restart_from(&mut self, state: &State) {
        self.state.clone_from(state);
        self.solver.reset();
    }

    /// Runs and audits the next slot. A backend's failure is an error; a failed check is counted.
    pub(crate) fn step(&mut self) -> Result<Option<Slot<'_>>> {
        let (system, index) = (&self.scenario.system, self.state.slot());
        if index >= self.slots {
            return Ok(None);
        }
        if let Err(error) = self.controller.decide(&self.state, self.solver) {
            let what = format!("slot {index}: {} failed: {error}", self.solver.name());
            return Err(Error::Failed(self.with_replay(what, index)));
        }
        let decisions = self.controller.decisions();
        self.before.clone_from(&self.state);
        let delivered = self.state.advance(system, decisions);
        if let Some(tracker) = &mut self.tracker {
            tracker.follow(index, decisions);
        }

        let totals = &mut self.totals;
        let evidence = Evidence { before: &self.before, decisions, after: &self.state, delivered };
        for breach in self.auditor.check(evidence) {
            totals.violations += 1;
            totals.overdrafts += u64::from(breach.check == Check::Overdraft);
            if !breach.check.is_waived_by(system.control().rules) {
                self.first_breach.get_or_insert(*breach);
            }
        }

        let utility = decisions.utility(system.network());
        let objective = system.control().objective(utility, decisions.cost);
        let (backlog, peak_queue) = sum_and_peak(self.state.queues());
        let battery = self.state.energy().iter().sum();
        totals.objective += objective;
        totals.utility += utility;
        totals.cost += decisions.cost;
        totals.delivered += delivered;
        totals.backlog += backlog;
        totals.battery += battery;
        totals.peak_queue = totals.peak_queue.max(peak_queue);
        let (problem, state) = (self.controller.problem(), &self.state);
        Ok(Some(Slot {
            index,
            problem,
            decisions,
            state,
            objective,
            utility,
            delivered,
            backlog,
            battery,
            peak_queue,
        }))
    }

    /// The latest slot's power problem, even if the backend failed on it.
    pub(crate) fn problem(&self) -> &PowerProblem {
        self.controller.problem()
    }

    /// Runs all the slots that remain, showing each to `watch`.
    pub(crate) fn complete(mut self, mut watch: impl FnMut(&Slot) -> Result<()>) -> Result<Run> {
        while let Some(slot) = self.step()? {
            watch(&slot)?;
        }
        Ok(self.finish())
    }

    /// The figures of the slots run so far.
    pub(crate) fn finish(self) -> Run {
        let (system, slots) = (&self.scenario.system, self.state.slot());
        let mean = |total: f64| total / slots.max(1) as f64;
        let failure = self.first_breach.map(|breach| {
            self.with_replay(breach.describe(system.network()).to_string(), breach.slot)
        });
        let summary = Summary {
            scenario: self.scenario.name.clone(),
            solver: self.solver.name().to_owned(),
            rules: system.control().rules.name().to_owned(),
            v: system.control().v,
            seed: self.scenario.seed,
            slots,
            objective: mean(self.totals.objective),
            utility: mean(self.totals.utility),
            cost: mean(self.totals.cost),
            delivered: mean(self.totals.delivered),
            backlog: mean(self.totals.backlog),
            battery: mean(self.totals.battery),
            queue_bound: system.bounds().queue,
            seconds: self.started.elapsed().as_secs_f64(),
            delay: self.tracker.map(|tracker| tracker.finish(slots)),
            ..self.totals
        };
        Run { summary, end: self.state, failure }
    }

    fn with_replay(&self, what: String, slot: u64) -> String {
        let slots = (slot + 1).to_string();
        let scenario = self.scenario.arguments.iter().map(String::as_str);
        let flags = ["--solver", self.solver.name(), "--slots", &slots];
        format!(
            "{what}\nreplay: {}",
            command_line(["run"].into_iter().chain(scenario).chain(flags))
        )
    }
}

/// Of non-negative values. Four running results, so that each need not wait for the one before.
fn sum_and_peak(values: &[f64]) -> (f64, f64) {
    let (mut sums, mut peaks) = ([0.0; 4], [0.0; 4]);
    let mut take = |chunk: &[f64]| {
        for ((sum, peak), &value) in sums.iter_mut().zip(&mut peaks).zip(chunk) {
            *sum += value;
            *peak = if value > *peak { value } else { *peak };
        }
    };
    let (chunks, rest) = values.as_chunks::<4>();
    chunks.iter().for_each(|chunk| take(chunk));
    take(rest);
    (sums.iter().sum(), peaks.into_iter().fold(0.0, f64::max))
}
