//! The loop over slots: decide, advance, check, add up.

use std::time::Instant;

use easyo_check::audit::{Auditor, Breach, Check, Evidence};
use easyo_check::checker::Checker;
use easyo_check::monitor::Monitor;
use easyo_check::{Backend, Miss, Options};
use easyo_files::Scenario;
use easyo_model::{Controller, Decisions, PowerProblem, PowerSolver, Promise, SolveError, State};

use super::delay;
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::output::text::command_line;
use crate::replay::Replay;

/// Runs `scenario` with `solver` for the power step, and returns the run's figures.
///
/// The bounds on queues and batteries are checked in every slot, and a failed check is an error.
/// Use a [`Simulation`] to watch the slots, measure delay, or certify the solver's answers.
///
/// ```
/// let scenario = easyo::Scenario::load("paper")?.set("slots", 2000)?;
/// let mut solver = easyo::Registry::builtin().find("newton")?.solver();
/// let summary = easyo::run(&scenario, &mut solver)?;
/// assert!(summary.objective > 3.0);
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn run(scenario: &Scenario, solver: &mut dyn PowerSolver) -> Result<Summary> {
    let run = Simulation::new(scenario, solver).complete(|_| Ok(()))?;
    run.failure.map_or(Ok(run.summary), |failure| Err(Error::Failed(failure)))
}

/// A run in progress. Call [`complete`](Self::complete), or else [`step`](Self::step) until it
/// returns `None` and then [`finish`](Self::finish).
///
/// ```
/// use easyo::{Options, Registry, Scenario, Simulation};
///
/// let scenario = Scenario::load("steady")?;
/// let mut solver = Registry::builtin().find("bcd")?.solver();
/// let mut backlogs = Vec::new();
/// let run = Simulation::new(&scenario, &mut solver).certified(&Options::default()).complete(|slot| {
///     backlogs.push(slot.backlog);
///     Ok(())
/// })?;
/// assert_eq!((backlogs.len(), run.failure), (200, None));
/// assert!(run.summary.worst_gap.unwrap() < 1e-6);
/// # Ok::<(), easyo::Error>(())
/// ```
pub struct Simulation<'a> {
    scenario: &'a Scenario,
    slots: u64,
    monitor: Monitor<'a>,
    /// The flags that choose and judge the solver, in the command that replays a failure.
    replay_flags: Vec<String>,
    /// Whether a command can name the solver at all.
    has_spec: bool,
    controller: Controller<'a>,
    auditor: Auditor<'a>,
    tracker: Option<delay::Tracker<'a>>,
    before: State,
    state: State,
    /// Sums, where the finished summary has means.
    totals: Summary,
    /// With the end of the solver's log at that time.
    first_breach: Option<(Breach, Option<String>)>,
    started: Instant,
}

/// A slot that has just ended.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Slot<'a> {
    /// Its number, from 0.
    pub index: u64,
    /// The problem that the solver was given.
    pub problem: &'a PowerProblem,
    /// All that was decided.
    pub decisions: &'a Decisions,
    /// The queues and batteries at its end.
    pub state: &'a State,
    /// The weighted utility less the weighted cost.
    pub objective: f64,
    /// The utility of the data sensed.
    pub utility: f64,
    /// The data that reached its sink.
    pub delivered: f64,
    /// All queues together.
    pub backlog: f64,
    /// All batteries together.
    pub battery: f64,
    /// The longest queue.
    pub peak_queue: f64,
}

/// A finished run.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// Its figures.
    pub summary: Summary,
    /// The queues and batteries at its end.
    pub end: State,
    /// The first failed check, with the command that replays it. A check that the scenario's rules
    /// are known to break is only counted.
    pub failure: Option<String>,
    /// The same, of the checks on queues, batteries and limits alone.
    pub(crate) breach: Option<String>,
    /// The first answer that broke the solver's promise, and the command that runs up to it.
    pub(crate) miss: Option<(Miss, Replay)>,
    /// If the run was certified: its checker, which can go on with further problems.
    pub(crate) checker: Option<Checker>,
}

impl<'a> Simulation<'a> {
    /// A run of the scenario's own length.
    pub fn new(scenario: &'a Scenario, solver: &'a mut dyn PowerSolver) -> Self {
        let state = State::initial(&scenario.system);
        Self {
            scenario,
            slots: scenario.slots,
            replay_flags: vec!["--solver".to_owned(), solver.name().to_owned()],
            has_spec: true,
            monitor: Monitor::new(solver),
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
    #[doc(hidden)]
    pub fn for_slots(self, slots: u64) -> Self {
        Self { slots, ..self }
    }

    /// Measures delay, if `wanted`, by following data through the queues.
    #[must_use]
    pub fn with_delay(self, wanted: bool) -> Self {
        Self { tracker: wanted.then(|| delay::Tracker::new(&self.scenario.system)), ..self }
    }

    /// Certifies the solver's answer in every slot, against the promise that it makes. It is held
    /// to the tolerance in `options`, which it is also asked for, or else to its own.
    #[must_use]
    pub fn certified(mut self, options: &Options) -> Self {
        self.monitor.certify(options);
        self.replay_flags.push("--certify".to_owned());
        if let Some(gap) = options.tolerance {
            self.monitor.solver.set_tolerance(gap);
            self.replay_flags.extend(["--tolerance".to_owned(), format!("{gap:e}")]);
        }
        self
    }

    /// Names the solver as `backend` in the command that replays a failure.
    #[doc(hidden)]
    #[must_use]
    pub fn replayed_as(mut self, backend: &Backend) -> Self {
        self.replay_flags[1] = backend.spec();
        self.has_spec = backend.has_spec();
        self
    }

    /// Goes on from `state`, with a cold solver.
    #[doc(hidden)]
    pub fn restart_from(&mut self, state: &State) {
        self.state.clone_from(state);
        self.monitor.solver.reset();
    }

    /// Runs and audits the next slot. A backend's failure is an error; a failed check is counted.
    pub fn step(&mut self) -> Result<Option<Slot<'_>>> {
        let (system, index) = (&self.scenario.system, self.state.slot());
        if index >= self.slots {
            return Ok(None);
        }
        let error = self.controller.decide(&self.state, &mut self.monitor).err();
        if error.is_some() || index == 0 {
            self.check_solver(index, error)?;
        }
        let decisions = self.controller.decisions();
        #[cfg(test)]
        let decisions = crate::broken::with_planted_fault(self.scenario, index, decisions);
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
                self.first_breach
                    .get_or_insert_with(|| (*breach, self.monitor.solver.diagnostics()));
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

    /// Fails if the solver does not apply, or gave `error`. An external program says whether it
    /// applies in its first reply.
    #[cold]
    fn check_solver(&mut self, slot: u64, error: Option<SolveError>) -> Result<()> {
        let (solver, problem) = (&mut *self.monitor.solver, self.controller.problem());
        let name = solver.name().to_owned();
        if let Err(reason) = Promise::of(solver, problem) {
            let scenario = &self.scenario.name;
            return Err(Error::NotApplicable(format!(
                "{name} does not apply to {scenario}: {reason}"
            )));
        }
        let Some(error) = error else { return Ok(()) };
        // A backend's own error already holds its log.
        let log = solver.diagnostics().filter(|_| matches!(error, SolveError::Infeasible(_)));
        let what = format!("slot {slot}: {name} failed: {error}");
        Err(Error::Failed(self.with_replay(what, log, slot)))
    }

    /// The latest slot's power problem, even if the backend failed on it.
    pub(crate) fn problem(&self) -> &PowerProblem {
        self.controller.problem()
    }

    /// Runs all the slots that remain, showing each to `watch`.
    pub fn complete(mut self, mut watch: impl FnMut(&Slot) -> Result<()>) -> Result<Run> {
        while let Some(slot) = self.step()? {
            watch(&slot)?;
        }
        Ok(self.finish())
    }

    /// The figures of the slots run so far.
    pub fn finish(mut self) -> Run {
        let (system, slots) = (&self.scenario.system, self.state.slot());
        let mean = |total: f64| total / slots.max(1) as f64;
        let breach = self.first_breach.take().map(|(breach, log)| {
            self.with_replay(breach.describe(system.network()).to_string(), log, breach.slot)
        });
        let miss = self.monitor.first_miss.take();
        let miss =
            miss.map(|(slot, miss)| (miss.at(format_args!("slot {slot}")), self.replay(slot)));
        let missed = miss.as_ref().map(|(miss, replay)| format!("{miss}{replay}"));
        let tally = self.monitor.tally();
        let summary = Summary {
            scenario: self.scenario.name.clone(),
            solver: self.monitor.name().to_owned(),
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
            seconds: self
                .started
                .elapsed()
                .saturating_sub(self.monitor.checking_time)
                .as_secs_f64(),
            unconverged: Some(self.monitor.unconverged),
            certified: tally.map(|tally| tally.certified),
            misses: tally.map(|_| self.monitor.misses),
            worst_gap: tally.and_then(|tally| tally.worst_gap),
            delay: self.tracker.map(|tracker| tracker.finish(slots)),
            ..self.totals
        };
        let (failure, checker) = (breach.clone().or(missed), self.monitor.into_checker());
        Run { summary, end: self.state, failure, breach, miss, checker }
    }

    fn with_replay(&self, what: String, log: Option<String>, slot: u64) -> String {
        let log = log.map_or_else(String::new, |log| format!("\n{log}"));
        format!("{what}{log}{}", self.replay(slot))
    }

    /// The command that runs again up to and including `slot`.
    fn replay(&self, slot: u64) -> Replay {
        if !self.has_spec {
            return Replay::Unavailable;
        }
        let slots = (slot + 1).to_string();
        let chosen = self.scenario.arguments.iter().chain(&self.replay_flags).map(String::as_str);
        Replay::Command(command_line(["run"].into_iter().chain(chosen).chain(["--slots", &slots])))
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
