//! What the axes of an array stand for.

use std::fmt;
use std::str::FromStr;

use super::variable::{Origin, Variable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Axis {
    Problem,
    Receiver,
    Sender,
    Link,
}

impl Axis {
    fn name(self) -> &'static str {
        match self {
            Self::Problem => "problem",
            Self::Receiver => "receiver",
            Self::Sender => "sender",
            Self::Link => "link",
        }
    }
}

/// The order of an array's axes. That of gains parses from text such as `sender,receiver,problem`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Axes(pub(super) Vec<Axis>);

impl Axes {
    pub(super) fn position(&self, axis: Axis) -> Option<usize> {
        self.0.iter().position(|&own| own == axis)
    }

    /// The length of `variable` along `axis`. An axis that it lacks has the length 1.
    pub(super) fn length(&self, variable: &Variable, axis: Axis) -> usize {
        self.position(axis).and_then(|at| variable.shape.get(at).copied()).unwrap_or(1)
    }

    /// The step through the values of `variable` along `axis`. It is 0 where the length is 1, so
    /// that one value stands for all.
    pub(super) fn stride(&self, variable: &Variable, axis: Axis) -> usize {
        let at = self.position(axis).filter(|_| self.length(variable, axis) > 1);
        at.map_or(0, |at| variable.stride(at))
    }

    /// `inner` with the problem before it and after it, the likelier of the two first. That is the
    /// side on which the user has `stated` it, or else the habit of the file's program.
    pub(super) fn batches(inner: &[Axis], origin: Origin, stated: Option<&Self>) -> [Self; 2] {
        let leading = Self([&[Axis::Problem], inner].concat());
        let trailing = Self([inner, &[Axis::Problem]].concat());
        let stated = stated.and_then(|axes| axes.position(Axis::Problem));
        let leads = stated.map_or(origin == Origin::NumPy, |at| at == 0);
        if leads { [leading, trailing] } else { [trailing, leading] }
    }
}

impl FromStr for Axes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let known = [Axis::Receiver, Axis::Sender, Axis::Problem];
        let words = text.trim_matches(['[', ']']).split(',');
        let named = words.map(|word| known.into_iter().find(|axis| axis.name() == word.trim()));
        let each_once = |axes: &Vec<Axis>| {
            let needed = known.get(..axes.len().max(2));
            needed.is_some_and(|needed| needed.iter().all(|axis| axes.contains(axis)))
        };
        named.collect::<Option<Vec<_>>>().filter(each_once).map(Self).ok_or_else(|| {
            "name `receiver`, `sender` and perhaps `problem` once each, as in sender,receiver"
                .to_owned()
        })
    }
}

impl fmt::Display for Axes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", Vec::from_iter(self.0.iter().map(|axis| axis.name())).join(", "))
    }
}
