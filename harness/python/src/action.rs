//! What a Python policy returns, as an `Action`.

use easyo::model::{Action, Choice, FlowId, PolicyError};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyFloat};

/// One of the fields of an action.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Decision {
    Purchase,
    SourceRate,
    Flow,
    Power,
}

impl Decision {
    const ALL: [Self; 4] = [Self::Purchase, Self::SourceRate, Self::Flow, Self::Power];

    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Purchase => "purchase",
            Self::SourceRate => "source_rate",
            Self::Flow => "flow",
            Self::Power => "power",
        }
    }

    pub(crate) fn named(key: &str) -> Result<Self, String> {
        Self::ALL
            .into_iter()
            .find(|known| known.key() == key)
            .ok_or_else(|| format!("`{key}` is not one of {}", Self::ALL.map(Self::key).join(", ")))
    }

    /// Makes this decision in `action`. A flow is its index, or −1 for none.
    pub(crate) fn set(self, action: &mut Action, values: Choice<f64>) -> Result<(), PolicyError> {
        match self {
            Self::Purchase => action.purchase = values,
            Self::SourceRate => action.source_rate = values,
            Self::Power => action.power = values,
            Self::Flow => {
                action.flow = match values {
                    Choice::All(value) => Choice::All(flow(value)?),
                    Choice::Each(values) => {
                        Choice::Each(values.into_iter().map(flow).collect::<Result<_, _>>()?)
                    }
                    _ => Choice::Rules,
                };
            }
        }
        Ok(())
    }
}

fn flow(value: f64) -> Result<Option<FlowId>, PolicyError> {
    if value.fract() != 0.0 || value < -1.0 {
        let cause =
            format!("each value must be a flow's index, or -1 for none, but one is {value}");
        return Err(PolicyError::Invalid { key: Decision::Flow.key(), cause });
    }
    Ok((value >= 0.0).then(|| FlowId::new(value as usize)))
}

/// The action in a dict from keys to arrays or numbers.
pub(crate) fn from_dict(answer: &Bound<PyAny>) -> Result<Action, PolicyError> {
    let invalid = |cause| PolicyError::Invalid { key: "its answer", cause };
    let answer = answer.cast::<PyDict>().map_err(|_| {
        let found = answer.get_type().name().map_or(String::new(), |name| name.to_string());
        invalid(format!("must be a dict, such as {{\"purchase\": 0}} or {{}}, but is {found}"))
    })?;
    let mut action = Action::default();
    for (key, value) in answer.iter().filter(|(_, value)| !value.is_none()) {
        let decision = Decision::named(&key.to_string()).map_err(invalid)?;
        decision.set(&mut action, numbers(decision.key(), &value)?)?;
    }
    Ok(action)
}

/// One number, or a list of them.
pub(crate) fn numbers(key: &'static str, value: &Bound<PyAny>) -> Result<Choice<f64>, PolicyError> {
    static CONVERT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    if let Some(values) = plain_numbers(value) {
        return Ok(values);
    }
    let py = value.py();
    let converted =
        CONVERT.import(py, "easyo._policy", "numbers").and_then(|convert| convert.call1((value,)));
    let cause = match converted.map(|converted| plain_numbers(&converted)) {
        Ok(Some(values)) => return Ok(values),
        Ok(None) => "must be numbers".to_owned(),
        Err(error) => error.value(py).to_string(),
    };
    Err(PolicyError::Invalid { key, cause })
}

/// The usual values, which need no call to NumPy.
fn plain_numbers(value: &Bound<PyAny>) -> Option<Choice<f64>> {
    if let Ok(array) = value.cast_exact::<PyArray1<f64>>() {
        return array.to_vec().ok().map(Choice::Each);
    }
    if let Ok(array) = value.cast_exact::<PyArray1<f32>>() {
        return Some(Choice::Each(array.to_vec().ok()?.into_iter().map(f64::from).collect()));
    }
    Some(Choice::All(value.cast::<PyFloat>().ok()?.value()))
}
