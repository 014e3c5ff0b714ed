//! `newton`, the default backend for EASYO's power problem: projected Newton on the logarithm of
//! each node's total power.
//!
//! A few fixed-point rounds bring each sender into balance with its neighbours. Newton's method
//! then settles what they are slow at, the level of whole groups of senders. Its equations are
//! solved by elimination for up to 64 senders, and by conjugate gradients beyond that. Once its
//! buffers have grown, a solve allocates nothing.
//!
//! Sources: Bertsekas, "Projected Newton methods for optimization problems with simple
//! constraints" (1982); Bach, "Self-concordant analysis for logistic regression" (2010), for the
//! steps that need no line search.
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
//! let mut solver = easyo_newton::Newton::default();
//! let mut powers = [0.0; 2];
//! solver.solve(&problem, &mut powers, &mut Observer::default())?;
//!
//! let optimum = problem.objective(&[1.0 / 2.0, 1.0 / 30.0])?;
//! assert!(problem.gap(optimum, problem.objective(&powers)?) <= solver.tolerance());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dense;
mod history;
mod kernel;
mod lanes;
mod method;
mod point;
mod reduced;
mod sparse;
#[cfg(test)]
mod tests;

use easyo_model::{Observer, Outcome, PowerProblem, PowerSolver, SolveError};
use pulp::{Arch, Simd, WithSimd};

use dense::Dense;
use history::History;
use lanes::flat;
use method::Method;
use sparse::Sparse;

/// The `newton` backend. With a tolerance of 0 it goes on to the limit of rounding.
#[derive(Debug, Clone)]
pub struct Newton {
    tolerance: f64,
    instructions: Arch,
    history: History,
    method: Method,
    dense: Dense,
    sparse: Sparse,
}

impl Default for Newton {
    fn default() -> Self {
        Self {
            tolerance: method::DEFAULT_TOLERANCE,
            instructions: Arch::new(),
            history: History::default(),
            method: Method::default(),
            dense: Dense::default(),
            sparse: Sparse::default(),
        }
    }
}

impl PowerSolver for Newton {
    fn name(&self) -> &str {
        "newton"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.history.fit(problem.nodes().len());
        let outcome = self.instructions.dispatch(Solve { newton: self, problem, observer });
        let levels = flat(self.method.levels());
        if !levels.iter().all(|&level| level > 0.0) {
            self.reset();
            return Err(SolveError::Numerical("a power is too small to represent".to_owned()));
        }
        self.method.data.split(levels, powers);
        Ok(outcome)
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.tolerance = gap;
    }

    fn reset(&mut self) {
        self.history.forget();
    }
}

/// The part of a solve that is compiled once for each instruction set.
struct Solve<'a, 'b> {
    newton: &'a mut Newton,
    problem: &'a PowerProblem,
    observer: &'a mut Observer<'b>,
}

impl WithSimd for Solve<'_, '_> {
    type Output = Outcome;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Outcome {
        let Newton { tolerance, history, method, dense, sparse, .. } = self.newton;
        method.data.load(self.problem);
        let outcome = if method.data.senders.len() <= dense::MAX_SENDERS {
            method.run(simd, dense, self.problem, history, *tolerance, self.observer)
        } else {
            method.run(simd, sparse, self.problem, history, *tolerance, self.observer)
        };
        history.learn(&method.data, method.levels());
        outcome
    }
}
