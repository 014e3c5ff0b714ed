//! A batch of problems: solving it, and certifying or scoring powers for it.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use easyo::model::Features;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::backend::Solver;
use crate::columns::Columns;
use crate::memory::Room;
use crate::problem::{Problem, shared};
use crate::task::Task;

/// The most that the result for a problem takes in all its forms, beside its arrays over the links.
const RESULT_BYTES: usize = 768;
/// Those arrays are the powers, twice or three times, the rates and the SINRs.
const RESULT_BYTES_PER_LINK: usize = 5 * size_of::<f64>();
/// A problem's entries in the lists of a batch.
const ENTRY_BYTES: usize = 64;

/// It outlives the work on it, so that the finished part can be read after Ctrl-C.
#[pyclass(frozen, module = "easyo._native")]
pub(crate) struct Batch {
    inner: Arc<easyo::batch::Batch>,
    /// Where each problem's links start among those of all, and where the last one's end.
    starts: Arc<[usize]>,
    solver: OnceLock<String>,
}

#[pymethods]
impl Batch {
    #[new]
    fn new(problems: &Bound<'_, PyAny>) -> PyResult<Self> {
        Room::new().take(problems.len()? * ENTRY_BYTES)?;
        let problems = shared(&problems.extract::<Vec<Bound<Problem>>>()?);
        let ends = problems.iter().scan(0, |end, shared| {
            *end += shared.problem.links().len();
            Some(*end)
        });
        Ok(Self {
            starts: std::iter::once(0).chain(ends).collect(),
            inner: Arc::new(easyo::batch::Batch::new(problems)),
            solver: OnceLock::new(),
        })
    }

    /// Each problem's number of links.
    #[getter]
    fn links<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<isize>> {
        PyArray1::from_iter(py, self.starts.windows(2).map(|ends| (ends[1] - ends[0]) as isize))
    }

    /// The name of the backend that `solve` took.
    #[getter]
    fn solver(&self) -> &str {
        self.solver.get().map_or("", String::as_str)
    }

    /// With no `solver`, it takes the default for all the problems' features together.
    fn solve(
        &self,
        py: Python<'_>,
        task: &Task,
        solver: Option<Solver>,
        certify: bool,
        proof: Option<PathBuf>,
    ) -> PyResult<()> {
        let in_turn = solver.as_ref().is_some_and(Solver::is_python);
        let backend = match solver {
            Some(solver) => task.backend(solver)?,
            None => {
                let features = self.inner.problems().iter().map(|shared| shared.problem.features());
                task.registry().default_for(features.collect::<Features>())
            }
        };
        self.solver.get_or_init(|| backend.name().to_owned());
        self.make_room(RESULT_BYTES)?;
        let batch = Arc::clone(&self.inner);
        task.run(py, move |options| match in_turn {
            true => batch.solve_in_turn(&backend, certify, proof.as_deref(), options),
            false => batch.solve(&backend, certify, proof.as_deref(), options),
        })
    }

    /// `power` holds one problem's powers after another's.
    fn certify(
        &self,
        py: Python<'_>,
        task: &Task,
        power: PyReadonlyArray1<f64>,
        proof: Option<PathBuf>,
    ) -> PyResult<()> {
        self.make_room(RESULT_BYTES)?;
        let power = power.as_array().to_vec();
        let batch = Arc::clone(&self.inner);
        let starts = Arc::clone(&self.starts);
        task.run(py, move |options| {
            let row = |index: usize| {
                let mut row = power[starts[index]..starts[index + 1]].to_vec();
                easyo::forgive_f32_rounding(&batch.problems()[index].problem, &mut row);
                row
            };
            batch.certify(row, proof.as_deref(), options)
        })
    }

    /// The columns for `power`, which is as for `certify`, with no search.
    fn score<'py>(
        &self,
        py: Python<'py>,
        task: &Task,
        power: PyReadonlyArray1<f64>,
    ) -> PyResult<Bound<'py, PyDict>> {
        self.make_room(ENTRY_BYTES)?;
        let power = power.as_array().to_vec();
        let batch = Arc::clone(&self.inner);
        let columns = task.run(py, move |options| {
            Columns::of_powers(batch.problems(), power, &options.progress)
        })?;
        columns.into_dict(py)
    }

    /// The columns for what `solve` or `certify` has finished.
    fn columns<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        py.detach(|| Columns::of_batch(&self.inner)).into_dict(py)
    }
}

impl Batch {
    fn make_room(&self, bytes_per_problem: usize) -> PyResult<()> {
        let problems = self.inner.problems().len();
        Room::new()
            .take(problems * bytes_per_problem + self.starts[problems] * RESULT_BYTES_PER_LINK)
    }
}

/// The time that a Rust program takes to solve `problems`, for the benchmark to compare with.
#[pyfunction]
pub(crate) fn rust_seconds(
    py: Python<'_>,
    task: &Task,
    problems: Vec<Bound<'_, Problem>>,
    solver: Solver,
) -> PyResult<f64> {
    let problems = Vec::from_iter(problems.iter().map(|problem| problem.get().inner().clone()));
    let backend = task.backend(solver)?;
    task.run(py, move |options| {
        let started = Instant::now();
        easyo::solve(&problems, &backend, options).map(|_| started.elapsed().as_secs_f64())
    })
}
