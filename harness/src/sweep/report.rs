//! A batch as tables and plots. None depends on the order in which its runs finished.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::{Batch, Estimate, Metric, Point};
use crate::Registry;
use crate::error::Result;
use crate::input::counted;
use crate::report::{Axis, Ink, Page, Plot, Series, Sheet, cell};

/// The metrics of the table and the plots. The CSV files have all.
const SHOWN: [Metric; 7] = [
    Metric::OBJECTIVE,
    Metric::UTILITY,
    Metric::COST,
    Metric::DELIVERED,
    Metric::BACKLOG,
    Metric::BATTERY,
    Metric::DELAY,
];
const LINES_IN_A_PLOT: usize = 8;

pub(crate) struct Results<'a> {
    /// What the points' labels are values of.
    pub(crate) keys: &'a [String],
    pub(crate) points: &'a [Point],
    pub(crate) batch: &'a Batch,
}

impl Results<'_> {
    /// Those of `metrics` that some run has.
    fn present(&self, metrics: &[Metric]) -> Vec<Metric> {
        let has = |metric| {
            (0..self.points.len()).any(|point| self.batch.estimate(point, metric).count > 0)
        };
        metrics.iter().copied().filter(|&metric| has(metric)).collect()
    }

    fn sheet<'a>(&'a self, columns: impl IntoIterator<Item = &'a str>) -> Sheet {
        Sheet::new(self.keys.iter().map(String::as_str).chain(["solver"]).chain(columns))
    }

    fn row(&self, point: usize, cells: impl IntoIterator<Item = String>) -> Vec<String> {
        let Point { labels, backend, .. } = &self.points[point];
        labels.iter().cloned().chain([backend.name().to_owned()]).chain(cells).collect()
    }

    /// A row for each point, for people.
    pub(crate) fn table(&self) -> Sheet {
        let metrics = self.present(&SHOWN);
        let mut sheet = self.sheet(metrics.iter().map(|metric| metric.key));
        for point in 0..self.points.len() {
            let cells =
                metrics.iter().map(|&metric| self.batch.estimate(point, metric).to_string());
            sheet.row(self.row(point, cells));
        }
        sheet
    }

    /// Each metric that `point` has, with its estimate.
    fn estimates(&self, point: usize) -> impl Iterator<Item = (&'static str, Estimate)> {
        let all =
            Metric::ALL.iter().map(move |&metric| (metric.key, self.batch.estimate(point, metric)));
        all.filter(|(_, estimate)| estimate.count > 0)
    }

    pub(crate) fn json(&self) -> Value {
        let points = self.points.iter().enumerate().map(|(index, point)| {
            let values = self.keys.iter().zip(&point.labels);
            let values: Map<_, _> = values.map(|(key, label)| (key.clone(), json!(label))).collect();
            let mut object = json!({"values": values, "solver": point.backend.name()});
            for (key, Estimate { count, mean, deviation, margin }) in self.estimates(index) {
                let (low, high) = (mean - margin, mean + margin);
                object[key] = json!({"n": count, "mean": mean, "sd": deviation, "ci_low": low, "ci_high": high});
            }
            object
        });
        json!(points.collect::<Vec<_>>())
    }

    /// Writes runs.csv, with a row for each run, and summary.csv, with one for each point and metric.
    pub(crate) fn write_csv(&self, folder: &Path) -> Result<()> {
        let metrics = self.present(Metric::ALL);
        let seed = if self.keys.iter().any(|key| key == "seed") { "run_seed" } else { "seed" };
        let mut runs =
            self.sheet([seed].into_iter().chain(metrics.iter().map(|metric| metric.key)));
        let mut summary = self.sheet(["metric", "n", "mean", "sd", "ci_low", "ci_high"]);
        for point in 0..self.points.len() {
            for (seed, run) in self.batch.runs_of(point) {
                let figures =
                    metrics.iter().map(|metric| (metric.read)(run).map(cell).unwrap_or_default());
                runs.row(self.row(
                    point,
                    [self.points[point].seed(seed).to_string()].into_iter().chain(figures),
                ));
            }
            for (key, Estimate { count, mean, deviation, margin }) in self.estimates(point) {
                let figures =
                    [count as f64, mean, deviation, mean - margin, mean + margin].map(cell);
                summary.row(self.row(point, [key.to_owned()].into_iter().chain(figures)));
            }
        }
        runs.write_csv(&folder.join("runs.csv"))?;
        Ok(summary.write_csv(&folder.join("summary.csv"))?)
    }

    pub(crate) fn write_page(
        &self,
        folder: &Path,
        seeds: usize,
        registry: &Registry,
    ) -> Result<()> {
        let mut page = Page::new(folder, &format!("A sweep of {}", self.points[0].scenario.name))?;
        page.paragraph(&format!(
            "Each figure is a mean over slots and over {}. With two seeds or more, ± and the error \
             bars give a 95% Student's t interval. summary.csv and runs.csv hold these figures and more.",
            counted(seeds, "seed")
        ));
        if self.batch.failures().next().is_some() {
            page.heading("Failed runs");
            self.batch
                .failures()
                .take(20)
                .flat_map(|failure| failure.lines())
                .for_each(|line| page.command(line));
        }
        page.heading("Plots");
        page.plots(
            self.present(&SHOWN).into_iter().flat_map(|metric| self.plots(metric, registry)),
        )?;
        page.heading("Figures");
        page.table(&self.table());
        crate::report::finish(page)
    }

    /// `metric` against the first key, with a line for each combination of the rest.
    fn plots(&self, metric: Metric, registry: &Registry) -> Vec<Plot> {
        let across = |point: &Point| point.labels.first().cloned().unwrap_or_default();
        let names = distinct(self.points.iter().map(across));
        let key = self.keys.first().map_or("", String::as_str);
        let number =
            |name: &String| name.replace('_', "").parse().ok().filter(|x: &f64| x.is_finite());
        let numbers: Option<Vec<f64>> = names.iter().map(number).collect();
        let (x, places) = match &numbers {
            Some(numbers) => (Axis::suiting(key, numbers), numbers.clone()),
            None => (Axis::names(key, names.clone()), (0..names.len()).map(|i| i as f64).collect()),
        };

        let backends = distinct(self.points.iter().map(|point| point.backend.name()));
        let line_of = |point: &Point| {
            let rest = self.keys.iter().zip(&point.labels).skip(1);
            let mut parts: Vec<_> = rest.map(|(key, label)| format!("{key} = {label}")).collect();
            parts.extend((backends.len() > 1).then(|| point.backend.name().to_owned()));
            parts.join(", ")
        };
        let labels: Vec<String> = self.points.iter().map(line_of).collect();
        let inks = if self.keys.len() > 1 {
            (0..LINES_IN_A_PLOT).map(Ink::nth).collect()
        } else {
            Ink::of_backends(backends.iter().copied(), &registry.names())
        };
        let line = |(label, &ink): (&String, &Ink)| {
            let own = self.points.iter().enumerate().filter(|(index, _)| labels[*index] == *label);
            let mut marks: Vec<_> = own
                .filter_map(|(index, point)| {
                    let place = names.iter().position(|name| *name == across(point))?;
                    Some((places[place], self.batch.estimate(index, metric)))
                })
                .collect();
            marks.sort_by(|a, b| a.0.total_cmp(&b.0));
            let series = Estimate::series(label, ink, marks);
            if numbers.is_some() { series } else { series.bars() }
        };
        let series: Vec<Series> =
            distinct(labels.iter()).into_iter().zip(inks.iter().cycle()).map(line).collect();

        let y = if numbers.is_some() {
            Axis::linear(metric.label)
        } else {
            Axis::from_zero(metric.label)
        };
        let title = if key.is_empty() {
            metric.key.to_owned()
        } else {
            format!("{} against {key}", metric.key)
        };
        let plot = Plot::new(metric.key, title, x, y);
        series.chunks(LINES_IN_A_PLOT).map(|some| plot.clone().with(some.to_vec())).collect()
    }
}

/// The items without their repeats, in order.
fn distinct<T: Clone + Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = std::collections::HashSet::new();
    items.filter(|item| seen.insert(item.clone())).collect()
}
