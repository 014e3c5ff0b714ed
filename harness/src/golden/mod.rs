//! Golden snapshots: what each built-in scenario did when it was last blessed.
//!
//! Closed loops are chaotic, so their averages can be compared only loosely. A snapshot therefore
//! also holds *probes*, single slots from seeded states, which are not chaotic and are compared
//! almost exactly. `docs/verify.md` derives the tolerances.

mod probe;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub(crate) use probe::probe;

use crate::run::Summary;
use crate::scenario::Scenario;

const FORMAT: &str = "easyo-golden/1";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Golden {
    format: String,
    pub(crate) probes: Figures,
    /// The closed loop's averages, for each horizon that `verify` uses.
    pub(crate) horizons: BTreeMap<u64, Figures>,
}

/// Named values, each with how far a measurement may be from it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Figures(BTreeMap<String, Expected>);

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Expected {
    value: f64,
    tolerance: f64,
}

impl Golden {
    /// The snapshot of `scenario`, if it is a built-in one as it stands.
    pub(crate) fn of(scenario: &Scenario) -> Option<Result<Self, String>> {
        let [name] = &scenario.arguments[..] else { return None };
        scenario.builtin.then(|| {
            let found = easyo_golden::SNAPSHOTS.iter().find(|(known, _)| known == name);
            // An insta snapshot is a header between two rules, and then the contents.
            let body = found.and_then(|(_, snapshot)| snapshot.splitn(3, "---").nth(2));
            Self::parse(body.unwrap_or_default())
                .map_err(|cause| format!("golden/snapshots/{name}.snap cannot be read: {cause}"))
        })
    }

    fn parse(json: &str) -> Result<Self, String> {
        let golden: Self = serde_json::from_str(json).map_err(|error| error.to_string())?;
        if golden.format != FORMAT {
            return Err(format!("its format is `{}`, not `{FORMAT}`", golden.format));
        }
        Ok(golden)
    }
}

impl Figures {
    /// A sentence for each measured figure that is not as expected. Each may be off by its own
    /// tolerance, or by the relative `allowance` if that is more.
    pub(crate) fn differences(&self, measured: &[(&str, f64)], allowance: f64) -> Vec<String> {
        let difference = |&(name, found): &(&str, f64)| {
            let Some(&Expected { value, tolerance }) = self.0.get(name) else {
                return Some(format!("the golden has no {name}"));
            };
            let tolerance = tolerance.max(allowance * value.abs());
            let agrees = (found - value).abs() <= tolerance;
            (!agrees).then(|| {
                format!("{name} is {found:?}, but the golden has {value:?} ± {tolerance:.1e}")
            })
        };
        measured.iter().filter_map(difference).collect()
    }
}

/// The figures of a run that a snapshot holds.
pub(crate) fn averages(summary: &Summary) -> [(&'static str, f64); 6] {
    [
        ("objective", summary.objective),
        ("utility", summary.utility),
        ("cost", summary.cost),
        ("delivered", summary.delivered),
        ("backlog", summary.backlog),
        ("battery", summary.battery),
    ]
}
