//! Finished runs as tables. None depends on the order in which the runs finished.

use serde_json::{Map, Value, json};

use super::estimate::Estimate;
use super::measure::{Measured, Metric};
use crate::error::Result;
use crate::input::counted;
use crate::output::OutputFolder;
use crate::output::text::figure;
use crate::report::{Provenance, Table, cell, grouped};

/// The CSV files: a row for each run, for each point and metric, and for each run and flow.
pub(crate) const TABLES: [&str; 3] = ["runs.csv", "summary.csv", "flows.csv"];

/// The metrics of the table. The CSV files have all.
const SHOWN: [Metric; 8] = [
    Metric::DELIVERED_OBJECTIVE,
    Metric::DELIVERED_SHARE,
    Metric::OBJECTIVE,
    Metric::COST,
    Metric::DELIVERED,
    Metric::BACKLOG,
    Metric::DELAY,
    Metric::CEILING,
];

/// A column of `runs.csv` that is not a metric, and how to fill it.
type Detail = (&'static str, fn(&Measured) -> String);

const DETAILS: [Detail; 10] = [
    ("scenario", |run| run.summary.scenario.clone()),
    ("rules", |run| run.summary.rules.clone()),
    ("v", |run| cell(run.summary.v)),
    ("slots", |run| run.summary.slots.to_string()),
    ("queue_bound", |run| cell(run.summary.queue_bound)),
    ("energy_receiving", |run| cell(run.energy.receiving)),
    ("failure", |run| run.failure.clone().unwrap_or_default()),
    ("seconds", |run| cell(run.summary.seconds)),
    ("build", |run| run.origin().0.to_owned()),
    ("processor", |run| run.origin().1.to_owned()),
];

pub(crate) struct Results {
    pub(super) scenario: String,
    /// What the points' values are values of.
    pub(super) keys: Vec<String>,
    pub(super) points: Vec<PointResults>,
    /// What went wrong in each run whose backend or whose checks failed.
    pub(crate) failures: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// Those that the user heard before the runs began. The page repeats them.
    pub(super) earlier_warnings: Vec<String>,
    pub(super) origins: Vec<Origin>,
    /// Whether `runs.csv` also has all else that is known of each run.
    pub(super) detailed: bool,
}

/// The runs of one combination of values and one backend, each with its own seed.
pub(super) struct PointResults {
    pub(super) values: Vec<String>,
    pub(super) solver: String,
    pub(super) runs: Vec<Measured>,
}

/// The runs that one build made on one processor.
#[derive(serde::Serialize)]
pub(super) struct Origin {
    pub(super) build: String,
    pub(super) made_with: Provenance,
    pub(super) runs: usize,
    /// The time of these runs together.
    pub(super) seconds: f64,
}

impl PointResults {
    /// Over the runs that have `metric`. The mean is NaN if none has.
    pub(super) fn estimate(&self, metric: Metric) -> Estimate {
        Estimate::of(&self.runs.iter().filter_map(metric.read).collect::<Vec<_>>())
    }

    /// Each metric that it has, with its estimate.
    fn estimates(&self) -> impl Iterator<Item = (&'static str, Estimate)> {
        let all = Metric::ALL.iter().map(|&metric| (metric.key, self.estimate(metric)));
        all.filter(|(_, estimate)| estimate.count > 0)
    }

    fn row(&self, cells: impl IntoIterator<Item = String>) -> Vec<String> {
        self.values.iter().chain([&self.solver]).cloned().chain(cells).collect()
    }
}

impl Results {
    /// `distinct` has each run once, though several points may share it.
    pub(super) fn new<'a>(
        scenario: String,
        keys: Vec<String>,
        points: Vec<PointResults>,
        distinct: impl Iterator<Item = &'a Measured> + Clone,
    ) -> Self {
        let origins =
            grouped(distinct.clone(), |run| run.origin()).into_iter().map(|runs| Origin {
                build: runs[0].origin().0.to_owned(),
                made_with: runs[0].context.clone().unwrap_or_default().made_with,
                runs: runs.len(),
                seconds: runs.iter().map(|run| run.summary.seconds).sum(),
            });
        let unconverged = distinct.clone().filter(|run| run.summary.unconverged > Some(0));
        let warnings = grouped(unconverged, |run| &run.summary.solver).into_iter().map(|runs| {
            let solves: u64 = runs.iter().filter_map(|run| run.summary.unconverged).sum();
            let (solver, solves) = (&runs[0].summary.solver, counted(solves as usize, "solve"));
            format!(
                "{solver} said that {solves} in {} did not converge",
                counted(runs.len(), "run")
            )
        });
        let mut warnings: Vec<_> = warnings.collect();
        let unproved = distinct.clone().filter(|run| run.summary.certified == Some(0)).count();
        if unproved > 0 {
            warnings.push(format!("no answer was certified in {}", counted(unproved, "run")));
        }
        let failures = distinct.filter_map(|run| run.failure.clone()).collect();
        let origins = origins.collect();
        let earlier_warnings = Vec::new();
        let mut results = Self {
            scenario,
            keys,
            points,
            failures,
            warnings,
            earlier_warnings,
            origins,
            detailed: false,
        };
        results.warnings.extend(results.caveats());
        results.warnings.extend(results.idle_keys());
        results
    }

    pub(crate) fn estimate(&self, point: usize, metric: Metric) -> Estimate {
        self.points[point].estimate(metric)
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = &Measured> {
        self.points.iter().flat_map(|point| &point.runs)
    }

    /// Those of `metrics` that some run has.
    pub(super) fn present(&self, metrics: &[Metric]) -> Vec<Metric> {
        let has = |metric: &Metric| self.runs().any(|run| (metric.read)(run).is_some());
        metrics.iter().copied().filter(has).collect()
    }

    fn header<'a>(&'a self, columns: impl IntoIterator<Item = &'a str>) -> Table {
        Table::new(self.keys.iter().map(String::as_str).chain(["solver"]).chain(columns))
    }

    /// A row for each point, for people.
    pub(crate) fn table(&self) -> Table {
        let (metrics, certified) = (self.present(&SHOWN), self.present(&[Metric::WORST_GAP]));
        let mut table = self.header(metrics.iter().chain(&certified).map(|metric| metric.key));
        for point in &self.points {
            let means = metrics.iter().map(|&metric| match point.estimate(metric) {
                // The ceiling does not depend on the seed, so it has no interval.
                bound if metric.key == Metric::CEILING.key && bound.count > 0 => figure(bound.mean),
                estimate => estimate.to_string(),
            });
            let worst = certified.iter().map(|metric| {
                let worst = point.runs.iter().filter_map(metric.read).reduce(f64::max);
                worst.map_or("-".to_owned(), |gap| format!("{gap:.1e}"))
            });
            table.row(point.row(means.chain(worst)));
        }
        table
    }

    /// An object for each point.
    pub(crate) fn json(&self) -> Value {
        let points = self.points.iter().map(|point| {
            let values = self.keys.iter().zip(&point.values);
            let values: Map<_, _> =
                values.map(|(key, value)| (key.clone(), json!(value))).collect();
            let mut object = json!({"values": values, "solver": point.solver});
            for (key, Estimate { count, mean, deviation, margin }) in point.estimates() {
                let (low, high) = (mean - margin, mean + margin);
                object[key] = json!({
                    "n": count, "mean": mean, "sd": deviation, "ci_low": low, "ci_high": high
                });
            }
            object
        });
        points.collect()
    }

    /// An object for each run, with the columns of `runs.csv`.
    pub(super) fn runs_json(&self) -> Value {
        let metrics = self.present(Metric::ALL);
        let object = |point: &PointResults, run: &Measured| {
            let values = self.keys.iter().zip(&point.values);
            let mut object: Map<_, _> =
                values.map(|(key, value)| (key.clone(), json!(value))).collect();
            object.insert("solver".to_owned(), json!(point.solver));
            object.insert("seed".to_owned(), json!(run.summary.seed));
            object.extend(
                metrics.iter().map(|metric| (metric.key.to_owned(), json!((metric.read)(run)))),
            );
            Value::Object(object)
        };
        self.points
            .iter()
            .flat_map(|point| point.runs.iter().map(|run| object(point, run)))
            .collect()
    }

    pub(crate) fn origins_json(&self) -> Value {
        json!(self.origins)
    }

    /// Writes the [`TABLES`]. There is one of flows only if delay was measured.
    pub(crate) fn write_csv(&self, folder: &OutputFolder) -> Result<()> {
        let is_key = |name: &str| self.keys.iter().any(|key| key == name);
        let seed = if is_key("seed") { "run_seed" } else { "seed" };
        let metrics = self.present(Metric::ALL);
        let details = DETAILS.iter().filter(|detail| self.detailed && !is_key(detail.0));
        let columns = metrics.iter().map(|metric| metric.key).chain(details.clone().map(|d| d.0));
        let mut runs = self.header([seed].into_iter().chain(columns));
        let mut summary = self.header(["metric", "n", "mean", "sd", "ci_low", "ci_high"]);
        let mut flows =
            self.header([seed, "source", "sink", "delivered", "delay_mean", "delay_p95"]);
        let shown = |figure: Option<f64>| figure.map(cell).unwrap_or_default();
        for point in &self.points {
            for run in &point.runs {
                let seed = || [run.summary.seed.to_string()].into_iter();
                let figures = metrics.iter().map(|metric| shown((metric.read)(run)));
                runs.row(point.row(seed().chain(figures).chain(details.clone().map(|d| d.1(run)))));
                for flow in run.summary.delay.iter().flat_map(|delays| &delays.flows) {
                    let p95 = flow.delay.p95.map(|slots| slots as f64);
                    let figures = [Some(flow.delivered), flow.delay.mean, p95].map(shown);
                    let ends = [flow.source.clone(), flow.sink.clone()];
                    flows.row(point.row(seed().chain(ends).chain(figures)));
                }
            }
            for (key, Estimate { count, mean, deviation, margin }) in point.estimates() {
                let figures = [count as f64, mean, deviation, mean - margin, mean + margin];
                summary.row(point.row([key.to_owned()].into_iter().chain(figures.map(cell))));
            }
        }
        let flows = self.runs().any(|run| run.summary.delay.is_some()).then_some(flows);
        let mut tables = TABLES.into_iter().zip([runs, summary].into_iter().chain(flows));
        tables.try_for_each(|(name, table)| folder.write(name, table.csv()))
    }
}
