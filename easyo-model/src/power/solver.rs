//! The interface between the model and its backends.

use std::borrow::Cow;

use crate::{Feature, Features, Infeasible, PowerProblem, SharedSearch, Unsupported};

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

    /// The gap that it promises to reach. Its answers are checked against this.
    fn tolerance(&self) -> f64 {
        1e-6
    }

    /// The gap that it answers for. That is looser than [`tolerance`](Self::tolerance) only for an
    /// adapter whose backend has declared that it cannot reach what it was asked for.
    #[doc(hidden)]
    fn declared_tolerance(&self) -> f64 {
        self.tolerance()
    }

    /// Asks it to aim for this gap from now on. A backend with no such control ignores it.
    fn set_tolerance(&mut self, _gap: f64) {}

    /// Forgets all that earlier problems taught it, so that the next solve starts cold.
    fn reset(&mut self) {}

    /// What it claims for its answers, which decides how they are checked.
    fn promise(&self) -> Promise {
        Promise::HighSinr
    }

    /// The [extensions](Feature::EXTENSIONS) that it can solve. It never gets a problem with
    /// another one, and by default it gets none.
    fn supports(&mut self) -> Features {
        Features::default()
    }

    /// What it claims for its answer to this problem, or `None` to decline it. By default, a local
    /// or a global method declines the convex problem. Callers use [`Promise::of`].
    fn promise_on(&self, problem: &PowerProblem) -> Option<Promise> {
        let promise = self.promise();
        problem.features().check_capacity(promise).ok().map(|()| promise)
    }

    /// Solves a problem of either capacity. Callers use this, and backends rarely define it.
    ///
    /// It calls [`solve`](Self::solve). A backend that promises [`Promise::HighSinr`] gets the
    /// high-SINR problem in place of a plain Shannon one.
    #[inline]
    fn solve_any(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let features = problem.features();
        if features.is_extended() {
            features.check_extensions(|| self.supports())?;
        } else if features.contains(Feature::Shannon) && self.promise() == Promise::HighSinr {
            return self.solve(&problem.high_sinr(), powers, observer);
        }
        self.solve(problem, powers, observer)
    }

    /// As [`solve_any`](Self::solve_any), with the loan of the search that will judge the answer.
    #[doc(hidden)]
    fn solve_sharing(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
        _search: &mut SharedSearch,
    ) -> Result<Outcome, SolveError> {
        self.solve_any(problem, powers, observer)
    }

    /// The end of its log, to show beside an answer that failed a check.
    fn diagnostics(&mut self) -> Option<String> {
        None
    }
}

/// What a backend claims for its answers. Each claim has its own check.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Promise {
    /// The optimum of P3, the high-SINR problem on the same data.
    HighSinr,
    /// A stationary point under Shannon capacity, as [`LocalGap`](crate::LocalGap) measures it.
    Local,
    /// The global optimum under Shannon capacity.
    Global,
    /// Only that the powers are within their limits.
    Feasible,
}

impl Promise {
    /// Every promise.
    pub const ALL: &[Self] = &[Self::HighSinr, Self::Local, Self::Global, Self::Feasible];

    /// The name that tables, JSON and the `exec:` protocol use.
    pub fn name(self) -> &'static str {
        match self {
            Self::HighSinr => "high-sinr",
            Self::Local => "local",
            Self::Global => "global",
            Self::Feasible => "feasible",
        }
    }
}

/// A backend's own account of a solve. easyo shows it, but judges an answer only by its powers.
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
    /// Whether `converged` is only taken for granted, since the backend said nothing.
    assumed: bool,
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
        Self { iterations, converged: false, status: status.into(), messages: None, assumed: false }
    }

    /// The backend returned powers, and said nothing of them.
    #[doc(hidden)]
    pub fn unclaimed() -> Self {
        Self { assumed: true, ..Self::converged(0) }
    }

    /// Whether the backend itself said that it converged.
    #[doc(hidden)]
    pub fn claims_convergence(&self) -> bool {
        self.converged && !self.assumed
    }
}

/// Why a backend has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The method broke down.
    #[error("numerical failure: {0}")]
    Numerical(String),
    /// Something around the method failed: a library or a process.
    #[error("{0}")]
    Backend(String),
    /// The backend panicked, with this message.
    #[error("panicked: {0}")]
    Panicked(String),
    /// The powers that it returned are not feasible.
    #[error("infeasible answer: {0}")]
    Infeasible(#[from] Infeasible),
    /// No powers meet the least rates. A backend may say so, and easyo then checks it.
    #[error("no powers can meet the least rates")]
    NoSolution,
    /// It gave no answer within its time limit.
    #[error("{0}")]
    TimedOut(String),
    /// It was not given the problem.
    #[error("the backend does not apply to this problem: {0}")]
    NotApplicable(#[from] Unsupported),
    /// easyo's own upper bound is under the objective of feasible powers, so nothing is proved.
    #[error(
        "internal error: the feasible objective {objective} is above easyo's upper bound {bound}; \
         this is a fault in easyo and not in the backend, so please report it with the problem"
    )]
    #[non_exhaustive]
    FalseBound {
        /// That objective.
        objective: f64,
        /// The bound.
        bound: f64,
    },
}

type Listener<'a> = &'a mut dyn FnMut(u32, &mut dyn FnMut(&mut [f64]));

/// Receives a backend's iterates, for convergence plots. The default receives nothing.
#[derive(Default)]
pub struct Observer<'a>(Option<Listener<'a>>);

impl<'a> Observer<'a> {
    /// Calls `listener` with each iteration's number and a function that writes that iterate's
    /// powers into a slice of zeros. The listener can therefore pause its clock while they are
    /// written.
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
