//! The stored form of a snapshot, and how figures are compared with it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::run::Summary;

/// Version 2 adds `scenario` and `shannon_horizons`. A snapshot with neither is written as 1.
pub(super) const FORMATS: [&str; 2] = ["easyo-golden/1", "easyo-golden/2"];

/// The closed loop's averages, for each number of slots that `verify` runs.
pub(crate) type Horizons = BTreeMap<u64, Figures>;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Golden {
    pub(super) format: String,
    /// What a user's scenario said when it was blessed.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) scenario: BTreeMap<String, String>,
    pub(crate) probes: Figures,
    /// With the optimum of the high-SINR problem in every slot.
    pub(crate) horizons: Horizons,
    /// Under Shannon capacity, with a local optimum of the true problem in every slot.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) shannon_horizons: Horizons,
}

/// Named values, each with how far a measurement may be from it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Figures(pub(super) BTreeMap<String, Expected>);

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Expected {
    pub(super) value: f64,
    pub(super) tolerance: f64,
}

impl Golden {
    /// Reads a snapshot, with or without the header that insta puts between two rules.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim_start_matches('\u{feff}');
        let json = text.strip_prefix("---").and_then(|rest| rest.split_once("\n---"));
        let json = json.map_or(text, |(_, body)| body);
        let value: serde_json::Value =
            serde_json::from_str(json).map_err(|error| error.to_string())?;
        let format = value["format"].as_str().unwrap_or_default();
        if !FORMATS.contains(&format) {
            return Err(format!(
                "its format is `{format}`, and easyo reads up to `{}`",
                FORMATS[1]
            ));
        }
        serde_json::from_str(json).map_err(|error| error.to_string())
    }

    /// A sentence for each of the first few `settings` that differ from those that were blessed.
    pub(super) fn changes(&self, settings: &BTreeMap<String, String>) -> Vec<String> {
        const SHOWN: usize = 8;
        let added = settings.keys().filter(|key| !self.scenario.contains_key(*key));
        let mut changes = self.scenario.keys().chain(added).filter_map(|key| {
            let [old, new] = [&self.scenario, settings]
                .map(|settings| settings.get(key).map_or("not set", String::as_str));
            (old != new).then(|| format!("{key} was {old}, and is now {new}"))
        });
        let mut shown: Vec<_> = changes.by_ref().take(SHOWN).collect();
        let more = changes.count();
        shown.extend((more > 0).then(|| format!("and {more} more")));
        shown
    }
}

impl Figures {
    /// A sentence for each measured figure that is not as expected. Each may be off by its own
    /// tolerance, or by the relative `allowance` if that is more.
    pub(crate) fn differences(&self, measured: &[(&str, f64)], allowance: f64) -> Vec<String> {
        let difference = |&(name, found): &(&str, f64)| {
            let Some(&Expected { value, tolerance }) = self.0.get(name) else {
                return Some(format!("the snapshot has no {name}"));
            };
            let tolerance = tolerance.max(allowance * value.abs());
            let agrees = (found - value).abs() <= tolerance;
            (!agrees).then(|| {
                format!("{name} is {found:?}, but the snapshot has {value:?} ± {tolerance:.1e}")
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
