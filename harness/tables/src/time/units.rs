//! Instants and durations in milliseconds, to and from dates and text.

use jiff::civil::{Date, DateTime};
use jiff::{SignedDuration, Span, SpanRelativeTo};

use crate::quoted;

pub(super) const SECOND: i64 = 1000;
pub(super) const MINUTE: i64 = 60 * SECOND;
pub(super) const HOUR: i64 = 60 * MINUTE;
pub(super) const DAY: i64 = 24 * HOUR;

const EPOCH: Date = Date::constant(1970, 1, 1);

/// The instant at which `date` begins.
pub(super) fn midnight(date: Date) -> i64 {
    date.duration_since(EPOCH).as_secs() * SECOND
}

pub(super) fn date_time(instant: i64) -> DateTime {
    DateTime::from(EPOCH).saturating_add(SignedDuration::from_millis(instant))
}

/// Reads a duration such as `5min`, `1h 30min`, `0.5s` or `PT15M`. The error is its cause.
pub fn parse_duration(text: &str) -> Result<i64, String> {
    // `5M` could be meant as months.
    let is_clear = !text.ends_with('M') || text.starts_with('P');
    let span = text.trim().to_lowercase().parse::<Span>().ok().filter(|_| is_clear);
    let duration = span.and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours()).ok());
    let nanoseconds = duration.map(|duration| duration.as_nanos()).ok_or_else(|| {
        format!(
            "expected a duration such as 100ms, 30s, 5min, 1h or 1d, but found {}",
            quoted(text)
        )
    })?;
    if nanoseconds <= 0 || nanoseconds % 1_000_000 != 0 {
        return Err(format!("must be a whole number of milliseconds above 0, but is {text}"));
    }
    Ok((nanoseconds / 1_000_000) as i64)
}

/// A duration as [`parse_duration`] reads it, in the largest unit that divides it.
pub fn duration_text(duration: i64) -> String {
    let units = [(DAY, "d"), (HOUR, "h"), (MINUTE, "min"), (SECOND, "s")];
    let (unit, name) =
        units.into_iter().find(|(unit, _)| duration % unit == 0).unwrap_or((1, "ms"));
    format!("{}{name}", duration / unit)
}

/// The median of the intervals between different `instants`, which may be in any order.
pub(super) fn median_step(instants: &[i64]) -> Option<i64> {
    let mut sorted = instants.to_vec();
    sorted.sort_unstable();
    let mut steps: Vec<i64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.retain(|&step| step > 0);
    let middle = steps.len().checked_sub(1)? / 2;
    Some(*steps.select_nth_unstable(middle).1)
}
