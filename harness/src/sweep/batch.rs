//! Running what is not yet stored.

use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;

use rayon::prelude::*;
use serde::Serialize;

use super::measure::Measured;
use super::store::Store;
use super::{Estimate, Metric, key};
use crate::error::{Error, Result};
use crate::input::counted;
use crate::scenario::Scenario;
use crate::{Backend, output};

/// A scenario and a backend, to be run with several seeds.
pub(crate) struct Point {
    /// What sets it apart from the other points, for tables.
    pub(crate) labels: Vec<String>,
    pub(crate) scenario: Scenario,
    pub(crate) backend: Backend,
    /// Whether to measure delay.
    pub(crate) delay: bool,
}

impl Point {
    /// Seeds count up from the scenario's own.
    pub(super) fn seed(&self, index: usize) -> u64 {
        self.scenario.seed.wrapping_add(index as u64)
    }

    fn seeded(&self, index: usize) -> Scenario {
        let mut scenario = self.scenario.clone();
        scenario.seed = self.seed(index);
        scenario.arguments.extend(["--seed".to_owned(), scenario.seed.to_string()]);
        scenario
    }
}

/// Every `count`th run, starting with run `index`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shard {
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
    pub(crate) out: &'a Path,
    pub(crate) seeds: usize,
    pub(crate) shard: Option<Shard>,
    /// Whether to pass over what is stored.
    pub(crate) fresh: bool,
}

/// How many of a batch's distinct runs were found in the store, made now, or cut short by an error.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(crate) struct Counts {
    runs: usize,
    reused: usize,
    new: usize,
    failed: usize,
}

pub(crate) struct Batch {
    /// For each point and seed, its place in `runs`.
    places: Vec<Vec<usize>>,
    /// `None` for another shard's run, and an error where the backend failed.
    runs: Vec<Option<Result<Measured, String>>>,
    pub(crate) counts: Counts,
}

impl Batch {
    /// Runs that share a key are made once. A backend's failure spoils only its own run; a result
    /// that cannot be stored ends the batch.
    pub(crate) fn run(points: &[Point], schedule: &Schedule) -> Result<Self> {
        let program = key::program()?;
        let store = Store::open(schedule.out, &program)?;
        let (mut solvers, mut known, mut jobs) = (HashMap::new(), HashMap::new(), Vec::new());
        let places = points.iter().map(|point| {
            let solver =
                solvers.entry(point.backend.name()).or_insert_with(|| key::solver(&point.backend));
            let place = |seed| {
                let key = key::run(&program, solver, &point.seeded(seed), point.delay);
                *known.entry(key.clone()).or_insert_with(|| {
                    jobs.push((key, point, seed));
                    jobs.len() - 1
                })
            };
            (0..schedule.seeds).map(place).collect()
        });
        let places = places.collect();

        let Shard { index, count } = schedule.shard.unwrap_or(Shard { index: 0, count: 1 });
        let (mut runs, mut missing, mut counts) =
            (vec![None; jobs.len()], Vec::new(), Counts::default());
        for place in (index..jobs.len()).step_by(count) {
            runs[place] = if schedule.fresh { None } else { store.load(&jobs[place].0).map(Ok) };
            counts.runs += 1;
            missing.extend(runs[place].is_none().then_some(place));
        }
        counts.reused = counts.runs - missing.len();

        let progress = output::progress("runs", missing.len() as u64);
        let make = |&place: &usize| {
            let (key, point, seed) = &jobs[place];
            let run = Measured::run(&point.seeded(*seed), &point.backend, point.delay);
            run.iter().try_for_each(|run| store.save(key, run))?;
            progress.inc(1);
            Ok((place, run.map_err(|error| error.to_string())))
        };
        for (place, run) in
            missing.par_iter().with_max_len(1).map(make).collect::<Result<Vec<_>>>()?
        {
            *(if run.is_ok() { &mut counts.new } else { &mut counts.failed }) += 1;
            runs[place] = Some(run);
        }
        drop(progress);
        let Counts { reused, new, failed, .. } = counts;
        let all = counted(counts.runs, "run");
        output::note(format_args!("{all}: {reused} reused, {new} new, {failed} failed"));
        Ok(Self { places, runs, counts })
    }

    /// A point's runs that finished, each with the number of its seed.
    pub(super) fn runs_of(&self, point: usize) -> impl Iterator<Item = (usize, &Measured)> {
        let places = self.places[point].iter().enumerate();
        places.filter_map(|(seed, &place)| Some((seed, self.runs[place].as_ref()?.as_ref().ok()?)))
    }

    /// Over the point's runs that have `metric`. The mean is NaN if none has.
    pub(crate) fn estimate(&self, point: usize, metric: Metric) -> Estimate {
        Estimate::of(
            &self.runs_of(point).filter_map(|(_, run)| (metric.read)(run)).collect::<Vec<_>>(),
        )
    }

    /// What went wrong in each run whose backend or whose checks failed.
    pub(super) fn failures(&self) -> impl Iterator<Item = &String> {
        let runs = self.runs.iter().flatten();
        runs.filter_map(|run| run.as_ref().map_or_else(Some, |run| run.failure.as_ref()))
    }

    /// An error if any run failed.
    pub(crate) fn verdict(&self) -> Result<()> {
        let Some(first) = self.failures().next() else { return Ok(()) };
        let (count, all) = (self.failures().count(), counted(self.counts.runs, "run"));
        Err(Error::Failed(format!("{count} of {all} failed; the first: {first}")))
    }
}
