//! A problem with its bound, and the judgement of one answer to it.

use easyo_model::{Infeasible, PowerProblem, PowerSolver, Promise, SolveError, Tolerance};

use super::improvements::LEAST_GAIN;
use super::input::{Numbered, SEQUENCE};
use super::options::Options;
use super::quality;
use super::record::{Solve, Status};
use crate::error::{Error, Result};
use crate::forgive_f32_rounding;
use crate::judge::{Answer, Certified, Gaps, Optimum};

pub(super) struct Case {
    /// Its place among all the problems of its input, taken or not.
    pub(super) number: usize,
    /// Such as "slot 12" or "line 3".
    pub(super) place: String,
    pub(super) certified: Certified,
    /// What `standard` says of its optimum.
    pub(super) stored: Option<Optimum>,
    /// Where its sequence of consecutive problems starts among the cases.
    pub(super) sequence: usize,
}

/// A solve, and why it counts as a miss if it does.
#[derive(Debug, Clone, Default)]
pub(super) struct Judged {
    pub(super) solve: Solve,
    pub(super) miss: Option<String>,
    /// The tolerance of the backend's own promise, unless it promises just what it was asked for.
    pub(super) own_tolerance: Option<f64>,
    /// Whether the backend hung or crashed.
    pub(super) broke_down: bool,
    /// The answer, if it beats the stored best known value.
    pub(super) improvement: Option<Answer>,
}

impl Judged {
    /// Keeps the worse answer and the lesser time, and any improvement.
    pub(super) fn merge(&mut self, mut repeat: Self) {
        let seconds = self.solve.seconds.into_iter().chain(repeat.solve.seconds).reduce(f64::min);
        let improvements = self.improvement.take().into_iter().chain(repeat.improvement.take());
        let improvement = improvements.max_by(|a, b| a.objective.total_cmp(&b.objective));
        let badness = |one: &Self| (one.miss.is_some(), -one.solve.objective.unwrap_or(f64::MIN));
        if badness(&repeat) > badness(self) && repeat.solve.seconds.is_some() {
            *self = repeat;
        }
        self.solve.seconds = seconds;
        self.improvement = improvement;
    }
}

impl Case {
    /// Bounds each problem once, for all backends, to within `tolerance`, unless it has a bound.
    pub(super) fn all(
        problems: Vec<Numbered>,
        tolerance: Tolerance,
        options: &Options,
    ) -> Result<Vec<Self>> {
        let mut judging = easyo_check::Options::default();
        judging.effort = options.effort;
        judging.time_limit = options.time_limit;
        judging.progress = options.progress.clone();
        let (mut cases, mut sequence, mut next) = (Vec::new(), 0, 0);
        for Numbered { number, place, problem, stored } in problems {
            if number != next || cases.len() - sequence == SEQUENCE {
                sequence = cases.len();
            }
            next = number + 1;
            let mut certified = Certified::with(problem, tolerance, &judging);
            if let Some(Optimum { best, bound }) = stored {
                certified = certified.knowing(best, bound).without_search();
            }
            certified.close();
            cases.push(Self { number, place, certified, stored, sequence });
            options.progress.advance(1)?;
        }
        Ok(cases)
    }

    /// The case to draw convergence on: of those whose senders interfere, the one of median size.
    /// An open one will not do, since its gaps say more of the bound than of any backend.
    pub(super) fn typical(cases: &[Self]) -> Option<usize> {
        let coupled = |&index: &usize| cases[index].problem().is_coupled();
        let mut indices: Vec<_> = (0..cases.len()).filter(|&at| cases[at].is_closed()).collect();
        if indices.iter().any(coupled) {
            indices.retain(coupled);
        }
        indices.sort_by_key(|&index| cases[index].size());
        indices.get(indices.len() / 2).copied()
    }

    /// Whether its best known value is proved to be within the tolerance of the optimum.
    fn is_closed(&self) -> bool {
        let best = self.certified.optimum().ok().map(|optimum| optimum.best);
        let gaps = best.filter(|best| best.is_finite()).map(|best| self.certified.gaps(best));
        gaps.is_some_and(|gaps| gaps.is_ok_and(|gaps| self.status(gaps) == Status::Optimal))
    }

    fn status(&self, gaps: Gaps) -> Status {
        match gaps.status(self.certified.tolerance()) {
            crate::Status::Optimal => Status::Optimal,
            crate::Status::Undecided => Status::Undecided,
            _ => Status::Inaccurate,
        }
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

    /// The gap that the tolerance allows an answer near the optimum.
    pub(super) fn allowed_gap(&self) -> f64 {
        let best = self.certified.optimum().map_or(0.0, |optimum| optimum.best);
        self.certified.tolerance().gap(self.problem().gap(best.abs(), 0.0))
    }

    /// Solves it once, from whatever start `solver` has.
    pub(super) fn solve(&self, solver: &mut dyn PowerSolver) -> Judged {
        let attempt = self.certified.attempt(solver);
        if !attempt.applies() {
            let solve = Solve { status: Status::NotApplicable, ..Solve::default() };
            return Judged { solve, ..Judged::default() };
        }
        let mut judged = self.record(&attempt.answer);
        let outcome = attempt.outcome.as_ref();
        judged.solve.claimed = outcome.is_some_and(|outcome| outcome.claims_convergence());
        judged.solve.iterations = outcome.map(|outcome| outcome.iterations);
        judged.solve.seconds = Some(attempt.seconds);
        judged.miss = self.certified.broken_promise(solver, &attempt).map(|miss| miss.to_string());
        let as_asked = match (Promise::of(solver, self.problem()), self.certified.tolerance()) {
            (Ok(Promise::Global), Tolerance::Relative(_)) => true,
            (Ok(Promise::Global), asked) => asked == solver.declared_tolerance().into(),
            (_, asked) => !self.is_shannon() && asked == solver.declared_tolerance().into(),
        };
        judged.own_tolerance = (!as_asked).then(|| solver.declared_tolerance());
        judged.broke_down =
            matches!(attempt.answer, Err(SolveError::Backend(_) | SolveError::TimedOut(_)));
        judged
    }

    /// Judges powers that were found elsewhere, and says why if they cannot be scored.
    pub(super) fn score(&self, powers: &[f64]) -> (Judged, Option<SolveError>) {
        let mut powers = powers.to_vec();
        if powers.len() == self.problem().links().len() {
            forgive_f32_rounding(self.problem(), &mut powers);
        }
        let answer = self.certified.judge(powers);
        (self.record(&answer), answer.err())
    }

    fn record(&self, answer: &Result<Answer, SolveError>) -> Judged {
        let status = match answer {
            Ok(answer) => self.status(answer.gaps),
            // The stored format has always had one word for the other answers that cannot be scored.
            Err(SolveError::Infeasible(
                Infeasible::UnderMinRate { .. } | Infeasible::NeitherOnNorOff { .. },
            )) => Status::Infeasible,
            Err(_) => Status::Failed,
        };
        let infeasible = matches!(answer, Err(SolveError::Infeasible(_)));
        let answer = answer.as_ref().ok();
        let mut solve = Solve {
            status,
            infeasible,
            gap: answer.map(|answer| answer.gaps.gap),
            objective: answer.map(|answer| answer.objective),
            ..Solve::default()
        };
        if let Some(answer) = answer.filter(|_| self.is_shannon()) {
            solve.link_rates = quality::rates(self.problem(), Some(&answer.powers));
        }
        let improves = |answer: &&Answer| {
            self.stored
                .is_some_and(|old| self.problem().gap(answer.objective, old.best) > LEAST_GAIN)
        };
        Judged { solve, improvement: answer.filter(improves).cloned(), ..Judged::default() }
    }

    /// Judges `solve` again once every backend has answered, so that all meet the same bound. A
    /// bound that an answer has refuted is an error, since no verdict on this problem would hold.
    pub(super) fn settle(&self, solve: &mut Solve) -> Result<()> {
        let place = format!("{}, {}", solve.input, self.place);
        let internal = |error| Error::Failed(format!("{place}: {error}"));
        let Optimum { best, bound } = self.certified.optimum().map_err(internal)?;
        if let Some(objective) = solve.objective {
            let gaps = self.certified.gaps(objective).map_err(internal)?;
            solve.gap = Some(gaps.gap);
            solve.status = self.status(gaps);
        }
        if !self.is_shannon() {
            return Ok(());
        }
        let problem = self.problem();
        solve.maximises = Some(problem.objective_kind().name().to_owned());
        solve.best_found = best.is_finite().then_some(best);
        solve.bound = bound.is_finite().then_some(bound);
        solve.no_solution = bound == f64::NEG_INFINITY;
        solve.zero_optimum = quality::is_zero(problem, best);
        solve.open = !solve.no_solution && !self.is_closed();
        if solve.status == Status::NotApplicable {
            return Ok(());
        }
        if solve.no_solution {
            solve.status = Status::NoSolution;
            solve.infeasible = false;
        }
        if solve.best_found.is_some() {
            if solve.objective.is_none() {
                solve.link_rates = quality::rates(problem, None);
            }
            solve.sum_rate = Some(solve.link_rates.iter().fold(0.0, |sum, rate| sum + rate));
            if !solve.zero_optimum {
                solve.share_of_best_found = Some(quality::share(problem, solve.objective, best));
                solve.share_of_optimum = Some(quality::share(problem, solve.objective, bound));
            }
        }
        Ok(())
    }
}
