//! `standard`, the benchmark whose best known values and bounds come with easyo.

pub(crate) mod remake;
#[cfg(test)]
mod tests;

use easyo_check::Parameters;
use easyo_golden::{STANDARD, StandardSet};
use easyo_model::PowerProblem;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, suggestion};
use crate::input::at_line;

pub(crate) const NAME: &str = "standard";
const FORMAT: &str = "easyo-standard/1";
/// The gap by which an objective may differ between one platform's logarithm and another's.
const ROUNDING: f64 = 1e-10;

/// What a long search found out about one problem: a line of a set's file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    format: String,
    /// The objective of `power`, if any feasible powers are known.
    best_known: Option<f64>,
    /// The proved upper bound, or none if the problem is proved to have no solution.
    bound: Option<f64>,
    /// The most boxes that the search was allowed.
    effort: u64,
    /// Whether the independent checker accepted the proof of `bound`.
    pub(crate) proof_checked: bool,
    power: Option<Vec<f64>>,
}

impl Record {
    /// −∞ if no feasible powers are known.
    pub(crate) fn best(&self) -> f64 {
        self.best_known.unwrap_or(f64::NEG_INFINITY)
    }

    /// −∞ if there is no solution.
    pub(crate) fn bound(&self) -> f64 {
        self.bound.unwrap_or(f64::NEG_INFINITY)
    }

    /// Whether its powers have its value on `problem`, as they would on no other.
    pub(crate) fn belongs_to(&self, problem: &PowerProblem) -> bool {
        let Some(power) = &self.power else { return self.best_known.is_none() };
        problem
            .objective(power)
            .is_ok_and(|value| problem.gap(value, self.best()).abs() <= ROUNDING)
    }
}

/// Whether `name` means `standard`, or one set of it, and not a file in a folder of that name.
pub(crate) fn is_name(name: &str) -> bool {
    name == NAME || name.split_once('/').is_some_and(|(all, set)| all == NAME && !set.contains('.'))
}

/// The sets that such a name stands for.
pub(crate) fn select(name: &str, settings: &[(&str, &str)]) -> Result<Vec<StandardSet>> {
    let mut parameters = Parameters::from_pairs(settings);
    let sets = match name.split_once('/') {
        Some((_, set)) => vec![named(set)?],
        None => {
            let latest = STANDARD.iter().map(|set| set.version).max().unwrap_or(1);
            let version = parameters.integer("version", 1, 1..=latest, "");
            STANDARD.iter().filter(|set| set.version <= version).copied().collect()
        }
    };
    parameters.check(name).map_err(|error| Error::Input(error.to_string()))?;
    Ok(sets)
}

pub(crate) fn named(name: &str) -> Result<StandardSet> {
    STANDARD.iter().find(|set| set.name == name).copied().ok_or_else(|| {
        let names: Vec<_> = STANDARD.iter().map(|set| set.name).collect();
        let (list, hint) = (names.join(", "), suggestion(name, names));
        Error::Input(format!("`{name}` is not a set of {NAME}, which has {list}{hint}"))
    })
}

/// The records in `text`, which errors call `name`.
pub(crate) fn records(name: &str, text: &str) -> Result<Vec<Record>> {
    let record = |(index, line)| {
        let record = serde_json::from_str(line).ok().filter(|read: &Record| read.format == FORMAT);
        record.ok_or_else(|| at_line(name, index + 1, format!("this is not {FORMAT}")).into())
    };
    text.lines().enumerate().map(record).collect()
}
