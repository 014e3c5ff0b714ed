//! From values at their times to one value for each slot.
//!
//! Each value holds until the next one starts, and a slot takes the mean over its length. So long
//! rows are held, short rows are averaged, and a gap is filled with the value before it.

use super::calendar::{Calendar, DateOrder};
use super::stamp::Stamp;
use super::timeline::{Ambiguity, Timeline};
use super::units::{DAY, date_time, duration_text};
use crate::quoted;
use crate::table::MAX_ROWS;

/// The most values in all the traces of a scenario. They take 400 MB.
pub const MAX_VALUES: usize = MAX_ROWS;

/// The time of slot 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Start {
    text: String,
    stamp: Stamp,
    order: DateOrder,
}

impl Start {
    /// The error is its cause.
    pub fn parse(text: &str) -> Result<Self, String> {
        let invalid =
            || format!("expected a time such as 2024-06-01 00:00, but found {}", quoted(text));
        let stamp = Stamp::parse(text).ok_or_else(invalid)?;
        let read = |order| Some((order, stamp.instant(order, 2000)?));
        let dotted = stamp.unordered.is_some_and(|date| date.dotted);
        match (read(DateOrder::DayFirst), read(DateOrder::MonthFirst)) {
            (Some((_, a)), Some((_, b))) if a != b && !dotted => Err(format!(
                "day and month cannot be told apart in {}; write it as 2024-06-01 00:00",
                quoted(text)
            )),
            (Some((order, _)), _) | (_, Some((order, _))) => {
                Ok(Self { text: text.to_owned(), stamp, order })
            }
            (None, None) => Err(invalid()),
        }
    }
}

/// A series on a grid of slots.
#[derive(Debug)]
pub struct Slots {
    pub values: Vec<f64>,
    /// How many slots each value lasts.
    pub slots_per_value: u64,
    pub warnings: Vec<String>,
}

impl Slots {
    pub fn count(&self) -> u64 {
        self.slots_per_value.saturating_mul(self.values.len() as u64)
    }

    /// The value of each slot.
    pub fn iter(&self) -> impl Iterator<Item = f64> {
        self.values.iter().flat_map(|&value| (0..self.slots_per_value).map(move |_| value))
    }
}

impl Timeline {
    /// Places `values`, one for each row that has one, in slots of `length` milliseconds. It makes
    /// at most `room` values. The error is its cause.
    pub fn place(
        &self,
        values: impl Iterator<Item = Option<f64>>,
        length: i64,
        start: Option<&Start>,
        room: usize,
    ) -> Result<Slots, String> {
        match self.ambiguity {
            Some(Ambiguity::DatesOnly) if start.is_none() => {}
            Some(_) => return Err(self.ambiguity_text()),
            None => {}
        }
        if self.is_disordered && self.is_repetitive {
            return Err(format!(
                "the times in {} repeat, so rows cannot be placed by them; choose one series with \
                 `where`, or name all the columns that tell the time with `time`",
                self.source
            ));
        }
        let (first, last) = (self.starts[0], self.starts[self.starts.len() - 1]);
        let end = self.after(last, self.steps.last.unwrap_or(length), 1);
        let begin = start.map_or(Ok(first), |start| self.locate(start, end))?;
        let mut pieces = self.pieces(values);
        // A typical year has no end: January follows December.
        let is_year = matches!(self.calendar, Calendar::AnyYear(_)) && end - first >= 365 * DAY;
        let extra = if is_year { (begin - first).max(0) } else { 0 };
        if extra > 0 {
            pieces[0].0 = first;
            let again = pieces.iter().filter(|(time, _)| *time < begin);
            let again: Vec<_> = again.map(|(time, value)| (time + end - first, *value)).collect();
            pieces.extend(again);
        }
        let end = end + extra;

        // If all rows start on the edges of slots, one value can stand for several slots.
        let edges = pieces.iter().skip(1).map(|(time, _)| *time).chain([end]);
        let common =
            edges.filter(|&time| time > begin).fold(0, |common, time| gcd(common, time - begin));
        let width = if common % length == 0 { common } else { length };
        let count = (end - begin + width - 1) / width;
        if count as usize > room {
            return Err(format!(
                "in slots of {} the trace has {count} values, and the limit for all traces is \
                 {MAX_VALUES}; use longer slots or a shorter file",
                duration_text(length)
            ));
        }
        let bounds =
            (0..count).map(|slot| (begin + slot * width, end.min(begin + (slot + 1) * width)));
        let mut piece = 0;
        let values = bounds.map(|(from, to)| mean(&pieces, &mut piece, from, to)).collect();
        let in_utc = start.filter(|start| self.was_converted && start.stamp.offset.is_none());
        let warnings = Vec::from_iter(in_utc.map(|start| {
            format!(
                "the file's times have an offset from UTC and the start, {}, has none, so it is \
                 taken as UTC; add `Z` or an offset such as `+01:00`",
                start.text
            )
        }));
        Ok(Slots { values, slots_per_value: (width / length) as u64, warnings })
    }

    /// Each time that has a value, with the mean of its values.
    fn pieces(&self, values: impl Iterator<Item = Option<f64>>) -> Vec<(i64, f64)> {
        let (mut pieces, mut count) = (Vec::<(i64, f64)>::new(), 0.0);
        for (&time, value) in self.starts.iter().zip(values) {
            match (pieces.last_mut(), value) {
                (_, None) => {}
                (Some((last, mean)), Some(value)) if *last == time => {
                    count += 1.0;
                    *mean += (value - *mean) / count;
                }
                (_, Some(value)) => {
                    pieces.push((time, value));
                    count = 1.0;
                }
            }
        }
        pieces
    }

    /// The instant of `start` on this timeline, which lasts until `end`.
    fn locate(&self, start: &Start, end: i64) -> Result<i64, String> {
        let (first, mut stamp) = (self.starts[0], start.stamp);
        // A file that does not give its zone is taken to be on the same clock as the start.
        stamp.offset = stamp.offset.zip(self.zone).map(|(offset, zone)| offset - zone);
        let written = stamp.instant(start.order, 2000).unwrap_or(first);
        // A row such as 00:10 stands for the hour from 00:00.
        let earliest = first - self.steps.usual.unwrap_or(1) + 1;
        let year = match self.calendar {
            Calendar::AnyYear(year) => year,
            _ => date_time(first).year(),
        };
        let written = if self.calendar == Calendar::Undated || !stamp.has_date() {
            earliest + (written - earliest).rem_euclid(DAY)
        } else if self.calendar == Calendar::Dated && stamp.has_year() {
            written
        } else {
            let time = date_time(written);
            let moved = time.with().year(year).build().ok();
            let shift = moved.map(|moved| moved.duration_since(time).as_secs() * 1000);
            written + shift.ok_or_else(|| format!("the trace has no {}", start.text))?
        };
        // Of a doubled hour, the first is meant.
        let mut changes = self.clock_changes.iter().scan(0, |before, &(from, behind)| {
            Some((from - std::mem::replace(before, behind), behind))
        });
        let behind = changes.by_ref().take_while(|(from, _)| *from <= written).last();
        let begin = written + behind.map_or(0, |(_, behind)| behind);
        if !(earliest..end).contains(&begin) {
            let zone = self.zone_text();
            return Err(format!(
                "the start, {}, is outside the trace, which runs from {} to {}{zone}; a trace can \
                 have a `start` of its own",
                start.text,
                self.text(first),
                self.text(end)
            ));
        }
        Ok(begin)
    }
}

/// The mean from `from` to `to`. The search starts at `piece`, and leaves it for the next slot.
fn mean(pieces: &[(i64, f64)], piece: &mut usize, from: i64, to: i64) -> f64 {
    let end_of = |piece: usize| pieces.get(piece + 1).map_or(i64::MAX, |(time, _)| *time);
    while end_of(*piece) <= from {
        *piece += 1;
    }
    // Summing differences from the first value keeps a constant exact.
    let (base, mut sum, mut at) = (pieces[*piece].1, 0.0, from);
    loop {
        let until = end_of(*piece).min(to);
        sum += (pieces[*piece].1 - base) * (until - at) as f64;
        if until == to {
            return base + sum / (to - from) as f64;
        }
        (at, *piece) = (until, *piece + 1);
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
