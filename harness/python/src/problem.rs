//! A power problem, seen through NumPy arrays.

use std::sync::{Arc, OnceLock};

use easyo::batch::Remembering;
use easyo::model::format::ProblemSpec;
use easyo::model::{PowerLink, PowerNode, PowerProblem};
use numpy::{Element, PyArray1, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

/// One power problem: choose a power p >= 0 for each link, to maximise
///
///     sum(weight * rate) - sum(price * P)    subject to    P <= max_power.
///
/// P is each node's total power. A link's SINR is `gain * p / (noise + interference @ P)`. Its
/// rate is `min(max_rate, ln(1 + SINR))` under Shannon capacity, and `ln(SINR)` under high-SINR
/// capacity. A Shannon problem may also have another `objective`, and `min_rate`, `self_gain` or
/// `on_off`.
///
/// Problems come from `interference_channel` and `read_problems`. Their arrays are read-only.
#[pyclass(frozen, eq, module = "easyo")]
pub(crate) struct Problem {
    shared: Arc<Remembering>,
    /// The gap that the backend is asked for. It is None outside a call to a backend.
    #[pyo3(get)]
    tolerance: Option<f64>,
    arrays: OnceLock<Box<Arrays>>,
}

/// Each is made when it is first read, so a backend pays only for those that it uses.
#[derive(Default)]
struct Arrays {
    weight: Cached,
    gain: Cached,
    noise: Cached,
    max_rate: Cached,
    min_rate: Cached,
    self_gain: Cached,
    sender: Cached,
    max_power: Cached,
    price: Cached,
    on_off: Cached,
    interference: Cached,
    sparse_interference: Cached,
}

struct Cached(PyOnceLock<Py<PyAny>>);

impl Default for Cached {
    fn default() -> Self {
        Self(PyOnceLock::new())
    }
}

type Array<'py> = PyResult<Bound<'py, PyAny>>;

fn cached<'py>(py: Python<'py>, cache: &Cached, make: impl Fn() -> Array<'py>) -> Array<'py> {
    let array = cache.0.get_or_try_init(py, || make().map(Bound::unbind))?;
    Ok(array.bind(py).clone())
}

impl Problem {
    pub(crate) fn new(problem: PowerProblem, tolerance: Option<f64>) -> Self {
        Self { shared: Arc::new(problem.into()), tolerance, arrays: OnceLock::new() }
    }

    pub(crate) fn inner(&self) -> &PowerProblem {
        &self.shared.problem
    }

    fn arrays(&self) -> &Arrays {
        self.arrays.get_or_init(Box::default)
    }

    fn of_links<'py, T: Element>(
        &self,
        py: Python<'py>,
        cache: &Cached,
        value: fn(PowerLink) -> T,
    ) -> Array<'py> {
        cached(py, cache, || Ok(read_only(py, self.inner().links().map(value)).into_any()))
    }

    fn of_nodes<'py, T: Element>(
        &self,
        py: Python<'py>,
        cache: &Cached,
        value: fn(&PowerNode) -> T,
    ) -> Array<'py> {
        cached(py, cache, || Ok(read_only(py, self.inner().nodes().iter().map(value)).into_any()))
    }

    /// The link, the node and the gain of each entry of the interference.
    fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.inner().links().enumerate().flat_map(|(index, link)| {
            link.interference.iter().map(move |by| (index, by.node.index(), by.gain))
        })
    }
}

impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        self.inner() == other.inner()
    }
}

fn read_only<T: Element>(
    py: Python<'_>,
    values: impl Iterator<Item = T>,
) -> Bound<'_, PyArray1<T>> {
    let array = PyArray1::from_iter(py, values);
    array.readwrite().make_nonwriteable();
    array
}

#[pymethods]
impl Problem {
    /// The number of links.
    #[getter]
    fn links(&self) -> usize {
        self.inner().links().len()
    }

    /// The number of nodes.
    #[getter]
    fn nodes(&self) -> usize {
        self.inner().nodes().len()
    }

    /// The formula for a link's rate: "shannon" or "high-sinr".
    #[getter]
    fn capacity(&self) -> &'static str {
        self.inner().capacity().name()
    }

    /// What it maximises: "sum-rate", "max-min", "proportional-fair" or "energy-efficiency".
    #[getter]
    fn objective(&self) -> &'static str {
        self.inner().objective_kind().name()
    }

    /// The power that is spent whatever is sent. It is None but for "energy-efficiency".
    #[getter]
    fn circuit_power(&self) -> Option<f64> {
        self.inner().objective_kind().circuit_power()
    }

    /// Each link's weight. A link without weight adds nothing, and should get no power.
    #[getter]
    fn weight<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_links(py, &self.arrays().weight, |link| link.weight)
    }

    /// Each link's power gain from its sender to its receiver.
    #[getter]
    fn gain<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_links(py, &self.arrays().gain, |link| link.gain)
    }

    /// The noise power at each link's receiver.
    #[getter]
    fn noise<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_links(py, &self.arrays().noise, |link| link.noise)
    }

    /// The most that each link's rate counts for, in nats. It is inf where there is no limit.
    #[getter]
    fn max_rate<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_links(py, &self.arrays().max_rate, |link| link.max_rate)
    }

    /// The rate that each link must reach, in nats. It is 0 where there is none.
    #[getter]
    fn min_rate<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_links(py, &self.arrays().min_rate, |link| link.min_rate)
    }

    /// The gain through which each link's own power disturbs it.
    #[getter]
    fn self_gain<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_links(py, &self.arrays().self_gain, |link| link.self_gain)
    }

    /// The index of each link's sending node. Several links may share one.
    #[getter]
    fn sender<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_links(py, &self.arrays().sender, |link| link.from.index() as isize)
    }

    /// Each node's limit on the sum of its links' powers.
    #[getter]
    fn max_power<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_nodes(py, &self.arrays().max_power, |node| node.max_power)
    }

    /// What one unit of power costs each node.
    #[getter]
    fn price<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_nodes(py, &self.arrays().price, |node| node.price)
    }

    /// Whether each node must be either silent or at full power.
    #[getter]
    fn on_off<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.of_nodes(py, &self.arrays().on_off, |node| node.on_off)
    }

    /// The matrix [link, node] of gains from each node to each link's receiver. It is 0 for the
    /// link's own sender.
    #[getter]
    fn interference<'py>(&self, py: Python<'py>) -> Array<'py> {
        cached(py, &self.arrays().interference, || {
            // NumPy allocates it, so a matrix that is too large is a MemoryError.
            let zeros =
                py.import("numpy")?.call_method1("zeros", ((self.links(), self.nodes()),))?;
            let mut matrix = zeros.cast::<PyArray2<f64>>()?.readwrite();
            let cells = matrix.as_slice_mut()?;
            self.entries().for_each(|(link, node, gain)| cells[link * self.nodes() + node] = gain);
            matrix.make_nonwriteable();
            Ok(zeros)
        })
    }

    /// The entries of `interference` as `(gain, (link, node))`, which `scipy.sparse.coo_array`
    /// takes. It needs no memory for the zeros.
    #[getter]
    fn sparse_interference<'py>(&self, py: Python<'py>) -> Array<'py> {
        cached(py, &self.arrays().sparse_interference, || {
            let link = read_only(py, self.entries().map(|entry| entry.0 as isize));
            let node = read_only(py, self.entries().map(|entry| entry.1 as isize));
            let gain = read_only(py, self.entries().map(|entry| entry.2));
            Ok((gain, (link, node)).into_pyobject(py)?.into_any())
        })
    }

    fn __repr__(&self) -> String {
        let (links, nodes, capacity) = (self.links(), self.nodes(), self.capacity());
        format!("<Problem: links={links}, nodes={nodes}, capacity='{capacity}'>")
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        let load = py.import("easyo._native")?.getattr("problem_from_json")?;
        Ok((load, (problem_to_json(self),)))
    }
}

/// A line of a problem file.
#[pyfunction]
pub(crate) fn problem_to_json(problem: &Problem) -> String {
    serde_json::json!(ProblemSpec::from(problem.inner())).to_string()
}

/// Reads a pickled problem, which is a line of a problem file. Stored pickles name this function.
#[pyfunction]
pub(crate) fn problem_from_json(text: &str) -> PyResult<Problem> {
    let spec = serde_json::from_str::<ProblemSpec>(text).map_err(|error| error.to_string());
    let problem = spec.and_then(|spec| spec.build().map_err(|error| error.to_string()));
    Ok(Problem::new(problem.map_err(PyValueError::new_err)?, None))
}

/// A problem that the work can hold on to without the GIL.
pub(crate) fn shared(problems: &[Bound<'_, Problem>]) -> Vec<Arc<Remembering>> {
    problems.iter().map(|problem| Arc::clone(&problem.get().shared)).collect()
}

pub(crate) fn wrapped(problems: impl IntoIterator<Item = PowerProblem>) -> Vec<Problem> {
    problems.into_iter().map(|problem| Problem::new(problem, None)).collect()
}
