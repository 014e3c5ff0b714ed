//! A solver inside a closed loop, with its answers counted and, if wanted, certified.

use std::time::{Duration, Instant};

use easyo_model::{Observer, Outcome, PowerProblem, PowerSolver, SolveError};

use crate::checker::Checker;
use crate::miss::{Miss, Step};
use crate::{Options, Tally};

/// Stands between a controller and its solver. The answers pass through unchanged.
pub struct Monitor<'a> {
    pub solver: &'a mut dyn PowerSolver,
    checker: Option<Box<Checker>>,
    solves: u64,
    /// The solves that the solver itself said did not converge.
    pub unconverged: u64,
    /// The answers that broke the promise.
    pub misses: u64,
    /// The first of those, with the number of its solve from 0.
    pub first_miss: Option<(u64, Miss)>,
    /// The time spent on certifying.
    pub checking_time: Duration,
}

impl<'a> Monitor<'a> {
    pub fn new(solver: &'a mut dyn PowerSolver) -> Self {
        let (solves, unconverged, misses, checking_time) = Default::default();
        Self { solver, checker: None, solves, unconverged, misses, first_miss: None, checking_time }
    }

    /// Certifies every answer from now on. A global promise is checked by the local gap.
    pub fn certify(&mut self, options: &Options) {
        self.checker.insert(Box::new(Checker::new(options))).search_for_bounds(false);
    }

    /// What certifying has found, if it is on.
    pub fn tally(&self) -> Option<Tally> {
        self.checker.as_ref().map(|checker| checker.tally)
    }

    /// The checker, with the history of the loop, for further problems to the same solver.
    pub fn into_checker(self) -> Option<Checker> {
        self.checker.map(|checker| *checker)
    }

    #[inline(never)]
    fn check(&mut self, problem: &PowerProblem, answer: Result<(&[f64], &str), &SolveError>) {
        let (Some(checker), started) = (&mut self.checker, Instant::now()) else { return };
        let step = Step { cold: false, problem: problem.clone() };
        if let Err(miss) = checker.check(self.solver, step, answer) {
            self.misses += 1;
            self.first_miss.get_or_insert_with(|| (self.solves, checker.with_history(miss)));
        }
        self.solves += 1;
        self.checking_time += started.elapsed();
    }
}

impl PowerSolver for Monitor<'_> {
    fn name(&self) -> &str {
        self.solver.name()
    }

    #[inline]
    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let solved = self.solver.solve_any(problem, powers, observer);
        self.unconverged += u64::from(solved.as_ref().is_ok_and(|outcome| !outcome.converged));
        if self.checker.is_some() {
            self.check(problem, solved.as_ref().map(|outcome| (&*powers, &*outcome.status)));
        }
        solved
    }

    fn solve_any(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.solve(problem, powers, observer)
    }
}
