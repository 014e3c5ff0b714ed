//! From the cells of a series to its values and their times.

use super::missing::usual_codes;
use super::selection::{Cells, Selection};
use super::times::{Place, Times, instants, mixed_series};
use crate::error::Result;
use crate::table::{Row, Table};
use crate::time::{Slots, Start, Timeline};
use crate::{counted, in_file};

/// At least one value, and none that is not finite.
#[derive(Debug)]
pub struct Series {
    /// The file and the series, as messages name them.
    pub about: String,
    /// In time order, if the rows have times and the user has not asked for file order.
    pub values: Vec<f64>,
    /// The line of each missing value.
    pub missing: Vec<usize>,
    /// For each row of the timeline, whether it has a value.
    has_value: Vec<bool>,
    pub timeline: Option<Timeline>,
    /// Why there is no timeline, although a column seems to tell the time.
    bad_time: Option<String>,
    /// Says so, if the rows are those of several series.
    mixed: Option<String>,
    warnings: Vec<String>,
}

impl Series {
    /// The values of `cells` with their times.
    pub fn read(cells: &Cells, selection: &Selection) -> Result<Self> {
        let Cells { table, rows, .. } = cells;
        if cells.columns.is_empty() {
            let hint = cells.warnings.last().filter(|_| cells.time_header.is_some());
            let list = hint.cloned().unwrap_or_else(|| table.list_columns());
            return Err(table.error(format!("say which `column` to read\n{list}")));
        }
        let about = format!("{}, {}", table.file, cells.label);
        let (mut numbers, notes) = numbers(table, rows, &cells.columns, selection)?;
        let mut warnings = cells.warnings.clone();
        warnings.extend(notes.iter().map(|note| format!("{about}: {note}")));

        // The 25th hour and the 31st day are empty in most rows, and are then no missing values.
        let width = cells.columns.len();
        let usual = cells.time_header.as_ref().and_then(|header| header.part.usual_count());
        let exists = |index: usize, number: &Option<f64>| {
            number.is_some() || usual.is_none_or(|usual| index % width < usual)
        };
        let kept: Vec<usize> = match usual {
            Some(_) => (0..numbers.len()).filter(|&index| exists(index, &numbers[index])).collect(),
            None => Vec::new(),
        };
        if usual.is_some() {
            numbers = kept.iter().map(|&index| numbers[index]).collect();
        }
        let place = |index: usize| -> Place {
            let index = kept.get(index).copied().unwrap_or(index);
            (index / width, cells.columns[index % width])
        };
        let line = |index: usize| rows[place(index).0].line();
        let mut missing: Vec<usize> =
            (0..numbers.len()).filter(|&i| numbers[i].is_none()).map(line).collect();

        let (mut timeline, mut bad_time, mut mixed) = (None, None, None);
        match instants(cells, selection, numbers.len(), place)? {
            Some(Ok(Times { instants, columns, source })) => {
                let is_empty = |index: u32| numbers[index as usize].is_none();
                let (found, order) =
                    Timeline::new(source, instants, line, is_empty, selection.order);
                numbers = order.iter().map(|&index| numbers[index as usize]).collect();
                if found.is_repetitive() && width == 1 {
                    mixed = mixed_series(cells, &columns);
                }
                timeline = Some(found);
            }
            Some(Err(cause)) if selection.time.is_some() => return Err(table.error(cause)),
            Some(Err(cause)) => bad_time = Some(cause),
            // Where nothing else shows that a row is absent, an empty row keeps its place.
            None if selection.filters.is_empty() && width == 1 => {
                missing.extend(table.empty_lines());
                missing.sort_unstable();
            }
            None => {}
        }
        warnings.extend(mixed.iter().map(|cause| format!("{}: {cause}", table.file)));
        let series = Self::new(table, &cells.label, numbers, missing)?;
        Ok(Self { timeline, bad_time, mixed, warnings, ..series })
    }

    /// The values of `rows` in one column, without a look at their times.
    pub fn untimed(
        table: &Table,
        rows: &[Row],
        column: usize,
        selection: &Selection,
    ) -> Result<Self> {
        let (numbers, _) = numbers(table, rows, &[column], selection)?;
        let missing = rows.iter().zip(&numbers).filter(|(_, number)| number.is_none());
        let missing = missing.map(|(row, _)| row.line()).collect();
        Self::new(table, &table.label(column), numbers, missing)
    }

    fn new(
        table: &Table,
        label: &str,
        numbers: Vec<Option<f64>>,
        missing: Vec<usize>,
    ) -> Result<Self> {
        let values: Vec<f64> = numbers.iter().copied().flatten().collect();
        if values.is_empty() {
            let rows = counted(numbers.len(), "row");
            return Err(
                table.error(format!("{label} has no values: they are missing in all {rows}"))
            );
        }
        Ok(Self {
            about: format!("{}, {label}", table.file),
            values,
            missing,
            has_value: numbers.iter().map(Option::is_some).collect(),
            timeline: None,
            bad_time: None,
            mixed: None,
            warnings: Vec::new(),
        })
    }

    /// What a user should hear, given whether the rows are `placed` in slots by their time.
    pub fn warnings(&self, placed: bool) -> Vec<String> {
        let of_times = self.timeline.iter().flat_map(|timeline| timeline.warnings(placed));
        let bad_time = self
            .bad_time
            .iter()
            .map(|cause| format!("{cause}, so the rows are used in file order"));
        let named = of_times.chain(bad_time).map(|warning| format!("{}: {warning}", self.about));
        self.warnings.iter().cloned().chain(named).collect()
    }

    /// Puts `values`, which stand for those of this series, into slots of `length` milliseconds,
    /// making at most `room` values. `None` if the rows have no times.
    pub fn place(
        &self,
        values: &[f64],
        length: i64,
        start: Option<&Start>,
        room: usize,
    ) -> Result<Option<Slots>> {
        let Some(timeline) = &self.timeline else {
            let no_time =
                "no column tells the time, so there is no `start` to find; name one with `time`";
            let cause = self
                .bad_time
                .as_deref()
                .map(|cause| format!("{cause}, so rows cannot be placed by their time"));
            let cause = cause.or(start.map(|_| no_time.to_owned()));
            return cause.map_or(Ok(None), |cause| Err(in_file(&self.about, cause)));
        };
        if let Some(cause) = &self.mixed {
            return Err(in_file(&self.about, cause));
        }
        let mut values = values.iter().copied();
        let by_row = self.has_value.iter().map(|&has| if has { values.next() } else { None });
        let slots = timeline.place(by_row, length, start, room);
        let mut slots = slots.map_err(|cause| in_file(&self.about, cause))?;
        slots.warnings.extend(self.missing.first().map(|line| {
            let count = counted(self.missing.len(), "missing value");
            format!("{count} (the first on line {line}) filled with the value before, or at the start with the first value")
        }));
        slots
            .warnings
            .iter_mut()
            .for_each(|warning| *warning = format!("{}: {warning}", self.about));
        Ok(Some(slots))
    }

    pub fn negative(&self) -> usize {
        self.values.iter().filter(|&&value| value < 0.0).count()
    }

    pub fn mean(&self) -> f64 {
        let count = self.values.len() as f64;
        let mean = self.values.iter().sum::<f64>() / count;
        if mean.is_finite() { mean } else { self.values.iter().map(|value| value / count).sum() }
    }

    /// The least and the greatest value.
    pub fn range(&self) -> (f64, f64) {
        let values = self.values.iter().copied();
        (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max))
    }
}

/// The numbers in `columns`, row by row, with `None` where one is missing. Also notes on codes.
fn numbers(
    table: &Table,
    rows: &[Row],
    columns: &[usize],
    selection: &Selection,
) -> Result<(Vec<Option<f64>>, Vec<String>)> {
    let by_column: Result<Vec<_>> = columns.iter().map(|&c| table.numbers(rows, c)).collect();
    let mut numbers = match <[_; 1]>::try_from(by_column?) {
        Ok([only]) => only,
        Err(all) => {
            (0..rows.len()).flat_map(|row| all.iter().map(move |column| column[row])).collect()
        }
    };
    let published = table.publisher().and_then(|publisher| publisher.missing_from(columns[0]));
    let (codes, notes) = match &selection.missing {
        Some(codes) => (codes.clone(), Vec::new()),
        None => {
            let least_code = published.unwrap_or(f64::INFINITY);
            numbers.iter_mut().for_each(|number| *number = number.filter(|&n| n < least_code));
            usual_codes(&numbers)
        }
    };
    numbers.iter_mut().for_each(|number| *number = number.filter(|n| !codes.contains(n)));
    Ok((numbers, notes))
}
