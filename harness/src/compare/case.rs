//! A problem with its bound, and the judgement of one answer to it.

use easyo_model::{PowerProblem, PowerSolver, Promise, SolveError};

use super::input::{Numbered, SEQUENCE};
use super::options::Options;
use super::record::{Solve, Status};
use crate::error::Result;
use crate::judge::Certified;

pub(super) struct Case {
    /// Such as "slot 12" or "line 3".
    pub(super) place: String,
    pub(super) certified: Certified,
    /// Where its sequence of consecutive problems starts among the cases.
    pub(super) sequence: usize,
}

/// A solve, and why it counts as a miss if it does.
#[derive(Debug, Clone, Default)]
pub(super) struct Judged {
    pub(super) solve: Solve,
    pub(super) miss: Option<String>,
    /// The tolerance of the backend's own promise, if that is not about the problem's optimum.
    pub(super) own_tolerance: Option<f64>,
    /// Whether the backend hung or crashed.
    pub(super) broke_down: bool,
}

impl Judged {
    /// Keeps the worse answer and the lesser time.
    pub(super) fn merge(&mut self, repeat: Self) {
        let seconds = self.solve.seconds.into_iter().chain(repeat.solve.seconds).reduce(f64::min);
        let badness = |one: &Self| (one.miss.is_some(), -one.solve.objective.unwrap_or(f64::MIN));
        if badness(&repeat) > badness(self) && repeat.solve.seconds.is_some() {
            *self = repeat;
        }
        self.solve.seconds = seconds;
    }
}

impl Case {
    /// Bounds each problem once, for all backends, to within `tolerance`.
    pub(super) fn all(
        problems: Vec<Numbered>,
        tolerance: f64,
        options: &Options,
    ) -> Result<Vec<Self>> {
        let mut judging = easyo_check::Options::default();
        judging.effort = options.effort;
        judging.time_limit = options.time_limit;
        judging.progress = options.progress.clone();
        let (mut cases, mut sequence, mut next) = (Vec::new(), 0, 0);
        for Numbered { number, place, problem } in problems {
            if number != next || cases.len() - sequence == SEQUENCE {
                sequence = cases.len();
            }
            next = number + 1;
            let certified = Certified::with(problem, tolerance, &judging);
            certified.close();
            cases.push(Self { place, certified, sequence });
            options.progress.advance(1)?;
        }
        Ok(cases)
    }

    /// The case to draw convergence on: of those whose senders interfere, the one of median size.
    pub(super) fn typical(cases: &[Self]) -> usize {
        let coupled = |&index: &usize| cases[index].problem().is_coupled();
        let mut indices: Vec<_> = (0..cases.len()).collect();
        if indices.iter().any(coupled) {
            indices.retain(coupled);
        }
        indices.sort_by_key(|&index| cases[index].size());
        indices[indices.len() / 2]
    }

    pub(super) fn problem(&self) -> &PowerProblem {
        &self.certified.problem
    }

    /// The links that have weight.
    pub(super) fn size(&self) -> usize {
        self.problem().links().filter(|link| link.weight > 0.0).count()
    }

    pub(super) fn is_shannon(&self) -> bool {
        !self.problem().features().is_convex()
    }

    /// Solves it once, from whatever start `solver` has.
    pub(super) fn solve(&self, solver: &mut dyn PowerSolver, tolerance: f64) -> Judged {
        let attempt = self.certified.attempt(solver);
        if !attempt.applies() {
            let solve = Solve { status: Status::NotApplicable, ..Solve::default() };
            return Judged { solve, ..Judged::default() };
        }
        let (answer, outcome) = (attempt.answer.as_ref().ok(), attempt.outcome.as_ref());
        let solve = Solve {
            status: status(attempt.status(tolerance)),
            claimed: outcome.is_some_and(|outcome| outcome.converged),
            gap: answer.map(|answer| answer.gaps.gap),
            iterations: outcome.map(|outcome| outcome.iterations),
            seconds: Some(attempt.seconds),
            objective: answer.map(|answer| answer.objective),
            ..Solve::default()
        };
        let miss = self.certified.broken_promise(solver, &attempt).map(|miss| miss.to_string());
        let own = self.is_shannon() && Promise::of(solver, self.problem()) != Ok(Promise::Global);
        let broke_down =
            matches!(attempt.answer, Err(SolveError::Backend(_) | SolveError::TimedOut(_)));
        Judged { solve, miss, own_tolerance: own.then(|| solver.tolerance()), broke_down }
    }

    /// Judges `solve` again once every backend has answered, so that all meet the same bound.
    pub(super) fn settle(&self, solve: &mut Solve) {
        if let Some(objective) = solve.objective {
            let gaps = self.certified.gaps(objective).ok();
            solve.gap = gaps.map(|gaps| gaps.gap);
            solve.status = gaps.map_or(Status::Failed, |gaps| status(gaps.status(solve.tolerance)));
        }
        if let Some(optimum) = self.certified.optimum().ok().filter(|_| self.is_shannon()) {
            solve.best_found = Some(optimum.best);
            solve.bound = Some(optimum.bound);
        }
    }
}

/// The judge's status, as a comparison stores it.
fn status(status: crate::Status) -> Status {
    match status {
        crate::Status::Optimal => Status::Optimal,
        crate::Status::Undecided => Status::Undecided,
        crate::Status::Inaccurate => Status::Inaccurate,
        crate::Status::NotApplicable => Status::NotApplicable,
        _ => Status::Failed,
    }
}
