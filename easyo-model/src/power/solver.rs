//! The seam between the model and its backends.

use std::borrow::Cow;

use crate::{Infeasible, PowerProblem};

/// A backend: one way of solving the power problem.
///
/// It may keep buffers and a warm start between calls. Consecutive problems are often alike, but
/// they may differ in every respect, size included.
pub trait PowerSolver {
    /// The name that `--solver` takes.
    fn name(&self) -> &str;

    /// Writes one power for each of the problem's links into `powers`, which arrives as zeros.
    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError>;

    /// The gap that it promises to reach, and is held to.
    fn tolerance(&self) -> f64 {
        1e-6
    }

    /// Asks it to aim for this gap from now on. A backend with no such control ignores it.
    fn set_tolerance(&mut self, _gap: f64) {}

    /// Forgets all that earlier problems taught it, so that the next solve starts cold.
    fn reset(&mut self) {}
}

/// A backend's own account of a solve. It is reported, never believed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Steps, sweeps or rounds: whatever the method counts.
    pub iterations: u32,
    /// Whether it claims to have reached its tolerance.
    pub converged: bool,
    /// Its own word for how the solve ended.
    pub status: Cow<'static, str>,
    /// The messages that a distributed method sent.
    pub messages: Option<u64>,
}

impl Outcome {
    /// The backend claims to have reached its tolerance.
    #[inline]
    pub fn converged(iterations: u32) -> Self {
        Self { converged: true, ..Self::stopped(iterations, "converged") }
    }

    /// The backend gave up for the reason in `status`. Its powers are feasible all the same.
    #[inline]
    pub fn stopped(iterations: u32, status: impl Into<Cow<'static, str>>) -> Self {
        Self { iterations, converged: false, status: status.into(), messages: None }
    }
}

/// Why a backend has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The method broke down.
    #[error("numerical failure: {0}")]
    Numerical(String),
    /// Something around the method failed: a library, a process, a time limit.
    #[error("{0}")]
    Backend(String),
    /// The backend panicked, with this message.
    #[error("panicked: {0}")]
    Panicked(String),
    /// What it returned is no answer.
    #[error("infeasible answer: {0}")]
    Infeasible(#[from] Infeasible),
}

type Listener<'a> = &'a mut dyn FnMut(u32, &mut dyn FnMut(&mut [f64]));

/// Receives a backend's iterates, for convergence plots. The default receives nothing.
#[derive(Default)]
pub struct Observer<'a>(Option<Listener<'a>>);

impl<'a> Observer<'a> {
    /// Calls `listener` with each iteration's number and a function that writes that iterate's
    /// powers into a slice of zeros. The listener can so stop its clock while they are written.
    pub fn new(listener: Listener<'a>) -> Self {
        Self(Some(listener))
    }

    /// Whether anyone listens.
    #[inline]
    pub fn is_active(&self) -> bool {
        self.0.is_some()
    }

    /// Reports an iterate. `write` runs only if someone listens.
    #[inline]
    pub fn record(&mut self, iteration: u32, mut write: impl FnMut(&mut [f64])) {
        if let Some(listener) = &mut self.0 {
            listener(iteration, &mut write);
        }
    }
}
