//! Processes that follow a column of a file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use easyo_model::Trace;

use super::role::Role;
use super::trace_format::TraceSpec;
use crate::error::Result;
use crate::input::number::Decimal;
use crate::input::series::{Selection, Series};
use crate::input::table::{Purpose, Table};
use crate::input::{counted, in_file};

/// This many values take 400 MB.
const MAX_VALUES: usize = 50_000_000;

/// Loads the traces of one scenario. Nodes that name the same trace share its values.
pub(super) struct Traces<'a> {
    /// The folder that files are relative to.
    folder: &'a Path,
    slots: u64,
    /// The last table, since nodes often take their columns from one file.
    table: Option<(PathBuf, Option<Decimal>, Table)>,
    /// By the role and the whole description.
    loaded: HashMap<String, Trace>,
    values: usize,
    pub(super) warnings: Vec<String>,
}

impl<'a> Traces<'a> {
    pub(super) fn new(folder: &'a Path, slots: u64) -> Self {
        Self { folder, slots, table: None, loaded: HashMap::new(), values: 0, warnings: Vec::new() }
    }

    /// The trace that `spec` describes. One that was `typed` on the command line may also name
    /// its file from the working folder.
    pub(super) fn load(&mut self, spec: &TraceSpec, role: Role, typed: bool) -> Result<Trace> {
        let key = format!("{role:?} {typed} {spec:?}");
        if let Some(trace) = self.loaded.get(&key) {
            return Ok(trace.clone());
        }
        let path = self.find(&spec.file, typed);
        let table = match self.table.take() {
            Some((last, decimal, table)) if last == path && decimal == spec.decimal => table,
            _ => Table::read(&path, Purpose::Series, spec.decimal)?,
        };
        let series = Series::read(&table, &selection(spec))?;
        let about = format!("{}, {}", table.file, table.label(series.column));
        self.table = Some((path, spec.decimal, table));
        let trace = self.convert(series, spec, role, &about)?;
        self.loaded.insert(key, trace.clone());
        Ok(trace)
    }

    fn find(&self, file: &str, typed: bool) -> PathBuf {
        let beside = self.folder.join(file);
        let others = [Some(self.folder.join(file.replace('\\', "/"))), typed.then(|| file.into())];
        others
            .into_iter()
            .flatten()
            .find(|other| !beside.exists() && other.exists())
            .unwrap_or(beside)
    }

    fn convert(
        &mut self,
        series: Series,
        spec: &TraceSpec,
        role: Role,
        about: &str,
    ) -> Result<Trace> {
        let Series { mut values, missing, mut warnings, .. } = series;
        self.values += values.len();
        if self.values > MAX_VALUES {
            return Err(in_file(
                about,
                format!("the traces are over the limit of {MAX_VALUES} values in all"),
            ));
        }
        values.iter_mut().for_each(|value| *value = spec.scale * *value + spec.offset);
        if let Some(line) = missing.first() {
            let count = counted(missing.len(), "missing value");
            warnings.push(format!(
                "{about}: {count} skipped (the first on line {line}), so later rows come earlier"
            ));
        }
        match (role, values.iter().filter(|&&value| value < 0.0).count()) {
            (Role::Harvest, negative @ 1..) => {
                values.iter_mut().for_each(|value| *value = value.max(0.0));
                warnings.push(format!(
                    "{about}: {} of harvest clamped to zero",
                    counted(negative, "negative value")
                ));
            }
            (Role::Fading, negative @ 1..) => {
                let count = counted(negative, "negative value");
                return Err(in_file(
                    about,
                    format!("{count}; fading is a factor on power, not a level in dB"),
                ));
            }
            _ => {}
        }
        let trace =
            Trace::new(values, spec.slots_per_row).map_err(|error| in_file(about, error))?;
        if trace.period() < self.slots {
            let (period, slots) = (trace.period(), self.slots);
            warnings.push(format!(
                "{about}: the trace lasts {period} slots and the run {slots}, so it repeats"
            ));
        }
        warnings.retain(|warning| !self.warnings.contains(warning));
        self.warnings.append(&mut warnings);
        Ok(trace)
    }
}

fn selection(spec: &TraceSpec) -> Selection {
    Selection {
        column: spec.column.as_ref().map(|column| column.0.clone()),
        filters: spec.filters.0.clone(),
        missing: spec.missing.clone(),
    }
}
