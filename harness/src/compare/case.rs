//! A problem with its bound, and the judgement of one answer to it.

use easyo_check::Step;
use easyo_check::checker::Checker;
use easyo_model::{Capacity, PowerProblem, PowerSolver, Promise, SolveError};

use super::input::{Numbered, SEQUENCE};
use super::options::Options;
use super::record::{Solve, Status};
use crate::error::Result;
use crate::judge::{Answer, Attempt, Certified};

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
        (judging.effort, judging.progress) = (options.effort, options.progress.clone());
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
        self.problem().capacity() == Capacity::Shannon
    }

    /// Solves it once, from whatever start `solver` has.
    pub(super) fn solve(&self, solver: &mut dyn PowerSolver, tolerance: f64) -> Judged {
        let attempt = self.certified.attempt(solver);
        if !attempt.applies {
            let solve = Solve { status: Status::NotApplicable, ..Solve::default() };
            return Judged { solve, ..Judged::default() };
        }
        let (answer, outcome) = (attempt.answer.as_ref().ok(), attempt.outcome.as_ref());
        let solve = Solve {
            status: answer.map_or(Status::Failed, |at| status(at.least_gap, at.gap, tolerance)),
            claimed: outcome.is_some_and(|outcome| outcome.converged),
            gap: answer.map(|answer| answer.gap),
            iterations: outcome.map(|outcome| outcome.iterations),
            seconds: Some(attempt.seconds),
            objective: answer.map(|answer| answer.objective),
            ..Solve::default()
        };
        let miss = match &attempt.answer {
            Ok(answer) => self.broken_promise(solver, &attempt, answer, tolerance),
            Err(error) => Some(error.to_string()),
        };
        let own = self.is_shannon() && solver.promise_on(self.problem()) != Some(Promise::Global);
        let broke_down = matches!(attempt.answer, Err(SolveError::Backend(_)));
        Judged { solve, miss, own_tolerance: own.then(|| solver.tolerance()), broke_down }
    }

    /// A backend that does not promise the optimum of this problem is free to fall short of it.
    fn broken_promise(
        &self,
        solver: &mut dyn PowerSolver,
        attempt: &Attempt,
        answer: &Answer,
        tolerance: f64,
    ) -> Option<String> {
        match solver.promise_on(self.problem())? {
            Promise::Feasible => None,
            promise if promise == Promise::Global || !self.is_shannon() => {
                let cause =
                    attempt.within(tolerance).err().filter(|_| answer.least_gap > tolerance)?;
                Some(solver.diagnostics().into_iter().fold(cause, |cause, log| cause + "\n" + &log))
            }
            _ => {
                let word = attempt.outcome.as_ref().map_or("", |outcome| &outcome.status);
                let step = Step { cold: true, problem: self.problem().clone() };
                let mut checker = Checker::new(&easyo_check::Options::default());
                let checked = checker.check(solver, step, Ok((&answer.powers, word)));
                checked.err().map(|miss| miss.to_string())
            }
        }
    }

    /// Judges `solve` again once every backend has answered, so that all meet the same bound.
    pub(super) fn settle(&self, solve: &mut Solve) {
        if !self.is_shannon() {
            return;
        }
        let (best, bound) = self.certified.optimum();
        (solve.best_found, solve.bound) = (Some(best), Some(bound));
        if let Some(objective) = solve.objective.filter(|_| self.problem().total_weight() > 0.0) {
            let [least, gap] = [best, bound].map(|end| self.problem().gap(end, objective).max(0.0));
            (solve.gap, solve.status) = (Some(gap), status(least, gap, solve.tolerance));
        }
    }
}

/// The status of a gap that is known to lie between `least` and `most`.
fn status(least: f64, most: f64, tolerance: f64) -> Status {
    match (least <= tolerance, most <= tolerance) {
        (_, true) => Status::Optimal,
        (true, false) => Status::Undecided,
        (false, false) => Status::Inaccurate,
    }
}
