//! Every combination of the varied values.

use std::collections::HashSet;

use super::plan::{Listener, Sweep};
use crate::ceiling::Ceiling;
use crate::error::{Error, Result};
use crate::input::{quoted, same_name};
use crate::policy;
use crate::run::check_warm_up;
use crate::scenario::{Cache, Override, Scenario};
use crate::{Backend, NamedPolicy, Registry, output};

const MAX_RUNS: usize = 1_000_000;
/// The key whose values are the policies' names. No scenario has such a key.
pub(super) const POLICY: &str = "policy";

/// A scenario, a policy and a backend, to be run with several seeds.
pub(crate) struct Point {
    /// Its value for each of the grid's keys.
    pub(crate) values: Vec<String>,
    pub(crate) scenario: Scenario,
    pub(crate) backend: Backend,
    /// Whether to measure delay.
    pub(crate) delay: bool,
    pub(super) policy: Option<NamedPolicy>,
    pub(super) warm_up: u64,
    /// The scenario's long-run ceiling, if it was asked for.
    pub(super) ceiling: Option<f64>,
}

impl Point {
    /// EASYO on `scenario`, with every slot counted.
    pub(crate) fn new(
        values: Vec<String>,
        scenario: Scenario,
        backend: Backend,
        delay: bool,
    ) -> Self {
        Self { values, scenario, backend, delay, policy: None, warm_up: 0, ceiling: None }
    }

    /// Whether the names of its policy and its backend say all about them. Those of Python
    /// functions do not.
    pub(super) fn has_spec(&self) -> bool {
        self.backend.has_spec() && self.policy.as_ref().is_none_or(NamedPolicy::has_spec)
    }

    /// What determines its runs besides the scenario, the backend and the seed. It is empty for
    /// EASYO with no warm-up, so that such runs keep the digests that earlier releases gave them.
    pub(super) fn settings(&self) -> Vec<String> {
        let policy = self.policy.as_ref().and_then(NamedPolicy::name_unless_easyo);
        let warm_up = (self.warm_up > 0).then(|| format!("warm-up {}", self.warm_up));
        policy.map(|name| format!("policy {name}")).into_iter().chain(warm_up).collect()
    }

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
    /// What the user was told while the points were loaded.
    pub(crate) warnings: Vec<String>,
}

impl Grid {
    /// Loads every combination, so that a bad value is refused before anything runs.
    pub(super) fn new(sweep: &Sweep, registry: &Registry, listener: Listener) -> Result<Self> {
        let keys = keys(sweep)?;
        let policies = match sweep.policies.is_empty() {
            true => vec![None],
            false => sweep.policies.iter().map(Some).collect(),
        };
        let sizes =
            sweep.varied.iter().map(Vec::len).chain([sweep.backends.len().max(1), policies.len()]);
        if sizes.fold(sweep.seeds, usize::saturating_mul) > MAX_RUNS {
            return Err(Error::Input(format!("the sweep has over {MAX_RUNS} runs; split it up")));
        }

        let mut points = Vec::new();
        let cache = Cache::default();
        let mut warnings = Vec::new();
        let mut warned = HashSet::new();
        let mut warn = |text: &String| {
            if warned.insert(text.clone()) {
                (listener.warn)(text);
                warnings.push(text.clone());
            }
        };
        let combinations = combinations(&sweep.varied);
        listener.progress.begin("load", combinations.len() as u64);
        for varied in combinations {
            // No policy changes the ceiling.
            let mut ceiling = None;
            for &policy in &policies {
                let rules = policy.map(NamedPolicy::change).transpose()?.flatten();
                let changes = [&sweep.fixed[..], &varied, rules.as_slice()].concat();
                let scenario = Scenario::load_cached(&sweep.scenario, &changes, &cache)?;
                check_warm_up(sweep.warm_up, scenario.slots)?;
                scenario.warnings.iter().for_each(&mut warn);
                if sweep.ceiling && ceiling.is_none() {
                    let found = Ceiling::of(&scenario.system)?;
                    found.warning().iter().for_each(&mut warn);
                    ceiling = Some(found.value);
                }
                let values =
                    varied.iter().map(Override::value).chain(policy.map(NamedPolicy::name));
                let values: Vec<_> = values.map(str::to_owned).collect();
                for backend in applicable(sweep, registry, &scenario, &mut warn) {
                    let plain = Point::new(values.clone(), scenario.clone(), backend, sweep.delay);
                    points.push(Point {
                        policy: policy.cloned(),
                        warm_up: sweep.warm_up,
                        ceiling,
                        ..plain
                    });
                }
            }
            listener.progress.advance(1)?;
        }
        if points.is_empty() {
            return Err(Error::Input(format!(
                "--solver: no backend applies to {}",
                sweep.scenario
            )));
        }
        Ok(Self { keys, fixed: sweep.fixed.clone(), points, warnings })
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

/// The varied keys, and last the policy. None may be varied twice.
fn keys(sweep: &Sweep) -> Result<Vec<String>> {
    let mut keys: Vec<String> = sweep.varied.iter().map(|list| list[0].key().to_owned()).collect();
    let is_among = |keys: &[String], key: &str| keys.iter().any(|other| same_name(other, key));
    if let Some(index) = (0..keys.len()).find(|&index| is_among(&keys[..index], &keys[index])) {
        let key = quoted(&keys[index]);
        return Err(Error::Input(format!(
            "--vary: {key} is varied twice; give its values in one list"
        )));
    }
    for (index, named) in sweep.policies.iter().enumerate() {
        let name = named.name();
        if sweep.policies[..index].iter().any(|earlier| earlier.name() == name) {
            return Err(policy::refusal(format!("two are named `{name}`")));
        }
        if named.change()?.is_some_and(|change| is_among(&keys, change.key())) {
            return Err(policy::refusal(format!(
                "`{name}` sets control.rules, which is also varied; write `easyo` in its place"
            )));
        }
    }
    keys.extend((!sweep.policies.is_empty()).then(|| POLICY.to_owned()));
    Ok(keys)
}

/// The sweep's backends that apply to `scenario`.
fn applicable(
    sweep: &Sweep,
    registry: &Registry,
    scenario: &Scenario,
    warn: &mut impl FnMut(&String),
) -> Vec<Backend> {
    let capacity = scenario.system.network().radio().capacity;
    if sweep.backends.is_empty() {
        return vec![registry.default_for(capacity)];
    }
    let applies = |backend: &&Backend| {
        let refusal = backend.applies_to(capacity).err();
        let warning = refusal
            .map(|reason| format!("{} does not apply to some runs: {reason}", backend.name()));
        warning.inspect(|warning| warn(warning)).is_none()
    };
    sweep.backends.iter().filter(applies).cloned().collect()
}

fn combinations(lists: &[Vec<Override>]) -> Vec<Vec<Override>> {
    lists.iter().fold(vec![Vec::new()], |shorter, list| {
        let longer = |before: &Vec<Override>| -> Vec<_> {
            list.iter().map(|value| [before, std::slice::from_ref(value)].concat()).collect()
        };
        shorter.iter().flat_map(longer).collect()
    })
}
