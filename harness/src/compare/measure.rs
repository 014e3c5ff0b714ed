//! Fair timing: one thread, a warm-up, and backends in turn on each stretch of problems.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use easyo_model::{PowerSolver, SolveError};

use super::inputs::Case;
use super::{Convergence, Input};
use crate::judge::Attempt;
use crate::{Backend, output};

/// A backend whose median solve of a stretch is longer than this is not asked to repeat it.
pub(super) const REPEAT_UNDER_SECONDS: f64 = 0.02;
/// A backend is dropped once it has hung or crashed on this many problems…
const SLOW_BREAKDOWNS: u32 = 2;
/// …taking this long over each,
const SLOW_SECONDS: f64 = 0.5;
/// or on this many in a row, however quickly.
const BREAKDOWNS_IN_A_ROW: u32 = 10;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Settings {
    /// The certified gap that counts as solved. Every backend is asked to aim for it.
    pub(crate) tolerance: f64,
    pub(crate) repeats: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Start {
    Cold,
    /// After the problems before it in its stretch.
    Warm,
}

impl Start {
    pub(super) const BOTH: [Self; 2] = [Self::Cold, Self::Warm];

    pub(super) fn name(self) -> &'static str {
        if self == Self::Cold { "cold" } else { "warm" }
    }
}

/// One backend on one problem: the least time and the worst answer of its repeats.
#[derive(Debug, Clone)]
pub(super) struct Trial {
    pub(super) status: &'static str,
    /// Infinite if there was no answer.
    pub(super) gap: f64,
    /// `None` if it was not tried.
    pub(super) seconds: Option<f64>,
    pub(super) iterations: Option<u32>,
    pub(super) claimed: bool,
    /// Why it does not count as solved.
    pub(super) miss: Option<String>,
}

impl Trial {
    fn new(attempt: &Attempt, tolerance: f64) -> Self {
        Self {
            status: attempt.status(tolerance).name(),
            gap: attempt.answer.as_ref().map_or(f64::INFINITY, |answer| answer.gap),
            seconds: Some(attempt.seconds),
            iterations: attempt.outcome.as_ref().map(|outcome| outcome.iterations),
            claimed: attempt.outcome.as_ref().is_some_and(|outcome| outcome.converged),
            miss: attempt.within(tolerance).err(),
        }
    }

    fn untried() -> Self {
        let miss = Some("not tried, since the backend kept hanging or crashing".to_owned());
        let (gap, status) = (f64::INFINITY, "skipped");
        Self { status, gap, seconds: None, iterations: None, claimed: false, miss }
    }

    fn merge(&mut self, repeat: Self) {
        let seconds = self.seconds.into_iter().chain(repeat.seconds).reduce(f64::min);
        if repeat.gap > self.gap && repeat.seconds.is_some() {
            *self = repeat;
        }
        self.seconds = seconds;
    }
}

/// Where a trial belongs. The fields are places in their lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub(super) input: usize,
    pub(super) start: Start,
    pub(super) case: usize,
    pub(super) backend: usize,
}

/// Every backend's trial of every problem.
pub(crate) struct Comparison<'a> {
    pub(super) inputs: &'a [Input],
    pub(super) backends: &'a [Backend],
    pub(super) settings: Settings,
    pub(super) trials: BTreeMap<Key, Trial>,
    /// For each input and backend, the iterates on the input's typical problem.
    pub(super) curves: Vec<Vec<Convergence>>,
}

impl<'a> Comparison<'a> {
    /// Runs the trials, and also watches each backend converge if `with_curves`.
    pub(crate) fn measure(
        inputs: &'a [Input],
        backends: &'a [Backend],
        settings: Settings,
        with_curves: bool,
    ) -> Self {
        let (mut trials, mut curves) = (BTreeMap::<Key, Trial>::new(), Vec::new());
        let mut entrants: Vec<_> = backends.iter().map(|one| Entrant::new(one, settings)).collect();
        let count: usize = inputs.iter().map(|input| input.cases.len()).sum();
        let progress = output::progress("compare", count as u64);
        let mut turn = 0;
        for (input, Input { cases, .. }) in inputs.iter().enumerate() {
            for entrant in &mut entrants {
                entrant.broken.clear();
                entrant.pass(cases, 0..1, Start::Cold);
            }
            for stretch in cases.chunk_by(|a, b| a.stretch == b.stretch) {
                let range = stretch[0].stretch..stretch[0].stretch + stretch.len();
                for start in Start::BOTH {
                    let mut field: Vec<usize> = (0..entrants.len()).collect();
                    for round in 0..settings.repeats {
                        // Each goes first in its turn, so that none always follows the same rival.
                        turn += 1;
                        let first = turn % field.len().max(1);
                        field.rotate_left(first);
                        field.retain(|&backend| {
                            let entrant = &mut entrants[backend];
                            if round > 0 {
                                // Rivals have emptied the caches, which costs the fastest most.
                                entrant.pass(cases, range.end - 1..range.end, Start::Cold);
                            }
                            let pass = entrant.pass(cases, range.clone(), start);
                            let quick = |(_, trial): &&(usize, Trial)| {
                                trial.seconds.is_some_and(|time| time < REPEAT_UNDER_SECONDS)
                            };
                            let repeat = 2 * pass.iter().filter(quick).count() >= pass.len();
                            for (case, trial) in pass {
                                let entry = trials.entry(Key { input, start, case, backend });
                                entry.and_modify(|kept| kept.merge(trial.clone())).or_insert(trial);
                            }
                            repeat
                        });
                    }
                }
                progress.inc(stretch.len() as u64);
            }
            if with_curves {
                let case = inputs[input].typical();
                let watched = entrants.iter_mut().enumerate().map(|(backend, entrant)| {
                    let trial = &trials[&Key { input, start: Start::Cold, case, backend }];
                    entrant.watch(&cases[case], trial)
                });
                curves.push(watched.collect());
            }
        }
        Self { inputs, backends, settings, trials, curves }
    }
}

/// A backend's solver, and its record of hanging or crashing.
struct Entrant {
    solver: Box<dyn PowerSolver>,
    settings: Settings,
    /// The cases of this input that it broke down on. They are not put to it again.
    broken: HashMap<usize, Trial>,
    slow_breakdowns: u32,
    breakdowns_in_a_row: u32,
}

impl Entrant {
    fn new(backend: &Backend, settings: Settings) -> Self {
        let mut solver = Box::new(backend.solver());
        solver.set_tolerance(settings.tolerance);
        Self {
            solver,
            settings,
            broken: HashMap::new(),
            slow_breakdowns: 0,
            breakdowns_in_a_row: 0,
        }
    }

    fn is_dropped(&self) -> bool {
        self.slow_breakdowns >= SLOW_BREAKDOWNS || self.breakdowns_in_a_row >= BREAKDOWNS_IN_A_ROW
    }

    /// Solves a stretch in order. A warm pass has no trial of the first, which it starts from.
    fn pass(&mut self, cases: &[Case], range: Range<usize>, start: Start) -> Vec<(usize, Trial)> {
        let mut trials = Vec::new();
        for index in range.clone() {
            let cold = start == Start::Cold || index == range.start;
            if cold {
                self.solver.reset();
            }
            let trial = self.solve(index, &cases[index]);
            trials.extend((cold == (start == Start::Cold)).then_some((index, trial)));
        }
        trials
    }

    fn solve(&mut self, index: usize, case: &Case) -> Trial {
        if let Some(trial) = self.broken.get(&index) {
            return trial.clone();
        }
        if self.is_dropped() {
            return Trial::untried();
        }
        let attempt = case.certified.attempt(self.solver.as_mut());
        let trial = Trial::new(&attempt, self.settings.tolerance);
        if matches!(attempt.answer, Err(SolveError::Backend(_))) {
            self.slow_breakdowns += u32::from(attempt.seconds >= SLOW_SECONDS);
            self.breakdowns_in_a_row += 1;
            self.broken.insert(index, trial.clone());
        } else {
            self.breakdowns_in_a_row = 0;
        }
        trial
    }

    /// The iterates behind `trial`, from the least disturbed of the repeats.
    fn watch(&mut self, case: &Case, trial: &Trial) -> Convergence {
        let Some(seconds) = trial.seconds.filter(|_| trial.gap.is_finite() && !self.is_dropped())
        else {
            return Convergence::default();
        };
        let repeats = if seconds < REPEAT_UNDER_SECONDS { self.settings.repeats } else { 1 };
        let watched =
            (0..repeats).map(|_| Convergence::watch(self.solver.as_mut(), &case.certified));
        let mut best =
            watched.min_by(|a, b| a.seconds().total_cmp(&b.seconds())).unwrap_or_default();
        best.end_at(seconds);
        best
    }
}
