//! What a plot shows. The `draw` module turns it into a picture.

use crate::axis::{Axis, Kind};
use crate::style::Style;
use crate::table::Table;
use crate::text::{cell, slug};

/// How the points of a series are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Line,
    LineAndMarkers,
    LineAndEnds,
    Markers,
    Bars,
    Segments,
    Arrows,
    Level,
}

/// Points that are drawn alike. A point that an axis cannot show, such as NaN, is left out.
#[derive(Debug, Clone)]
pub struct Series {
    pub(crate) label: String,
    pub(crate) style: Style,
    pub(crate) mark: Mark,
    pub(crate) points: Vec<(f64, f64)>,
    pub(crate) errors: Vec<f64>,
    pub(crate) x_errors: Vec<f64>,
    pub(crate) notes: Vec<String>,
}

impl Series {
    /// A line through `points`. The legend shows `label`, unless it is empty or repeats another.
    pub fn line(
        label: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self {
            label: label.into(),
            style,
            mark: Mark::Line,
            points: points.into_iter().collect(),
            errors: Vec::new(),
            x_errors: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// A grey line of reference across the whole plot, at `height`.
    pub fn level(label: impl Into<String>, height: f64) -> Self {
        Self::styled_level(label, Style::GREY, height)
    }

    /// As [`level`](Self::level), for a result that has no place on the horizontal axis.
    #[doc(hidden)]
    pub fn styled_level(label: impl Into<String>, style: Style, height: f64) -> Self {
        Self { mark: Mark::Level, ..Self::line(label, style, [(f64::NAN, height)]) }
    }

    /// Adds a marker at each point.
    pub fn with_markers(self) -> Self {
        Self { mark: Mark::LineAndMarkers, ..self }
    }

    /// Adds a hollow marker at the first point, and a filled one at the last.
    pub fn with_end_markers(self) -> Self {
        Self { mark: Mark::LineAndEnds, ..self }
    }

    /// Draws markers in place of the line.
    pub fn markers(self) -> Self {
        Self { mark: Mark::Markers, ..self }
    }

    /// Draws bars from zero, side by side with those of the other series.
    pub fn bars(self) -> Self {
        Self { mark: Mark::Bars, ..self }
    }

    /// Draws a line between the first two points, another between the next two, and so on.
    #[doc(hidden)]
    pub fn strokes(self) -> Self {
        Self { mark: Mark::Segments, ..self }
    }

    /// Draws an arrow between the first two points, another between the next two, and so on.
    #[doc(hidden)]
    pub fn arrows(self) -> Self {
        Self { mark: Mark::Arrows, ..self }
    }

    /// Gives each point an error bar, which reaches this far up and down.
    pub fn errors(self, errors: impl IntoIterator<Item = f64>) -> Self {
        Self { errors: errors.into_iter().collect(), ..self }
    }

    /// Gives each point an error bar, which reaches this far left and right.
    pub fn x_errors(self, errors: impl IntoIterator<Item = f64>) -> Self {
        Self { x_errors: errors.into_iter().collect(), ..self }
    }

    /// Writes a few characters beside each point, where there is room.
    pub fn notes(self, notes: impl IntoIterator<Item = String>) -> Self {
        Self { notes: notes.into_iter().collect(), ..self }
    }
}

/// A title, two axes and the series that are drawn on them.
#[derive(Debug, Clone)]
pub struct Plot {
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
    pub(crate) to_scale: bool,
}

impl Plot {
    /// An empty plot. Its files are named after the letters and digits of `name`.
    pub fn new(name: &str, title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { name: slug(name), title: title.into(), x, y, series: vec![], to_scale: false }
    }

    /// Adds `series`, over those that it already has.
    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Puts `subject`, such as the name of the data, before the title.
    pub fn about(self, subject: &str) -> Self {
        Self { title: format!("{subject}: {}", self.title), ..self }
    }

    /// Puts the ticks of the horizontal axis at the points that have markers.
    #[doc(hidden)]
    pub fn with_ticks_at_markers(self) -> Self {
        let marked = self.series.iter().filter(|series| series.mark == Mark::LineAndMarkers);
        let values = marked.flat_map(|series| series.points.iter().map(|&(x, _)| x));
        Self { x: self.x.ticks_at(values), ..self }
    }

    /// Makes a unit as long on one axis as on the other, as on a map.
    pub fn true_to_scale(self) -> Self {
        Self { to_scale: true, ..self }
    }

    /// The plotted points, one on each row.
    pub fn table(&self) -> Table {
        let [x, y] = [&self.x, &self.y].map(|axis| axis.column.as_ref().unwrap_or(&axis.label));
        let mut table = Table::new(["series", x, y, "error", "note"]);
        for series in &self.series {
            for (index, &(x, y)) in series.points.iter().enumerate() {
                let x = match &self.x.kind {
                    Kind::Names(names) if x >= 0.0 => names.get(x as usize).cloned(),
                    _ => Some(cell(x)),
                };
                let error = series.errors.get(index).map(|&error| cell(error));
                let note = series.notes.get(index).cloned();
                let cells = [Some(series.label.clone()), x, Some(cell(y)), error, note];
                table.row(cells.map(Option::unwrap_or_default));
            }
        }
        table
    }
}
