//! Fading, harvest and prices.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use easyo_model::{ModelError, Process, Table};

use super::cache::Cache;
use super::format::{ProcessSpec, Varying};
use super::role::Role;
use super::traces::Traces;
use crate::input::document::{Fault, NumberOr, Origin, Tree};

/// Builds the processes of one scenario, and records the files that it names.
pub(super) struct Processes<'a> {
    tree: &'a Tree,
    /// The folder that files are relative to.
    folder: &'a Path,
    traces: Traces<'a>,
    files: Vec<PathBuf>,
    pub(super) warnings: Vec<String>,
}

impl<'a> Processes<'a> {
    /// Trace files are relative to `folder`, and are to last `slots` slots.
    pub(super) fn new(tree: &'a Tree, folder: &'a Path, slots: u64, cache: &'a Cache) -> Self {
        let traces = Traces::new(cache, slots);
        Self { tree, folder, traces, files: Vec::new(), warnings: Vec::new() }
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
                    let (trace, warnings) = (self.traces.load(&file, spec, role))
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
