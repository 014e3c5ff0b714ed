//! Holding each of a solver's answers to what the solver promises.

use std::collections::VecDeque;

use easyo_model::{Capacity, LocalGap, Observer, PowerProblem, PowerSolver, Promise, SolveError};

use crate::judge::{self, Certified, ConvexBound, Status, certified_gap};
use crate::miss::{Miss, MissKind, Step};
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
    /// Whether a global promise is checked by the bound, and not only by the local gap.
    searches: bool,
    convex_bound: ConvexBound,
    local_gap: LocalGap,
    history: VecDeque<Step>,
    history_size: usize,
    pub tally: Tally,
}

impl Checker {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            searches: true,
            convex_bound: ConvexBound::default(),
            local_gap: LocalGap::default(),
            history: VecDeque::new(),
            history_size: 0,
            tally: Tally::default(),
        }
    }

    /// Chooses how a global promise is checked from now on: by the bound, or by the much cheaper
    /// local gap, which can refute it but cannot prove it.
    pub fn search_for_bounds(&mut self, wanted: bool) {
        self.searches = wanted;
    }

    /// Gives `step` to `solver`, and returns its powers if they keep its promise.
    pub fn solve(&mut self, solver: &mut dyn PowerSolver, step: Step) -> Result<Vec<f64>, Miss> {
        if solver.promise_on(&step.problem).is_none() {
            return Err(not_applicable(&step.problem));
        }
        if step.cold {
            solver.reset();
        }
        let mut powers = vec![0.0; step.problem.links().len()];
        let solved = solver.solve_any(&step.problem, &mut powers, &mut Observer::default());
        let answer = solved.as_ref().map(|outcome| (&powers[..], &*outcome.status));
        self.check(solver, step, answer).map(|_| powers)
    }

    /// Checks the powers that `solver` gave for `step` with its own word for them, and returns
    /// their gap if the promise has one.
    pub fn check(
        &mut self,
        solver: &mut dyn PowerSolver,
        step: Step,
        answer: Result<(&[f64], &str), &SolveError>,
    ) -> Result<Option<f64>, Miss> {
        // An external program declares its promise and its tolerance in its reply, so ask now.
        let promise =
            solver.promise_on(&step.problem).ok_or_else(|| not_applicable(&step.problem))?;
        let tolerance = self.options.tolerance.unwrap_or_else(|| solver.tolerance());
        let verdict = match answer {
            Ok((powers, word)) => self
                .judge(&step.problem, powers, promise, tolerance, word)
                .map_err(|miss| Miss { log: solver.diagnostics(), ..miss }),
            // The backend's own error already holds its log.
            Err(error) => Err(Miss::no_answer(error)),
        };
        self.remember(step);
        verdict
    }

    fn judge(
        &mut self,
        problem: &PowerProblem,
        powers: &[f64],
        promise: Promise,
        tolerance: f64,
        word: &str,
    ) -> Result<Option<f64>, Miss> {
        if !(0.0..f64::INFINITY).contains(&tolerance) {
            let cause = format!("the tolerance is {tolerance}, which no answer can be held to");
            return Err(Miss::new(MissKind::NoAnswer, cause));
        }
        let measured = self
            .measure(problem, powers, promise, tolerance)
            .map_err(|error| Miss::no_answer(&error))?;
        let (gap, counts) = (measured.map(|measured| measured.gap), problem.total_weight() > 0.0);
        let kept = gap.is_none_or(|gap| gap <= tolerance);
        self.tally.merge(Tally {
            certified: u64::from(counts && kept),
            worst_gap: gap.filter(|_| counts || !kept),
            tolerance,
            promise: (counts || self.tally.promise.is_none()).then_some(promise),
        });
        let Some(Measured { name, gap, least }) = measured.filter(|_| !kept) else {
            return Ok(gap);
        };
        let undecided = Status::of(least, gap, tolerance) == Status::Undecided;
        let kind = if undecided { MissKind::Undecided } else { MissKind::Inaccurate };
        let cause = judge::shortfall(name, least, gap, tolerance);
        Err(Miss {
            gap: Some(gap),
            ..Miss::new(kind, format!("{cause}; the backend said `{word}`"))
        })
    }

    /// The gap that `promise` is about. Every promise includes feasibility.
    fn measure(
        &mut self,
        problem: &PowerProblem,
        powers: &[f64],
        promise: Promise,
        tolerance: f64,
    ) -> Result<Option<Measured>, SolveError> {
        let exact = |name, gap| Ok(Some(Measured { name, gap, least: gap }));
        let objective = problem.objective(powers)?;
        match (promise, problem.capacity()) {
            (Promise::Feasible, _) => Ok(None),
            // A convex problem has one optimum, whichever promise leads to it.
            (_, Capacity::HighSinr) => {
                let bound = self.convex_bound.of(problem);
                exact("gap", certified_gap(problem, powers, bound, objective)?)
            }
            (Promise::HighSinr, _) => {
                let convex = problem.high_sinr();
                let (bound, objective) = (self.convex_bound.of(&convex), convex.objective(powers)?);
                exact("high-SINR gap", certified_gap(&convex, powers, bound, objective)?)
            }
            _ if problem.total_weight() == 0.0 => {
                exact("gap", certified_gap(problem, powers, 0.0, objective)?)
            }
            (Promise::Global, _) if self.searches => {
                let certified = Certified::with(problem.clone(), tolerance, &self.options);
                let answer = certified.judge(powers.to_vec())?;
                Ok(Some(Measured { name: "gap", gap: answer.gap, least: answer.least_gap }))
            }
            _ => exact("local gap", self.local_gap.at(problem, powers)?),
        }
    }

    fn remember(&mut self, step: Step) {
        let size = |Step { problem, .. }: &Step| {
            let heard = problem.links().map(|link| 3 + link.interference.len());
            10 + problem.nodes().len() + heard.sum::<usize>()
        };
        while self.history_size > HISTORY_SIZE
            && let Some(oldest) = self.history.pop_front()
        {
            self.history_size -= size(&oldest);
        }
        self.history_size += size(&step);
        self.history.push_back(step);
    }

    /// Gives `miss`, which must be of the latest check, the problems that led to it.
    pub fn with_history(&mut self, miss: Miss) -> Miss {
        self.history_size = 0;
        Miss { steps: std::mem::take(&mut self.history).into(), ..miss }
    }
}

/// A gap that is known to lie between `least` and `gap`.
#[derive(Clone, Copy)]
struct Measured {
    name: &'static str,
    gap: f64,
    least: f64,
}

fn not_applicable(problem: &PowerProblem) -> Miss {
    Miss::new(MissKind::NotApplicable, judge::not_applicable(problem))
}

/// The first miss that `solver` makes on `steps`, with the steps up to it.
pub(crate) fn first_miss(
    solver: &mut dyn PowerSolver,
    steps: &[Step],
    options: &Options,
) -> Option<Miss> {
    let mut checker = Checker::new(options);
    let going_on = steps.iter().enumerate().take_while(|_| options.progress.advance(0).is_ok());
    going_on.into_iter().find_map(|(index, step)| {
        let miss = checker.solve(solver, step.clone()).err()?;
        Some(Miss { steps: steps[..=index].to_vec(), reproduced: true, ..miss })
    })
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
        first_miss(&mut options.solver(backend), steps, options)
            .filter(|again| again.is_like(&miss))
    });
    match again {
        Some(again) => Miss { steps: again.steps, reproduced: true, ..miss },
        None => miss,
    }
}

#[cfg(test)]
mod tests;
