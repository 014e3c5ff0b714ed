//! The episodes of `easyo.Env`.

use easyo::model::PowerSolver;
use easyo::{Backend, Error, Registry, Scenario, Simulation};
use numpy::PyArray1;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use self_cell::{MutBorrow, self_cell};
use serde_json::json;

use crate::error::to_python;
use crate::spaces::Spaces;
use crate::studies::{Changes, load};

type Flat<'py> = Bound<'py, PyArray1<f32>>;

/// A scenario and a backend, from which episodes start.
#[pyclass(frozen, module = "easyo._native")]
pub(crate) struct World {
    scenario: Scenario,
    backend: Backend,
    #[pyo3(get)]
    spaces: Py<Spaces>,
}

#[pymethods]
impl World {
    #[new]
    fn new(
        py: Python<'_>,
        scenario: &str,
        changes: Changes,
        solver: Option<&str>,
        decides: Vec<String>,
    ) -> PyResult<Self> {
        let scenario = load(scenario, &changes).map_err(to_python)?;
        let registry = Registry::builtin();
        let backend = match solver {
            Some(name) => registry.find(name).map_err(to_python)?,
            None => registry.default_for(scenario.system.network().radio().capacity),
        };
        let spaces = Py::new(py, Spaces::new(&scenario.system, &decides)?)?;
        Ok(Self { scenario, backend: backend.without_spec(), spaces })
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.scenario.warnings.clone()
    }

    /// An episode with the draws of `seed`, and its first observation.
    fn start<'py>(&self, py: Python<'py>, seed: u64) -> (Episode, Flat<'py>) {
        let mut scenario = self.scenario.clone();
        scenario.seed = seed;
        let parts = Parts { scenario, solver: MutBorrow::new(Box::new(self.backend.solver())) };
        let running = Running::new(parts, |parts| {
            let simulation = Simulation::new(&parts.scenario, parts.solver.borrow_mut().as_mut());
            Some(simulation.replayed_as(&self.backend).scored())
        });
        let first = running.with_dependent(|_, simulation| {
            let simulation = simulation.as_ref().expect("it has only just begun");
            self.spaces.get().observation(py, &simulation.observe())
        });
        (Episode { running, spaces: self.spaces.clone_ref(py), earned: 0.0 }, first)
    }
}

/// What a simulation borrows.
struct Parts {
    scenario: Scenario,
    solver: MutBorrow<Box<dyn PowerSolver>>,
}

/// `None` after the last slot.
type Unfinished<'a> = Option<Simulation<'a>>;

self_cell!(
    struct Running {
        owner: Parts,
        #[not_covariant]
        dependent: Unfinished,
    }
);

/// One run, a slot at a time. A solver need not be `Send`, so it stays on the thread that made it.
#[pyclass(unsendable, module = "easyo._native")]
pub(crate) struct Episode {
    running: Running,
    spaces: Py<Spaces>,
    /// The sum of the rewards so far.
    earned: f64,
}

#[pymethods]
impl Episode {
    /// Returns the next observation, the reward, and after the last slot the run's summary as JSON.
    ///
    /// The reward is what this slot adds to the slots so far times their delivered objective. So
    /// the mean reward is the delivered objective, exactly and at every length.
    fn step<'py>(
        &mut self,
        action: &Bound<'py, PyAny>,
    ) -> PyResult<(Flat<'py>, f64, Option<String>)> {
        let spaces = self.spaces.get();
        self.running.with_dependent_mut(|parts, unfinished| {
            let ended = || PyRuntimeError::new_err("the episode has ended; call reset()");
            let simulation = unfinished.as_mut().ok_or_else(ended)?;
            let slot = simulation.observe().state().slot();
            let chosen = spaces.action(action).map_err(|error| {
                PyValueError::new_err(format!("slot {slot}: the action: {error}"))
            })?;
            simulation.step_with(&chosen).map_err(to_python)?;

            let score = simulation.delivered_objective().expect("the simulation is scored");
            let earned = score * (slot + 1) as f64;
            let reward = earned - std::mem::replace(&mut self.earned, earned);
            let next = spaces.observation(action.py(), &simulation.observe());
            let run =
                unfinished.take_if(|_| slot + 1 == parts.scenario.slots).map(Simulation::finish);
            if let Some(failure) = run.as_ref().and_then(|run| run.failure.clone()) {
                return Err(to_python(Error::Failed(failure)));
            }
            Ok((next, reward, run.map(|run| json!(run.summary).to_string())))
        })
    }
}
