//! Fading, harvest and prices.

use std::path::Path;

use easyo_model::{ModelError, Process, Table};

use super::format::{ProcessSpec, Varying};
use super::role::Role;
use super::traces::Traces;
use crate::input::document::{Fault, NumberOr, Origin, Tree};

/// Builds the processes of one scenario.
pub(super) struct Processes<'a> {
    tree: &'a Tree,
    traces: Traces<'a>,
}

impl<'a> Processes<'a> {
    /// Trace files are relative to `folder`, and are to last `slots` slots.
    pub(super) fn new(tree: &'a Tree, folder: &'a Path, slots: u64) -> Self {
        Self { tree, traces: Traces::new(folder, slots) }
    }

    pub(super) fn into_warnings(self) -> Vec<String> {
        self.traces.warnings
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
                    let typed =
                        matches!(self.tree.nearest(&path("trace.file")).origin, Origin::Edit(_));
                    let trace = self.traces.load(spec, role, typed);
                    Process::Trace(
                        trace
                            .map_err(|error| self.tree.fault(&path("trace"), error.to_string()))?,
                    )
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
