//! Batches of power problems: making, reading and writing them, solving and certifying.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use easyo::model::{
    Capacity, Features, Interferer, ModelError, NodeId, Place, PowerLink, PowerNode, PowerProblem,
};
use easyo::{Solution, Status};
use numpy::ndarray::{ArrayView2, ArrayView3, Axis};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::backend::Solver;
use crate::problem::{Problem, shared, wrapped};
use crate::task::Task;

/// A problem for each matrix in `gain`. `values` holds the noise, weight, max_power, price and
/// max_rate, each as [problem, pair]. An error's index leaves the problem out unless `batch`.
#[pyfunction]
pub(crate) fn interference_channel(
    gain: PyReadonlyArray3<'_, f64>,
    values: [PyReadonlyArray2<'_, f64>; 5],
    shannon: bool,
    batch: bool,
) -> PyResult<Vec<Problem>> {
    let capacity = if shannon { Capacity::Shannon } else { Capacity::HighSinr };
    let (py, gain, values) = (gain.py(), gain.as_array(), values.each_ref().map(|v| v.as_array()));
    let problems = (0..gain.len_of(Axis(0))).map(|index| {
        py.check_signals()?;
        channel(capacity, gain, values, index).map_err(
            |ModelError { place, key, cause, .. }| {
                let problem = if batch { format!("{index}, ") } else { String::new() };
                let (Place::Node(pair) | Place::Link(pair)) = place else {
                    return PyValueError::new_err(format!("{key}: {cause}"));
                };
                PyValueError::new_err(match key {
                    "gain" => format!("gain[{problem}{pair}, {pair}]: {cause}"),
                    "interference" => format!("gain[{problem}{pair}, :]: {cause}"),
                    _ => format!("{key}[{problem}{pair}]: {cause}"),
                })
            },
        )
    });
    Ok(wrapped(problems.collect::<PyResult<Vec<_>>>()?))
}

fn channel(
    capacity: Capacity,
    gain: ArrayView3<f64>,
    values: [ArrayView2<f64>; 5],
    index: usize,
) -> Result<PowerProblem, ModelError> {
    let gain = gain.index_axis(Axis(0), index);
    let [noise, weight, max_power, price, max_rate] = values.each_ref().map(|v| v.row(index));
    let pairs = 0..gain.nrows();
    let interferers = |receiver| -> Vec<_> {
        let heard =
            pairs.clone().filter(|&sender| sender != receiver && gain[(receiver, sender)] != 0.0);
        heard.map(|sender| Interferer::new(NodeId::new(sender), gain[(receiver, sender)])).collect()
    };
    let interference: Vec<_> = pairs.clone().map(interferers).collect();
    let nodes = pairs.clone().map(|n| PowerNode::new(max_power[n], price[n])).collect();
    let links = pairs.map(|n| {
        PowerLink::new(NodeId::new(n), weight[n], gain[(n, n)], noise[n], &interference[n])
            .with_max_rate(max_rate[n])
    });
    PowerProblem::with_capacity(capacity, nodes, links)
}

#[pyfunction]
pub(crate) fn read_problems(py: Python<'_>, task: &Task, name: PathBuf) -> PyResult<Vec<Problem>> {
    task.run(py, move |options| easyo::read_problems_with(&name, &options.progress)).map(wrapped)
}

#[pyfunction]
pub(crate) fn write_problems(
    py: Python<'_>,
    task: &Task,
    path: PathBuf,
    problems: Vec<Bound<'_, Problem>>,
) -> PyResult<()> {
    let problems = shared(&problems);
    task.run(py, move |options| easyo::write_problems_with(&path, &problems, &options.progress))
}

/// With no `solver`, it takes the default for all the problems' features together.
#[pyfunction]
pub(crate) fn solve<'py>(
    py: Python<'py>,
    task: &Task,
    problems: Vec<Bound<'py, Problem>>,
    solver: Option<Solver>,
) -> PyResult<Bound<'py, PyDict>> {
    let (problems, in_turn) = (shared(&problems), solver.as_ref().is_some_and(Solver::is_python));
    let backend = match solver {
        Some(solver) => task.backend(solver)?,
        None => {
            let features: Features = problems.iter().map(|problem| problem.features()).collect();
            task.registry().default_for(features)
        }
    };
    let name = backend.name().to_owned();
    let columns = task.run(py, move |options| {
        let solutions = match in_turn {
            true => easyo::solve_in_turn(&problems, &backend, options)?,
            false => easyo::solve(&problems, &backend, options)?,
        };
        Ok(Columns::new(&problems, solutions))
    })?;
    let columns = columns.into_dict(py)?;
    columns.set_item("solver", name)?;
    Ok(columns)
}

/// `power` holds one problem's powers after another's.
#[pyfunction]
pub(crate) fn certify<'py>(
    py: Python<'py>,
    task: &Task,
    problems: Vec<Bound<'py, Problem>>,
    power: PyReadonlyArray1<'py, f64>,
) -> PyResult<Bound<'py, PyDict>> {
    let (problems, power) = (shared(&problems), power.as_array().to_vec());
    let columns = task.run(py, move |options| {
        let mut power = power.into_iter();
        let row = |problem: &Arc<PowerProblem>| {
            let mut row: Vec<_> = power.by_ref().take(problem.links().len()).collect();
            easyo::forgive_f32_rounding(problem, &mut row);
            row
        };
        let rows: Vec<_> = problems.iter().map(row).collect();
        Ok(Columns::new(&problems, easyo::certify(&problems, &rows, options)?))
    })?;
    columns.into_dict(py)
}

/// The time that a Rust program takes to solve `problems`, for the benchmark to compare with.
#[pyfunction]
pub(crate) fn rust_seconds(
    py: Python<'_>,
    task: &Task,
    problems: Vec<Bound<'_, Problem>>,
    solver: Solver,
) -> PyResult<f64> {
    let (problems, backend) = (shared(&problems), task.backend(solver)?);
    task.run(py, move |options| {
        let started = Instant::now();
        easyo::solve(&problems, &backend, options).map(|_| started.elapsed().as_secs_f64())
    })
}

/// Solutions as one list for each field. A figure that does not exist is NaN.
#[derive(Default)]
struct Columns {
    power: Vec<f64>,
    links: Vec<isize>,
    figures: [Vec<f64>; 6],
    iterations: Vec<i64>,
    /// Each problem's index into `statuses`.
    status: Vec<isize>,
    statuses: Vec<Status>,
    cause: Vec<Option<String>>,
}

impl Columns {
    const FIGURES: [&str; 6] =
        ["objective", "bound", "gap", "least_gap", "relative_gap", "seconds"];

    fn new(problems: &[Arc<PowerProblem>], solutions: Vec<Solution>) -> Self {
        let mut columns = Self::default();
        for (problem, solution) in problems.iter().zip(solutions) {
            let Solution { status, objective, bound, gap, least_gap, seconds, .. } = solution;
            let links = problem.links().len();
            columns.power.extend(solution.powers.unwrap_or_else(|| vec![f64::NAN; links]));
            columns.links.push(links as isize);
            let figures = [objective, bound, gap, least_gap, solution.relative_gap, Some(seconds)];
            for (column, figure) in columns.figures.iter_mut().zip(figures) {
                column.push(figure.unwrap_or(f64::NAN));
            }
            columns.iterations.push(solution.outcome.map_or(0, |told| told.iterations.into()));
            let known = columns.statuses.iter().position(|&known| known == status);
            columns.status.push(known.unwrap_or(columns.statuses.len()) as isize);
            columns.statuses.extend(known.is_none().then_some(status));
            columns.cause.push(solution.cause);
        }
        columns
    }

    fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        dict.set_item("power", PyArray1::from_vec(py, self.power))?;
        dict.set_item("links", PyArray1::from_vec(py, self.links))?;
        for (name, column) in Self::FIGURES.into_iter().zip(self.figures) {
            dict.set_item(name, PyArray1::from_vec(py, column))?;
        }
        dict.set_item("iterations", PyArray1::from_vec(py, self.iterations))?;
        dict.set_item("status", PyArray1::from_vec(py, self.status))?;
        dict.set_item("statuses", Vec::from_iter(self.statuses.into_iter().map(Status::name)))?;
        dict.set_item("cause", self.cause)?;
        Ok(dict)
    }
}
