//! A plot as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_width::UnicodeWidthStr;

use crate::error::{Error, Result};
use crate::labels::Labels;
use crate::plot::{Mark, Plot, Series};
use crate::shapes::{PIXEL, Point, Shapes};
use crate::text::{escape, shortened};

const WIDTH: i32 = 440 * PIXEL;
/// The height without the legend, which goes underneath, where it covers no data.
const HEIGHT: i32 = 288 * PIXEL;
const LEGEND_ROW: i32 = 19 * PIXEL;
const LEGEND_KEY: i32 = 38 * PIXEL;
/// A generous width for one character of a label.
const CHARACTER: i32 = 7 * PIXEL;
const TEXT: RGBColor = RGBColor(0x22, 0x22, 0x22);

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

impl Plot {
    /// The plot as SVG. It has a white background, so that it reads on any page. Its title is
    /// named but not drawn, since a page or a paper puts that in a caption.
    pub fn svg(&self) -> Result<String> {
        let legend = self.legend();
        let height = HEIGHT + legend.last().map_or(0, |(_, _, at)| at.1 - HEIGHT + LEGEND_ROW);
        let (mut svg, mut shapes) = (String::new(), Shapes::default());
        {
            let size = (WIDTH as u32, height as u32);
            let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            let drawn = self.draw(&canvas, &mut shapes).and_then(|()| {
                let text = font(12).pos(Pos::new(HPos::Left, VPos::Center));
                for (series, label, (x, y)) in &legend {
                    shapes.sample(series.mark, series.style, (*x, *y), LEGEND_KEY - 6 * PIXEL);
                    canvas.draw_text(label, &text, (x + LEGEND_KEY, *y))?;
                }
                canvas.present()
            });
            drawn.map_err(|error| Error::Draw {
                plot: self.name.clone(),
                cause: error.to_string(),
            })?;
        }
        // Plotters' own opening tag would show each unit as a pixel.
        let body = svg.split_once('\n').map_or("", |(_, body)| body).replace(" opacity=\"1\"", "");
        let (body, shapes) = (body.trim_end().trim_end_matches("</svg>"), shapes.0);
        let (wide, high, title) = (WIDTH / PIXEL, height / PIXEL, escape(&self.title));
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{wide}\" \
             height=\"{high}\" viewBox=\"0 0 {WIDTH} {height}\" stroke-linejoin=\"round\">\n\
             <title>{title}</title>\n\
             <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{body}{shapes}</svg>\n"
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
            let label = shortened(&series.label, 54);
            let wide = label.matches(|c: char| c.is_uppercase() || "mw%".contains(c)).count();
            let width = LEGEND_KEY + CHARACTER * (2 * label.width() + wide) as i32 / 2;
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

    fn draw(&self, canvas: &Canvas, shapes: &mut Shapes) -> Drawn {
        let (top, right, bottom) = (12 * PIXEL, 22 * PIXEL, 44 * PIXEL);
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
            .x_desc(shortened(&self.x.label, 54))
            .y_desc(shortened(&self.y.label, 40))
            .draw()?;

        self.draw_series(canvas, shapes, &|x, y| chart.backend_coord(&(x, y)), x, y.start)
    }

    /// `pixel` maps places along the axes to the canvas. The plot spans `across`, and starts at `floor`.
    fn draw_series(
        &self,
        canvas: &Canvas,
        shapes: &mut Shapes,
        pixel: &dyn Fn(f64, f64) -> Point,
        across: Range<f64>,
        floor: f64,
    ) -> Drawn {
        let bars = self.series.iter().filter(|series| series.mark == Mark::Bars).count();
        let bar = 0.8 / bars.max(1) as f64;
        let (mut next_bar, mut notes, mut wanted) =
            (bar / 2.0 - 0.4, Labels::default(), Vec::new());
        let noted = self.series.iter().any(|series| !series.notes.is_empty());
        notes.avoid(pixel(across.start, floor), pixel(across.end, floor));
        for series in &self.series {
            let shift = if series.mark == Mark::Bars { next_bar } else { 0.0 };
            let at = |x: f64, y: f64| Some(pixel(self.x.place(x)? + shift, self.y.place(y)?));
            let mut points: Vec<_> = series.points.iter().filter_map(|&(x, y)| at(x, y)).collect();
            if series.mark == Mark::Level {
                let ends = |y| [pixel(across.start, y), pixel(across.end, y)];
                points.extend(self.y.place(series.points[0].1).into_iter().flat_map(ends));
            } else if series.mark == Mark::Bars {
                let half = (pixel(0.46 * bar, floor).0 - pixel(0.0, floor).0).min(30 * PIXEL);
                let ground = pixel(0.0, self.y.place(0.0).unwrap_or(floor).max(floor)).1;
                points =
                    points.iter().flat_map(|&(x, y)| [(x - half, y), (x + half, ground)]).collect();
                next_bar += bar;
            }
            if noted && series.mark != Mark::Markers {
                let paired = matches!(series.mark, Mark::Segments | Mark::Arrows | Mark::Bars);
                let lines = points.windows(2).step_by(1 + usize::from(paired));
                lines.for_each(|ends| notes.avoid(ends[0], ends[1]));
            }
            shapes.series(series.mark, series.style, points);

            let rgb = if series.mark == Mark::Bars { 0x222222 } else { series.style.rgb() };
            let vertical = series.points.iter().zip(&series.errors);
            let vertical = vertical.map(|(&(x, y), error)| {
                let high = at(x, y + error)?;
                // On a logarithmic axis, an interval that reaches zero runs to the bottom.
                Some((at(x, y - error).unwrap_or((high.0, pixel(0.0, floor).1)), high))
            });
            let sideways = series.points.iter().zip(&series.x_errors);
            let sideways = sideways.map(|(&(x, y), error)| at(x - error, y).zip(at(x + error, y)));
            for (low, high) in vertical.chain(sideways).flatten() {
                shapes.error_bar(low, high, rgb);
            }
            let beside = series.points.iter().zip(&series.notes);
            wanted.extend(
                beside.filter_map(|(&(x, y), note)| Some((at(x, y)?, shortened(note, 12)))),
            );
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

fn font(pixels: i32) -> TextStyle<'static> {
    // The SVG back end divides a font's size by 1.24.
    ("Helvetica, Arial, sans-serif", 1.24 * f64::from(pixels * PIXEL)).into_font().color(&TEXT)
}
