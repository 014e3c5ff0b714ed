//! Problems from matrices of gains, and the matrices back.

use easyo::model::{
    Capacity, Interferer, ModelError, NodeId, Objective, Place, PowerLink, PowerNode, PowerProblem,
    ProblemBuilder,
};
use numpy::ndarray::{ArrayView2, Axis};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3, PyReadwriteArray3};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::memory::{Room, problem_bytes};
use crate::problem::Problem;

/// The arguments of `easyo.interference_channel`. Each matrix is [problem, link] or [problem, node].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Channel<'py> {
    /// [problem, link, node]
    gain: PyReadonlyArray3<'py, f64>,
    /// How many of those gains are not zero.
    nonzero: usize,
    sender: Vec<usize>,
    noise: PyReadonlyArray2<'py, f64>,
    weight: PyReadonlyArray2<'py, f64>,
    max_rate: PyReadonlyArray2<'py, f64>,
    min_rate: PyReadonlyArray2<'py, f64>,
    self_gain: PyReadonlyArray2<'py, f64>,
    max_power: PyReadonlyArray2<'py, f64>,
    price: PyReadonlyArray2<'py, f64>,
    on_off: PyReadonlyArray2<'py, f64>,
    shannon: bool,
    objective: String,
    /// One for each problem.
    circuit_power: Option<PyReadonlyArray1<'py, f64>>,
    /// Whether the user's arrays have an axis for the problem.
    batch: bool,
}

/// A problem for each matrix of gains, and what the user should hear of them.
#[pyfunction]
pub(crate) fn interference_channel(
    py: Python<'_>,
    channel: Channel<'_>,
) -> PyResult<(Vec<Py<Problem>>, Vec<String>)> {
    let gain = channel.gain.as_array();
    let (count, links, nodes) = gain.dim();
    Room::new()
        .take(count * problem_bytes(nodes, links, channel.nonzero.div_ceil(count.max(1))))?;
    let mut problems = Vec::with_capacity(count);
    let mut warnings = Vec::new();
    for (index, matrix) in gain.outer_iter().enumerate() {
        py.check_signals()?;
        let problem = channel.problem(index, matrix);
        let problem = problem.map_err(|error| channel.refusal(index, &error))?;
        if warnings.is_empty() {
            warnings = problem.warnings();
        }
        problems.push(Py::new(py, Problem::new(problem, None))?);
    }
    Ok((problems, warnings))
}

impl Channel<'_> {
    fn problem(&self, index: usize, gain: ArrayView2<f64>) -> Result<PowerProblem, ModelError> {
        let at = |values: &PyReadonlyArray2<f64>, column: usize| {
            *values.get([index, column]).expect("Python has broadcast it")
        };
        let capacity = if self.shannon { Capacity::Shannon } else { Capacity::HighSinr };
        let circuit_power = self.circuit_power.as_ref().map(|all| all.as_array()[index]);
        let objective = Objective::named(&self.objective, circuit_power)?;
        let nodes = (0..gain.ncols()).map(|node| {
            PowerNode::new(at(&self.max_power, node), at(&self.price, node))
                .with_on_off(at(&self.on_off, node) != 0.0)
        });
        let mut builder = ProblemBuilder::new(capacity, objective, nodes.collect())?;
        builder.reserve(gain.iter().filter(|&&by| by != 0.0).count());
        let mut heard = Vec::with_capacity(gain.ncols());
        for (link, (row, &sender)) in gain.outer_iter().zip(&self.sender).enumerate() {
            let others = row.iter().enumerate().filter(|&(node, &by)| node != sender && by != 0.0);
            heard.clear();
            heard.extend(others.map(|(node, &by)| Interferer::new(NodeId::new(node), by)));
            let weight = at(&self.weight, link);
            let noise = at(&self.noise, link);
            builder.push(
                PowerLink::new(NodeId::new(sender), weight, row[sender], noise, &heard)
                    .with_max_rate(at(&self.max_rate, link))
                    .with_min_rate(at(&self.min_rate, link))
                    .with_self_gain(at(&self.self_gain, link)),
            )?;
        }
        builder.finish()
    }

    /// `error` in the terms of the user's arguments.
    fn refusal(&self, index: usize, error: &ModelError) -> PyErr {
        let ModelError { place, key, cause, .. } = error;
        let problem = if self.batch { format!("{index}, ") } else { String::new() };
        let (Place::Node(at) | Place::Link(at)) = *place else {
            return PyValueError::new_err(format!("{key}: {cause}"));
        };
        PyValueError::new_err(match *key {
            "gain" => format!("gain[{problem}{at}, {}]: {cause}", self.sender[at]),
            "interference" => format!("gain[{problem}{at}, :]: {cause}"),
            _ => format!("{key}[{problem}{at}]: {cause}"),
        })
    }
}

/// Writes the gains of `problems` into `zeros`, which is [problem, link, node].
#[pyfunction]
pub(crate) fn fill_gains(
    problems: Vec<Bound<'_, Problem>>,
    mut zeros: PyReadwriteArray3<'_, f64>,
) -> PyResult<()> {
    for (problem, mut matrix) in problems.iter().zip(zeros.as_array_mut().axis_iter_mut(Axis(0))) {
        problem.py().check_signals()?;
        for (link, mut row) in problem.get().inner().links().zip(matrix.outer_iter_mut()) {
            row[link.from.index()] = link.gain;
            link.interference.iter().for_each(|by| row[by.node.index()] = by.gain);
        }
    }
    Ok(())
}
