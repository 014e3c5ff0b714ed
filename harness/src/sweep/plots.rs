//! Finished runs as plots against the first varied key.

use std::collections::{HashMap, HashSet};

use super::estimate::Estimate;
use super::measure::Metric;
use super::results::{PointResults, Results, TABLES};
use crate::report::{self, Axis, Plot, Series, Style, backend_styles, grouped, slug};

pub(super) const PLOTTED: [Metric; 9] = [
    Metric::DELIVERED_OBJECTIVE,
    Metric::DELIVERED_SHARE,
    Metric::DELAY,
    Metric::OBJECTIVE,
    Metric::UTILITY,
    Metric::COST,
    Metric::DELIVERED,
    Metric::BACKLOG,
    Metric::BATTERY,
];

const LINES_IN_A_PLOT: usize = 8;
/// Ceilings within this share of each other are drawn as one.
const SAME_CEILING: f64 = 1e-4;

/// The files of the report on points with these values and backends.
pub(super) fn file_names<'a>(
    points: impl Iterator<Item = (&'a [String], &'a str)>,
    delay: bool,
) -> Vec<String> {
    let lines: HashSet<_> = points.map(|(values, solver)| (values.get(1..), solver)).collect();
    let metrics = PLOTTED.iter().filter(|metric| delay || metric.key != Metric::DELAY.key);
    let plots = metrics.flat_map(|metric| {
        let more =
            (2..=lines.len().div_ceil(LINES_IN_A_PLOT)).map(|n| format!("{}-{n}", metric.key));
        [metric.key.to_owned()].into_iter().chain(more).map(|name| slug(&name))
    });
    let tables = TABLES.iter().take(2 + usize::from(delay)).map(ToString::to_string);
    tables.chain(report::page_file_names(plots)).collect()
}

/// A scenario's key as words, for titles, axes and legends.
fn words(key: &str) -> String {
    let steps: Vec<&str> = key.split('.').collect();
    let words = match steps[..] {
        ["control", "v"] => "V".to_owned(),
        ["control", "utility_weight"] => "weight of utility".to_owned(),
        [list @ ("nodes" | "links" | "flows"), index, ref rest @ ..] if !rest.is_empty() => {
            let (what, item) = (rest.join(" "), list.trim_end_matches('s'));
            if index == "*" {
                format!("{what} of every {item}")
            } else {
                format!("{what} of {item} {index}")
            }
        }
        ["defaults", item, ref rest @ ..] if !rest.is_empty() => {
            format!("{} of each {item}", rest.join(" "))
        }
        ["control" | "radio", ref rest @ ..] if !rest.is_empty() => rest.join(" "),
        _ => steps.join(" "),
    };
    words.replace("max_", "maximum ").replace('_', " ")
}

impl Results {
    pub(crate) fn file_names(&self) -> Vec<String> {
        let points = self.points.iter().map(|point| (&point.values[..], point.solver.as_str()));
        file_names(points, self.runs().any(|run| run.summary.delay.is_some()))
    }

    pub(super) fn has_several_backends(&self) -> bool {
        self.points.iter().any(|point| point.solver != self.points[0].solver)
    }

    /// Such as "V = 100, rules = lean", without the first `skipped` keys.
    pub(super) fn name(&self, point: &PointResults, skipped: usize, with_backend: bool) -> String {
        let values = self.keys.iter().zip(&point.values).skip(skipped);
        let values = values.map(|(key, value)| format!("{} = {value}", words(key)));
        values.chain(with_backend.then(|| point.solver.clone())).collect::<Vec<_>>().join(", ")
    }

    /// `metric` against the first key, with a line for each combination of the rest.
    pub(super) fn plots(&self, metric: Metric) -> Vec<Plot> {
        let across = |point: &PointResults| point.values.first().cloned().unwrap_or_default();
        let columns = grouped(self.points.iter().map(across), Clone::clone);
        let names: Vec<String> = columns.into_iter().map(|mut same| same.swap_remove(0)).collect();
        let key = self.keys.first().map_or("", String::as_str);
        let number =
            |name: &String| name.replace('_', "").parse().ok().filter(|x: &f64| x.is_finite());
        // One word among numbers, such as the `(unchanged)` of a merged report, is drawn as a level.
        let numbers: Vec<f64> = names.iter().map(|name| number(name).unwrap_or(f64::NAN)).collect();
        let is_numeric = match numbers.iter().filter(|number| number.is_nan()).count() {
            0 => true,
            words => words == 1 && names.len() > 2,
        };
        let (x, y, places) = if is_numeric {
            let means = Vec::from_iter(self.points.iter().map(|point| point.estimate(metric).mean));
            (Axis::suiting(words(key), &numbers), Axis::suiting(metric.label, &means), numbers)
        } else {
            let places = (0..names.len()).map(|place| place as f64).collect();
            (Axis::names(words(key), names.clone()), Axis::from_zero(metric.label), places)
        };
        let places: HashMap<String, f64> = names.into_iter().zip(places).collect();

        let lines = grouped(&self.points, |point| (point.values.get(1..), &point.solver));
        let styles = if self.keys.len() > 1 {
            (0..LINES_IN_A_PLOT).map(Style::nth).collect()
        } else {
            backend_styles(&lines.iter().map(|line| line[0].solver.as_str()).collect::<Vec<_>>())
        };
        let several = self.has_several_backends();
        let line = |(points, style): (&Vec<&PointResults>, &Style)| {
            let (unplaced, placed): (Vec<_>, Vec<_>) =
                points.iter().partition(|point| places[&across(point)].is_nan());
            let mark = |point: &PointResults| (places[&across(point)], point.estimate(metric));
            let mut marks: Vec<_> = placed.into_iter().map(mark).collect();
            marks.sort_by(|a, b| a.0.total_cmp(&b.0));
            let label = self.name(points[0], 1, several);
            let series = (!marks.is_empty()).then(|| Estimate::series(&label, *style, marks));
            let series = series.map(|series| if is_numeric { series } else { series.bars() });
            let level = |point: &PointResults| {
                let height = point.estimate(metric).mean;
                Series::styled_level(self.name(point, 0, several), *style, height)
            };
            Vec::from_iter(series.into_iter().chain(unplaced.into_iter().map(level)))
        };
        let series: Vec<Vec<Series>> = lines.iter().zip(styles.iter().cycle()).map(line).collect();

        let against =
            if key.is_empty() { String::new() } else { format!(" against {}", words(key)) };
        let title = format!("{}: {}{against}", self.scenario, metric.label);
        let plot = Plot::new(metric.key, title, x.in_column(key), y);
        let is_bounded =
            [Metric::OBJECTIVE.key, Metric::DELIVERED_OBJECTIVE.key].contains(&metric.key);
        let ceiling = is_bounded
            .then(|| self.ceiling_line(|point| places[&across(point)], is_numeric))
            .flatten();
        let with_lines = |some: &[Vec<Series>]| {
            plot.clone().with(some.concat()).with(ceiling.clone()).with_ticks_at_markers()
        };
        series.chunks(LINES_IN_A_PLOT).map(with_lines).collect()
    }

    /// The ceiling, unless the points at one `place` have different ones.
    fn ceiling_line(&self, place: impl Fn(&PointResults) -> f64, joined: bool) -> Option<Series> {
        let known = self.points.iter().filter_map(|point| {
            Some((place(point), point.runs.iter().find_map(|run| run.ceiling)?))
        });
        let mut marks: Vec<_> = known.collect();
        marks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let agree = |a: f64, b: f64| (a - b).abs() <= SAME_CEILING * a.abs().max(b.abs());
        let first = marks.first()?.1;
        if marks.iter().all(|mark| agree(mark.1, first)) {
            return Some(Series::level("ceiling", first));
        }
        marks.dedup_by(|a, b| a.0 == b.0 && agree(a.1, b.1));
        let line = Series::line("ceiling", Style::GREY, marks.iter().copied());
        marks.is_sorted_by(|a, b| a.0 < b.0).then(|| if joined { line } else { line.markers() })
    }
}
