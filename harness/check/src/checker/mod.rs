//! Holding each of a solver's answers to what the solver promises.

use std::collections::VecDeque;

use easyo_model::{Observer, PowerProblem, PowerSolver, Promise, SolveError};

use crate::judge::{Certified, PromiseCheck, Reply};
use crate::miss::{Miss, MissKind, Step};
use crate::proof::{Checking, Recording};
use crate::{Backend, Options};

/// The nodes, links and interferers that are remembered for a replay: about 100 MB at most.
const HISTORY_SIZE: usize = 3_000_000;

/// What a series of checks found.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Tally {
    /// The answers that were proved to keep the promise. A problem in which no link has weight is
    /// checked too, but proves nothing and is not counted.
    pub certified: u64,
    /// The answers that were proved neither to keep the promise nor to break it.
    pub undecided: u64,
    /// The largest gap, if the promise has one.
    pub worst_gap: Option<f64>,
    /// The largest tolerance that an answer was held to.
    pub tolerance: f64,
    /// The promise that was checked. It is `Feasible` if any answer promised no more than that.
    pub promise: Option<Promise>,
}

impl Tally {
    /// Adds the findings of `other`.
    #[doc(hidden)]
    pub fn merge(&mut self, other: Self) {
        self.certified += other.certified;
        self.undecided += other.undecided;
        self.worst_gap = self.worst_gap.into_iter().chain(other.worst_gap).reduce(f64::max);
        self.tolerance = self.tolerance.max(other.tolerance);
        if self.promise != Some(Promise::Feasible) {
            self.promise = other.promise.or(self.promise);
        }
    }
}

/// Checks the answers of one solver, and remembers its latest problems so that a miss can be
/// replayed.
#[derive(Debug)]
pub struct Checker {
    options: Options,
    promises: PromiseCheck,
    history: VecDeque<Step>,
    history_size: usize,
    pub tally: Tally,
    /// The solver's iterations and the judge's boxes, each times its problem's size. Unlike a
    /// time, it is the same in every run.
    pub(crate) work: u64,
}

impl Checker {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            promises: PromiseCheck::default(),
            history: VecDeque::new(),
            history_size: 0,
            tally: Tally::default(),
            work: 0,
        }
    }

    /// Chooses how a global promise is checked from now on: by the bound, or by the much cheaper
    /// local gap, which can refute it but cannot prove it.
    pub fn search_for_bounds(&mut self, wanted: bool) {
        self.promises.local_only = !wanted;
    }

    /// Gives `step` to `solver`, and returns its powers if they keep its promise.
    pub fn solve(&mut self, solver: &mut dyn PowerSolver, step: Step) -> Result<Vec<f64>, Miss> {
        let (reply, verdict) = self.ask(solver, step);
        verdict.map(|_| reply.powers)
    }

    /// Gives `step` to `solver`. Returns its reply, and what [`check`](Self::check) would.
    pub fn ask(
        &mut self,
        solver: &mut dyn PowerSolver,
        Step { cold, problem }: Step,
    ) -> (Reply, Result<Option<f64>, Miss>) {
        if cold {
            solver.reset();
        }
        let (certified, proof) = self.judge(problem, solver);
        let reply = certified.ask(solver, &mut Observer::default());
        let iterations = reply.solved.as_ref().map_or(0, |outcome| outcome.iterations);
        self.work += u64::from(iterations) * size(&certified.problem) as u64;
        let verdict = self.hold(solver, certified, proof, cold, reply.answer());
        (reply, verdict)
    }

    /// Checks the powers that `solver` gave for `step` with its own word for them, and returns
    /// their gap if the promise has one.
    pub fn check(
        &mut self,
        solver: &mut dyn PowerSolver,
        step: Step,
        answer: Result<(&[f64], &str), &SolveError>,
    ) -> Result<Option<f64>, Miss> {
        let (certified, proof) = self.judge(step.problem, solver);
        self.hold(solver, certified, proof, step.cold, answer)
    }

    /// A judge of `problem`, and the proof that its search writes if it may need one.
    fn judge(
        &self,
        problem: PowerProblem,
        solver: &dyn PowerSolver,
    ) -> (Certified, Option<Recording<Checking>>) {
        let certified = Certified::with(problem, self.tolerance(solver), &self.options);
        if self.promises.local_only || certified.problem.features().is_convex() {
            return (certified, None);
        }
        let proof = Recording::checked(&certified.problem);
        (certified.logging_to(proof.sink()), Some(proof))
    }

    fn tolerance(&self, solver: &dyn PowerSolver) -> f64 {
        self.options.tolerance.unwrap_or_else(|| solver.tolerance())
    }

    fn hold(
        &mut self,
        solver: &mut dyn PowerSolver,
        certified: Certified,
        proof: Option<Recording<Checking>>,
        cold: bool,
        answer: Result<(&[f64], &str), &SolveError>,
    ) -> Result<Option<f64>, Miss> {
        // An external program declares its promise and its tolerance in its reply, so ask now.
        let promise = Promise::of(solver, &certified.problem);
        let promise = promise.map_err(|reason| Miss::no_answer(&reason.into()))?;
        let tolerance = self.tolerance(solver);
        // No answer passes by the bound of a search until the proof of that bound is checked.
        let confirmed = |gap| {
            if let Some((proof, bound)) = proof.zip(certified.searched_bound()) {
                proof.confirm(bound).map_err(|error| Miss::no_answer(&error.into()))?;
            }
            Ok(gap)
        };
        let verdict = match answer {
            Ok((powers, word)) => {
                let held = self.promises.hold(&certified, promise, tolerance.into(), powers, word);
                let held = held.and_then(confirmed);
                self.count(&held, promise, tolerance, certified.problem.total_weight() > 0.0);
                held.map_err(|miss| Miss { log: solver.diagnostics(), ..miss })
            }
            // The backend's own error already holds its log.
            Err(error) => match certified.explain(error.clone()) {
                SolveError::NoSolution => confirmed(None),
                error => Err(Miss::no_answer(&error)),
            },
        };
        self.work += certified.boxes() * size(&certified.problem) as u64;
        self.remember(Step { cold, problem: certified.problem });
        verdict
    }

    fn count(
        &mut self,
        held: &Result<Option<f64>, Miss>,
        promise: Promise,
        tolerance: f64,
        has_weight: bool,
    ) {
        let worst_gap = match held {
            Ok(gap) => gap.filter(|_| has_weight),
            Err(Miss { gap: None, .. }) => return,
            Err(Miss { kind: MissKind::Undecided, .. }) => return self.tally.undecided += 1,
            Err(miss) => miss.gap,
        };
        self.tally.merge(Tally {
            certified: u64::from(has_weight && held.is_ok()),
            undecided: 0,
            worst_gap,
            tolerance,
            promise: (has_weight || self.tally.promise.is_none()).then_some(promise),
        });
    }

    fn remember(&mut self, step: Step) {
        while self.history_size > HISTORY_SIZE
            && let Some(oldest) = self.history.pop_front()
        {
            self.history_size -= size(&oldest.problem);
        }
        self.history_size += size(&step.problem);
        self.history.push_back(step);
    }

    /// Gives `miss`, which must be of the latest check, the problems that led to it.
    pub fn with_history(&mut self, miss: Miss) -> Miss {
        self.history_size = 0;
        Miss { steps: std::mem::take(&mut self.history).into(), ..miss }
    }

    /// The first miss that `solver` makes on `steps`, with the steps up to it.
    pub(crate) fn first_miss(
        &mut self,
        solver: &mut dyn PowerSolver,
        steps: &[Step],
    ) -> Option<Miss> {
        for (index, step) in steps.iter().enumerate() {
            self.options.progress.check().ok()?;
            match self.solve(solver, step.clone()) {
                // An undecided answer is not known to be wrong, so it hides no later miss.
                Err(miss) if miss.kind != MissKind::Undecided || index + 1 == steps.len() => {
                    return Some(Miss {
                        steps: steps[..=index].to_vec(),
                        reproduced: true,
                        ..miss
                    });
                }
                _ => {}
            }
        }
        None
    }
}

/// About how many numbers a problem holds.
fn size(problem: &PowerProblem) -> usize {
    let heard = problem.links().map(|link| 3 + link.interference.len());
    10 + problem.nodes().len() + heard.sum::<usize>()
}

/// Keeps only as much of the history of `miss` as a new solver needs in order to miss again. It
/// tries the last problem alone and cold, and then the last 1, 2, 4, … as they were given.
pub fn shorten(miss: Miss, backend: &Backend, options: &Options) -> Miss {
    if miss.kind == MissKind::TimedOut {
        return Miss { reproduced: true, ..miss };
    }
    let Some(last) = miss.steps.last() else { return miss };
    let (alone, count) = ([Step { cold: true, ..last.clone() }], miss.steps.len());
    let lengths = std::iter::successors(Some(1), |&n| (n < count).then(|| count.min(2 * n)));
    let endings = lengths.map(|length| &miss.steps[count - length..]);
    let again = std::iter::once(&alone[..]).chain(endings).find_map(|steps| {
        Checker::new(options)
            .first_miss(&mut options.solver(backend), steps)
            .filter(|again| again.is_like(&miss))
    });
    match again {
        Some(again) => Miss { steps: again.steps, reproduced: true, ..miss },
        None => miss,
    }
}

#[cfg(test)]
mod tests;
