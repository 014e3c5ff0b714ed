//! Clock changes in local times. No file names its zone, so a change is known by its shape: an
//! hour that is skipped or doubled in the night, on a Sunday in spring or autumn.

use jiff::civil::Weekday;

use super::calendar::Calendar;
use super::units::{DAY, HOUR, date_time};

/// Finds the changes to and from summer time in a file's local clock.
pub(super) struct Clock {
    pub(super) calendar: Calendar,
    /// The usual step; `None` if the clock is known not to change.
    pub(super) step: Option<i64>,
    pub(super) is_repetitive: bool,
}

impl Clock {
    /// `written` on a clock that does not change, and the changes: for each, its instant on that
    /// clock, and how far the written times are behind it from then on.
    pub(super) fn continuous(
        &self,
        written: impl Iterator<Item = i64>,
    ) -> (Vec<i64>, Vec<(i64, i64)>) {
        let (mut starts, mut changes, mut behind) = (Vec::new(), Vec::new(), 0);
        let mut previous = None;
        for time in written {
            let change = previous.replace(time).map_or(0, |previous| self.change(previous, time));
            // Changes alternate, and are months apart.
            let is_due = changes.last().is_none_or(|(last, _)| time - last > 30 * DAY);
            if change != 0 && is_due && (behind + change).abs() <= HOUR {
                behind += change;
                changes.push((time + behind, behind));
            }
            starts.push(time + behind);
        }
        (starts, changes)
    }

    /// `rows` without the empty ones that some publishers write for the hour that is skipped.
    pub(super) fn without_skipped_hours(
        &self,
        rows: &[u32],
        time: impl Fn(u32) -> i64,
        is_empty: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        let (mut kept, mut last_value) = (Vec::new(), None);
        for &row in rows {
            if !is_empty(row) {
                let skips = |&last: &usize| self.change(time(kept[last]), time(row)) < 0;
                if let Some(last) = last_value.filter(skips) {
                    kept.truncate(last + 1);
                }
                last_value = Some(kept.len());
            }
            kept.push(row);
        }
        kept
    }

    /// How far the clock was put back between two rows: an hour, minus an hour, or 0.
    fn change(&self, previous: i64, time: i64) -> i64 {
        let Some(step) = self.step.filter(|&step| step <= HOUR) else { return 0 };
        let (expected, back) = (previous + step, previous + step - time);
        if back.abs() != HOUR || expected % HOUR != 0 || (self.is_repetitive && step == HOUR) {
            return 0;
        }
        // The hour that is skipped or doubled. Files that number the hours have it last in the day.
        let hour = date_time(expected.min(time));
        let in_season = matches!(hour.month(), 3 | 4 | 9..=11);
        let is_sunday_night = match hour.weekday() {
            Weekday::Saturday => hour.hour() == 23,
            Weekday::Sunday => matches!(hour.hour(), 0..=3 | 23),
            Weekday::Monday => hour.hour() == 0 && back > 0,
            _ => false,
        };
        let is_change = match (self.calendar, back > 0) {
            (Calendar::Dated, _) if in_season && is_sunday_night => true,
            (Calendar::Dated, true) => step < HOUR && hour.hour() <= 3,
            (_, doubled) => doubled && (1..=3).contains(&hour.hour()),
        };
        if is_change { back } else { 0 }
    }
}
