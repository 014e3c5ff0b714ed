//! A whole sweep, as the command line and Python ask for it.

use std::path::PathBuf;

use easyo_check::Progress;
use serde_json::{Value, json};

use super::batch::{Batch, Schedule, Shard};
use super::grid::Grid;
use crate::error::Result;
use crate::scenario::Override;
use crate::{Backend, NamedPolicy, Registry};

/// What to run, and where to keep it.
#[derive(Debug, Default)]
pub struct Sweep {
    /// A file, or a built-in name.
    pub scenario: String,
    /// The changes that all runs share.
    pub fixed: Vec<Override>,
    /// For each varied key, its values. No list is empty.
    pub varied: Vec<Vec<Override>>,
    /// With none, each combination gets the default backend for its capacity.
    pub backends: Vec<Backend>,
    /// With none it is EASYO, and the results have no column for the policy.
    pub policies: Vec<NamedPolicy>,
    /// How many seeds each combination gets.
    pub seeds: usize,
    /// The slots that are left out of all means.
    pub warm_up: u64,
    /// Whether to measure delay.
    pub delay: bool,
    /// Whether to compute each combination's ceiling.
    pub ceiling: bool,
    /// Whether to certify the backend's answer in every slot.
    pub certify: bool,
    /// Whether to ignore what is stored.
    pub fresh: bool,
    /// The share of the runs to make. A shard writes no report.
    pub shard: Option<Shard>,
    /// The folder for the stored runs and the report. Without it nothing is read or written.
    pub out: Option<PathBuf>,
    /// The file with easyo's code, where another program has loaded that as a library.
    pub library: Option<PathBuf>,
}

/// Whoever waits for a sweep.
#[derive(Clone, Copy)]
pub struct Listener<'a> {
    /// Shows how far it has come, and can cancel it.
    pub progress: &'a Progress,
    /// Is told what the user should hear before the runs begin.
    pub warn: &'a (dyn Fn(&str) + Sync),
}

impl Sweep {
    /// Makes the runs that are not stored, and writes the report. A run that fails is a result.
    pub fn run(&self, registry: &Registry, listener: Listener) -> Result<Batch> {
        if let Some(library) = &self.library {
            super::LIBRARY.get_or_init(|| library.clone());
        }
        let grid = Grid::new(self, registry, listener)?;
        let points = grid.points.iter().map(|point| (&point.values[..], point.backend.name()));
        let files = super::plots::file_names(points, self.delay);
        let folder =
            self.out.as_ref().map(|out| grid.guard().writes_folder(out, files)).transpose()?;
        let Self { seeds, shard, fresh, certify, .. } = *self;
        let schedule = Schedule { out: self.out.as_deref(), seeds, shard, fresh, certify };
        let batch = Batch::run(&grid, &schedule, listener)?;
        if let Some(folder) = folder.filter(|_| shard.is_none()) {
            batch.results.write(&folder)?;
        }
        Ok(batch)
    }
}

impl Batch {
    /// All its figures and sentences, for Python.
    pub fn json(&self) -> Value {
        let results = &self.results;
        json!({
            "totals": self.totals,
            "points": results.json(),
            "runs": results.runs_json(),
            "table": results.table().to_string(),
            "conclusion": results.conclusion(),
            "warnings": results.warnings,
            "failures": results.failures,
        })
    }

    /// The report, as one page.
    pub fn html(&self) -> Result<String> {
        Ok(self.results.page()?.html())
    }
}
