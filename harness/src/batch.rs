//! Work on a list of problems that can be read when it is half done. It serves the Python package.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub use easyo_check::judge::Reply;
use easyo_check::judge::{Attempt, Certified, Optimum};
use easyo_check::{Backend, Options, Status};
use easyo_model::{Observer, PowerProblem, PowerSolver, SolveError, Tolerance};

use crate::Solution;
use crate::error::Result;
use crate::proof_file::ProofWriter;
use crate::solve::{ask_for_tolerance, attempt_of, judge_of, on_all_cores};

/// A problem, with what earlier searches proved of it.
#[derive(Debug)]
pub struct Remembering {
    pub problem: PowerProblem,
    known: Mutex<Option<Box<Known>>>,
}

#[derive(Debug)]
struct Known {
    optimum: Optimum,
    /// The last search that ran out of effort or time. The same again would prove no more.
    exhausted: Option<Limits>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Limits {
    tolerance: Tolerance,
    effort: Option<u64>,
    time: Option<Duration>,
}

impl From<PowerProblem> for Remembering {
    fn from(problem: PowerProblem) -> Self {
        Self { problem, known: Mutex::default() }
    }
}

impl Remembering {
    fn limits(&self, options: &Options) -> Limits {
        let tolerance = options.tolerance_for(&self.problem);
        Limits { tolerance, effort: options.effort, time: options.time_limit }
    }

    fn judge(&self, options: &Options) -> Certified {
        let certified = judge_of(&self.problem, options);
        let Some(known) = &*lock(&self.known) else { return certified };
        let certified = certified.knowing(known.optimum.best, known.optimum.bound);
        match known.exhausted == Some(self.limits(options)) {
            true => certified.without_search(),
            false => certified,
        }
    }

    /// Keeps what `certified` has proved.
    fn learn(&self, certified: &Certified, undecided: bool, options: &Options) {
        // A convex problem is bounded with no search.
        if self.problem.features().is_convex() {
            return;
        }
        let mut known = lock(&self.known);
        let earlier = known.take().and_then(|known| known.exhausted);
        let exhausted = undecided.then(|| self.limits(options)).or(earlier);
        // A bound that has turned out false is forgotten.
        let optimum = certified.optimum().ok().filter(|optimum| optimum.bound < f64::INFINITY);
        *known = optimum.map(|optimum| Box::new(Known { optimum, exhausted }));
    }
}

/// How far one problem of a batch has come, if it has been started.
#[derive(Debug)]
pub enum Stage {
    /// A solver has replied, and no bound has been sought.
    Answered(Reply),
    Judged(Solution),
}

/// Problems, and how far each has come. A step that is cancelled keeps what it had finished.
#[derive(Debug)]
pub struct Batch {
    problems: Vec<Arc<Remembering>>,
    stages: Vec<Mutex<Option<Box<Stage>>>>,
}

impl Batch {
    pub fn new(problems: Vec<Arc<Remembering>>) -> Self {
        Self { stages: problems.iter().map(|_| Mutex::default()).collect(), problems }
    }

    pub fn problems(&self) -> &[Arc<Remembering>] {
        &self.problems
    }

    /// Solves each problem from a cold start, on all cores, and judges the answer if `certify`.
    /// Only then is there a `proof` to write.
    pub fn solve(
        &self,
        backend: &Backend,
        certify: bool,
        proof: Option<&Path>,
        options: &Options,
    ) -> Result<()> {
        let proofs = ProofWriter::create(proof.filter(|_| certify))?;
        options.progress.begin("solve", self.problems.len() as u64);
        let solve = |solver: &mut Option<_>, index| {
            let solver = solver.get_or_insert_with(|| backend.solver());
            self.prepare(index, solver, options);
            if certify {
                return self.judge(index, &proofs, options, |certified| certified.attempt(solver));
            }
            self.ask(index, solver, options);
            Ok(())
        };
        on_all_cores(self.problems.len(), &options.progress, solve)?;
        proofs.finish()
    }

    /// As [`solve`](Self::solve), for a backend whose solvers cannot work side by side. One solver
    /// answers every problem on the calling thread, and then all cores judge the answers.
    pub fn solve_in_turn(
        &self,
        backend: &Backend,
        certify: bool,
        proof: Option<&Path>,
        options: &Options,
    ) -> Result<()> {
        let proofs = ProofWriter::create(proof.filter(|_| certify))?;
        options.progress.begin("solve", self.problems.len() as u64);
        let mut solver = backend.solver();
        for index in 0..self.problems.len() {
            self.prepare(index, &mut solver, options);
            self.ask(index, &mut solver, options);
            options.progress.advance(1)?;
        }
        if !certify {
            return Ok(());
        }
        self.judge_each(proofs, options, |index, certified| {
            let reply = self.read(index, |stage| match stage {
                Some(Stage::Answered(reply)) => reply.clone(),
                _ => unreachable!("every problem has just been answered"),
            });
            certified.assess(reply)
        })
    }

    /// Judges the `powers` that were found elsewhere for the problem at each index.
    pub fn certify(
        &self,
        powers: impl Fn(usize) -> Vec<f64> + Sync,
        proof: Option<&Path>,
        options: &Options,
    ) -> Result<()> {
        self.judge_each(ProofWriter::create(proof)?, options, |index, certified| {
            attempt_of(certified, powers(index))
        })
    }

    /// Looks at what there is for the problem at `index`.
    pub fn read<T>(&self, index: usize, look: impl FnOnce(Option<&Stage>) -> T) -> T {
        look(lock(&self.stages[index]).as_deref())
    }

    fn prepare(&self, index: usize, solver: &mut dyn PowerSolver, options: &Options) {
        solver.reset();
        ask_for_tolerance(solver, &self.problems[index].problem, options);
    }

    fn ask(&self, index: usize, solver: &mut dyn PowerSolver, options: &Options) {
        let certified = self.problems[index].judge(options);
        let reply = certified.ask(solver, &mut Observer::default());
        if options.progress.check().is_ok() {
            // `global` leaves a bound, whether or not one is wanted.
            self.problems[index].learn(&certified, false, options);
            *lock(&self.stages[index]) = Some(Box::new(Stage::Answered(reply)));
        }
    }

    fn judge_each(
        &self,
        proofs: ProofWriter,
        options: &Options,
        attempt: impl Fn(usize, &Certified) -> Attempt + Sync,
    ) -> Result<()> {
        options.progress.begin("certify", self.problems.len() as u64);
        let judge =
            |_: &mut (), index| self.judge(index, &proofs, options, |judge| attempt(index, judge));
        on_all_cores(self.problems.len(), &options.progress, judge)?;
        proofs.finish()
    }

    fn judge(
        &self,
        index: usize,
        proofs: &ProofWriter,
        options: &Options,
        attempt: impl FnOnce(&Certified) -> Attempt,
    ) -> Result<()> {
        let shared = &self.problems[index];
        // A remembered bound has no proof.
        let judge =
            if proofs.is_on() { judge_of(&shared.problem, options) } else { shared.judge(options) };
        proofs.record(index, judge, |certified| {
            let solution = Solution::new(attempt(certified), certified.tolerance());
            if options.progress.check().is_ok() {
                shared.learn(certified, solution.status == Status::Undecided, options);
                *lock(&self.stages[index]) = Some(Box::new(Stage::Judged(solution)));
            }
        })
    }
}

/// The status of a problem to which a solver gave no answer.
pub fn status_of(error: &SolveError) -> Status {
    // Without an answer the tolerance plays no part.
    Attempt { seconds: 0.0, outcome: None, answer: Err(error.clone()) }.status(0.0)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
