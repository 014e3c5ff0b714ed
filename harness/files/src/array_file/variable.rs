//! A named array, whichever kind of file it came from.

use std::fmt;

/// The program whose habits a file follows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// Indices count from 0, and a batch has the problem as its first axis.
    NumPy,
    /// Indices count from 1, and a batch has the problem as its last axis.
    Matlab,
}

#[derive(Debug)]
pub(super) enum Values {
    Real(Vec<f64>),
    Complex,
}

#[derive(Debug)]
pub(super) struct Variable {
    /// The one array of a `.npy` file has none.
    pub(super) name: Option<String>,
    pub(super) origin: Origin,
    pub(super) shape: Vec<usize>,
    /// Whether the first index runs fastest through `values`.
    pub(super) column_major: bool,
    pub(super) values: Values,
}

impl Variable {
    /// The number of entries, or `None` if that is more than a file could hold.
    pub(super) fn size(&self) -> Option<usize> {
        self.shape.iter().try_fold(1, |size: usize, &length| size.checked_mul(length))
    }

    pub(super) fn is_real(&self) -> bool {
        matches!(self.values, Values::Real(_))
    }

    /// The entries, or why they cannot be used.
    pub(super) fn real(&self) -> Result<&[f64], String> {
        let square = match self.origin {
            Origin::NumPy => "abs(h)**2",
            Origin::Matlab => "abs(h).^2",
        };
        match &self.values {
            Values::Real(values) => Ok(values),
            Values::Complex => Err(format!(
                "{self} holds complex numbers; for a channel or an amplitude h, save {square}"
            )),
        }
    }

    /// How far apart in `values` the neighbours along `axis` are.
    pub(super) fn stride(&self, axis: usize) -> usize {
        let faster = if self.column_major { &self.shape[..axis] } else { &self.shape[axis + 1..] };
        faster.iter().product()
    }

    /// The entry at `offset` in `values`, as its program would write it: `G[0, 1]` or `G(1, 2)`.
    pub(super) fn entry(&self, offset: usize) -> String {
        let first = usize::from(self.origin == Origin::Matlab);
        let index = |axis| (first + offset / self.stride(axis) % self.shape[axis]).to_string();
        let indices = Vec::from_iter((0..self.shape.len()).map(index)).join(", ");
        let name = self.name.as_deref().unwrap_or("entry ");
        match self.origin {
            Origin::NumPy => format!("{name}[{indices}]"),
            Origin::Matlab => format!("{name}({indices})"),
        }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lengths = Vec::from_iter(self.shape.iter().map(usize::to_string));
        let shape = if lengths.is_empty() { "one number".to_owned() } else { lengths.join("×") };
        match &self.name {
            Some(name) => write!(f, "`{name}` ({shape})"),
            None => write!(f, "the array ({shape})"),
        }
    }
}
