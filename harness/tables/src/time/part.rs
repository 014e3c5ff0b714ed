//! Cells that hold the time, or a part of it, as a number.

use super::stamp::{Stamp, full_year};
use super::units::{DAY, HOUR, MINUTE, SECOND};
use crate::number::{Decimal, Readings};

/// What a cell contributes to the time of its row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TimePart {
    /// A date, a time of day or both, as [`Stamp::parse`] reads them.
    Text,
    Year,
    Month,
    Day,
    /// A count of units of this many milliseconds, which starts at `first`: hours from 0, for
    /// example, or the days of the year from 1.
    Count {
        unit: i64,
        first: i64,
    },
    /// A time of day without a colon, such as `930`.
    HoursMinutes,
    /// Unix time, in units of this many milliseconds.
    Unix(f64),
    /// A spreadsheet's count of days.
    Serial,
}

impl TimePart {
    pub(super) const MINUTES: Self = Self::Count { unit: MINUTE, first: 0 };
    pub(super) const DAYS: Self = Self::Count { unit: DAY, first: 1 };

    /// The part that the numbers from `least` to `most` are, if they divide a day.
    pub fn periods(least: f64, most: f64) -> Option<Self> {
        // The days on which summer time starts and ends are an hour shorter and longer.
        let per_hour = [1, 2, 4, 12].into_iter().find(|&count| {
            (23.0..=25.0).contains(&((most + 1.0 - least) / count as f64)) && least <= 1.0
        })?;
        Some(Self::Count { unit: HOUR / per_hour, first: least as i64 })
    }

    /// How many of it make a day, or the shortest month.
    pub fn usual_count(self) -> Option<usize> {
        match self {
            Self::Count { unit, .. } => Some((DAY / unit) as usize),
            Self::Day => Some(28),
            _ => None,
        }
    }

    pub fn read(self, cell: &str) -> Option<Stamp> {
        let none = Stamp::default();
        let clock = |time: f64| {
            (time.abs() < 2e14).then(|| Stamp { clock: Some(time.round() as i64), ..none })
        };
        let whole =
            |most: f64| number(cell).filter(|n| n.fract() == 0.0 && (0.0..=most).contains(n));
        match self {
            Self::Text => Stamp::parse(cell),
            Self::Year => Some(Stamp { year: Some(full_year(whole(9999.0)? as i16)), ..none }),
            Self::Month => {
                let month = whole(12.0).map(|n| n as i8).or_else(|| Stamp::parse(cell)?.month);
                Some(Stamp { month: Some(month?), ..none })
            }
            Self::Day => Some(Stamp { day: Some(whole(31.0)? as i8), ..none }),
            Self::Count { unit, first } => {
                clock((leading_number(cell)? - first as f64) * unit as f64)
            }
            Self::HoursMinutes => {
                let number = whole(2500.0).filter(|number| number % 100.0 < 60.0)? as i64;
                clock((number / 100 * HOUR + number % 100 * MINUTE) as f64)
            }
            Self::Unix(unit) => {
                Some(Stamp { year: Some(1970), offset: Some(0), ..clock(number(cell)? * unit)? })
            }
            // Day 25569 is 1970-01-01. The fraction of a day is seldom exact, so round it.
            Self::Serial => {
                let seconds = ((number(cell)? - 25569.0) * (DAY / SECOND) as f64).round();
                Some(Stamp { year: Some(1970), ..clock(seconds * SECOND as f64)? })
            }
        }
    }
}

fn number(cell: &str) -> Option<f64> {
    let readings = Readings::of(cell)?;
    readings.under(Decimal::Point).or(readings.certain())
}

/// The number in `7`, `H7`, `Hour 7` or `07 - 08`.
pub(super) fn leading_number(cell: &str) -> Option<f64> {
    let digits = || cell.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty());
    number(cell).or_else(|| digits()?.parse().ok())
}
