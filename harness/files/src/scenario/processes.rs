//! Fading, harvest and prices.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use easyo_model::{ModelError, Process, Table};

use super::cache::Cache;
use super::format::{ProcessSpec, ScenarioSpec, Varying};
use super::role::Role;
use super::trace_format::TraceSpec;
use super::traces::{Timing, Traces};
use crate::input::document::{Fault, NumberOr, Origin, Tree, Word};
use crate::input::time::{Start, parse_duration};

/// Builds the processes of one scenario, and records the files that it names.
pub(super) struct Processes<'a> {
    tree: &'a Tree,
    /// The folder that files are relative to.
    folder: &'a Path,
    traces: Traces<'a>,
    timing: Timing,
    files: Vec<PathBuf>,
    pub(super) warnings: Vec<String>,
}

impl<'a> Processes<'a> {
    /// For the scenario `spec`, which was read from `tree`. Its files are relative to `folder`.
    pub(super) fn new(
        spec: &ScenarioSpec,
        tree: &'a Tree,
        folder: &'a Path,
        cache: &'a Cache,
    ) -> Result<Self, Fault> {
        let slot_length = spec.slot_length.as_ref().map(|length| parse_duration(&length.0));
        let slot_length =
            slot_length.transpose().map_err(|cause| tree.fault("slot_length", cause))?;
        let (traces, timing) =
            (Traces::new(cache, spec.slots), Timing { slot_length, start: None });
        let mut new =
            Self { tree, folder, traces, timing, files: Vec::new(), warnings: Vec::new() };
        new.timing = new.timing_with("start", spec.start.as_ref())?;
        if slot_length.is_none() {
            new.check_size(spec)?;
        }
        Ok(new)
    }

    /// The scenario's timing, with the `start` at the dotted path `key` if there is one.
    fn timing_with(&self, key: &str, start: Option<&Word>) -> Result<Timing, Fault> {
        let Some(Word(start)) = start else { return Ok(self.timing.clone()) };
        let start = match self.timing.slot_length {
            Some(_) => Start::parse(start),
            None => Err("needs the scenario's `slot_length`, as in `slot_length: 1h`".to_owned()),
        };
        Ok(Timing {
            start: Some(start.map_err(|cause| self.tree.fault(key, cause))?),
            ..self.timing
        })
    }

    /// Refuses at once traces that are too long together, without reading them as tables.
    fn check_size(&self, spec: &ScenarioSpec) -> Result<(), Fault> {
        let usual = &spec.defaults.node;
        let of_nodes = spec.nodes.iter().map(|node| [&node.harvest, &node.price]);
        let processes = [[&spec.radio.fading, &None], [&usual.harvest, &usual.price]].into_iter();
        let mut seen = HashSet::new();
        let traces = processes.chain(of_nodes).flatten().filter_map(|process| match process {
            Some(NumberOr::Other(Varying::Trace(trace))) => Some(&**trace),
            _ => None,
        });
        let is_new =
            |trace: &&TraceSpec| trace.takes_every_row() && seen.insert(format!("{trace:?}"));
        let files: Vec<PathBuf> =
            traces.filter(is_new).map(|trace| self.folder.join(&trace.file)).collect();
        self.traces
            .check_size(&files)
            .map_err(|error| Fault { cause: error.to_string(), ..Fault::default() })
    }

    /// The files and the warnings, each once.
    pub(super) fn finish(mut self) -> (Vec<PathBuf>, Vec<String>) {
        let (mut files, mut warnings) = (HashSet::new(), HashSet::new());
        self.files.retain(|file| files.insert(file.clone()));
        self.warnings.retain(|warning| warnings.insert(warning.clone()));
        (self.files, self.warnings)
    }

    /// The path of `file`, which stands in the scenario at the dotted path `key`, and which is
    /// recorded as an input. A name that was typed on the command line may also be relative to the
    /// working folder.
    pub(super) fn file(&mut self, key: &str, file: &str) -> PathBuf {
        let typed = matches!(self.tree.nearest(key).origin, Origin::Edit(_));
        let beside = self.folder.join(file);
        let others = [Some(self.folder.join(file.replace('\\', "/"))), typed.then(|| file.into())];
        let mut others = others.into_iter().flatten().filter(|other| *other != beside);
        let path = others.find(|other| !beside.exists() && other.exists()).unwrap_or(beside);
        self.files.push(path.clone());
        path
    }

    /// Replaces `process` if the part of the file at `holder` gives a `spec`.
    pub(super) fn take(
        &mut self,
        process: &mut Process,
        spec: &Option<ProcessSpec>,
        holder: &str,
        role: Role,
    ) -> Result<(), Fault> {
        let path = |kind: &str| format!("{holder}.{}.{kind}", role.key());
        *process = match spec {
            None => return Ok(()),
            Some(NumberOr::Number(value)) => Process::Constant(*value),
            Some(NumberOr::Other(varying)) => match varying {
                &Varying::Uniform([low, high]) => Process::Uniform { low, high },
                &Varying::Rayleigh { mean, max } => Process::Rayleigh { mean, max },
                Varying::Trace(spec) => {
                    let file = self.file(&path("trace.file"), &spec.file);
                    let timing = self.timing_with(&path("trace.start"), spec.start.as_ref())?;
                    let (trace, warnings) = (self.traces.load(&file, spec, role, &timing))
                        .map_err(|error| self.tree.fault(&path("trace"), error.to_string()))?;
                    self.warnings.extend(warnings);
                    Process::Trace(trace)
                }
                Varying::Table { values, weights } => {
                    let alike = vec![1.0; values.len()];
                    let table = Table::new(values, weights.as_ref().unwrap_or(&alike));
                    Process::Table(table.map_err(|error| self.refused(&path("table"), error))?)
                }
            },
        };
        Ok(())
    }

    fn refused(&self, path: &str, error: ModelError) -> Fault {
        self.tree.fault(&format!("{path}.{}", error.key), error.cause)
    }
}
