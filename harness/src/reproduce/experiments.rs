//! The settings of every experiment, run as one sweep.

use std::fmt;

use easyo_model::{Capacity, System};

use crate::Registry;
use crate::error::Result;
use crate::output::OutputFolder;
use crate::report::{Series, Style};
use crate::scenario::{Override, Scenario};
use crate::sweep::{Batch, Estimate, Grid, Listener, Metric, Point, Schedule};

pub(super) const ALL_HARVEST: &str = "nodes.*.supply=harvest";
pub(super) const SCARCE: &str = "nodes.*.harvest={uniform: [0, 0.2]}";
pub(super) const LITERAL: &str = "control.rules=literal";
const LEAN: &str = "control.rules=lean";
/// Where each node's energy comes from in the supply experiments.
pub(super) const MIXES: [&str; 3] = ["all harvest", "all grid", "default mix"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Experiment {
    V,
    LeanV,
    ScarceSupply,
    AmpleSupply,
    Price,
    UtilityWeight,
    Sensing,
    /// Literal and then guarded, on `paper`; then both with scarce harvest alone.
    Guard,
    /// With a rate limit above any capacity, with the paper's limit, and with that under `lean`.
    TwoNodes,
}

/// One point of an experiment: its place on the plot, and its changes to the scenario.
type Setting = (f64, Vec<String>);

impl Experiment {
    const ALL: [(Self, &str); 9] = [
        (Self::V, "v"),
        (Self::LeanV, "lean-v"),
        (Self::ScarceSupply, "scarce-supply"),
        (Self::AmpleSupply, "ample-supply"),
        (Self::Price, "price"),
        (Self::UtilityWeight, "utility-weight"),
        (Self::Sensing, "sensing"),
        (Self::Guard, "guard"),
        (Self::TwoNodes, "two-nodes"),
    ];

    fn settings(self) -> Vec<Setting> {
        let values = |key: &str, values: &[f64], also: &[&str]| -> Vec<Setting> {
            let changes =
                |value| also.iter().map(ToString::to_string).chain([format!("{key}={value}")]);
            values.iter().map(|&value| (value, changes(value).collect())).collect()
        };
        let cases = |cases: &[&[&str]]| -> Vec<Setting> {
            let changes = cases.iter().map(|case| case.iter().map(ToString::to_string).collect());
            (0..).map(f64::from).zip(changes).collect()
        };
        let all_grid = "nodes.*.supply=grid";
        match self {
            Self::V => values("control.v", &[100.0, 300.0, 500.0, 700.0, 1000.0, 1500.0], &[]),
            Self::LeanV => values("control.v", &[30.0, 50.0, 100.0, 300.0, 1000.0], &[LEAN]),
            // A grid node harvests nothing, so one run serves both.
            Self::ScarceSupply => cases(&[&[ALL_HARVEST, SCARCE], &[all_grid], &[SCARCE]]),
            Self::AmpleSupply => cases(&[&[ALL_HARVEST], &[all_grid], &[]]),
            Self::Price => [0.2, 1.0, 10.0]
                .map(|top| {
                    (top, vec![format!("nodes.*.price={{uniform: [{}, {top}]}}", top / 2.0)])
                })
                .into(),
            Self::UtilityWeight => values("control.utility_weight", &[0.3, 0.6, 0.9], &[]),
            Self::Sensing => values("flows.*.sensing_energy", &[0.05, 0.1, 0.5, 1.0], &[]),
            Self::Guard => {
                cases(&[&[LITERAL], &[], &[ALL_HARVEST, SCARCE, LITERAL], &[ALL_HARVEST, SCARCE]])
            }
            Self::TwoNodes => cases(&[&["radio.max_rate=11"], &[], &[LEAN]]),
        }
    }
}

/// `fixed`, and then `changes`.
pub(super) fn overrides(fixed: &[Override], changes: &[impl AsRef<str>]) -> Result<Vec<Override>> {
    let changes = changes.iter().map(|change| Override::parse(change.as_ref()));
    Ok(fixed.iter().cloned().map(Ok).chain(changes).collect::<Result<_, _>>()?)
}

pub(super) struct Experiments {
    /// For each point, its experiment and its place on the plot.
    places: Vec<(Experiment, f64)>,
    points: Vec<Point>,
    pub(super) batch: Batch,
}

impl Experiments {
    pub(super) fn run(
        out: &OutputFolder,
        fixed: &[Override],
        seeds: usize,
        registry: &Registry,
        listener: Listener,
    ) -> Result<Self> {
        let (backend, mut places, mut points) =
            (registry.default_for(Capacity::HighSinr), Vec::new(), Vec::new());
        for (experiment, name) in Experiment::ALL {
            for (place, changes) in experiment.settings() {
                let overrides = overrides(fixed, &changes)?;
                let scenario = if experiment == Experiment::TwoNodes {
                    Scenario::from_text("two-nodes", include_str!("two-nodes.yaml"), &overrides)?
                } else {
                    Scenario::load_with("paper", &overrides)?
                };
                places.push((experiment, place));
                let values = vec![name.to_owned(), changes.join("; ")];
                let delay = matches!(experiment, Experiment::V | Experiment::LeanV);
                points.push(Point::new(values, scenario, backend.clone(), delay));
            }
        }
        // A run that measures delay also serves the experiments that have no use for it.
        let with_delay = points.iter().filter(|point| point.delay);
        let with_delay: Vec<_> = with_delay.map(|point| point.scenario.fingerprint()).collect();
        points
            .iter_mut()
            .for_each(|point| point.delay = with_delay.contains(&point.scenario.fingerprint()));

        let keys = ["experiment", "changes"].map(String::from).into();
        let grid = Grid { keys, fixed: fixed.to_vec(), points, warnings: Vec::new() };
        let schedule =
            Schedule { out: Some(out.path()), seeds, shard: None, fresh: false, certify: false };
        Ok(Self { places, batch: Batch::run(&grid, &schedule, listener)?, points: grid.points })
    }

    fn of(&self, experiment: Experiment) -> impl Iterator<Item = usize> {
        (0..self.places.len()).filter(move |&point| self.places[point].0 == experiment)
    }

    pub(super) fn systems(&self, experiment: Experiment) -> Vec<&System> {
        self.of(experiment).map(|point| &self.points[point].scenario.system).collect()
    }

    pub(super) fn curve(&self, experiment: Experiment, metric: Metric) -> Curve {
        let mark =
            |point: usize| (self.places[point].1, self.batch.results.estimate(point, metric));
        Curve { metric, marks: self.of(experiment).map(mark).collect() }
    }
}

/// One metric over the points of one experiment.
#[derive(Clone)]
pub(super) struct Curve {
    pub(super) metric: Metric,
    pub(super) marks: Vec<(f64, Estimate)>,
}

impl Curve {
    pub(super) fn places(&self) -> Vec<f64> {
        self.marks.iter().map(|(place, _)| *place).collect()
    }

    pub(super) fn means(&self) -> Vec<f64> {
        self.marks.iter().map(|(_, estimate)| estimate.mean).collect()
    }

    pub(super) fn series(&self, label: &str, style: usize) -> Series {
        Estimate::series(label, Style::nth(style), self.marks.clone())
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let marks: Vec<_> =
            self.marks.iter().map(|(place, value)| format!("{value} at {place}")).collect();
        write!(f, "{}: {}", self.metric.label, marks.join(", "))
    }
}
