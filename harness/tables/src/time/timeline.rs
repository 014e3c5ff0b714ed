//! The rows of a series in time order, and what a user should know about their times.

use super::calendar::{Calendar, Instants};
use super::steps::{Break, Steps};
use super::summer_time::Clock;
use super::units::{DAY, MINUTE, SECOND, date_time, duration_text, median_step};
use crate::counted;

/// The order in which to use the rows of a trace.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum RowOrder {
    /// By their time, if they have one.
    #[default]
    Time,
    /// As they stand in the file.
    File,
}

/// What was done to put the rows in time order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Reordering {
    /// Nothing: they are in file order.
    File,
    Reversed,
    Sorted,
}

/// Rows that a file lacks.
#[derive(Debug, serde::Serialize)]
pub struct Gap {
    /// The times of the first and the last absent row.
    pub from: String,
    pub to: String,
    pub rows: i64,
    /// The line of the row before the gap.
    pub after_line: usize,
}

/// When each row of a series starts.
#[derive(Debug)]
pub struct Timeline {
    /// The column or columns that were read, as messages name them.
    pub source: String,
    pub reordering: Reordering,
    /// Whether the file's times mark the ends of rows. Those here are always the starts.
    pub marks_end: bool,
    /// How many minutes the times are ahead of UTC, if that is known.
    pub(super) zone: Option<i16>,
    pub(super) was_converted: bool,
    pub(super) calendar: Calendar,
    /// In order, on a clock that keeps the first row's offset from UTC.
    pub(super) starts: Vec<i64>,
    /// From each of these instants on, the file's clock is behind that clock by this much.
    pub(super) clock_changes: Vec<(i64, i64)>,
    pub(super) steps: Steps,
    /// Whether day and month could be swapped, and if so, whether the steps would then differ.
    pub(super) ambiguity: Option<Ambiguity>,
    /// Whether the times go back and forth and were left so. `starts` then has even steps.
    pub is_disordered: bool,
    /// Whether many rows share their time with another.
    pub(super) is_repetitive: bool,
    lines: Vec<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ambiguity {
    DatesOnly,
    Steps,
}

impl Timeline {
    /// Puts rows in order. Also returns, for each place in that order, the row's index in the file.
    pub fn new(
        source: String,
        instants: Instants,
        lines: impl Fn(usize) -> usize,
        is_empty: impl Fn(u32) -> bool,
        order: RowOrder,
    ) -> (Self, Vec<u32>) {
        let Instants { starts: written, calendar, zone, alternative, .. } = instants;
        let step = median_step(&written);
        let mut sorted: Vec<u32> = (0..written.len() as u32).collect();
        let (forward, backward): (Vec<u32>, _) =
            (sorted.clone(), || (0..written.len() as u32).rev());
        sorted.sort_by_key(|&row| written[row as usize]);
        let distinct = sorted.chunk_by(|&a, &b| written[a as usize] == written[b as usize]).count();
        let is_repetitive = written.len() > 3 && 3 * distinct <= 2 * written.len();

        // An order is right if the times then ascend, under both readings of the dates.
        let clock = Clock { calendar, step: step.filter(|_| zone != Some(0)), is_repetitive };
        let attempt = |reordering, mut rows: Vec<u32>| {
            let time = |row: u32| written[row as usize];
            let (mut starts, mut changes) = clock.continuous(rows.iter().copied().map(time));
            // An empty hour might be a real gap, unless the clock is seen to change elsewhere.
            if !changes.is_empty() {
                rows = clock.without_skipped_hours(&rows, time, &is_empty);
                (starts, changes) = clock.continuous(rows.iter().copied().map(time));
            }
            let agrees = reordering == Reordering::File
                || alternative
                    .as_ref()
                    .is_none_or(|t| rows.is_sorted_by_key(|&row| t[row as usize]));
            (starts.is_sorted() && agrees).then_some((reordering, rows, starts, changes))
        };
        let by_time = order == RowOrder::Time;
        let ordered = attempt(Reordering::File, forward.clone())
            .or_else(|| by_time.then(|| attempt(Reordering::Reversed, backward().collect()))?)
            // To sort series that follow each other, or an unknown period of a day, would mix them.
            .or_else(|| {
                (by_time && !is_repetitive).then(|| attempt(Reordering::Sorted, sorted))?
            });
        let is_disordered = ordered.is_none();
        let (reordering, rows, starts, clock_changes) = ordered.unwrap_or_else(|| {
            let even = (0..written.len() as i64).map(|row| written[0] + row * step.unwrap_or(0));
            (Reordering::File, forward, even.collect(), Vec::new())
        });
        let ambiguity = alternative.map(|other| {
            let same_steps =
                other.iter().zip(&written).all(|(a, b)| a - b == other[0] - written[0]);
            if same_steps { Ambiguity::DatesOnly } else { Ambiguity::Steps }
        });
        let timeline = Self {
            source,
            reordering,
            marks_end: instants.marks_end,
            zone,
            was_converted: instants.was_converted,
            calendar,
            steps: Steps::of(&starts),
            starts,
            clock_changes,
            ambiguity,
            is_disordered,
            is_repetitive: is_repetitive && (by_time || !is_disordered),
            lines: rows.iter().map(|&row| lines(row as usize) as u32).collect(),
        };
        (timeline, rows)
    }

    /// The zone to write after a time, such as ` UTC-05:00`. It is empty if that is not known.
    pub fn zone_text(&self) -> String {
        match self.zone {
            None => String::new(),
            Some(0) => " UTC".to_owned(),
            Some(zone) => {
                let sign = if zone < 0 { '-' } else { '+' };
                format!(" UTC{sign}{:02}:{:02}", zone.abs() / 60, zone.abs() % 60)
            }
        }
    }

    /// The usual interval between rows, in milliseconds.
    pub fn step(&self) -> Option<i64> {
        self.steps.usual
    }

    /// The times at which the first and the last row start.
    pub fn span(&self) -> [String; 2] {
        [0, self.starts.len() - 1].map(|row| self.text(self.starts[row]))
    }

    /// The times at which the file's clock goes to or from summer time.
    pub fn clock_changes(&self) -> Vec<String> {
        self.clock_changes.iter().map(|&(instant, _)| self.text(instant)).collect()
    }

    /// The time of day at which the first row starts. `None` if rows last a day or more.
    pub fn first_time_of_day(&self) -> Option<i64> {
        self.steps.usual.filter(|&step| step < DAY).map(|_| self.starts[0].rem_euclid(DAY))
    }

    pub fn gaps(&self) -> impl ExactSizeIterator<Item = Gap> {
        self.steps.gaps.iter().map(|&Break { row, step }| {
            let (before, after) = (self.starts[row], self.starts[row + 1]);
            let rows = ((after - before + step / 2) / step - 1).max(1);
            let [from, to] = [1, rows].map(|count| self.text(self.after(before, step, count)));
            Gap { from, to, rows, after_line: self.lines[row] as usize }
        })
    }

    /// The instant `count` steps after `start`. Months and years have their true lengths.
    pub(super) fn after(&self, start: i64, step: i64, count: i64) -> i64 {
        let months = match step / DAY {
            28..=31 if date_time(start).day() == 1 => count,
            365..=366 => 12 * count,
            _ => return start + count * step,
        };
        let (from, span) = (date_time(start), jiff::Span::new().try_months(months));
        let to = span.map_or(from, |span| from.saturating_add(span));
        start + to.duration_since(from).as_secs() * SECOND
    }

    /// An instant as the file's clock shows it.
    pub(super) fn text(&self, instant: i64) -> String {
        let change = self.clock_changes.iter().rfind(|(from, _)| *from <= instant);
        let instant = instant - change.map_or(0, |(_, behind)| *behind);
        let time = date_time(instant);
        let clock = time.strftime(if instant % MINUTE == 0 { "%H:%M" } else { "%H:%M:%S%.f" });
        match (self.calendar, instant.div_euclid(DAY)) {
            (Calendar::Dated, _) => format!("{} {clock}", time.date()),
            (Calendar::AnyYear(_), _) => format!("{} {clock}", time.strftime("%-d %b")),
            (Calendar::Undated, 0) => clock.to_string(),
            (Calendar::Undated, days) => format!("{clock} on day {}", days + 1),
        }
    }

    pub(super) fn ambiguity_text(&self) -> String {
        format!(
            "day and month cannot be told apart in {}; say which comes first with `--dates \
             day-first` or `month-first` (in a trace, `dates:`)",
            self.source
        )
    }

    /// Whether the rows seem to be several series, or to have times too coarse to tell them apart.
    pub fn is_repetitive(&self) -> bool {
        self.is_repetitive
    }

    /// What a user should hear, given whether rows are `placed` in slots by their time.
    pub fn warnings(&self, placed: bool) -> Vec<String> {
        let mut warnings = Vec::new();
        let (source, steps) = (&self.source, &self.steps);
        let keep = "to keep the file's order, give `--order file` (in a trace, `order: file`)";
        match self.reordering {
            Reordering::File => {}
            Reordering::Reversed => warnings
                .push(format!("the rows are newest first by {source}, and were reversed; {keep}")),
            Reordering::Sorted => warnings
                .push(format!("the rows are out of order by {source}, and were sorted; {keep}")),
        }
        if self.ambiguity.is_some() {
            warnings.push(self.ambiguity_text());
        }
        if self.ambiguity == Some(Ambiguity::Steps) {
            return warnings;
        }
        let rule = |if_placed: &str, if_not: &str| match placed {
            true => if_placed.to_owned(),
            false => format!("{if_not}; give a slot length to place rows by their time"),
        };
        let others = |count: usize, noun| match count - 1 {
            0 => String::new(),
            more => format!(" (and {})", counted(more, noun)),
        };
        if let Some(Gap { from, to, rows, after_line }) = self.gaps().next() {
            let absent = match rows {
                1 => format!("there is no row for {from}"),
                2 => format!("there are no rows for {from} and {to}"),
                _ => format!("there are no rows from {from} to {to}"),
            };
            let more = others(steps.gaps.len(), "later gap");
            let rule = rule("the value before a gap is held through it", "later rows come earlier");
            warnings.push(format!("a gap after line {after_line}: {absent}{more}, so {rule}"));
        }
        let uneven =
            rule("each row lasts until the next", "rows of different lengths last equally long");
        if let Some(&Break { row, step }) = steps.changes.first() {
            let [old, new] = [step, self.starts[row + 1] - self.starts[row]].map(duration_text);
            let (time, line) = (self.text(self.starts[row]), self.lines[row]);
            let more = others(steps.changes.len(), "later change");
            warnings.push(format!(
                "the step changes from {old} to {new} at {time}, on line {line}{more}; {uneven}"
            ));
        }
        if steps.is_irregular {
            warnings
                .push(format!("the steps between the times in {source} are irregular; {uneven}"));
        }
        if let Some(&row) = steps.repeats.first().filter(|_| placed || !self.is_repetitive) {
            let (time, line) = (self.text(self.starts[row]), self.lines[row]);
            let more = others(steps.repeats.len(), "later row");
            let rule = if placed { "rows with the same time are averaged" } else { "all are used" };
            warnings.push(format!("line {line} repeats the time {time}{more}; {rule}"));
        } else if self.is_repetitive && self.is_disordered {
            warnings
                .push(format!("the times in {source} repeat, so the rows are left in file order"));
        }
        warnings
    }
}
