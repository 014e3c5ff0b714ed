//! Scenarios: a system, a horizon and a seed.

mod build;
mod fingerprint;
mod format;
mod overrides;
mod processes;
mod role;
mod schema;
mod trace_format;
mod traces;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use easyo_golden::SCENARIOS;
use easyo_model::{Rules, System};
use serde::Deserialize;

pub use overrides::Override;
pub use schema::schema;

use crate::error::{Error, Result, suggestion};
use crate::input::document::{Document, Fault, Origin, Tree, Value};
use crate::input::text::{MEGABYTE, Text};
use crate::input::{counted, in_file};
use format::{KIND, ScenarioSpec};
use processes::Processes;

/// A network of 100,000 nodes takes a third of this.
const MAX_BYTES: usize = 64 * MEGABYTE;
const MAX_SLOTS: u64 = 1_000_000_000_000;

/// Everything that determines a run, but for the backend.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Scenario {
    /// The name in reports.
    pub name: String,
    /// The arguments that load this scenario again, unquoted: its file or built-in name, then
    /// any `--set KEY=VALUE` pairs.
    #[doc(hidden)]
    pub arguments: Vec<String>,
    /// Whether it was loaded by a built-in name, and not from a file.
    #[doc(hidden)]
    pub builtin: bool,
    /// How many slots a run takes.
    pub slots: u64,
    /// The seed of fading, harvest and prices.
    pub seed: u64,
    /// The network and its controller's parameters.
    pub system: System,
    /// What the user should hear before a run of `slots` slots.
    pub warnings: Vec<String>,
    /// The text and the changes that it was read from, so that it can be read again with more.
    source: Arc<(String, Vec<Override>)>,
}

impl Scenario {
    /// Loads the built-in scenario called `spec`, or else the file at that path.
    pub fn load(spec: &str) -> Result<Self> {
        Self::load_with(spec, &[])
    }

    /// Reads a scenario from YAML or JSON text. Trace files are found from the current folder.
    pub fn parse(yaml: &str) -> Result<Self> {
        Self::from_text("scenario", yaml, &[])
    }

    /// The same scenario with the key at a dotted path set to a YAML value, as by `--set`.
    pub fn set(&self, key: &str, value: impl Display) -> Result<Self> {
        let (yaml, earlier) = &*self.source;
        let overrides = [earlier, &[Override::parse(&format!("{key}={value}"))?][..]].concat();
        Ok(Self { builtin: self.builtin, ..Self::from_text(&self.arguments[0], yaml, &overrides)? })
    }

    /// As [`load`](Self::load), with changes.
    #[doc(hidden)]
    pub fn load_with(spec: &str, overrides: &[Override]) -> Result<Self> {
        if let Some((name, yaml)) = SCENARIOS.iter().find(|(name, _)| *name == spec) {
            return Ok(Self { builtin: true, ..Self::from_text(name, yaml, overrides)? });
        }
        let path = Path::new(spec);
        let text = Text::read(path, MAX_BYTES).map_err(|error| {
            let bare = !path.exists() && !spec.contains(['.', '/', '\\']);
            if bare { no_such_builtin(spec, error) } else { error }
        })?;
        let mut scenario = Self::from_text(spec, &text.content, overrides)?;
        scenario.warnings.extend(text.encoding.caveat(spec));
        Ok(scenario)
    }

    /// Reads `yaml` as if it stood in the file `name`.
    #[doc(hidden)]
    pub fn from_text(name: &str, yaml: &str, overrides: &[Override]) -> Result<Self> {
        let document = Document::yaml(name, yaml);
        let mut tree = document.parse()?;
        match &mut tree.value {
            // Keys that start with `x-` are the user's own: a place for anchors and notes.
            Value::Map(entries) => entries.retain(|(key, _)| !key.starts_with("x-")),
            Value::Null => return Err(in_file(name, "the file is empty, but for comments")),
            _ => return Err(in_file(name, "this is not a scenario; `easyo new` makes one")),
        }
        for (index, edit) in (0..).zip(overrides) {
            edit.apply(&mut tree, Origin::Edit(index))?;
        }
        let mut scenario = Self::from_tree(name, &tree).map_err(|fault| match fault.origin {
            Some(Origin::Edit(index)) => overrides[index as usize].error(fault),
            _ => document.error(&fault),
        })?;
        let flags = overrides.iter().flat_map(|edit| ["--set".to_owned(), edit.to_string()]);
        scenario.arguments.extend(flags);
        scenario.source = Arc::new((yaml.to_owned(), overrides.to_vec()));
        Ok(scenario)
    }

    fn from_tree(file: &str, tree: &Tree) -> Result<Self, Fault> {
        tree.check_format(KIND, 1)?;
        let spec = ScenarioSpec::deserialize(tree)?;
        let ScenarioSpec { slots, seed, .. } = spec;
        if !(1..=MAX_SLOTS).contains(&slots) {
            return Err(
                tree.fault("slots", format!("must be from 1 to {MAX_SLOTS}, but is {slots}"))
            );
        }
        let path = Path::new(file);
        let mut processes = Processes::new(tree, path.parent().unwrap_or(Path::new("")), slots);
        let system = build::system(&spec, tree, &mut processes)?;
        let mut warnings = processes.into_warnings();
        warnings.extend(distant_sinks(&system));
        warnings.extend(stray_heights(&spec));
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = spec.name.map_or_else(stem, |name| name.0);
        Ok(Self {
            name,
            arguments: vec![file.to_owned()],
            builtin: false,
            slots,
            seed,
            system,
            warnings,
            source: Arc::default(),
        })
    }
}

fn no_such_builtin(spec: &str, error: Error) -> Error {
    let names: Vec<&str> = SCENARIOS.iter().map(|(name, _)| *name).collect();
    match suggestion(spec, names.iter().copied()) {
        hint if hint.is_empty() => {
            Error(format!("{error}\nThe built-in scenarios are {}.", names.join(", ")))
        }
        hint => in_file(spec, format!("no such file or built-in scenario{hint}")),
    }
}

/// Each hop needs a queue drop of σ, so data travels about Qmax/σ hops. `lean` needs no such drop,
/// but a relay must have room for σ.
fn distant_sinks(system: &System) -> Option<String> {
    let (network, ratio) = (system.network(), system.bounds().queue / system.bounds().sigma);
    let (reach, limit) = match system.control().rules {
        Rules::Lean if ratio >= 1.0 => return None,
        Rules::Lean => (1.0, "no node can relay data while Qmax is under σ".to_owned()),
        _ => (ratio, format!("data reaches only about Qmax/σ = {ratio:.1} hops")),
    };
    let hops = network.flow_hops();
    let mut distant = hops.entries().filter(|(_, hops)| **hops as f64 > reach);
    let (flow, hops) = distant.next()?;
    let others = match distant.count() {
        0 => String::new(),
        count => format!(" (so too for {})", counted(count, "other flow")),
    };
    Some(format!(
        "flows.{}: the sink `{}` is {} from the source, but {limit}{others}; \
         raise control.v or choose a nearer sink",
        flow.index(),
        network.nodes()[network.flows()[flow].sink].name,
        counted(*hops, "hop"),
    ))
}

/// `at: [12,5, 40]` is a valid position, but seldom the one that was meant.
fn stray_heights(spec: &ScenarioSpec) -> Option<String> {
    let has = |count| spec.nodes.iter().position(|node| node.at.len() == count);
    let (flat, raised) = (has(2)?, has(3)?);
    Some(format!(
        "nodes.{raised} has three coordinates and nodes.{flat} has two, so its third is 0; \
         check for a decimal comma"
    ))
}

#[cfg(test)]
mod tests;
