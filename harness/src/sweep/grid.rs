//! Every combination of the varied values.

use std::collections::HashSet;

use super::Point;
use crate::error::{Error, Result};
use crate::input::{quoted, same_name};
use crate::scenario::{Override, Scenario};
use crate::{Backend, output};

const MAX_RUNS: usize = 1_000_000;

pub(crate) struct Grid {
    /// The varied keys. Each point has a label for each.
    pub(crate) keys: Vec<String>,
    /// The first key changes slowest, and the backend fastest.
    pub(crate) points: Vec<Point>,
}

impl Grid {
    /// Loads every combination, so that a bad value is refused before anything runs.
    pub(crate) fn new(
        spec: &str,
        fixed: &[Override],
        varied: &[String],
        backends: &[Backend],
        seeds: usize,
        delay: bool,
    ) -> Result<Self> {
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
        if lists.iter().map(Vec::len).chain([backends.len()]).fold(seeds, usize::saturating_mul)
            > MAX_RUNS
        {
            return Err(Error::Input(format!("the sweep has over {MAX_RUNS} runs; split it up")));
        }

        let mut combinations = vec![Vec::new()];
        for list in &lists {
            let longer = |before: &Vec<Override>| -> Vec<_> {
                list.iter().map(|value| [before, std::slice::from_ref(value)].concat()).collect()
            };
            combinations = combinations.iter().flat_map(longer).collect();
        }
        let (mut points, mut warned) = (Vec::new(), HashSet::new());
        for values in combinations {
            let scenario = Scenario::load_with(spec, &[fixed, &values].concat())?;
            scenario
                .warnings
                .iter()
                .filter(|&text| warned.insert(text.clone()))
                .for_each(output::warn);
            points.extend(backends.iter().map(|backend| Point {
                labels: values.iter().map(|value| value.value().to_owned()).collect(),
                scenario: scenario.clone(),
                backend: backend.clone(),
                delay,
            }));
        }
        Ok(Self { keys, points })
    }
}
