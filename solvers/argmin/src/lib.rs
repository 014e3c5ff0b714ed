//! Gradient methods for EASYO's power problem, driven by the solvers of the `argmin` crate:
//! L-BFGS, nonlinear conjugate gradients and steepest descent.
//!
//! ```
//! use easyo_model::{Interferer, NodeId, Observer, PowerLink, PowerNode, PowerProblem, PowerSolver};
//!
//! // Two senders with a power limit of 1. The second disturbs the first one's link.
//! let (first, second) = (NodeId::new(0), NodeId::new(1));
//! let interference = [Interferer::new(second, 10.0)];
//! let nodes = vec![PowerNode::new(1.0, 8.0), PowerNode::new(1.0, 0.0)];
//! let links = [
//!     PowerLink::new(first, 4.0, 1.0, 1.0, &interference),
//!     PowerLink::new(second, 1.0, 1.0, 1.0, &[]),
//! ];
//! let problem = PowerProblem::new(nodes, links)?;
//!
//! let mut solver = easyo_argmin::Argmin::lbfgs();
//! let mut powers = [0.0; 2];
//! solver.solve(&problem, &mut powers, &mut Observer::default())?;
//!
//! let optimum = problem.objective(&[1.0 / 2.0, 1.0 / 30.0])?;
//! assert!(problem.gap(optimum, problem.objective(&powers)?) <= solver.tolerance());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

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
/// A method that promises a looser gap than the default still aims for the default for this long.
const STEPS_AT_FIRST_TARGET: u32 = 200;
const DEFAULT_GAP: f64 = 1e-6;
/// The steps of the first stage. Each later stage has this many more than the one before.
const STAGE_STEPS: u32 = 10;

type Iterate = IterState<Vec<f64>, Vec<f64>, (), (), (), f64>;

#[derive(Debug, Clone, Copy)]
enum Method {
    Lbfgs { memory: usize },
    ConjugateGradient,
    SteepestDescent,
}

/// The `argmin`, `argmin-cg` and `argmin-gd` backends, each with a Moré–Thuente line search.
///
/// argmin's gradient solvers take no bounds, so each node's ln(power) is kept under its limit by a
/// smooth change of variable. They work in stages. A stage takes one fixed-point step
/// ([`GapBound::step`]), which frees any node that is wrongly at its limit. It then scales the
/// variables by the curvature there, and runs a fresh argmin solver.
///
/// It stops when [`GapBound`] proves the tolerance. Iterations are steps of either kind.
#[derive(Debug, Clone)]
pub struct Argmin {
    method: Method,
    tolerance: f64,
    /// The gap that it tries for at first.
    first_target: f64,
    totals: Totals,
    bound: GapBound,
    warm: WarmStart,
}

impl Argmin {
    /// How many pairs of steps and gradient changes L-BFGS remembers by default.
    pub const MEMORY: usize = 12;

    /// `argmin`: limited-memory BFGS (Liu and Nocedal 1989), to a gap of 1e-6.
    pub fn lbfgs() -> Self {
        Self::new(Method::Lbfgs { memory: Self::MEMORY }, DEFAULT_GAP)
    }

    /// `argmin-cg`: nonlinear conjugate gradients (Polak and Ribière 1969), to a gap of 1e-6.
    pub fn conjugate_gradient() -> Self {
        Self::new(Method::ConjugateGradient, DEFAULT_GAP)
    }

    /// `argmin-gd`: steepest descent, to a gap of 1e-4, and 1e-6 where that comes quickly.
    pub fn steepest_descent() -> Self {
        Self::new(Method::SteepestDescent, 1e-4)
    }

    /// Sets how many pairs L-BFGS remembers, at least one. The other methods ignore it.
    #[must_use]
    pub fn with_memory(mut self, pairs: usize) -> Self {
        if let Method::Lbfgs { memory } = &mut self.method {
            *memory = pairs.max(1);
        }
        self
    }

    fn new(method: Method, tolerance: f64) -> Self {
        let (totals, bound, warm) = Default::default();
        Self { method, tolerance, first_target: DEFAULT_GAP, totals, bound, warm }
    }
}

impl PowerSolver for Argmin {
    fn name(&self) -> &str {
        match self.method {
            Method::Lbfgs { .. } => "argmin",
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
        let mut run =
            Run { totals, target: self.first_target, observer, levels: Vec::new(), steps: 0 };
        self.warm.recall(totals, &self.bound, &mut run.levels);
        run.report();

        let mut stage_steps = 0;
        let outcome = loop {
            if run.steps >= STEPS_AT_FIRST_TARGET {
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
        (self.tolerance, self.first_target) = (gap, gap);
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
            Method::Lbfgs { memory } => self.drive(LBFGS::new(search, memory), objective, steps),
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

#[cfg(test)]
mod tests {
    mod conformance;
}
