//! The loop over slots: decide, advance, check, add up.

use std::time::Instant;

use easyo_check::audit::{Auditor, Breach, Check, Evidence};
use easyo_check::checker::Checker;
use easyo_check::monitor::Monitor;
use easyo_check::{Backend, Miss, Options};
use easyo_files::Scenario;
use easyo_model::{
    Action, Controller, Decisions, Observation, Policy, PolicyError, PowerProblem, PowerSolver,
    Promise, SlotError, SolveError, State,
};

use super::delay;
use super::ledger::Ledger;
use super::summary::{Cuts, Summary};
use crate::NamedPolicy;
use crate::error::{Error, Result};
use crate::output::text::command_line;
use crate::replay::Replay;

/// Where flows share a queue, telling their data apart takes a time that grows faster than the rest
/// of a run. With more flows than this it is done only on request.
const MOST_FLOWS_FOLLOWED: usize = 200;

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
    /// Whether a command can name the solver and the policy at all.
    has_spec: bool,
    controller: Controller<'a>,
    auditor: Auditor<'a>,
    policy: Option<Box<dyn Policy + 'a>>,
    tracker: Option<delay::Tracker<'a>>,
    measures_delay: bool,
    warm_up: u64,
    ledger: Ledger<'a>,
    before: State,
    state: State,
    /// The counts and the peak, which cover the warm-up too.
    totals: Summary,
    /// With the end of the solver's log at that time.
    first_breach: Option<(Breach, Option<String>)>,
    /// The slot of the monitor's first miss. A policy can leave slots without a solve.
    missed_in: Option<u64>,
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
        let simulation = Self {
            scenario,
            slots: scenario.slots,
            replay_flags: vec!["--solver".to_owned(), solver.name().to_owned()],
            has_spec: true,
            monitor: Monitor::new(solver),
            controller: Controller::new(&scenario.system, scenario.seed),
            auditor: Auditor::new(&scenario.system, scenario.seed),
            policy: None,
            tracker: None,
            measures_delay: false,
            warm_up: 0,
            ledger: Ledger::new(&scenario.system, &state),
            before: state.clone(),
            state,
            totals: Summary::default(),
            first_breach: None,
            missed_in: None,
            started: Instant::now(),
        };
        let few_flows = scenario.system.network().flows().len() <= MOST_FLOWS_FOLLOWED;
        if few_flows { simulation.scored() } else { simulation }
    }

    /// Ends the run after `slots` slots instead.
    #[doc(hidden)]
    pub fn for_slots(self, slots: u64) -> Self {
        Self { slots, ..self }
    }

    /// Measures delay, if `wanted`, by following data through the queues.
    #[must_use]
    pub fn with_delay(self, wanted: bool) -> Self {
        Self { measures_delay: wanted, ..self.following_data(wanted) }
    }

    /// Measures the delivered objective, however many flows share a queue.
    #[doc(hidden)]
    #[must_use]
    pub fn scored(self) -> Self {
        let shares_queues = self.shares_queues();
        self.following_data(shares_queues)
    }

    fn following_data(mut self, wanted: bool) -> Self {
        if wanted && self.tracker.is_none() {
            self.tracker = Some(delay::Tracker::new(&self.scenario.system));
        }
        self
    }

    fn shares_queues(&self) -> bool {
        let system = &self.scenario.system;
        system.queue_flows().len() < system.network().flows().len()
    }

    /// Lets `policy` decide. The scenario's rules decide what it leaves open.
    ///
    /// ```
    /// use easyo::model::{Action, Choice, Observation, Policy, PolicyError};
    ///
    /// struct OffGrid;
    ///
    /// impl Policy for OffGrid {
    ///     fn name(&self) -> &str {
    ///         "off-grid"
    ///     }
    ///
    ///     fn decide(&mut self, _: &Observation) -> Result<Action, PolicyError> {
    ///         let mut action = Action::default();
    ///         action.purchase = Choice::All(0.0);
    ///         Ok(action)
    ///     }
    /// }
    ///
    /// let scenario = easyo::Scenario::load("steady")?;
    /// let mut solver = easyo::Registry::builtin().find("newton")?.solver();
    /// let simulation = easyo::Simulation::new(&scenario, &mut solver).with_policy(OffGrid);
    /// assert_eq!(simulation.complete(|_| Ok(()))?.summary.cost, 0.0);
    /// # Ok::<(), easyo::Error>(())
    /// ```
    #[must_use]
    pub fn with_policy(self, policy: impl Policy + 'a) -> Self {
        self.with_boxed_policy(Box::new(policy))
    }

    /// As [`with_policy`](Self::with_policy), for one from a [`Registry`](crate::Registry). One that
    /// names a set of EASYO's rules is refused unless the scenario has those rules.
    pub fn with_named_policy(mut self, policy: &NamedPolicy) -> Result<Self> {
        policy.check_rules(self.scenario)?;
        self.has_spec &= policy.has_spec();
        Ok(match policy.make() {
            Some(policy) => self.with_boxed_policy(policy),
            None => self,
        })
    }

    fn with_boxed_policy(mut self, policy: Box<dyn Policy + 'a>) -> Self {
        self.replay_flags.extend(["--policy".to_owned(), policy.name().to_owned()]);
        self.totals.policy = Some(policy.name().to_owned());
        self.policy = Some(policy);
        self.scored()
    }

    /// Leaves the first `slots` slots out of all means. They are still checked.
    pub fn with_warm_up(self, slots: u64) -> Result<Self> {
        check_warm_up(slots, self.slots)?;
        Ok(Self { warm_up: slots, ..self })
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
        self.has_spec &= backend.has_spec();
        self
    }

    /// Goes on from `state`, with a cold solver.
    #[doc(hidden)]
    pub fn restart_from(&mut self, state: &State) {
        self.state.clone_from(state);
        self.monitor.solver.reset();
    }

    /// What a policy may know in the slot that comes next.
    pub fn observe(&self) -> Observation<'_> {
        self.controller.observe(&self.state)
    }

    /// Runs and audits the next slot. A failure of the backend or of the policy is an error; a
    /// failed check is counted.
    pub fn step(&mut self) -> Result<Option<Slot<'_>>> {
        let slot = self.state.slot();
        let Some(policy) = self.policy.as_mut().filter(|_| slot < self.slots) else {
            return self.step_with(&Action::default());
        };
        let seen = self.controller.observe(&self.state);
        let decided = easyo_check::contain(|| policy.decide(&seen));
        match decided.unwrap_or_else(|panic| Err(PolicyError::Failed(panic.to_string()))) {
            Ok(action) => self.step_with(&action),
            Err(error) => Err(self.policy_error(slot, &error)),
        }
    }

    /// As [`step`](Self::step), with `action` in place of the policy's.
    pub fn step_with(&mut self, action: &Action) -> Result<Option<Slot<'_>>> {
        let (system, index) = (&self.scenario.system, self.state.slot());
        if index >= self.slots {
            return Ok(None);
        }
        let error = match self.controller.decide_with(&self.state, action, &mut self.monitor) {
            Ok(_) => None,
            Err(SlotError::Solver(error)) => Some(error),
            Err(SlotError::Policy(error)) => return Err(self.policy_error(index, &error)),
        };
        if self.monitor.misses > 0 {
            self.missed_in.get_or_insert(index);
        }
        if error.is_some() || index == 0 {
            self.check_solver(index, error)?;
        }
        if self.controller.cuts().is_some() {
            self.auditor.drop_theorem();
        }
        if index == self.warm_up && index > 0 {
            self.ledger = Ledger::new(system, &self.state);
            self.tracker.iter_mut().for_each(delay::Tracker::forget_deliveries);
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
        totals.peak_queue = totals.peak_queue.max(peak_queue);
        let slot = Slot {
            index,
            problem: self.controller.problem(),
            decisions,
            state: &self.state,
            objective,
            utility,
            delivered,
            backlog,
            battery,
            peak_queue,
        };
        self.ledger.add(&slot);
        Ok(Some(slot))
    }

    /// The delivered objective of the slots so far, unless the flows' data cannot be told apart.
    #[doc(hidden)]
    pub fn delivered_objective(&self) -> Option<f64> {
        let delivered = match self.shares_queues() {
            true => &self.tracker.as_ref()?.arrived,
            false => &self.ledger.delivered_by_queue,
        };
        Some(self.ledger.delivered_objective(delivered, &self.state))
    }

    #[cold]
    fn policy_error(&self, slot: u64, error: &PolicyError) -> Error {
        let name = self.totals.policy.as_ref();
        let who = name.map_or("the action".to_owned(), |name| format!("the policy {name}"));
        match error {
            PolicyError::Invalid { .. } => Error::Input(format!("slot {slot}: {who}: {error}")),
            _ => Error::Failed(self.with_replay(
                format!("slot {slot}: {who} failed: {error}"),
                None,
                slot,
            )),
        }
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
        let delivered_objective = self.delivered_objective();
        let cuts = self.controller.cuts().map(Cuts::of);
        let breach = self.first_breach.take().map(|(breach, log)| {
            self.with_replay(breach.describe(system.network()).to_string(), log, breach.slot)
        });
        let miss = self.missed_in.zip(self.monitor.first_miss.take().map(|(_, miss)| miss));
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
            delivered_objective,
            theorem_applies: cuts.map(|_| false),
            cuts,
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
            delay: (self.tracker.filter(|_| self.measures_delay))
                .map(|tracker| tracker.finish(self.ledger.slots(&self.state))),
            ..self.totals
        };
        let summary = self.ledger.summarise(&self.state, summary);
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

/// Refuses a warm-up that leaves none of a run's `slots`.
pub(crate) fn check_warm_up(warm_up: u64, slots: u64) -> Result<()> {
    if warm_up > 0 && warm_up >= slots {
        let cause =
            format!("must be under the run's {slots} slots, which include it, but is {warm_up}");
        return Err(Error::Input(format!("--warm-up: {cause}")));
    }
    Ok(())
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
