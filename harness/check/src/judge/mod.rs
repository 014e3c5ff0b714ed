//! The one judge: it asks a backend, times it, and proves how far its answer is from the optimum.

mod convex;
mod promise;
#[cfg(test)]
mod tests;
mod verdict;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use easyo_model::{
    Goal, Infeasible, Observer, Outcome, PowerProblem, PowerSolver, Promise, ProofSink, SearchEnd,
    SharedSearch, SolveError, Tolerance, check_bound,
};
use easyo_newton::Newton;

use self::convex::ConvexBound;
pub(crate) use self::promise::PromiseCheck;
use self::verdict::finite_objective;
pub use self::verdict::{Answer, Attempt, Gaps, Optimum, Status, percentage};
use crate::{Miss, MissKind, Options, Progress};

/// The work spent on the bound beside powers that are already refuted, as boxes times the
/// problem's links and interferers. It closes most problems of 20 pairs, and takes under 0.1 s.
const WORK_AFTER_REFUTING: usize = 1_000_000;

/// The solver that the harness itself uses, to record problems and to find the point at which a
/// certificate is taken. No user's backend can replace it.
pub fn reference() -> impl PowerSolver {
    Newton::default()
}

/// A problem, with what has been proved of its optimum. It does no work until it is asked.
///
/// Unless the problem is convex, the bound comes from one search, which all answers share and
/// `global` borrows. It goes on as each answer needs it to, until its effort or its time is spent.
#[derive(Debug)]
pub struct Certified {
    pub problem: PowerProblem,
    tolerance: Tolerance,
    may_search: bool,
    progress: Progress,
    known: Mutex<Known>,
}

#[derive(Debug)]
struct Known {
    /// From the answers, the convex certificate and earlier work: from all but `search`.
    optimum: Optimum,
    search: SharedSearch,
}

/// What a backend returned, before it is judged.
#[derive(Debug, Clone)]
pub struct Reply {
    /// From the problem in memory to the powers.
    pub seconds: f64,
    pub powers: Vec<f64>,
    pub solved: Result<Outcome, SolveError>,
}

impl Reply {
    /// The powers with the backend's own word for them, or why there are none.
    pub fn answer(&self) -> Result<(&[f64], &str), &SolveError> {
        self.solved.as_ref().map(|outcome| (&self.powers[..], &*outcome.status))
    }
}

impl Certified {
    /// With the default tolerance and limits.
    pub fn new(problem: PowerProblem) -> Self {
        let tolerance = problem.features().default_tolerance();
        Self::with(problem, tolerance, &Options::default())
    }

    /// A search will aim to prove or refute `tolerance`, within the limits in `options`.
    pub fn with(problem: PowerProblem, tolerance: impl Into<Tolerance>, options: &Options) -> Self {
        let mut search = SharedSearch::default();
        search.effort = options.effort;
        search.time_limit = options.time_limit;
        let optimum = Optimum { best: f64::NEG_INFINITY, bound: f64::INFINITY };
        Self {
            problem,
            tolerance: tolerance.into(),
            may_search: true,
            progress: options.progress.clone(),
            known: Mutex::new(Known { optimum, search }),
        }
    }

    /// Starts from a feasible value and a bound that were found earlier. A search is then made
    /// only for what they leave undecided.
    #[must_use]
    pub fn knowing(self, best: f64, bound: f64) -> Self {
        self.lock().optimum.narrow(Optimum { best, bound });
        self
    }

    /// Writes the proof of its bound to `sink`. It must not have done any work, and what it was
    /// [told](Self::knowing) is not proved.
    #[must_use]
    pub fn logging_to(self, sink: ProofSink) -> Self {
        self.lock().search.sink = Some(sink);
        self
    }

    /// Judges by what is known alone. `global` still searches for its own answer.
    #[must_use]
    pub fn without_search(self) -> Self {
        Self { may_search: false, ..self }
    }

    /// From now on a search aims to prove or refute this tolerance.
    pub fn set_tolerance(&mut self, tolerance: impl Into<Tolerance>) {
        self.tolerance = tolerance.into();
    }

    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }

    /// Searches until the optimum itself is known to within the tolerance, or a limit is reached.
    /// If no answer has been judged yet, this is the very search that `global` would make.
    pub fn close(&self) {
        let is_closed = |Optimum { best, .. }| {
            self.gaps(best).is_ok_and(|gaps| gaps.status(self.tolerance) == Status::Optimal)
        };
        if !self.searches() || self.optimum().is_ok_and(is_closed) {
            return;
        }
        let search = &mut self.lend().search;
        let watcher = &mut |search: &_| self.progress.report_search(search);
        let _a_false_bound_shows_in_every_verdict = match search.search() {
            None => {
                let gap = self.tolerance.gap(0.0);
                search.close_alone(&self.problem, gap, None, false, watcher).map(drop)
            }
            Some(_) => {
                let goal = closing(self.tolerance);
                search.resume(&self.problem, None, goal, u64::MAX, watcher).map(drop)
            }
        };
    }

    /// What is known of the optimum. It is an error if the bound is under any feasible value.
    pub fn optimum(&self) -> Result<Optimum, SolveError> {
        let mut known = self.lock();
        let is_convex = self.problem.features().is_convex();
        if is_convex && known.optimum.bound == f64::INFINITY {
            let mut convex = ConvexBound::default();
            known.optimum.narrow(convex.of(&self.problem));
            if let Some(sink) = &known.search.sink {
                sink.write(convex.step());
            }
        }
        let mut optimum = known.optimum;
        if let Some(search) = known.search.search() {
            optimum.narrow(Optimum { best: search.best_objective(), bound: search.upper_bound() });
        }
        check_bound(&self.problem, optimum.bound, optimum.best)?;
        Ok(if is_convex { optimum.tight() } else { optimum })
    }

    /// Solves it once, from whatever start `solver` has, if the solver applies.
    pub fn ask(&self, solver: &mut dyn PowerSolver, observer: &mut Observer) -> Reply {
        let mut powers = vec![0.0; self.problem.links().len()];
        let mut seconds = 0.0;
        let solved = Promise::of(solver, &self.problem).and_then(|_| {
            let search = &mut self.lend().search;
            let started = Instant::now();
            let solved = solver.solve_sharing(&self.problem, &mut powers, observer, search);
            seconds = (started.elapsed() + search.take_reused_time()).as_secs_f64();
            // An external program declares its promise in its reply, so ask again.
            Promise::of(solver, &self.problem).map(|_| solved)
        });
        Reply { seconds, powers, solved: solved.unwrap_or_else(|reason| Err(reason.into())) }
    }

    /// Judges a reply against the problem's optimum.
    pub fn assess(&self, Reply { seconds, powers, solved }: Reply) -> Attempt {
        match solved {
            Ok(outcome) => Attempt { seconds, outcome: Some(outcome), answer: self.judge(powers) },
            Err(error) => Attempt { seconds, outcome: None, answer: Err(self.explain(error)) },
        }
    }

    /// Asks `solver`, and assesses its reply.
    pub fn attempt(&self, solver: &mut dyn PowerSolver) -> Attempt {
        self.assess(self.ask(solver, &mut Observer::default()))
    }

    /// Scores `powers`. A search goes on until it has proved or refuted the tolerance for them.
    pub fn judge(&self, powers: Vec<f64>) -> Result<Answer, SolveError> {
        let objective =
            finite_objective(&self.problem, &powers).map_err(|error| self.explain(error))?;
        let gaps = self.decide(&powers, objective, self.tolerance)?;
        Ok(Answer { powers, objective, gaps })
    }

    /// How far a feasible `objective` is from the optimum, by what is known now.
    pub fn gaps(&self, objective: f64) -> Result<Gaps, SolveError> {
        self.lock().optimum.narrow(Optimum { best: objective, bound: f64::INFINITY });
        Gaps::new(&self.problem, self.optimum()?, objective)
    }

    /// How `attempt` is proved to break the promise of `solver`, which has just made it. A backend
    /// that does not promise the optimum of this problem is free to fall short of it.
    pub fn broken_promise(&self, solver: &mut dyn PowerSolver, attempt: &Attempt) -> Option<Miss> {
        let promise = Promise::of(solver, &self.problem).ok()?;
        let answer = match &attempt.answer {
            Ok(answer) => answer,
            Err(SolveError::NoSolution) => return None,
            Err(error) => return Some(Miss::no_answer(error)),
        };
        let tolerance = match (promise, self.tolerance) {
            (Promise::Global, Tolerance::Relative(_)) => self.tolerance,
            _ => solver.declared_tolerance().into(),
        };
        let word = attempt.outcome.as_ref().map_or("", |outcome| &outcome.status);
        let held = PromiseCheck::default().hold(self, promise, tolerance, &answer.powers, word);
        let miss = held.err().filter(|miss| miss.kind != MissKind::Undecided)?;
        Some(Miss { log: solver.diagnostics(), ..miss })
    }

    /// What a backend's `error` comes to. It is [`SolveError::NoSolution`] only if that is proved,
    /// and then also for powers that miss a constraint, as any must.
    pub(crate) fn explain(&self, error: SolveError) -> SolveError {
        use Infeasible::{NeitherOnNorOff, UnderMinRate};
        match error {
            SolveError::NoSolution
            | SolveError::Infeasible(UnderMinRate { .. } | NeitherOnNorOff { .. })
                if self.has_no_solution() =>
            {
                SolveError::NoSolution
            }
            SolveError::NoSolution => SolveError::Backend(
                "it says that no powers meet the least rates, but easyo finds no proof of that"
                    .to_owned(),
            ),
            error => error,
        }
    }

    /// A search settles this before its first box.
    fn has_no_solution(&self) -> bool {
        if self.searches() && self.problem.has_min_rates() {
            let watcher = &mut |search: &_| self.progress.report_search(search);
            let goal = closing(self.tolerance);
            let _only_its_bound_counts =
                self.lock().search.resume(&self.problem, None, goal, 0, watcher);
        }
        self.optimum().is_ok_and(|optimum| optimum.bound == f64::NEG_INFINITY)
    }

    fn decide(
        &self,
        powers: &[f64],
        objective: f64,
        tolerance: Tolerance,
    ) -> Result<Gaps, SolveError> {
        let is_bounded = self.optimum()?.bound < f64::INFINITY;
        if is_bounded || !self.searches() {
            let gaps = self.gaps(objective)?;
            if !self.searches() || gaps.status(tolerance) == Status::Optimal {
                return Ok(gaps);
            }
            // Only a search that has begun goes on for the sake of an answer that is refuted.
            if gaps.status(tolerance) == Status::Inaccurate && self.lock().search.search().is_none()
            {
                return Ok(gaps);
            }
        }
        let problem = &self.problem;
        let mut known = self.lock();
        let watcher = &mut |search: &_| self.progress.report_search(search);
        let gap = tolerance.gap(verdict::magnitude(problem, objective));
        let goal = Goal::Decide { objective, gap };
        if known.search.resume(problem, Some(powers), goal, u64::MAX, watcher)?
            == SearchEnd::Refuted
        {
            // Any better powers refute, so the bound may still say nothing of how poor these are.
            let size: usize = problem.links().map(|link| 1 + link.interference.len()).sum();
            let boxes = (WORK_AFTER_REFUTING / size) as u64;
            known.search.resume(problem, None, closing(tolerance), boxes, watcher)?;
        }
        drop(known);
        self.gaps(objective)
    }

    /// The bound of its search, if that has run.
    pub(crate) fn searched_bound(&self) -> Option<f64> {
        self.lock().search.search().map(|search| search.upper_bound())
    }

    /// The boxes that its search has visited.
    pub(crate) fn boxes(&self) -> u64 {
        self.lock().search.search().map_or(0, |search| search.boxes())
    }

    fn searches(&self) -> bool {
        self.may_search && !self.problem.features().is_convex()
    }

    /// The state, with the search told what to aim for.
    fn lend(&self) -> MutexGuard<'_, Known> {
        let mut known = self.lock();
        known.search.relative_tolerance = match self.tolerance {
            Tolerance::Relative(share) => Some(share),
            Tolerance::Gap(_) => None,
        };
        known
    }

    fn lock(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn closing(tolerance: Tolerance) -> Goal {
    match tolerance {
        Tolerance::Gap(gap) => Goal::Close { gap },
        Tolerance::Relative(share) => Goal::CloseRelative { share },
    }
}
