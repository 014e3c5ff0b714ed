//! From the stamps of all rows to instants. This settles what no single cell can: which number is
//! the day, whether a time marks the end of its row, and whether the year matters.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use super::columns::TimeColumns;
use super::part::TimePart;
use super::stamp::{Stamp, Unordered, full_year};
use super::units::{DAY, HOUR, MINUTE, date_time, median_step, midnight};

/// The order of the numbers in a date such as `01/02/03`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    /// 31/12/2024
    DayFirst,
    /// 12/31/2024
    MonthFirst,
    /// 24/12/31
    YearFirst,
}

/// How much of a date the rows have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Calendar {
    Dated,
    /// The rows have no year, or make a typical year from months of several. They are put in this.
    AnyYear(i16),
    /// The rows have only a time of day, or the time since a start. They start at instant 0.
    Undated,
}

/// The instant at which each row starts, in file order.
#[derive(Debug)]
pub struct Instants {
    pub(super) starts: Vec<i64>,
    pub(super) calendar: Calendar,
    /// How many minutes the instants are ahead of UTC, if that is known.
    pub(super) zone: Option<i16>,
    /// Whether the file gives another zone's time, with its offset.
    pub(super) was_converted: bool,
    pub(super) marks_end: bool,
    /// The instants under another order of day and month, if that is as likely.
    pub(super) alternative: Option<Vec<i64>>,
}

impl Stamp {
    /// The instant, in `year` if the stamp has none. `None` if there is no such date.
    pub(super) fn instant(self, order: DateOrder, year: i16) -> Option<i64> {
        let (own_year, month, day) = match (self.unordered, order) {
            (None, _) => (self.year, self.month.unwrap_or(1), self.day.unwrap_or(1)),
            (Some(Unordered { first, second, third, .. }), DateOrder::DayFirst) => {
                (third, second, first)
            }
            (Some(Unordered { first, second, third, .. }), DateOrder::MonthFirst) => {
                (third, first, second)
            }
            (Some(Unordered { first, second, third, .. }), DateOrder::YearFirst) => {
                (Some(first.into()), second, third?.try_into().ok()?)
            }
        };
        let date = Date::new(own_year.or(self.year).map_or(year, full_year), month, day).ok()?;
        Some(
            midnight(date) + self.clock.unwrap_or(0) - i64::from(self.offset.unwrap_or(0)) * MINUTE,
        )
    }

    pub(super) fn has_year(self) -> bool {
        self.year.is_some() || self.unordered.is_some_and(|date| date.third.is_some())
    }
}

impl Instants {
    /// Converts `stamps`, of which there is at least one. `header` is the name of their column,
    /// which may show the order of dates. The error is the index of a date that does not exist.
    pub fn new(
        mut stamps: Vec<Stamp>,
        columns: &TimeColumns,
        header: &str,
        order: Option<DateOrder>,
    ) -> Result<Self, usize> {
        if let Some(index) = stamps.iter().position(|s| s.has_year() != stamps[0].has_year()) {
            return Err(index);
        }
        // In `2024-01-01 07:00-08:00` the second time may be the end of an interval.
        let offsets: BTreeSet<_> = stamps.iter().map(|stamp| stamp.offset).collect();
        if offsets.contains(&None) || (offsets.len() > 2 && offsets.last() <= Some(&Some(0))) {
            stamps.iter_mut().for_each(|stamp| stamp.offset = None);
        }
        move_closing_midnights(&mut stamps);
        let has_clock = |clock| stamps.iter().any(|stamp| stamp.clock == Some(clock));
        let is_written =
            !columns.parts.iter().any(|(_, part)| matches!(part, TimePart::Count { .. }));
        let marks_end = columns.marks_end || (is_written && has_clock(DAY) && !has_clock(0));

        let orders = order.map_or_else(|| likely_orders(&stamps, header), |order| vec![order]);
        let (mut readings, mut furthest) = (Vec::new(), 0);
        for order in orders {
            match read_all(&stamps, order) {
                Ok((starts, calendar)) => readings.push((order, starts, calendar)),
                Err(index) => furthest = furthest.max(index),
            }
        }
        keep_likeliest(&mut readings);
        for (_, starts, calendar) in &mut readings {
            let step = marks_end.then(|| median_step(starts)).flatten().unwrap_or(0);
            starts.iter_mut().for_each(|start| *start -= step);
            match *calendar {
                Calendar::Dated => *calendar = join_typical_year(starts).unwrap_or(*calendar),
                Calendar::AnyYear(year) => unwrap_cycles(starts, days_in(year) * DAY),
                Calendar::Undated => unwrap_cycles(starts, DAY),
            }
        }
        // It is no accident if one reading makes a typical year in file order.
        let is_typical = |(_, starts, calendar): &(_, Vec<i64>, _)| {
            *calendar != Calendar::Dated && stamps[0].has_year() && starts.is_sorted()
        };
        if readings.iter().any(is_typical) {
            readings.retain(is_typical);
        }
        let mut readings = readings.into_iter();
        let (_, starts, calendar) = readings.next().ok_or(furthest)?;
        let alternative = readings.map(|(_, other, _)| other).find(|other| *other != starts);
        Ok(Self {
            starts,
            calendar,
            zone: stamps[0].offset.map(|_| 0).or(columns.zone),
            was_converted: stamps.iter().any(|stamp| stamp.offset.unwrap_or(0) != 0),
            marks_end,
            alternative,
        })
    }
}

/// Reads `00:00` as `24:00`, if it always follows the last rows of a day under that day's date.
fn move_closing_midnights(stamps: &mut [Stamp]) {
    let date = |stamp: Stamp| Stamp { clock: None, ..stamp };
    let closes_a_day = |index: usize| match stamps[..=index] {
        [.., earlier, last, midnight] => {
            let next = earlier.clock.zip(last.clock).map(|(earlier, last)| 2 * last - earlier);
            midnight.has_date() && date(last) == date(midnight) && next == Some(DAY)
        }
        _ => false,
    };
    if (0..stamps.len()).filter(|&index| stamps[index].clock == Some(0)).all(closes_a_day) {
        let midnights = stamps.iter_mut().filter(|stamp| stamp.clock == Some(0));
        midnights.for_each(|stamp| stamp.clock = Some(DAY));
    }
}

fn days_in(year: i16) -> i64 {
    Date::constant(year, 1, 1).days_in_year().into()
}

/// The orders to try, the likeliest first.
fn likely_orders(stamps: &[Stamp], header: &str) -> Vec<DateOrder> {
    use DateOrder::{DayFirst, MonthFirst, YearFirst};
    let Some(date) = stamps.iter().find_map(|stamp| stamp.unordered) else { return vec![DayFirst] };
    let letters = header.to_lowercase().replace(['/', '.', '-'], "");
    let fits = |order| stamps.iter().all(|stamp| stamp.instant(order, 2000).is_some());
    let stated = [("ddmm", DayFirst), ("yymmdd", YearFirst), ("mmdd", MonthFirst)];
    let stated = stated.into_iter().find(|(format, _)| letters.contains(format));
    match stated.map(|(_, order)| order).or(date.dotted.then_some(DayFirst)) {
        Some(order) if fits(order) => vec![order],
        _ => vec![DayFirst, MonthFirst, YearFirst],
    }
}

fn read_all(stamps: &[Stamp], order: DateOrder) -> Result<(Vec<i64>, Calendar), usize> {
    let in_year = |year| -> Result<Vec<i64>, usize> {
        let instants = stamps.iter().map(|stamp| stamp.instant(order, year));
        instants.enumerate().map(|(index, instant)| instant.ok_or(index)).collect()
    };
    let any_year = |year| Ok((in_year(year)?, Calendar::AnyYear(year)));
    match (stamps[0].has_year(), stamps[0].has_date()) {
        (true, _) => Ok((in_year(1970)?, Calendar::Dated)),
        (false, true) => any_year(2001).or_else(|_: usize| any_year(2000)),
        (false, false) => Ok((in_year(1970)?, Calendar::Undated)),
    }
}

/// Drops the readings of the dates that are valid but implausible.
fn keep_likeliest(readings: &mut Vec<(DateOrder, Vec<i64>, Calendar)>) {
    let span =
        |starts: &[i64]| starts.iter().max().unwrap_or(&0) - starts.iter().min().unwrap_or(&0);
    let Some((order, starts, _)) = readings.iter().min_by_key(|(_, starts, _)| span(starts)) else {
        return;
    };
    let (shortest, is_year_first) = (span(starts), *order == DateOrder::YearFirst);
    // Hourly rows that run from one day into the next do not skip a month at each midnight.
    let is_unbroken = median_step(starts).is_some_and(|step| step < DAY)
        && (shortest / DAY) as usize
            <= starts.iter().map(|t| t.div_euclid(DAY)).collect::<BTreeSet<_>>().len();
    readings.retain(|(order, starts, _)| match *order == DateOrder::YearFirst {
        true => is_year_first,
        false => span(starts) == shortest || !(is_unbroken || is_year_first),
    });
    readings.sort_by_key(|(_, starts, _)| span(starts));
}

/// Moves the rows into one year if they are a typical year: months from different years, each
/// month once.
fn join_typical_year(starts: &mut [i64]) -> Option<Calendar> {
    let span = |times: &[i64]| Some(times.iter().max()? - times.iter().min()?);
    // Midnight may be written as the end of the old month's last day.
    [0, 1].into_iter().find_map(|nudge| {
        let (mut years, mut is_leap) = (BTreeMap::new(), false);
        for date in starts.iter().map(|start| date_time(start - nudge)) {
            (*years.entry(date.month()).or_insert(date.year()) == date.year()).then_some(())?;
            is_leap |= (date.month(), date.day()) == (2, 29);
        }
        years.values().find(|year| Some(*year) != years.values().next())?;
        let year = if is_leap { 2000 } else { 2001 };
        let moved = starts.iter().map(|start| {
            let date = date_time(start - nudge).date();
            start - midnight(date) + midnight(Date::constant(year, date.month(), date.day()))
        });
        let moved: Vec<i64> = moved.collect();
        let months = years.last_key_value()?.0 - years.first_key_value()?.0 + 1;
        let is_typical = span(starts)? > span(&moved)? + 2 * DAY
            && (months as usize == years.len() || (moved.is_sorted() && !starts.is_sorted()));
        is_typical.then(|| starts.copy_from_slice(&moved)).map(|()| Calendar::AnyYear(year))
    })
}

/// Counts the days, or years, in times that start again after each `cycle`.
fn unwrap_cycles(starts: &mut [i64], cycle: i64) {
    let steps: Vec<i64> = starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let count = |sign: i64| steps.iter().filter(|step| step.signum() == sign).count();
    let direction = if count(-1) > count(1) { -1 } else { 1 };
    // Going back by less than an hour is the end of summer time.
    let is_wrap = |step: i64| direction * step <= -HOUR;
    let is_cyclic = starts.iter().all(|start| (start - starts[0]).abs() <= cycle + HOUR);
    let wraps: Vec<i64> = steps.iter().copied().filter(|&step| is_wrap(step)).collect();
    let all_different = starts.iter().collect::<BTreeSet<_>>().len() == starts.len();
    // Times that are all different, and turn back often or not far, are one shuffled cycle.
    if !is_cyclic || (all_different && !matches!(wraps[..], [step] if 2 * step.abs() > cycle)) {
        return;
    }
    let mut shift = 0;
    for (start, step) in starts.iter_mut().skip(1).zip(steps) {
        shift += if is_wrap(step) { direction * cycle } else { 0 };
        *start += shift;
    }
    starts.iter_mut().for_each(|start| *start -= shift.min(0));
}
