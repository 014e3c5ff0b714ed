//! The lines, bars and markers of a series, as SVG. Plotters, which draws the axes and the text,
//! has no dash patterns.

use crate::plot::Mark;
use crate::style::Style;

/// Plotters draws on whole units, so a pixel is this many of them, to keep curves smooth.
pub(crate) const PIXEL: i32 = 4;
const MARKER_RADIUS: i32 = 7 * PIXEL / 2;

pub(crate) type Point = (i32, i32);

/// SVG elements, one on each line.
#[derive(Default)]
pub(crate) struct Shapes(pub(crate) String);

impl Shapes {
    /// Draws `points` as `mark` says. Bars come as pairs of opposite corners.
    pub(crate) fn series(&mut self, mark: Mark, style: Style, mut points: Vec<Point>) {
        let pairs = points.as_chunks::<2>().0.iter().copied();
        match mark {
            Mark::Line | Mark::LineAndMarkers | Mark::LineAndEnds => {
                points.dedup();
                let width = if points.len() > 300 { 4 } else { 7 };
                self.line(&points, style.rgb(), width, style.dashes());
            }
            Mark::Level => self.line(&points, style.rgb(), 5, &[6, 4]),
            Mark::Segments => pairs.for_each(|ends| self.line(&ends, style.rgb(), 5, &[])),
            Mark::Arrows => pairs.for_each(|[from, to]| self.arrow(from, to, style)),
            Mark::Bars => pairs.for_each(|[a, b]| {
                self.polygon(&[a, (b.0, a.1), b, (a.0, b.1)], style.rgb(), style.rgb());
            }),
            Mark::Markers => {}
        }
        if let (Mark::LineAndEnds, [first, .., last]) = (mark, &points[..]) {
            self.marker(*first, MARKER_RADIUS, style, 0xffffff);
            self.marker(*last, MARKER_RADIUS, style, style.rgb());
        } else if matches!(mark, Mark::LineAndMarkers | Mark::Markers) || points.len() == 1 {
            let radius = if points.len() > 25 { 2 * PIXEL } else { MARKER_RADIUS };
            points.into_iter().for_each(|point| self.marker(point, radius, style, style.rgb()));
        }
    }

    /// The sample of a series in the legend, `length` long from `(x, y)`.
    pub(crate) fn sample(&mut self, mark: Mark, style: Style, (x, y): Point, length: i32) {
        let rise = if mark == Mark::Bars { 5 * PIXEL } else { 0 };
        let marked = matches!(mark, Mark::LineAndMarkers | Mark::LineAndEnds | Mark::Markers);
        if mark != Mark::Markers {
            let ends = vec![(x, y - rise), (x + length, y + rise)];
            self.series(if marked { Mark::Line } else { mark }, style, ends);
        }
        if marked {
            self.marker((x + length - MARKER_RADIUS, y), MARKER_RADIUS, style, style.rgb());
        }
    }

    /// A vertical or horizontal line between two points, with a cap on each end.
    pub(crate) fn error_bar(&mut self, low: Point, high: Point, rgb: u32) {
        let (dx, dy) = if low.0 == high.0 { (3 * PIXEL, 0) } else { (0, 3 * PIXEL) };
        let cap = |(x, y): Point| [(x - dx, y - dy), (x + dx, y + dy), (x, y)];
        let path: Vec<_> = cap(low).into_iter().chain(cap(high).into_iter().rev()).collect();
        self.line(&path, rgb, PIXEL, &[]);
    }

    fn arrow(&mut self, from: Point, to: Point, style: Style) {
        let back = f64::from(from.1 - to.1).atan2(f64::from(from.0 - to.0));
        let corner = |(turn, pixels): (f64, i32)| {
            let ((sin, cos), reach) = ((back + turn).sin_cos(), f64::from(pixels * PIXEL));
            (to.0 + (reach * cos) as i32, to.1 + (reach * sin) as i32)
        };
        self.line(&[from, corner((0.0, 8))], style.rgb(), 5, &[3, 2]);
        self.polygon(&[(0.0, 4), (0.28, 13), (-0.28, 13)].map(corner), style.rgb(), style.rgb());
    }

    fn marker(&mut self, (x, y): Point, radius: i32, style: Style, fill: u32) {
        let corners = style.marker(radius).into_iter().map(|(dx, dy)| (x + dx, y + dy));
        self.polygon(&corners.collect::<Vec<_>>(), fill, style.rgb());
    }

    fn line(&mut self, points: &[Point], rgb: u32, width: i32, dashes: &[i32]) {
        let dashes: Vec<_> = dashes.iter().map(|length| (length * PIXEL).to_string()).collect();
        let dashes = match dashes.join(" ") {
            none if none.is_empty() => none,
            lengths => format!(" stroke-dasharray=\"{lengths}\""),
        };
        self.0 += &format!(
            "<polyline fill=\"none\" stroke=\"#{rgb:06X}\" stroke-width=\"{width}\"{dashes} \
             points=\"{}\"/>\n",
            coordinates(points)
        );
    }

    fn polygon(&mut self, corners: &[Point], fill: u32, outline: u32) {
        let outline = match outline == fill {
            true => String::new(),
            false => format!(" stroke=\"#{outline:06X}\" stroke-width=\"5\""),
        };
        let corners = coordinates(corners);
        self.0 += &format!("<polygon fill=\"#{fill:06X}\"{outline} points=\"{corners}\"/>\n");
    }
}

fn coordinates(points: &[Point]) -> String {
    points.iter().map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(" ")
}
