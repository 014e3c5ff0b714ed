//! Processes that follow a series in a file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use easyo_model::Trace;

use super::cache::Cache;
use super::role::Role;
use super::trace_format::TraceSpec;
use crate::error::{Error, Result};
use crate::input::series::Series;
use crate::input::table::{self, Purpose, TableFile};
use crate::input::text::Text;
use crate::input::time::{MAX_VALUES, Start};
use crate::input::{counted, in_file};

/// How the slots of a scenario relate to real time.
#[derive(Debug, Clone, Default)]
pub(super) struct Timing {
    /// In milliseconds. Without it, rows are not placed by their time.
    pub(super) slot_length: Option<i64>,
    pub(super) start: Option<Start>,
}

/// Loads the traces of one scenario. Nodes that name the same trace share its values.
pub(super) struct Traces<'a> {
    cache: &'a Cache,
    slots: u64,
    /// The cache keys of the traces that `values` counts.
    counted: HashSet<String>,
    values: usize,
    /// A trace that starts at its first row, and the time of day of that row.
    first_start: Option<(String, i64)>,
}

struct Loaded {
    trace: Trace,
    about: String,
    warnings: Vec<String>,
    /// The time of day of slot 0 and the step of the rows, if rows are placed without a `start`.
    own_start: Option<(i64, i64)>,
}

impl<'a> Traces<'a> {
    pub(super) fn new(cache: &'a Cache, slots: u64) -> Self {
        Self { cache, slots, counted: HashSet::new(), values: 0, first_start: None }
    }

    /// Refuses traces whose rows add up to more than the limit, before any is parsed. Each of
    /// `files` is read whole by one trace.
    pub(super) fn check_size(&self, files: &[PathBuf]) -> Result<()> {
        // A row takes two bytes at least. Packed files and unreadable ones are checked as they load.
        let size = |path: &PathBuf| path.metadata().map_or(0, |found| found.len());
        if files.iter().map(size).sum::<u64>() <= 2 * MAX_VALUES as u64 {
            return Ok(());
        }
        let mut total = 0;
        for path in files {
            let count = || Ok((table::count_rows(&Text::read(path, table::MAX_BYTES)?.content), 0));
            total += self.cache.get(format!("{path:?}"), count).map_or(0, |rows| *rows);
            if total > MAX_VALUES {
                return Err(too_many(path.display(), total));
            }
        }
        Ok(())
    }

    /// The trace that `spec` describes in the file at `path`, and its warnings if it is new.
    pub(super) fn load(
        &mut self,
        path: &Path,
        spec: &TraceSpec,
        role: Role,
        timing: &Timing,
    ) -> Result<(Trace, Vec<String>)> {
        let key = format!("{path:?} {role:?} {spec:?} {timing:?}");
        let is_new = self.counted.insert(key.clone());
        let room = if is_new { MAX_VALUES - self.values } else { MAX_VALUES };
        let loaded = self.cache.get(key, || {
            let loaded = convert(&*self.series(path, spec)?, spec, role, timing, room)?;
            let bytes = size_of_val(loaded.trace.values());
            Ok((loaded, bytes))
        })?;
        let Loaded { trace, about, .. } = &*loaded;
        if !is_new {
            return Ok((trace.clone(), Vec::new()));
        }
        self.values += trace.values().len();
        if self.values > MAX_VALUES {
            return Err(too_many(about, self.values));
        }
        let (mut warnings, period, slots) = (loaded.warnings.clone(), trace.period(), self.slots);
        if period < slots {
            warnings.push(format!(
                "{about}: the trace lasts {period} slots and the run {slots}, so it repeats"
            ));
        }
        if let Some((time, step)) = loaded.own_start {
            let (other, other_time) = self.first_start.get_or_insert_with(|| (about.clone(), time));
            if (time - *other_time).abs() >= step.max(3_600_000) {
                warnings.push(format!("{about}: it starts at another time of day than {other}; give `start` to line them up"));
            }
        }
        Ok((trace.clone(), warnings))
    }

    fn series(&self, path: &Path, spec: &TraceSpec) -> Result<Arc<Series>> {
        let (options, selection) = (spec.table_options(), spec.selection());
        self.cache.get(format!("{path:?} {options:?} {selection:?}"), || {
            let file = self.cache.get(format!("{path:?} {options:?}"), || {
                let file = TableFile::read(path, Purpose::Series, options)?;
                let bytes = file.bytes();
                Ok((file, bytes))
            })?;
            let series = Series::read(&selection.cells(&file)?, &selection)?;
            let bytes = 3 * size_of_val(&series.values[..]);
            Ok((series, bytes))
        })
    }
}

fn too_many(last: impl std::fmt::Display, total: usize) -> Error {
    let cause = format!(
        "with this one, the traces have {total} values, which is over the limit of {MAX_VALUES}"
    );
    in_file(last, cause)
}

/// Scales `series`, checks it for its `role`, and puts it into slots.
fn convert(
    series: &Series,
    spec: &TraceSpec,
    role: Role,
    timing: &Timing,
    room: usize,
) -> Result<Loaded> {
    let (about, mut notes) = (&series.about, Vec::new());
    let mut values: Vec<f64> =
        series.values.iter().map(|value| spec.scale * value + spec.offset).collect();
    match (role, values.iter().filter(|&&value| value < 0.0).count()) {
        (Role::Harvest, negative @ 1..) => {
            values.iter_mut().for_each(|value| *value = value.max(0.0));
            notes.push(format!(
                "{} of harvest clamped to zero",
                counted(negative, "negative value")
            ));
        }
        (Role::Fading, negative @ 1..) => {
            let count = counted(negative, "negative value");
            let cause = format!("{count}; fading is a factor on power, not a level in dB");
            return Err(in_file(about, cause));
        }
        _ => {}
    }
    // The scenario's start does not concern a trace without times, such as one of fading.
    let start = timing.start.as_ref().filter(|_| series.timeline.is_some() || spec.start.is_some());
    let slots = timing.slot_length.map(|length| series.place(&values, length, start, room));
    let slots = slots.transpose()?.flatten();
    let mut warnings = series.warnings(slots.is_some());
    let timeline = series.timeline.as_ref().filter(|_| slots.is_some() && start.is_none());
    let own_start = timeline.and_then(|timeline| timeline.first_time_of_day().zip(timeline.step()));
    let trace = match slots {
        Some(slots) => {
            warnings.extend(slots.warnings);
            if spec.slots_per_row != 1 {
                notes.push(
                    "`slots_per_row` is not used, since the rows are placed by their time"
                        .to_owned(),
                );
            }
            Trace::new(slots.values, slots.slots_per_value)
        }
        None => {
            notes.extend(series.missing.first().map(|line| {
                let count = counted(series.missing.len(), "missing value");
                format!("{count} skipped (the first on line {line}), so later rows come earlier")
            }));
            if timing.slot_length.is_some()
                && spec.slots_per_row == 1
                && spec.selection().time.is_none()
            {
                notes.push("no column tells the time, so each row lasts one slot; give `time` or `slots_per_row`".to_owned());
            }
            Trace::new(values, spec.slots_per_row)
        }
    };
    warnings.extend(notes.iter().map(|note| format!("{about}: {note}")));
    let trace = trace.map_err(|error| in_file(about, error))?;
    Ok(Loaded { trace, about: about.clone(), warnings, own_start })
}
