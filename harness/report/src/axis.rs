//! Axes: their ranges, ticks and tick labels.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::text::shortened;

/// Values that span this factor are easier to read on a logarithmic axis.
const LOG_SPAN: f64 = 20.0;
/// More values than this are a continuum, which gets round ticks.
const MOST_CHOSEN_TICKS: usize = 12;
/// About how many characters of tick labels fit along the horizontal axis.
const CHARACTERS_ACROSS: f64 = 52.0;

/// What an axis measures, and on which kind of scale.
#[derive(Debug, Clone)]
pub struct Axis {
    pub(crate) label: String,
    pub(crate) kind: Kind,
    /// Its name in a CSV file, if that is not the label.
    pub(crate) column: Option<String>,
    /// The values to put ticks at, in order. If there are none, ticks are at round numbers.
    ticks: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Kind {
    Linear {
        from_zero: bool,
    },
    Log,
    /// The logarithm of one more than the value, so that zero has a place.
    LogFromZero,
    /// Logarithmic, with ticks such as "10 µs".
    Seconds,
    /// These names, at 0, 1, 2 and so on.
    Names(Vec<String>),
}

impl Axis {
    fn new(label: impl Into<String>, kind: Kind) -> Self {
        Self { label: label.into(), kind, column: None, ticks: Vec::new() }
    }

    /// A linear axis that fits its data.
    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Linear { from_zero: false })
    }

    /// A linear axis that includes zero.
    pub fn from_zero(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Linear { from_zero: true })
    }

    /// A logarithmic axis for counts, which also has a place for zero.
    pub fn log_from_zero(label: impl Into<String>) -> Self {
        Self::new(label, Kind::LogFromZero)
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Log)
    }

    /// Logarithmic if `values` are positive and span more than a decade or so.
    #[doc(hidden)]
    pub fn suiting(label: impl Into<String>, values: &[f64]) -> Self {
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let wide = least > 0.0 && values.iter().any(|&value| value >= LOG_SPAN * least);
        if wide { Self::log(label) } else { Self::linear(label) }
    }

    /// A logarithmic axis of time, with ticks such as "10 µs".
    pub fn seconds(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Seconds)
    }

    /// An axis of categories, which stand at 0, 1, 2 and so on.
    pub fn names(label: impl Into<String>, names: Vec<String>) -> Self {
        Self::new(label, Kind::Names(names))
    }

    /// Gives the axis a name in CSV files that stays the same if its label changes.
    #[doc(hidden)]
    pub fn in_column(self, name: &str) -> Self {
        Self { column: Some(name.to_owned()), ..self }
    }

    /// Puts the ticks of a horizontal axis at these values, such as those that were swept.
    pub(crate) fn ticks_at(self, values: impl IntoIterator<Item = f64>) -> Self {
        let mut ticks = Vec::from_iter(values);
        ticks.sort_by(f64::total_cmp);
        ticks.dedup();
        Self { ticks, ..self }
    }

    /// The chosen ticks. One whose label would touch the label before it goes without.
    fn chosen_ticks(&self, range: &Range<f64>) -> Vec<(f64, String)> {
        let character = (range.end - range.start) / CHARACTERS_ACROSS;
        let mut free_from = f64::NEG_INFINITY;
        let tick = |&value: &f64| {
            let place = self.place(value).filter(|place| range.contains(place))?;
            let label = number(value);
            let half_width = character * (label.chars().count() as f64 + 0.5) / 2.0;
            if place - half_width < free_from {
                return Some((place, String::new()));
            }
            free_from = place + half_width;
            Some((place, label))
        };
        self.ticks.iter().filter_map(tick).collect()
    }

    fn is_log(&self) -> bool {
        matches!(self.kind, Kind::Log | Kind::LogFromZero | Kind::Seconds)
    }

    /// Where `value` lies along the axis, if it can be shown.
    pub(crate) fn place(&self, value: f64) -> Option<f64> {
        let value = if self.kind == Kind::LogFromZero { value + 1.0 } else { value };
        Some(if self.is_log() { value.log10() } else { value }).filter(|place| place.abs() < 1e300)
    }

    /// The range that holds all of `places`, with a little room at the ends.
    pub(crate) fn range(&self, places: impl Iterator<Item = f64>) -> Range<f64> {
        if let Kind::Names(names) = &self.kind {
            return -0.5..names.len().max(1) as f64 - 0.5;
        }
        let from_zero = self.kind == Kind::Linear { from_zero: true };
        let ends = places.chain(from_zero.then_some(0.0)).map(|place| (place, place));
        let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let size = if self.is_log() { 4.0 } else { low.abs().max(high.abs()) };
        let room = match high - low {
            _ if size < 1e-300 => 1.0,
            span if span <= 1e-6 * size => 0.05 * size,
            span => 0.04 * span,
        };
        (if from_zero && low == 0.0 { 0.0 } else { low - room })..high + room
    }

    /// The scale over `range`, with about `count` ticks.
    pub(crate) fn scale(&self, range: Range<f64>, count: usize) -> Scale {
        let ticks = match &self.kind {
            Kind::Names(names) => {
                let stride = names.len().div_ceil(2 * count).max(1);
                let room = 56 / names.len().div_ceil(stride).max(1);
                let shown = names.iter().enumerate().step_by(stride);
                shown.map(|(index, name)| (index as f64, shortened(name, room))).collect()
            }
            _ if (1..=MOST_CHOSEN_TICKS).contains(&self.ticks.len()) => self.chosen_ticks(&range),
            Kind::Linear { .. } => round_values(&range, count).map(|v| (v, number(v))).collect(),
            Kind::Log => log_ticks(&range, count, number),
            Kind::LogFromZero => {
                let steps: &[f64] = if range.end < 2.2 { &[1.0, 2.0, 5.0] } else { &[1.0] };
                let counts = (0..10).flat_map(|k| steps.iter().map(move |s| s * 10f64.powi(k)));
                let ticks = [0.0].into_iter().chain(counts).map(|v| ((v + 1.0).log10(), number(v)));
                ticks.filter(|(place, _)| range.contains(place)).collect()
            }
            Kind::Seconds => log_ticks(&range, count, time),
        };
        Scale { range, ticks }
    }
}

/// The multiples within `range` of a round step, about `count` of them.
fn round_values(range: &Range<f64>, count: usize) -> impl Iterator<Item = f64> + use<> {
    let least = (range.end - range.start) / count as f64;
    let decade = 10f64.powf(least.log10().floor());
    let step = decade * [1.0, 2.0, 5.0].into_iter().find(|k| k * decade >= least).unwrap_or(10.0);
    let (first, last) = ((range.start / step).ceil() as i64, (range.end / step).floor() as i64);
    (first..=last).map(move |index| index as f64 * step)
}

fn log_ticks(range: &Range<f64>, count: usize, label: fn(f64) -> String) -> Vec<(f64, String)> {
    let span = range.end - range.start;
    let values: Vec<f64> = if span < 0.9 {
        round_values(&(10f64.powf(range.start)..10f64.powf(range.end)), count).collect()
    } else {
        let stride = (span / count as f64).ceil() as i32;
        let steps: &[f64] = if span < 2.2 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let decades = (range.start.floor() as i32..=range.end as i32).filter(|k| k % stride == 0);
        decades.flat_map(|k| steps.iter().map(move |step| step * 10f64.powi(k))).collect()
    };
    let ticks = values.into_iter().map(|value| (value.log10(), label(value)));
    ticks.filter(|(place, _)| range.contains(place)).collect()
}

/// A round number, without the noise of binary fractions.
fn number(value: f64) -> String {
    let value: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-3..1e6 => value.to_string(),
        _ => format!("{value:e}"),
    }
    .replace('-', "−")
}

fn time(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) =
        units.into_iter().find(|unit| seconds > 0.999 * unit.0).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", number(seconds / size))
}

/// An axis fitted to its data, as plotters wants it.
#[derive(Clone)]
pub(crate) struct Scale {
    range: Range<f64>,
    ticks: Vec<(f64, String)>,
}

impl Scale {
    /// The characters in the longest tick label.
    pub(crate) fn label_length(&self) -> usize {
        self.ticks.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0)
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, (start, end): (i32, i32)) -> i32 {
        let share = (place - self.range.start) / (self.range.end - self.range.start);
        start + (share * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().map(|&(place, _)| place);
        ticks.filter(|_| !hint.weight().allow_light_points()).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, place: &f64) -> String {
        let tick = self.ticks.iter().find(|(at, _)| at == place);
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}
