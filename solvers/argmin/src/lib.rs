//! Gradient methods for EASYO's power problem, driven by the solvers of the `argmin` crate.

mod objective;

use argmin::core::{Error, IterState, Problem, Solver, State};
use argmin::solver::conjugategradient::NonlinearConjugateGradient;
use argmin::solver::conjugategradient::beta::PolakRibierePlus;
use argmin::solver::gradientdescent::SteepestDescent;
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;
use easyo_model::{
    GapBound, Observer, Outcome, PowerProblem, PowerSolver, SolveError, Totals, WarmStart,
};

use crate::objective::Objective;

const MAX_STEPS: u32 = 100_000;
/// For this many steps a method that promises less than the usual gap tries for it all the same.
const HOPEFUL_STEPS: u32 = 200;
const USUAL_GAP: f64 = 1e-6;
/// The steps of the first stage. Each later stage has this many more than the one before.
const STAGE_STEPS: u32 = 10;
/// How many pairs of steps and gradient changes L-BFGS remembers.
const MEMORY: usize = 12;

type Iterate = IterState<Vec<f64>, Vec<f64>, (), (), (), f64>;

#[derive(Debug, Clone, Copy)]
enum Method {
    Lbfgs,
    ConjugateGradient,
    SteepestDescent,
}

/// The `argmin`, `argmin-cg` and `argmin-gd` backends, each with a Moré–Thuente line search.
///
/// argmin's gradient solvers take no bounds, so each node's ln(power) is folded back at its limit
/// by a smooth change of variable. They work in stages. A stage takes one step of the fixed point
/// P_n ← w_n/(a_n + harm_n), which frees any node that is wrongly at its limit, scales the
/// variables by the curvature there, and runs a fresh argmin solver.
///
/// It stops when [`GapBound`] proves the tolerance. Iterations are steps of either kind.
#[derive(Debug, Clone)]
pub struct Argmin {
    method: Method,
    tolerance: f64,
    /// The gap that it tries for at first.
    hope: f64,
    totals: Totals,
    bound: GapBound,
    warm: WarmStart,
}

impl Argmin {
    /// `argmin`: limited-memory BFGS (Liu and Nocedal 1989), to a gap of 1e-6.
    pub fn lbfgs() -> Self {
        Self::new(Method::Lbfgs, USUAL_GAP)
    }

    /// `argmin-cg`: nonlinear conjugate gradients (Polak and Ribière 1969), to a gap of 1e-6.
    pub fn conjugate_gradient() -> Self {
        Self::new(Method::ConjugateGradient, USUAL_GAP)
    }

    /// `argmin-gd`: steepest descent, to a gap of 1e-4, and 1e-6 where that comes quickly.
    pub fn steepest_descent() -> Self {
        Self::new(Method::SteepestDescent, 1e-4)
    }

    fn new(method: Method, tolerance: f64) -> Self {
        let (totals, bound, warm) = Default::default();
        Self { method, tolerance, hope: USUAL_GAP, totals, bound, warm }
    }
}

impl PowerSolver for Argmin {
    fn name(&self) -> &str {
        match self.method {
            Method::Lbfgs => "argmin",
            Method::ConjugateGradient => "argmin-cg",
            Method::SteepestDescent => "argmin-gd",
        }
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.totals.load(problem);
        self.bound.load(&self.totals);
        let totals = &self.totals;
        let mut run = Run { totals, target: self.hope, observer, levels: Vec::new(), steps: 0 };
        self.warm.recall(totals, &self.bound, &mut run.levels);
        run.report();

        let mut stage_steps = 0;
        let outcome = loop {
            if run.steps >= HOPEFUL_STEPS {
                run.target = self.tolerance;
            }
            if self.bound.at(totals, &run.levels) <= run.target {
                break Outcome::converged(run.steps);
            }
            if run.steps >= MAX_STEPS {
                break Outcome::stopped(run.steps, "step limit");
            }
            self.bound.step(totals, &mut run.levels);
            run.steps += 1;
            run.report();
            stage_steps += STAGE_STEPS;
            let objective = Objective::around(totals, &mut self.bound, &run.levels);
            // A line search that fails only ends its stage. The levels are the last good ones.
            let _ = run.stage(self.method, &objective, stage_steps);
        };
        totals.split(&run.levels, powers);
        self.warm.keep(totals, &run.levels);
        Ok(outcome)
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn set_tolerance(&mut self, gap: f64) {
        (self.tolerance, self.hope) = (gap, gap);
    }

    fn reset(&mut self) {
        self.warm.clear();
    }
}

/// One solve in progress.
struct Run<'a, 'listener> {
    totals: &'a Totals,
    /// The gap at which it stops.
    target: f64,
    observer: &'a mut Observer<'listener>,
    levels: Vec<f64>,
    steps: u32,
}

impl Run<'_, '_> {
    fn report(&mut self) {
        self.observer.record(self.steps, |powers| self.totals.split(&self.levels, powers));
    }

    fn stage(&mut self, method: Method, objective: &Objective, steps: u32) -> Result<(), Error> {
        let search = MoreThuenteLineSearch::new();
        match method {
            Method::Lbfgs => self.drive(LBFGS::new(search, MEMORY), objective, steps),
            Method::ConjugateGradient => {
                // Directions stay conjugate only if the line search is nearly exact.
                let search = search.with_c(1e-4, 0.1)?;
                let solver = NonlinearConjugateGradient::new(search, PolakRibierePlus::new());
                self.drive(solver, objective, steps)
            }
            Method::SteepestDescent => self.drive(SteepestDescent::new(search), objective, steps),
        }
    }

    /// Steps `solver` as argmin's `Executor` would, but with our stopping rule and observer.
    fn drive<'o, 'p>(
        &mut self,
        mut solver: impl Solver<&'o Objective<'p>, Iterate>,
        objective: &'o Objective<'p>,
        steps: u32,
    ) -> Result<(), Error> {
        let mut problem = Problem::new(objective);
        let origin = vec![0.0; self.levels.len() + 1];
        let (mut state, _) = solver.init(&mut problem, Iterate::new().param(origin))?;
        for _ in 0..steps {
            (state, _) = solver.next_iter(&mut problem, state)?;
            state.increment_iter();
            let Some(point) = state.get_param() else { break };
            let gap = objective.accept(point, &mut self.levels)?;
            self.steps += 1;
            self.report();
            if gap <= self.target {
                break;
            }
        }
        Ok(())
    }
}
