//! A Python function or object as a `Policy`.

use std::sync::Arc;

use easyo::model::{Action, Observation, Policy, PolicyError};
use easyo::{NamedPolicy, Progress};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;

use crate::backend::Raised;
use crate::spaces::Spaces;
use crate::task::Task;
use crate::{action, observation};

/// A `policy` argument.
#[derive(FromPyObject)]
pub(crate) enum Chosen {
    Named(String),
    Python(Declared),
}

/// The attributes of an `easyo._policy.Declared`.
#[derive(FromPyObject)]
pub(crate) struct Declared {
    name: String,
    decide: Py<PyAny>,
    reset: Option<Py<PyAny>>,
    /// If it is an agent, whose observations and actions are those of an `easyo.Env`.
    spaces: Option<Py<Spaces>>,
}

impl Chosen {
    /// All the policies of a Python object call that one object, so the caller must not use two at
    /// once.
    pub(crate) fn named(self, task: &Task) -> easyo::Result<NamedPolicy> {
        let declared = match self {
            Self::Named(name) => return task.registry().find_policy(&name),
            Self::Python(declared) => Arc::new(declared),
        };
        let progress = task.progress().clone();
        let raised = Arc::clone(&task.raised);
        let make = move || PythonPolicy {
            declared: Arc::clone(&declared),
            progress: progress.clone(),
            raised: Arc::clone(&raised),
            network: None,
        };
        Ok(NamedPolicy::new(make).without_spec())
    }
}

struct PythonPolicy {
    declared: Arc<Declared>,
    progress: Progress,
    raised: Arc<Raised>,
    /// The observation's fixed attributes, from the first slot on.
    network: Option<Py<PyDict>>,
}

impl Policy for PythonPolicy {
    fn name(&self) -> &str {
        &self.declared.name
    }

    fn decide(&mut self, seen: &Observation) -> Result<Action, PolicyError> {
        let Self { declared, progress, raised, network } = self;
        let answer = raised.call(progress, |py| declared.ask(py, seen, network));
        answer.map_err(|error| PolicyError::Failed(error.to_string()))?
    }
}

impl Declared {
    /// The outer error is an exception that it raised, and the inner one a fault in its answer.
    fn ask(
        &self,
        py: Python<'_>,
        seen: &Observation,
        network: &mut Option<Py<PyDict>>,
    ) -> PyResult<Result<Action, PolicyError>> {
        static WRAP: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let network = match network {
            Some(network) => network,
            None => {
                self.reset.iter().try_for_each(|reset| reset.call0(py).map(drop))?;
                network.insert(observation::of_network(py, seen.system())?.unbind())
            }
        };
        let decide = self.decide.bind(py);
        if let Some(spaces) = self.spaces.as_ref().map(Py::get) {
            if let Err(misfit) = spaces.check_fits(seen.system()) {
                return Ok(Err(misfit));
            }
            return Ok(spaces.action(&decide.call1((spaces.observation(py, seen),))?));
        }
        let fields = observation::of_slot(network.bind(py), seen)?;
        let seen = WRAP.import(py, "easyo._policy", "Observation")?.call1((fields,))?;
        Ok(action::from_dict(&decide.call1((seen,))?))
    }
}
