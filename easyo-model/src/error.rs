//! Why a value was refused, and where.

use std::fmt;

/// The part of a network or power problem that an error is about. Indices count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The whole value.
    Whole,
    /// The control parameters.
    Control,
    /// The radio parameters.
    Radio,
    /// One node.
    Node(usize),
    /// One link.
    Link(usize),
    /// One flow.
    Flow(usize),
}

/// A value that the model cannot hold. It prints as `nodes.3.max_power: cause`.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ModelError {
    /// The part at fault.
    pub place: Place,
    /// The field at fault, by its key in the file formats; empty when the whole part is.
    pub key: &'static str,
    /// What is wrong with it.
    pub cause: String,
}

impl ModelError {
    /// The dotted path of the value at fault, such as `nodes.3.max_power`.
    pub fn path(&self) -> String {
        let part = match self.place {
            Place::Whole => return self.key.to_owned(),
            Place::Control => "control".to_owned(),
            Place::Radio => "radio".to_owned(),
            Place::Node(index) => format!("nodes.{index}"),
            Place::Link(index) => format!("links.{index}"),
            Place::Flow(index) => format!("flows.{index}"),
        };
        if self.key.is_empty() { part } else { format!("{part}.{}", self.key) }
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path(), self.cause)
    }
}

/// The largest magnitude of a network's parameters. Their products then stay finite.
pub(crate) const LARGEST: f64 = 1e30;

impl Place {
    pub(crate) fn error(self, key: &'static str, cause: impl Into<String>) -> ModelError {
        ModelError { place: self, key, cause: cause.into() }
    }

    /// Refuses NaN and anything outside `low..=high`.
    pub(crate) fn within(
        self,
        key: &'static str,
        value: f64,
        low: f64,
        high: f64,
    ) -> Result<(), ModelError> {
        let rule = if (low..=high).contains(&value) {
            return Ok(());
        } else if !value.is_finite() {
            "must be a finite number".to_owned()
        } else if value > high {
            format!("must be at most {high:?}")
        } else if value <= 0.0 && low > 0.0 {
            "must be positive".to_owned()
        } else if low == 0.0 {
            "must not be negative".to_owned()
        } else {
            format!("must be at least {low:?}")
        };
        Err(self.error(key, format!("{rule}, but is {value:?}")))
    }

    pub(crate) fn signed(self, key: &'static str, value: f64) -> Result<(), ModelError> {
        self.within(key, value, -LARGEST, LARGEST)
    }

    pub(crate) fn positive(self, key: &'static str, value: f64) -> Result<(), ModelError> {
        self.within(key, value, 1.0 / LARGEST, LARGEST)
    }

    pub(crate) fn non_negative(self, key: &'static str, value: f64) -> Result<(), ModelError> {
        if value > 0.0 { self.positive(key, value) } else { self.within(key, value, 0.0, LARGEST) }
    }
}
