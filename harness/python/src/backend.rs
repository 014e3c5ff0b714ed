//! A Python function or object as a `PowerSolver`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use easyo::model::{
    Feature, Features, Infeasible, Observer, Outcome, PowerProblem, PowerSolver, Promise,
    SolveError,
};
use easyo::{Backend, Progress};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;

use crate::problem::Problem;

/// The gap that a backend is held to unless it states another, as for an `exec:` program.
const DEFAULT_TOLERANCE: f64 = 1e-6;

/// A `solver` argument.
#[derive(FromPyObject)]
pub(crate) enum Solver {
    Named(String),
    Python(Declared),
}

impl Solver {
    pub(crate) fn is_python(&self) -> bool {
        matches!(self, Self::Python(_))
    }
}

/// The attributes of an `easyo.Backend`.
#[derive(FromPyObject)]
pub(crate) struct Declared {
    pub(crate) name: String,
    tolerance: Option<f64>,
    promise: Option<String>,
    supports: Vec<String>,
    solve: Py<PyAny>,
    reset: Option<Py<PyAny>>,
    /// Turns what `solve` returned into float64 powers, iterations and whether it says that it converged.
    #[pyo3(attribute("_read_answer"))]
    read_answer: Py<PyAny>,
}

/// What a task's Python backends have raised.
#[derive(Default)]
pub(crate) struct Raised {
    /// The first ordinary exception. Each of those fails only its own solve.
    pub(crate) first: OnceLock<PyErr>,
    /// An exception such as `KeyboardInterrupt` or `SystemExit`, which stops the task.
    pub(crate) fatal: OnceLock<PyErr>,
    in_call: AtomicBool,
}

impl Raised {
    /// Whether a backend is running now.
    pub(crate) fn is_in_call(&self) -> bool {
        self.in_call.load(Relaxed)
    }

    /// Runs Python code, unless the task has been cancelled.
    pub(crate) fn call<T>(
        &self,
        progress: &Progress,
        code: impl FnOnce(Python<'_>) -> PyResult<T>,
    ) -> Result<T, SolveError> {
        let go_on = || progress.check().map_err(|stop| SolveError::Backend(stop.to_string()));
        // Python may have exited since the task was cancelled, so ask before attaching too.
        go_on()?;
        Python::attach(|py| {
            go_on()?;
            self.in_call.store(true, Relaxed);
            let result = code(py);
            self.in_call.store(false, Relaxed);
            result.map_err(|error| self.keep(py, progress, error))
        })
    }

    fn keep(&self, py: Python<'_>, progress: &Progress, error: PyErr) -> SolveError {
        let traceback = error.traceback(py).and_then(|traceback| traceback.format().ok());
        let message = format!("{error}\n{}", traceback.unwrap_or_default());
        if error.is_instance_of::<PyException>(py) {
            self.first.get_or_init(|| error);
        } else {
            self.fatal.get_or_init(|| error);
            progress.cancel();
        }
        SolveError::Backend(message.trim_end().to_owned())
    }
}

/// The backend for `declared`. All its solvers call the one Python object, so the caller must not
/// use two at once.
pub(crate) fn new(
    declared: Declared,
    progress: &Progress,
    raised: &Arc<Raised>,
) -> PyResult<Backend> {
    let promise = declared.promise.as_deref().map_or(Ok(Promise::HighSinr), promise_named)?;
    let supports = declared.supports.iter().map(|name| name.parse::<Feature>());
    let supports = supports.collect::<Result<_, _>>();
    let solver = PythonSolver {
        supports: supports.map_err(|cause| PyValueError::new_err(format!("supports: {cause}")))?,
        tolerance: declared.tolerance.unwrap_or(DEFAULT_TOLERANCE),
        declared: Arc::new(declared),
        promise,
        progress: progress.clone(),
        raised: Arc::clone(raised),
        used: false,
        pending: None,
    };
    Ok(Backend::new("a Python backend", move || solver.clone()).without_spec())
}

fn promise_named(name: &str) -> PyResult<Promise> {
    Promise::ALL.iter().copied().find(|known| known.name() == name).ok_or_else(|| {
        let known = Vec::from_iter(Promise::ALL.iter().map(|known| known.name())).join(", ");
        PyValueError::new_err(format!("promise: `{name}` is not one of {known}"))
    })
}

#[derive(Clone)]
struct PythonSolver {
    declared: Arc<Declared>,
    promise: Promise,
    supports: Features,
    tolerance: f64,
    progress: Progress,
    raised: Arc<Raised>,
    /// Until it is, the object may hold another solver's state, and needs a reset.
    used: bool,
    /// An exception in `reset`, which the next solve reports.
    pending: Option<SolveError>,
}

impl PythonSolver {
    fn call<T>(&self, code: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T, SolveError> {
        self.raised.call(&self.progress, code)
    }

    fn answer(&self, py: Python<'_>, problem: &PowerProblem) -> PyResult<(Vec<f64>, Outcome)> {
        let problem = Problem::new(problem.clone(), Some(self.tolerance));
        let answer = self.declared.solve.bind(py).call1((problem,))?;
        // The usual answer needs no converting.
        if let Some(powers) =
            answer.cast_exact::<PyArray1<f64>>().ok().and_then(|a| a.to_vec().ok())
        {
            return Ok((powers, Outcome::unclaimed()));
        }
        let (powers, iterations, converged): (Bound<PyArray1<f64>>, u32, Option<bool>) =
            self.declared.read_answer.bind(py).call1((answer,))?.extract()?;
        let outcome = match converged {
            Some(true) => Outcome::converged(iterations),
            Some(false) => Outcome::stopped(iterations, "not converged"),
            None => Outcome::unclaimed(),
        };
        Ok((powers.to_vec()?, outcome))
    }
}

impl PowerSolver for PythonSolver {
    fn name(&self) -> &str {
        &self.declared.name
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        _: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        if !self.used {
            self.reset();
        }
        if let Some(error) = self.pending.take() {
            return Err(error);
        }
        let (answer, outcome) = self.call(|py| self.answer(py, problem))?;
        if answer.len() != powers.len() {
            return Err(Infeasible::Length { expected: powers.len(), found: answer.len() }.into());
        }
        powers.copy_from_slice(&answer);
        easyo::forgive_f32_rounding(problem, powers);
        Ok(outcome)
    }

    /// It gets the true problem whatever it promises, since most state no promise at all.
    fn solve_any(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.solve(problem, powers, observer)
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn declared_tolerance(&self) -> f64 {
        self.declared.tolerance.map_or(self.tolerance, |stated| stated.max(self.tolerance))
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.tolerance = gap;
    }

    fn promise(&self) -> Promise {
        self.promise
    }

    fn supports(&mut self) -> Features {
        self.supports
    }

    fn reset(&mut self) {
        self.used = true;
        if let Some(reset) = &self.declared.reset {
            self.pending = self.call(|py| reset.call0(py).map(drop)).err();
        }
    }
}
