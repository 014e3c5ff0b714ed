//! Processes that follow a column of a file.

use std::collections::HashSet;
use std::path::Path;

use easyo_model::Trace;

use super::cache::Cache;
use super::role::Role;
use super::trace_format::TraceSpec;
use crate::error::Result;
use crate::input::series::{Selection, Series};
use crate::input::table::{Purpose, Table};
use crate::input::{counted, in_file};

/// This many values take 400 MB.
const MAX_VALUES: usize = 50_000_000;

/// Loads the traces of one scenario. Nodes that name the same trace share its values.
pub(super) struct Traces<'a> {
    cache: &'a Cache,
    slots: u64,
    /// The cache keys of the traces that `values` counts.
    counted: HashSet<String>,
    values: usize,
}

impl<'a> Traces<'a> {
    pub(super) fn new(cache: &'a Cache, slots: u64) -> Self {
        Self { cache, slots, counted: HashSet::new(), values: 0 }
    }

    /// The trace that `spec` describes in the file at `path`, and its warnings if it is new.
    pub(super) fn load(
        &mut self,
        path: &Path,
        spec: &TraceSpec,
        role: Role,
    ) -> Result<(Trace, Vec<String>)> {
        let (cache, key) = (self.cache, format!("{path:?} {role:?} {spec:?}"));
        let loaded = cache.get(key.clone(), || {
            let table = cache.get(format!("{path:?} {:?}", spec.decimal), || {
                let table = Table::read(path, Purpose::Series, spec.decimal)?;
                let bytes = table.bytes();
                Ok((table, bytes))
            })?;
            let series = Series::read(&table, &selection(spec))?;
            let about = format!("{}, {}", table.file, table.label(series.column));
            let bytes = size_of_val(&series.values[..]);
            Ok(((convert(series, spec, role, &about)?, about), bytes))
        })?;
        let ((trace, warnings), about) = &*loaded;
        if !self.counted.insert(key) {
            return Ok((trace.clone(), Vec::new()));
        }
        self.values += trace.values().len();
        if self.values > MAX_VALUES {
            let cause = format!("the traces are over the limit of {MAX_VALUES} values in all");
            return Err(in_file(about, cause));
        }
        let (period, slots) = (trace.period(), self.slots);
        let repeats = (period < slots).then(|| {
            format!("{about}: the trace lasts {period} slots and the run {slots}, so it repeats")
        });
        Ok((trace.clone(), warnings.iter().cloned().chain(repeats).collect()))
    }
}

fn convert(
    series: Series,
    spec: &TraceSpec,
    role: Role,
    about: &str,
) -> Result<(Trace, Vec<String>)> {
    let Series { mut values, missing, mut warnings, .. } = series;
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
            let count = counted(negative, "negative value");
            warnings.push(format!("{about}: {count} of harvest clamped to zero"));
        }
        (Role::Fading, negative @ 1..) => {
            let count = counted(negative, "negative value");
            let cause = format!("{count}; fading is a factor on power, not a level in dB");
            return Err(in_file(about, cause));
        }
        _ => {}
    }
    let trace = Trace::new(values, spec.slots_per_row).map_err(|error| in_file(about, error))?;
    Ok((trace, warnings))
}

fn selection(spec: &TraceSpec) -> Selection {
    Selection {
        column: spec.column.as_ref().map(|column| column.0.clone()),
        filters: spec.filters.0.clone(),
        missing: spec.missing.clone(),
    }
}
