//! Running what is not yet stored.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::time::SystemTime;

use rayon::prelude::*;
use serde::Serialize;

use super::grid::{Grid, Point};
use super::key::{self, BackendDigests};
use super::measure::{Context, Measured, Place, WARM_UP};
use super::plan::Listener;
use super::results::{PointResults, Results};
use super::store::Store;
use crate::error::{Error, Result};
use crate::input::counted;
use crate::report::Provenance;
use crate::scenario::Scenario;

/// Every `count`th run, starting with run `index`.
#[derive(Debug, Clone, Copy)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok();
        match text.split_once('/').and_then(|(index, count)| number(index).zip(number(count))) {
            Some((index, count)) if index < count => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 0 to N − 1, as in 0/4"),
        }
    }
}

/// Which runs to make of each point, and where to keep them.
pub(crate) struct Schedule<'a> {
    pub(crate) out: Option<&'a Path>,
    pub(crate) seeds: usize,
    pub(crate) shard: Option<Shard>,
    /// Whether to ignore what is stored.
    pub(crate) fresh: bool,
    /// Whether to certify the backend's answer in every slot.
    pub(crate) certify: bool,
}

/// The totals of a batch's distinct runs, as `--json` prints them.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(crate) struct Totals {
    runs: usize,
    /// Found in the store.
    reused: usize,
    new: usize,
    /// Cut short by an error.
    failed: usize,
    /// The solves that the backend itself said did not converge.
    pub(crate) unconverged: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    worst_gap: Option<f64>,
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { runs, reused, new, failed, .. } = *self;
        write!(f, "{}: {reused} reused, {new} new, {failed} failed", counted(runs, "run"))
    }
}

/// A finished sweep.
pub struct Batch {
    pub(crate) results: Results,
    pub(crate) totals: Totals,
}

/// One distinct run, which several points may share.
struct Job<'a> {
    key: String,
    point: &'a Point,
    seed: u64,
    /// The digest of all that determines the point.
    digest: String,
    /// The points that it belongs to, by their place in the grid.
    owners: Vec<usize>,
}

impl Batch {
    /// Runs that share a key are made once. A backend's failure spoils only its own run; a result
    /// that cannot be stored ends the batch.
    pub(crate) fn run(grid: &Grid, schedule: &Schedule, listener: Listener) -> Result<Self> {
        let program = schedule.out.map(|_| key::program()).transpose()?.unwrap_or_default();
        let store =
            schedule.out.map(|out| Store::open(out, &program, listener.warn)).transpose()?;
        let Shard { index, count } = schedule.shard.unwrap_or(Shard { index: 0, count: 1 });
        let jobs = jobs(grid, &program, schedule);
        let jobs: Vec<&Job> = jobs.iter().skip(index).step_by(count).collect();
        let load = |job: &&Job| {
            let store = store.as_ref().filter(|_| !schedule.fresh && job.point.has_spec())?;
            store.load(&job.key, listener.warn)
        };
        let stored: Vec<Option<Measured>> = jobs.iter().map(load).collect();

        let reused = stored.iter().flatten().count();
        let new = jobs.iter().zip(&stored).filter(|(_, stored)| stored.is_none());
        let slots = new.map(|(job, _)| job.point.scenario.slots).fold(0, u64::saturating_add);
        listener.progress.begin("sweep", slots);
        let mut made_with = Provenance::of_this_process();
        // Every stored run has a copy, so a list of thousands of values would take quadratic space.
        if let Some((end, _)) = made_with.command.char_indices().nth(4000) {
            made_with.command.replace_range(end.., " …");
        }
        let obtain = |(job, stored): (&&Job, Option<Measured>)| {
            let context = job.context(grid, &program, &made_with);
            let ceiling = job.point.ceiling;
            let run = match stored {
                Some(run) if run.is_described_by(&context, ceiling) => {
                    return Ok(Ok(Measured { ceiling, ..run }));
                }
                // It is stored again under this sweep's names, and keeps its own origin.
                Some(mut run) => {
                    let made_with =
                        run.context.take().map_or(context.made_with, |old| old.made_with);
                    Ok(Measured { context: Some(Context { made_with, ..context }), ceiling, ..run })
                }
                None => {
                    let run = Measured::run(
                        job.point,
                        job.seed,
                        schedule.certify,
                        context,
                        listener.progress,
                    );
                    listener.progress.check()?;
                    run.map_err(|error| error.to_string())
                }
            };
            if let (Some(store), Ok(run)) = (&store, &run) {
                store.save(&job.key, run)?;
            }
            Ok(run)
        };
        let runs = jobs.par_iter().zip(stored).with_max_len(1).map(obtain);
        let runs = runs.collect::<Result<Vec<Result<Measured, String>>>>()?;

        let summaries = || runs.iter().flatten().map(|run| &run.summary);
        let (finished, failed) = (summaries().count(), runs.len() - summaries().count());
        let totals = Totals {
            runs: runs.len(),
            reused,
            new: finished - reused,
            failed,
            unconverged: summaries().filter_map(|summary| summary.unconverged).sum(),
            worst_gap: summaries().filter_map(|summary| summary.worst_gap).reduce(f64::max),
        };
        Ok(Self { results: results(grid, &jobs, &runs), totals })
    }

    /// An error if any run failed.
    pub(crate) fn verdict(&self) -> Result<()> {
        let Some(first) = self.results.failures.first() else { return Ok(()) };
        let (count, all) = (self.results.failures.len(), counted(self.totals.runs, "run"));
        Err(Error::Failed(format!("{count} of {all} failed; the first: {first}")))
    }
}

/// The distinct runs of `grid`, in order.
fn jobs<'a>(grid: &'a Grid, program: &str, schedule: &Schedule) -> Vec<Job<'a>> {
    let scenarios = Scenario::point_fingerprints(grid.points.iter().map(|point| &point.scenario));
    let (mut backends, mut places, mut jobs) = (HashMap::new(), HashMap::new(), Vec::new());
    // A function may have been edited since it was last run, so `report` must not average the two.
    let now = format!("{:?}", SystemTime::now());
    for (owner, (point, scenario)) in grid.points.iter().zip(&scenarios).enumerate() {
        let backend = backends.entry(point.backend.spec());
        let backend = backend.or_insert_with(|| BackendDigests::of(&point.backend));
        let own = point.settings();
        let own: Vec<&str> = own.iter().map(String::as_str).collect();
        for seed in (0..schedule.seeds).map(|index| point.seed(index)) {
            let settings = format!("{seed} {} {}", point.delay, schedule.certify);
            let key =
                key::digest(&[&[program, &backend.exact, scenario, &settings], &own[..]].concat());
            let place = *places.entry(key.clone()).or_insert(jobs.len());
            if place == jobs.len() {
                let time = (!point.has_spec()).then_some(now.as_str());
                let digest = key::digest(
                    &[&[&*backend.portable, scenario], &own[..], time.as_slice()].concat(),
                );
                jobs.push(Job { key, point, seed, digest, owners: Vec::new() });
            }
            jobs[place].owners.push(owner);
        }
    }
    jobs
}

impl Job<'_> {
    fn context(&self, grid: &Grid, program: &str, made_with: &Provenance) -> Context {
        let place = |&position: &usize| {
            let values = grid.keys.iter().cloned().zip(grid.points[position].values.clone());
            Place { values: values.collect(), position }
        };
        let fixed = grid.fixed.iter().map(|edit| (edit.key().to_owned(), edit.value().to_owned()));
        let warm_up = Some(self.point.warm_up).filter(|&slots| slots > 0);
        let fixed = fixed.chain(warm_up.map(|slots| (WARM_UP.to_owned(), slots.to_string())));
        Context {
            warnings: self.point.scenario.warnings.clone(),
            points: self.owners.iter().map(place).collect(),
            fixed: fixed.collect(),
            solver: self.point.backend.spec(),
            digest: self.digest.clone(),
            build: key::short(program).to_owned(),
            made_with: made_with.clone(),
        }
    }
}

fn results(grid: &Grid, jobs: &[&Job], runs: &[Result<Measured, String>]) -> Results {
    let points = grid.points.iter().map(|point| PointResults {
        values: point.values.clone(),
        solver: point.backend.name().to_owned(),
        runs: Vec::new(),
    });
    let mut points: Vec<_> = points.collect();
    for (job, run) in jobs.iter().zip(runs) {
        job.owners.iter().for_each(|&owner| points[owner].runs.extend(run.iter().cloned()));
    }
    let name = grid.points[0].scenario.name.clone();
    let mut results = Results::new(name, grid.keys.clone(), points, runs.iter().flatten());
    results.earlier_warnings.clone_from(&grid.warnings);
    results.failures.extend(runs.iter().filter_map(|run| run.as_ref().err().cloned()));
    results
}
