//! The flags with which any command changes a scenario.

use crate::error::Result;
use crate::output;
use crate::scenario::{Override, Scenario};

// The values stay text, so that they are read and refused just as in a file.
#[derive(clap::Args, Debug, Clone, Default)]
pub(super) struct ScenarioFlags {
    /// The trade-off V: a better objective against longer queues
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    v: Option<String>,
    /// How many slots to run
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    slots: Option<String>,
    /// The seed of fading, harvest and prices
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    seed: Option<String>,
    /// The version of the algorithm: literal, guarded or lean
    #[arg(long, value_name = "R")]
    rules: Option<String>,
    /// Set any key; `*` is every entry of a list, as in 'nodes.*.supply=harvest'
    #[arg(long, value_name = "KEY.PATH=YAML")]
    set: Vec<String>,
}

impl ScenarioFlags {
    /// Each `--set` in order, and then the flags for single keys.
    pub(super) fn overrides(&self) -> Result<Vec<Override>> {
        let shorthands = [
            ("--v", "control.v", &self.v),
            ("--slots", "slots", &self.slots),
            ("--seed", "seed", &self.seed),
            ("--rules", "control.rules", &self.rules),
        ];
        let shorthands = shorthands
            .into_iter()
            .filter_map(|(flag, key, text)| Some(Override::shorthand(flag, key, text.as_ref()?)));
        let set = self.set.iter().map(|argument| Override::parse(argument));
        Ok(set.chain(shorthands).collect::<Result<_, _>>()?)
    }

    /// Whether `--slots` was given.
    pub(super) fn sets_slots(&self) -> bool {
        self.slots.is_some()
    }

    /// Loads the scenario with these changes, and prints its warnings.
    pub(super) fn load(&self, spec: &str) -> Result<Scenario> {
        self.load_with(spec, None)
    }

    /// As [`load`](Self::load), with one more change after those of the flags.
    pub(super) fn load_with(&self, spec: &str, last: Option<Override>) -> Result<Scenario> {
        let changes: Vec<_> = self.overrides()?.into_iter().chain(last).collect();
        let scenario = Scenario::load_with(spec, &changes)?;
        scenario.warnings.iter().for_each(output::warn);
        Ok(scenario)
    }
}
