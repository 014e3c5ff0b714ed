//! Finished runs as a page with plots.

use std::collections::{HashMap, HashSet};

use super::estimate::Estimate;
use super::measure::Metric;
use super::results::{PointResults, Results, SHOWN, TABLES};
use crate::error::Result;
use crate::input::counted;
use crate::output::OutputFolder;
use crate::output::text::duration;
use crate::report::{self, Axis, Page, Plot, Series, Style, backend_styles, grouped, slug};

const LINES_IN_A_PLOT: usize = 8;

/// The files of the report on points with these values and backends.
pub(crate) fn file_names<'a>(
    points: impl Iterator<Item = (&'a [String], &'a str)>,
    delay: bool,
) -> Vec<String> {
    let lines: HashSet<_> = points.map(|(values, solver)| (values.get(1..), solver)).collect();
    let metrics = SHOWN.iter().filter(|metric| delay || metric.key != Metric::DELAY.key);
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

    /// Writes the CSV files, the plots and the page.
    pub(crate) fn write(&self, folder: &OutputFolder) -> Result<()> {
        self.write_csv(folder)?;
        let mut page = Page::new(&format!("A sweep of {}", self.scenario));
        page.conclusion(&self.conclusion());
        self.show_trouble(&mut page);
        page.heading("Plots");
        let seeds = || self.points.iter().map(|point| point.runs.len());
        let (fewest, most) = (seeds().min().unwrap_or(0), seeds().max().unwrap_or(0));
        let seeds = if fewest == most {
            counted(most, "seed")
        } else {
            format!("{fewest} to {most} seeds")
        };
        page.paragraph(&format!(
            "Each figure is a mean over slots and over {seeds}. With two seeds or more, ± and the \
             error bars give a 95% Student's t interval. summary.csv and runs.csv hold these \
             figures and more."
        ));
        page.plots(self.present(&SHOWN).into_iter().flat_map(|metric| self.plots(metric)))?;
        page.heading("Figures");
        page.table(&self.table());
        page.heading("How this was made");
        for (origin, sentence) in self.origins.iter().zip(self.origin_sentences()) {
            page.paragraph(&sentence);
            if !origin.made_with.command.is_empty() {
                page.command(&origin.made_with.command);
            }
        }
        report::write_page(page, folder)
    }

    /// Adds the failed runs and the warnings to `page`, if there are any.
    pub(crate) fn show_trouble(&self, page: &mut Page) {
        if !self.failures.is_empty() {
            let count = counted(self.failures.len(), "run");
            page.verdict(false, "Every run passes its checks.", &format!("{count} failed."));
            let lines = self.failures.iter().take(20).flat_map(|failure| failure.lines());
            lines.for_each(|line| page.command(line));
        }
        self.warnings.iter().for_each(|warning| page.paragraph(&format!("Warning: {warning}.")));
    }

    /// Which build made which runs on which processor. Each has its own time.
    pub(crate) fn origin_sentences(&self) -> impl Iterator<Item = String> {
        self.origins.iter().map(|origin| {
            let (runs, time) = (counted(origin.runs, "run"), duration(origin.seconds));
            let (build, made) = (&origin.build, &origin.made_with);
            format!(
                "{runs} in {time} from build {build}, {}. Processor: {}.",
                made.program(),
                made.processor
            )
        })
    }

    /// Where the objective is highest and lowest.
    pub(crate) fn conclusion(&self) -> String {
        let finished = self.points.iter().filter(|point| !point.runs.is_empty());
        let mut ranked: Vec<_> = finished.map(|p| (p, p.estimate(Metric::OBJECTIVE))).collect();
        ranked.sort_by(|a, b| b.1.mean.total_cmp(&a.1.mean));
        let several = self.has_several_backends();
        let describe = |(point, objective): &(&PointResults, Estimate)| {
            let (name, backlog) = (self.name(point, 0, several), point.estimate(Metric::BACKLOG));
            format!("with {name}: {objective}, at a backlog of {backlog}")
        };
        match &ranked[..] {
            [] => "No run finished.".to_owned(),
            [(point, objective)] => {
                let backlog = point.estimate(Metric::BACKLOG);
                format!("The objective is {objective}, at a backlog of {backlog}.")
            }
            [best, .., worst] if best.1.mean == worst.1.mean => {
                format!("The objective is {} in every combination.", best.1)
            }
            [best, next, ..] => {
                let caveat = match best.1.margin + next.1.margin {
                    margin if margin.is_nan() => " A single seed gives no interval.",
                    margin if best.1.mean - next.1.mean <= margin => {
                        " The intervals of the two highest overlap."
                    }
                    _ => "",
                };
                let (best, worst) = (describe(best), describe(&ranked[ranked.len() - 1]));
                format!("The objective is highest {best}. It is lowest {worst}.{caveat}")
            }
        }
    }

    fn has_several_backends(&self) -> bool {
        self.points.iter().any(|point| point.solver != self.points[0].solver)
    }

    /// Such as "V = 100, rules = lean", without the first `skipped` keys.
    fn name(&self, point: &PointResults, skipped: usize, with_backend: bool) -> String {
        let values = self.keys.iter().zip(&point.values).skip(skipped);
        let values = values.map(|(key, value)| format!("{} = {value}", words(key)));
        values.chain(with_backend.then(|| point.solver.clone())).collect::<Vec<_>>().join(", ")
    }

    /// `metric` against the first key, with a line for each combination of the rest.
    fn plots(&self, metric: Metric) -> Vec<Plot> {
        let across = |point: &PointResults| point.values.first().cloned().unwrap_or_default();
        let columns = grouped(self.points.iter().map(across), Clone::clone);
        let names: Vec<String> = columns.into_iter().map(|mut same| same.swap_remove(0)).collect();
        let key = self.keys.first().map_or("", String::as_str);
        let number =
            |name: &String| name.replace('_', "").parse().ok().filter(|x: &f64| x.is_finite());
        let numbers: Option<Vec<f64>> = names.iter().map(number).collect();
        let (x, y, places) = match numbers.clone() {
            Some(numbers) => {
                (Axis::suiting(words(key), &numbers), Axis::linear(metric.label), numbers)
            }
            None => {
                let places = (0..names.len()).map(|place| place as f64).collect();
                (Axis::names(words(key), names.clone()), Axis::from_zero(metric.label), places)
            }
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
            let marks = points.iter().map(|point| (places[&across(point)], point.estimate(metric)));
            let mut marks: Vec<_> = marks.collect();
            marks.sort_by(|a, b| a.0.total_cmp(&b.0));
            let series = Estimate::series(&self.name(points[0], 1, several), *style, marks);
            if numbers.is_some() { series } else { series.bars() }
        };
        let series: Vec<Series> = lines.iter().zip(styles.iter().cycle()).map(line).collect();

        let against =
            if key.is_empty() { String::new() } else { format!(" against {}", words(key)) };
        let title = format!("{}: {}{against}", self.scenario, metric.label);
        let plot = Plot::new(metric.key, title, x.in_column(key), y);
        series.chunks(LINES_IN_A_PLOT).map(|some| plot.clone().with(some.to_vec())).collect()
    }
}
