//! What a plot shows. [`draw`](super::draw) turns it into a picture.

use super::axis::Kind;
use super::{Axis, Ink, Sheet, cell};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Line,
    /// A line with a marker at each point.
    Marked,
    /// A line with a marker at its last point.
    Tipped,
    Markers,
    /// Bars from zero, side by side with those of the other series.
    Bars,
    /// A stroke between the first two points, the next two, and so on.
    Strokes,
    /// Strokes that are dashed, and end in arrowheads.
    Arrows,
    /// A dashed line across the whole plot, at the height of the only point.
    Level,
}

/// Points that are drawn alike. One that an axis cannot show, such as NaN, is left out.
#[derive(Debug, Clone)]
pub struct Series {
    /// The name in the legend, which leaves out an empty or repeated one.
    pub(super) label: String,
    pub(super) ink: Ink,
    pub(super) style: Style,
    pub(super) points: Vec<(f64, f64)>,
    /// For each point, how far its error bar reaches up and down.
    pub(super) errors: Vec<f64>,
    /// For each point, a few characters to write beside it.
    pub(super) notes: Vec<String>,
}

impl Series {
    pub fn line(
        label: impl Into<String>,
        ink: Ink,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let (label, points) = (label.into(), points.into_iter().collect());
        Self { label, ink, style: Style::Line, points, errors: Vec::new(), notes: Vec::new() }
    }

    /// A grey line of reference at `height`.
    pub fn level(label: impl Into<String>, height: f64) -> Self {
        Self { style: Style::Level, ..Self::line(label, Ink::GREY, [(f64::NAN, height)]) }
    }

    pub fn marked(self) -> Self {
        Self { style: Style::Marked, ..self }
    }

    pub fn tipped(self) -> Self {
        Self { style: Style::Tipped, ..self }
    }

    pub fn markers(self) -> Self {
        Self { style: Style::Markers, ..self }
    }

    pub fn bars(self) -> Self {
        Self { style: Style::Bars, ..self }
    }

    pub fn strokes(self) -> Self {
        Self { style: Style::Strokes, ..self }
    }

    pub fn arrows(self) -> Self {
        Self { style: Style::Arrows, ..self }
    }

    pub fn errors(self, errors: impl IntoIterator<Item = f64>) -> Self {
        Self { errors: errors.into_iter().collect(), ..self }
    }

    pub fn notes(self, notes: impl IntoIterator<Item = String>) -> Self {
        Self { notes: notes.into_iter().collect(), ..self }
    }
}

#[derive(Debug, Clone)]
pub struct Plot {
    /// The stem of its SVG and CSV files.
    pub(super) name: String,
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
    /// Whether a unit is as long on one axis as on the other.
    pub(super) to_scale: bool,
}

impl Plot {
    pub fn new(name: &str, title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            name: crate::text::slug(name),
            title: title.into(),
            x,
            y,
            series: vec![],
            to_scale: false,
        }
    }

    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    pub fn true_to_scale(self) -> Self {
        Self { to_scale: true, ..self }
    }

    /// The plotted points, one on each row.
    pub(super) fn sheet(&self) -> Sheet {
        let mut sheet = Sheet::new(["series", &self.x.label, &self.y.label, "error", "note"]);
        for series in &self.series {
            for (index, &(x, y)) in series.points.iter().enumerate() {
                let x = match &self.x.kind {
                    Kind::Names(names) if x >= 0.0 => names.get(x as usize).cloned(),
                    _ => Some(cell(x)),
                };
                let error = series.errors.get(index).map(|&error| cell(error));
                let note = series.notes.get(index).cloned();
                let cells = [Some(series.label.clone()), x, Some(cell(y)), error, note];
                sheet.row(cells.map(Option::unwrap_or_default));
            }
        }
        sheet
    }
}
