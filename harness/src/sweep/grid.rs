//! Every combination of the varied values.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::input::{quoted, same_name};
use crate::scenario::{Cache, Override, Scenario};
use crate::{Backend, Registry, output};

const MAX_RUNS: usize = 1_000_000;

/// A scenario and a backend, to be run with several seeds.
pub(crate) struct Point {
    /// Its value for each of the grid's keys.
    pub(crate) values: Vec<String>,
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

    pub(super) fn with_seed(&self, seed: u64) -> Scenario {
        let mut scenario = self.scenario.clone();
        scenario.seed = seed;
        scenario.arguments.extend(["--seed".to_owned(), seed.to_string()]);
        scenario
    }
}

pub(crate) struct Grid {
    /// The varied keys.
    pub(crate) keys: Vec<String>,
    /// The changes that all points share.
    pub(crate) fixed: Vec<Override>,
    /// The first key changes slowest, and the backend fastest.
    pub(crate) points: Vec<Point>,
}

impl Grid {
    /// Loads every combination, so that a bad value is refused before anything runs. With no
    /// `solvers`, each combination gets the default backend for its capacity.
    pub(crate) fn new(
        spec: &str,
        fixed: Vec<Override>,
        varied: &[String],
        (solvers, registry): (&[String], &Registry),
        seeds: usize,
        delay: bool,
    ) -> Result<Self> {
        let chosen = (!solvers.is_empty()).then(|| registry.select(solvers)).transpose()?;
        let lists =
            varied.iter().map(|list| Override::parse_list(list)).collect::<Result<Vec<_>, _>>()?;
        let keys: Vec<String> = lists.iter().map(|list| list[0].key().to_owned()).collect();
        for (index, key) in keys.iter().enumerate() {
            if keys[..index].iter().any(|earlier| same_name(earlier, key)) {
                let key = quoted(key);
                return Err(Error::Input(format!(
                    "--vary: {key} is varied twice; give its values in one list"
                )));
            }
        }
        let sizes = lists.iter().map(Vec::len).chain(chosen.as_ref().map(Vec::len));
        if sizes.fold(seeds, usize::saturating_mul) > MAX_RUNS {
            return Err(Error::Input(format!("the sweep has over {MAX_RUNS} runs; split it up")));
        }

        let (mut points, cache, mut warned) = (Vec::new(), Cache::default(), HashSet::new());
        let mut warn = |text: &String| {
            if warned.insert(text.clone()) {
                output::warn(text);
            }
        };
        let combinations = combinations(&lists);
        let progress = output::progress("load", combinations.len() as u64);
        for values in combinations {
            let scenario = Scenario::load_cached(spec, &[&fixed[..], &values].concat(), &cache)?;
            progress.suspend(|| scenario.warnings.iter().for_each(&mut warn));
            let capacity = scenario.system.network().radio().capacity;
            for backend in chosen.clone().unwrap_or_else(|| vec![registry.default_for(capacity)]) {
                if let Err(reason) = backend.applies_to(capacity) {
                    warn(&format!("{} does not apply to some runs: {reason}", backend.name()));
                } else {
                    let values = values.iter().map(|value| value.value().to_owned()).collect();
                    points.push(Point { values, scenario: scenario.clone(), backend, delay });
                }
            }
            progress.inc(1);
        }
        if points.is_empty() {
            return Err(Error::Input(format!("--solver: no backend applies to {spec}")));
        }
        Ok(Self { keys, fixed, points })
    }

    /// A guard that knows every file that the runs are read from.
    pub(crate) fn guard(&self) -> output::Guard {
        let (mut guard, mut backends) = (output::Guard::default(), HashSet::new());
        for point in &self.points {
            guard.reads_scenario(&point.scenario);
            if backends.insert(point.backend.spec()) {
                guard.reads_backends(std::slice::from_ref(&point.backend));
            }
        }
        guard
    }
}

fn combinations(lists: &[Vec<Override>]) -> Vec<Vec<Override>> {
    lists.iter().fold(vec![Vec::new()], |shorter, list| {
        let longer = |before: &Vec<Override>| -> Vec<_> {
            list.iter().map(|value| [before, std::slice::from_ref(value)].concat()).collect()
        };
        shorter.iter().flat_map(longer).collect()
    })
}
