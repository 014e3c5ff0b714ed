//! A plot as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_width::UnicodeWidthStr;

use super::notes::Notes;
use super::plot::{Plot, Series, Style};
use crate::error::{Error, Result};
use crate::text::{escape, one_line};

/// Plotters draws on whole units, so a pixel is this many of them, to keep curves smooth.
pub(super) const PIXEL: i32 = 4;
const WIDTH: i32 = 440 * PIXEL;
/// The height without the legend, which goes underneath, where it covers no data.
const HEIGHT: i32 = 310 * PIXEL;
const LEGEND_ROW: i32 = 19 * PIXEL;
const LEGEND_KEY: i32 = 28 * PIXEL;
/// A generous width for one character of a label.
const CHARACTER: i32 = 7 * PIXEL;
const TEXT: RGBColor = RGBColor(0x22, 0x22, 0x22);

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;
pub(super) type Point = (i32, i32);

impl Plot {
    /// The plot on a white ground, so that it reads on any page.
    pub(super) fn svg(&self) -> Result<String> {
        let legend = self.legend();
        let height = HEIGHT + legend.last().map_or(0, |(_, _, at)| at.1 - HEIGHT + LEGEND_ROW);
        let mut svg = String::new();
        {
            let size = (WIDTH as u32, height as u32);
            let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            let drawn = self.draw(&canvas).and_then(|()| {
                legend
                    .iter()
                    .try_for_each(|(series, label, at)| key(&canvas, series, label, *at))?;
                canvas.present()
            });
            drawn.map_err(|error| Error::Draw {
                plot: self.name.clone(),
                cause: error.to_string(),
            })?;
        }
        // Plotters' own opening tag would show each unit as a pixel.
        let body = svg.split_once('\n').map_or("", |(_, body)| body).replace(" opacity=\"1\"", "");
        let (wide, high, title) = (WIDTH / PIXEL, height / PIXEL, escape(&self.title));
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{wide}\" \
             height=\"{high}\" viewBox=\"0 0 {WIDTH} {height}\" stroke-linejoin=\"round\">\n\
             <title>{title}</title>\n\
             <rect width=\"{WIDTH}\" height=\"{height}\" rx=\"24\" fill=\"#fff\"/>\n{body}"
        ))
    }

    /// Each entry of the legend with its label and its place, flowed into rows.
    fn legend(&self) -> Vec<(&Series, String, Point)> {
        let left = 16 * PIXEL;
        let (mut entries, mut at) =
            (Vec::<(&Series, String, Point)>::new(), (left, HEIGHT + 11 * PIXEL));
        for series in self.series.iter().filter(|series| !series.label.is_empty()) {
            if entries.iter().any(|(earlier, ..)| earlier.label == series.label) {
                continue;
            }
            let label = fitted(&series.label, 56);
            let width = LEGEND_KEY + CHARACTER * label.width() as i32;
            if at.0 > left && at.0 + width > WIDTH {
                at = (left, at.1 + LEGEND_ROW);
            }
            entries.push((series, label, at));
            at.0 += width + 8 * PIXEL;
        }
        entries
    }

    /// The ranges of the two axes, for a plotting area `aspect` times as wide as it is high.
    fn ranges(&self, aspect: f64) -> (Range<f64>, Range<f64>) {
        let points = || {
            self.series.iter().flat_map(|series| {
                let errors = series.errors.iter().map(|e| e.max(0.0)).chain(std::iter::repeat(0.0));
                series.points.iter().zip(errors)
            })
        };
        let shown = || points().filter(|((_, y), _)| self.y.place(*y).is_some());
        let mut x = self.x.range(shown().filter_map(|((x, _), _)| self.x.place(*x)));
        let heights = shown().flat_map(|((_, y), error)| [y - error, *y, y + error]);
        let mut y = self.y.range(heights.filter_map(|y| self.y.place(y)));
        if self.series.iter().any(|series| !series.notes.is_empty()) {
            let (wider, higher) = (0.05 * (x.end - x.start), 0.06 * (y.end - y.start));
            x = x.start - wider..x.end + wider;
            y = (if y.start == 0.0 { 0.0 } else { y.start - higher })..y.end + higher;
        }
        if !self.to_scale {
            return (x, y);
        }
        let width = (x.end - x.start).max(aspect * (y.end - y.start));
        let around = |range: Range<f64>, span: f64| {
            let middle = range.start.midpoint(range.end);
            middle - span / 2.0..middle + span / 2.0
        };
        (around(x, width), around(y, width / aspect))
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        let title = font(14).pos(Pos::new(HPos::Center, VPos::Center));
        canvas.draw_text(&fitted(&self.title, 58), &title, (WIDTH / 2, 17 * PIXEL))?;

        let (top, right, bottom) = (34 * PIXEL, 22 * PIXEL, 44 * PIXEL);
        let tick_length = self.y.scale(self.ranges(1.0).1, 7).label_length().max(4);
        let left = 34 * PIXEL + CHARACTER * tick_length as i32;
        let (x, y) =
            self.ranges(f64::from(WIDTH - left - right) / f64::from(HEIGHT - top - bottom));
        let (area, _) = canvas.split_vertically(HEIGHT);
        let mut chart = ChartBuilder::on(&area)
            .margin_top(top)
            .margin_right(right)
            .margin_left(6 * PIXEL)
            .margin_bottom(4 * PIXEL)
            .x_label_area_size(bottom - 4 * PIXEL)
            .y_label_area_size(left - 6 * PIXEL)
            .build_cartesian_2d(self.x.scale(x.clone(), 7), self.y.scale(y.clone(), 7))?;
        chart
            .configure_mesh()
            .bold_line_style(RGBColor(0xec, 0xec, 0xec).stroke_width(PIXEL as u32))
            .axis_style(RGBColor(0x88, 0x88, 0x88).stroke_width(PIXEL as u32))
            .set_all_tick_mark_size(3 * PIXEL)
            .label_style(font(12))
            .axis_desc_style(font(13))
            .x_desc(fitted(&self.x.label, 54))
            .y_desc(fitted(&self.y.label, 40))
            .draw()?;

        self.draw_series(canvas, &|x, y| chart.backend_coord(&(x, y)), x, y.start)
    }

    /// `pixel` maps places along the axes to the canvas. The plot spans `across`, and starts at `floor`.
    fn draw_series(
        &self,
        canvas: &Canvas,
        pixel: &dyn Fn(f64, f64) -> Point,
        across: Range<f64>,
        floor: f64,
    ) -> Drawn {
        let bars = self.series.iter().filter(|series| series.style == Style::Bars).count();
        let bar = 0.8 / bars.max(1) as f64;
        let (mut next_bar, mut notes, mut wanted) = (bar / 2.0 - 0.4, Notes::default(), Vec::new());
        let noted = self.series.iter().any(|series| !series.notes.is_empty());
        notes.avoid(pixel(across.start, floor), pixel(across.end, floor));
        for series in &self.series {
            let shift = if series.style == Style::Bars { next_bar } else { 0.0 };
            let at = |x: f64, y: f64| Some(pixel(self.x.place(x)? + shift, self.y.place(y)?));
            let mut points: Vec<_> = series.points.iter().filter_map(|&(x, y)| at(x, y)).collect();
            if series.style == Style::Level {
                let ends = |y| [pixel(across.start, y), pixel(across.end, y)];
                points.extend(self.y.place(series.points[0].1).into_iter().flat_map(ends));
            } else if series.style == Style::Bars {
                let half = (pixel(0.46 * bar, floor).0 - pixel(0.0, floor).0).min(30 * PIXEL);
                let ground = pixel(0.0, floor.max(0.0)).1;
                points =
                    points.iter().flat_map(|&(x, y)| [(x - half, y), (x + half, ground)]).collect();
                next_bar += bar;
            }
            if noted && series.style != Style::Markers {
                let paired = matches!(series.style, Style::Strokes | Style::Arrows | Style::Bars);
                let lines = points.windows(2).step_by(1 + usize::from(paired));
                lines.for_each(|ends| notes.avoid(ends[0], ends[1]));
            }
            stroke(canvas, series, points)?;

            for (&(x, y), error) in series.points.iter().zip(&series.errors) {
                if let Some(ends) = at(x, y - error).zip(at(x, y + error)) {
                    whisker(canvas, series, ends)?;
                }
            }
            let beside = series.points.iter().zip(&series.notes);
            wanted.extend(beside.filter_map(|(&(x, y), note)| Some((at(x, y)?, fitted(note, 12)))));
        }
        let style = font(10).pos(Pos::new(HPos::Center, VPos::Center));
        for (point, note) in wanted {
            if let Some(centre) = notes.place(point, note.width()) {
                canvas.draw_text(&note, &style, centre)?;
            }
        }
        Ok(())
    }
}

fn whisker(canvas: &Canvas, series: &Series, (low, high): (Point, Point)) -> Drawn {
    let cap = |(x, y): Point| [(x - 3 * PIXEL, y), (x + 3 * PIXEL, y), (x, y)];
    let path: Vec<_> = cap(low).into_iter().chain(cap(high).into_iter().rev()).collect();
    let colour = if series.style == Style::Bars { TEXT } else { series.ink.colour() };
    canvas.draw(&PathElement::new(path, colour.stroke_width(PIXEL as u32)))
}

/// Draws `points` in the manner of `series`. Bars come as pairs of opposite corners.
fn stroke(canvas: &Canvas, series: &Series, mut points: Vec<Point>) -> Drawn {
    let colour = series.ink.colour();
    let pen = |quarters: i32| colour.stroke_width((quarters * PIXEL / 4) as u32);
    match series.style {
        Style::Line | Style::Marked | Style::Tipped => {
            points.dedup();
            let width = if points.len() > 300 { 4 } else { 7 };
            canvas.draw(&PathElement::new(points.clone(), pen(width)))?;
        }
        Style::Level => {
            canvas.draw(&DashedPathElement::new(points.clone(), 6 * PIXEL, 4 * PIXEL, pen(5)))?;
        }
        Style::Strokes => {
            points.chunks(2).try_for_each(|ends| canvas.draw(&PathElement::new(ends, pen(5))))?;
        }
        Style::Arrows => {
            for ends in points.chunks_exact(2) {
                let (from, to) = (ends[0], ends[1]);
                let back = f64::from(from.1 - to.1).atan2(f64::from(from.0 - to.0));
                let corner = |(turn, pixels): (f64, i32)| {
                    let ((sin, cos), reach) = ((back + turn).sin_cos(), f64::from(pixels * PIXEL));
                    (to.0 + (reach * cos) as i32, to.1 + (reach * sin) as i32)
                };
                let head = [(0.0, 4), (0.28, 13), (-0.28, 13)].map(corner);
                canvas.draw(&DashedPathElement::new(
                    [from, corner((0.0, 8))],
                    3 * PIXEL,
                    2 * PIXEL,
                    pen(5),
                ))?;
                canvas.draw(&Polygon::new(head, colour.filled()))?;
            }
        }
        Style::Bars => {
            for corners in points.chunks_exact(2) {
                let (top, bottom) =
                    (corners[0].1.min(corners[1].1), corners[0].1.max(corners[1].1));
                let corners = [(corners[0].0, top), (corners[1].0, bottom)];
                canvas.draw(&Rectangle::new(corners, colour.filled()))?;
            }
        }
        Style::Markers => {}
    }
    if series.style == Style::Tipped {
        points.drain(..points.len().saturating_sub(1));
    }
    // A line of one point would otherwise not show.
    if matches!(series.style, Style::Marked | Style::Markers) || points.len() == 1 {
        let radius = if points.len() > 25 { 2 * PIXEL } else { 7 * PIXEL / 2 };
        points.into_iter().try_for_each(|point| marker(canvas, series, point, radius))?;
    }
    Ok(())
}

fn marker(canvas: &Canvas, series: &Series, (x, y): Point, radius: i32) -> Drawn {
    let corners = series.ink.marker(radius).into_iter().map(|(dx, dy)| (x + dx, y + dy));
    canvas.draw(&Polygon::new(corners.collect::<Vec<_>>(), series.ink.colour().filled()))
}

/// One entry of the legend.
fn key(canvas: &Canvas, series: &Series, label: &str, (x, y): Point) -> Drawn {
    let (end, rise) = (x + 22 * PIXEL, if series.style == Style::Bars { 5 * PIXEL } else { 0 });
    let marked = matches!(series.style, Style::Marked | Style::Tipped | Style::Markers);
    if series.style != Style::Markers {
        let style = if marked { Style::Line } else { series.style };
        let sample = Series { style, ..Series::line("", series.ink, []) };
        stroke(canvas, &sample, vec![(x, y - rise), (end, y + rise)])?;
    }
    if marked {
        marker(canvas, series, (x.midpoint(end), y), 7 * PIXEL / 2)?;
    }
    canvas.draw_text(label, &font(12).pos(Pos::new(HPos::Left, VPos::Center)), (x + LEGEND_KEY, y))
}

fn font(pixels: i32) -> TextStyle<'static> {
    // The SVG back end divides a font's size by 1.24.
    ("Helvetica, Arial, sans-serif", 1.24 * f64::from(pixels * PIXEL)).into_font().color(&TEXT)
}

/// `text` on one line, with its middle cut out if it has over `room` characters.
pub(super) fn fitted(text: &str, room: usize) -> String {
    let all: Vec<char> = one_line(text).chars().collect();
    if all.len() <= room {
        return all.into_iter().collect();
    }
    let (head, tail) = (room / 2, room.saturating_sub(1) / 2);
    all[..head].iter().chain(&['…']).chain(&all[all.len() - tail..]).collect()
}
