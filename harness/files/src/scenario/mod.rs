//! Scenarios: a system, a horizon and a seed.

mod build;
mod cache;
mod fingerprint;
mod format;
pub mod gains;
mod gains_format;
mod gains_key;
mod ids;
#[cfg(test)]
mod network_tests;
mod overrides;
mod processes;
mod role;
mod schema;
mod settings;
mod trace_format;
mod traces;
mod unused;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use easyo_golden::SCENARIOS;
use easyo_model::{Rules, System};
use serde::Deserialize;

pub use cache::Cache;
pub use overrides::Override;
pub use schema::schema;

use crate::error::{Error, Result, suggestion};
use crate::input::document::{Document, Fault, Origin, Tree, Value};
use crate::input::text::{MEGABYTE, Text};
use crate::input::{counted, in_file, same_name};
use format::{KIND, ScenarioSpec};
use processes::Processes;

/// A network of 100,000 nodes takes a third of this.
pub(crate) const MAX_BYTES: usize = 64 * MEGABYTE;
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
    source: Arc<Source>,
}

/// What a scenario was read from, so that it can be read again with more changes.
#[derive(Debug)]
struct Source {
    text: Arc<ScenarioText>,
    overrides: Vec<Override>,
    /// The scenario's own file, if it has one, and the files that it names.
    files: Vec<PathBuf>,
    /// The values as read. The public fields differ from them if a caller has assigned others.
    slots: u64,
    seed: u64,
}

/// The text of a scenario, and where it came from.
#[derive(Debug)]
struct ScenarioText {
    /// The path of its file, or its built-in name.
    name: String,
    yaml: String,
    builtin: bool,
    is_file: bool,
    /// A warning about the file's encoding.
    caveat: Option<String>,
}

impl Scenario {
    /// Loads the built-in scenario called `spec`, or else the YAML or JSON file at that path.
    ///
    /// ```
    /// use easyo_files::Scenario;
    ///
    /// let paper = Scenario::load("paper")?;
    /// assert_eq!(paper.system.network().nodes().len(), 20);
    /// assert!(Scenario::load("no-such-file.yaml").is_err());
    /// # Ok::<(), easyo_files::Error>(())
    /// ```
    pub fn load(spec: &str) -> Result<Self> {
        Self::load_with(spec, &[])
    }

    /// Reads a scenario from YAML or JSON text. Trace files are found from the current folder.
    ///
    /// ```
    /// let scenario = easyo_files::Scenario::parse(
    ///     "
    ///     slots: 500
    ///     nodes: [{id: a, at: [0, 0]}, {id: b, at: [300, 0]}]
    ///     links: [{from: a, to: b}]
    ///     flows: [{source: a, sink: b}]
    ///     ",
    /// )?;
    /// assert_eq!(scenario.slots, 500);
    /// # Ok::<(), easyo_files::Error>(())
    /// ```
    pub fn parse(yaml: &str) -> Result<Self> {
        Self::from_text("scenario", yaml, &[])
    }

    /// The same scenario with the key at a dotted path set to a YAML value, as by `--set`.
    ///
    /// The scenario is built again from its text, so trace files are read again. A `name`, `slots`
    /// or `seed` that you have assigned is kept, unless it is the key that you set. A `system`
    /// that you have assigned is not.
    ///
    /// ```
    /// let mut paper = easyo_files::Scenario::load("paper")?;
    /// paper.slots = 1000;
    /// let solar = paper.set("control.v", 50)?.set("nodes.*.supply", "harvest")?;
    /// assert_eq!((solar.system.control().v, solar.slots), (50.0, 1000));
    /// assert!(paper.set("control.v", -1).is_err());
    /// # Ok::<(), easyo_files::Error>(())
    /// ```
    pub fn set(&self, key: &str, value: impl Display) -> Result<Self> {
        let Source { text, overrides, slots, seed, .. } = &*self.source;
        let mut overrides = overrides.clone();
        for (key, now, read) in [("slots", self.slots, *slots), ("seed", self.seed, *seed)] {
            if now != read {
                overrides.push(Override::parse(&format!("{key}={now}"))?);
            }
        }
        overrides.push(Override::parse(&format!("{key}={value}"))?);
        let mut changed = Self::build(text, text.parse()?, &overrides, &Cache::default())?;
        if !same_name(key, "name") {
            changed.name.clone_from(&self.name);
        }
        Ok(changed)
    }

    /// As [`load`](Self::load), with changes.
    #[doc(hidden)]
    pub fn load_with(spec: &str, overrides: &[Override]) -> Result<Self> {
        let text = Arc::new(ScenarioText::read(spec)?);
        Self::build(&text, text.parse()?, overrides, &Cache::default())
    }

    /// As [`load_with`](Self::load_with), but reads and parses only what `cache` lacks.
    #[doc(hidden)]
    pub fn load_cached(spec: &str, overrides: &[Override], cache: &Cache) -> Result<Self> {
        let parsed = cache.get(spec.to_owned(), || {
            let text = Arc::new(ScenarioText::read(spec)?);
            let (tree, bytes) = (text.parse()?, 8 * text.yaml.len());
            Ok(((text, tree), bytes))
        })?;
        Self::build(&parsed.0, parsed.1.clone(), overrides, cache)
    }

    /// Reads `yaml` as if it stood in the file `name`.
    #[doc(hidden)]
    pub fn from_text(name: &str, yaml: &str, overrides: &[Override]) -> Result<Self> {
        let text = Arc::new(ScenarioText::new(name, yaml.to_owned()));
        Self::build(&text, text.parse()?, overrides, &Cache::default())
    }

    /// Every file that was read to load it: its own, its traces and its tables of gains.
    #[doc(hidden)]
    pub fn files(&self) -> &[PathBuf] {
        &self.source.files
    }

    /// Applies `overrides` to `tree`, which is `text` parsed, and builds the scenario.
    fn build(
        text: &Arc<ScenarioText>,
        mut tree: Tree,
        overrides: &[Override],
        cache: &Cache,
    ) -> Result<Self> {
        for (index, edit) in (0..).zip(overrides) {
            edit.apply(&mut tree, Origin::Edit(index))?;
        }
        let scenario = Self::from_tree(text, &tree, overrides, cache);
        drop(tree);
        scenario.map_err(|fault| match fault.origin {
            Some(Origin::Edit(index)) => overrides[index as usize].error(fault),
            _ => Document::yaml(&text.name, &text.yaml).error(&fault),
        })
    }

    fn from_tree(
        text: &Arc<ScenarioText>,
        tree: &Tree,
        overrides: &[Override],
        cache: &Cache,
    ) -> Result<Self, Fault> {
        tree.check_format(KIND, 1)?;
        let mut spec = ScenarioSpec::deserialize(tree)?;
        let ScenarioSpec { slots, seed, .. } = spec;
        if !(1..=MAX_SLOTS).contains(&slots) {
            let cause = format!("must be from 1 to {MAX_SLOTS}, but is {slots}");
            return Err(tree.fault("slots", cause));
        }
        let path = Path::new(&text.name);
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut processes = Processes::new(&spec, tree, folder, cache)?;
        let (name, heights) = (spec.name.take(), stray_heights(&spec));
        let system = build::system(spec, tree, &mut processes, cache)?;
        let (named_files, mut warnings) = processes.finish();
        warnings.extend(distant_sinks(&system));
        warnings.extend(heights);
        warnings.extend(unused::warnings(overrides, tree, system.network()));
        warnings.extend(text.caveat.clone());

        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let flags = overrides.iter().flat_map(|edit| ["--set".to_owned(), edit.to_string()]);
        let files = text.is_file.then(|| path.to_owned()).into_iter().chain(named_files).collect();
        let source =
            Source { text: text.clone(), overrides: overrides.to_vec(), files, slots, seed };
        Ok(Self {
            name: name.map_or_else(stem, |name| name.0),
            arguments: [text.name.clone()].into_iter().chain(flags).collect(),
            builtin: text.builtin,
            slots,
            seed,
            system,
            warnings,
            source: Arc::new(source),
        })
    }
}

impl ScenarioText {
    fn new(name: &str, yaml: String) -> Self {
        Self { name: name.to_owned(), yaml, builtin: false, is_file: false, caveat: None }
    }

    /// The built-in scenario called `spec`, or else the file at that path.
    fn read(spec: &str) -> Result<Self> {
        if let Some((name, yaml)) = SCENARIOS.iter().find(|(name, _)| *name == spec) {
            return Ok(Self { builtin: true, ..Self::new(name, (*yaml).to_owned()) });
        }
        let path = Path::new(spec);
        let Text { content, encoding } = Text::read(path, MAX_BYTES).map_err(|error| {
            let bare = !path.exists() && !spec.contains(['.', '/', '\\']);
            if bare { no_such_builtin(spec, error) } else { error }
        })?;
        Ok(Self { is_file: true, caveat: encoding.caveat(spec), ..Self::new(spec, content) })
    }

    fn parse(&self) -> Result<Tree> {
        let name = &self.name;
        let mut tree = Document::yaml(name, &self.yaml).parse()?;
        match &mut tree.value {
            // Keys that start with `x-` are the user's own: a place for anchors and notes.
            Value::Map(entries) => entries.retain(|(key, _)| !key.starts_with("x-")),
            Value::Null => return Err(in_file(name, "the file is empty, but for comments")),
            _ => return Err(in_file(name, "this is not a scenario; `easyo new` makes one")),
        }
        for (list, key) in [("nodes", "id"), ("links", "from"), ("flows", "source")] {
            tree.for_each_at(list, &mut |entries| entries.wrap_in_list(key));
        }
        Ok(tree)
    }
}

fn no_such_builtin(spec: &str, error: Error) -> Error {
    let names: Vec<&str> = SCENARIOS.iter().map(|(name, _)| *name).collect();
    match suggestion(spec, names.iter().copied()) {
        hint if hint.is_empty() => {
            Error::new(format!("{error}\nThe built-in scenarios are {}.", names.join(", ")))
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
    let has = |count| {
        spec.nodes.iter().position(|node| node.at.as_ref().is_some_and(|at| at.len() == count))
    };
    let (flat, raised) = (has(2)?, has(3)?);
    Some(format!(
        "nodes.{raised} has three coordinates and nodes.{flat} has two, so its third is 0; \
         check for a decimal comma"
    ))
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod yaml_tests;
