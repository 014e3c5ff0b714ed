//! `compare`. Its figures cross to Python as JSON, with the keys that the command line prints.

use std::path::PathBuf;
use std::sync::Arc;

use easyo::compare::{Comparison, Input};
use pyo3::prelude::*;
use serde_json::json;

use crate::backend::Solver;
use crate::error::to_python;
use crate::memory::Room;
use crate::problem::{Problem, shared};
use crate::studies::{Changes, load};
use crate::task::Task;

/// What a comparison keeps of one problem of a list, roughly, with a few backends.
const BYTES_PER_PROBLEM: usize = 16 << 10;

/// The library's result of a comparison, which can still be drawn and written.
#[pyclass(frozen, module = "easyo._native")]
pub(crate) struct Report(Arc<Comparison>);

#[pymethods]
impl Report {
    /// Stored pickles call this.
    #[new]
    fn from_pickle(text: &str) -> PyResult<Self> {
        Ok(Self(Arc::new(Comparison::from_pickle(text).map_err(to_python)?)))
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.0.to_pickle(),)
    }

    fn json(&self) -> String {
        json!(*self.0).to_string()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn html(&self, py: Python<'_>, task: &Task) -> PyResult<String> {
        let comparison = Arc::clone(&self.0);
        task.run(py, move |_| comparison.html())
    }

    fn write(&self, py: Python<'_>, task: &Task, folder: PathBuf) -> PyResult<()> {
        let comparison = Arc::clone(&self.0);
        task.run(py, move |_| comparison.write(folder))
    }
}

/// The arguments of `easyo.compare` that a task does not hold.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Request<'py> {
    /// Each is a name with its problems, or with `None` if it is to be loaded by that name.
    inputs: Vec<(String, Option<Vec<Bound<'py, Problem>>>)>,
    changes: Changes,
    solvers: Vec<Solver>,
    /// Each is a name, and a list of powers for each problem of the only input.
    powers: Vec<(String, Vec<Vec<f64>>)>,
    tolerances: Vec<f64>,
    /// Whether the tolerances are shares of the objective.
    relative: bool,
    problems: Option<usize>,
    repeats: usize,
}

/// Returns the result, and the warnings from reading files of problems.
#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    task: &Task,
    request: Request<'_>,
) -> PyResult<(Report, Vec<String>)> {
    let Request { inputs, changes, solvers, mut powers, .. } = request;
    let mut options = easyo::compare::Options::default();
    options.tolerances = request.tolerances;
    options.relative = request.relative;
    options.problems = request.problems;
    options.repeats = request.repeats;
    options.effort = task.options.effort;
    options.time_limit = task.options.time_limit;
    options.progress = task.progress().clone();

    let takes_default = solvers.is_empty() && powers.is_empty();
    let named = if solvers.is_empty() { Vec::new() } else { task.backends(solvers)? };
    let registry = task.registry();
    let listed: usize = inputs.iter().flat_map(|(_, given)| given).map(Vec::len).sum();
    Room::new().take(listed.min(options.problems.unwrap_or(listed)) * BYTES_PER_PROBLEM)?;
    let inputs = inputs.into_iter().map(|(name, given)| (name, given.as_deref().map(shared)));
    let inputs: Vec<_> = inputs.collect();
    task.run(py, move |_| {
        let inputs = inputs.into_iter().map(|(name, given)| {
            let input = match given {
                Some(given) => Input::problems(&name, given.iter().map(|one| one.problem.clone())),
                None if changes.is_empty() => Input::load(&name)?,
                None => load(&name, &changes)?.into(),
            };
            powers.drain(..).try_fold(input, |input, (label, rows)| input.with_powers(&label, rows))
        });
        let inputs = inputs.collect::<easyo::Result<Vec<_>>>()?;
        let backends = match takes_default {
            true => easyo::compare::default_backends(&inputs, &registry)?,
            false => named,
        };
        let comparison = easyo::compare::run(&inputs, &backends, &options)?;
        let warnings = inputs.iter().flat_map(Input::file_warnings).cloned().collect();
        Ok((Report(Arc::new(comparison)), warnings))
    })
}
