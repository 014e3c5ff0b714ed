//! `run`, `sweep` and `ceiling`: whole networks under a policy.

use std::path::PathBuf;
use std::sync::Mutex;

use easyo::sweep::{Batch, Listener, Sweep};
use easyo::{Ceiling, Error, Scenario, Simulation};
use easyo_report::Downsampled;
use numpy::PyArray1;
use pyo3::prelude::*;
use serde_json::json;

use crate::backend::Solver;
use crate::error::to_python;
use crate::policy::Chosen;
use crate::studies::{Changes, load, overrides};
use crate::task::Task;

/// The same error, with Python's name for the flag that it begins with.
fn about_argument(error: Error) -> Error {
    let Error::Input(message) = error else { return error };
    let names = [("--policy:", "policy:"), ("--warm-up:", "warm_up:"), ("--vary:", "vary:")];
    let renamed = names
        .iter()
        .find_map(|(flag, name)| Some(format!("{name}{}", message.strip_prefix(flag)?)));
    Error::Input(renamed.unwrap_or(message))
}

/// The keyword arguments that `run` and `sweep` share.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    scenario: String,
    changes: Changes,
    warm_up: u64,
    certify: bool,
    delay: bool,
}

/// Returns the figures and, if `trace`, each slot's objective, utility, delivered data, backlog,
/// battery and peak queue, one slot after another.
#[pyfunction]
pub(crate) fn run<'py>(
    py: Python<'py>,
    task: &Task,
    settings: Settings,
    solver: Option<Solver>,
    policy: Chosen,
    trace: bool,
) -> PyResult<(String, Bound<'py, PyArray1<f64>>)> {
    let backend = solver.map(|solver| task.backend(solver)).transpose()?;
    let policy = policy.named(task).map_err(about_argument).map_err(to_python)?;
    let registry = task.registry();
    let Settings { scenario, changes, warm_up, certify, delay } = settings;
    let (figures, slots) = task.run(py, move |options| {
        let changes: Vec<_> = overrides(&changes)?.into_iter().chain(policy.change()?).collect();
        let scenario = Scenario::load_with(&scenario, &changes)?;
        let capacity = scenario.system.network().radio().capacity;
        let backend = backend.unwrap_or_else(|| registry.default_for(capacity));
        let mut solver = backend.solver();
        let simulation =
            Simulation::new(&scenario, &mut solver).replayed_as(&backend).with_delay(delay);
        let simulation =
            simulation.with_named_policy(&policy)?.with_warm_up(warm_up).map_err(about_argument)?;
        let simulation = if certify { simulation.certified(options) } else { simulation };

        let mut curves = [(); 3].map(|()| Downsampled::new(scenario.slots));
        let mut total = 0.0;
        let mut slots = Vec::new();
        options.progress.begin("run", scenario.slots);
        let run = simulation.complete(|slot| {
            let easyo::Slot { objective, utility, delivered, backlog, battery, peak_queue, .. } =
                *slot;
            // The mean starts afresh after the warm-up.
            let earlier = slot.index.checked_sub(warm_up).unwrap_or(slot.index);
            total = objective + if earlier > 0 { total } else { 0.0 };
            let values = [total / (earlier + 1) as f64, backlog, peak_queue];
            curves.iter_mut().zip(values).for_each(|(curve, value)| curve.push(value));
            if trace {
                slots.extend([objective, utility, delivered, backlog, battery, peak_queue]);
            }
            Ok(options.progress.advance(1)?)
        })?;
        let figures = json!({
            "summary": run.summary,
            "failure": run.failure,
            "warnings": ([scenario.warnings.clone(), run.summary.warnings()].concat()),
            "curves": curves.map(|curve| curve.points()),
        });
        Ok((figures.to_string(), slots))
    })?;
    Ok((figures, PyArray1::from_vec(py, slots)))
}

/// The keyword arguments of `sweep` alone.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Grid {
    /// For each key, a change for each of its values.
    varied: Vec<Changes>,
    solvers: Vec<Solver>,
    policies: Vec<Chosen>,
    seeds: usize,
    ceiling: bool,
    fresh: bool,
    out: Option<PathBuf>,
    /// This module's file.
    module: PathBuf,
}

/// Returns the figures as JSON, the page, and the warnings that came before the runs.
#[pyfunction]
pub(crate) fn sweep(
    py: Python<'_>,
    task: &Task,
    settings: Settings,
    grid: Grid,
) -> PyResult<(String, String, Vec<String>)> {
    let policies =
        grid.policies.into_iter().map(|policy| policy.named(task).map_err(about_argument));
    let sweep = Sweep {
        scenario: settings.scenario,
        fixed: overrides(&settings.changes).map_err(to_python)?,
        varied: grid.varied.iter().map(overrides).collect::<Result<_, _>>().map_err(to_python)?,
        backends: if grid.solvers.is_empty() { Vec::new() } else { task.backends(grid.solvers)? },
        policies: policies.collect::<Result<_, _>>().map_err(to_python)?,
        seeds: grid.seeds,
        warm_up: settings.warm_up,
        delay: settings.delay,
        ceiling: grid.ceiling,
        certify: settings.certify,
        fresh: grid.fresh,
        shard: None,
        out: grid.out,
        library: Some(grid.module),
    };
    let registry = task.registry();
    task.run(py, move |options| {
        let warnings = Mutex::new(Vec::new());
        let warn =
            &|text: &str| warnings.lock().expect("nothing panics here").push(text.to_owned());
        let listener = Listener { progress: &options.progress, warn };
        let batch: Batch = sweep.run(&registry, listener).map_err(about_argument)?;
        Ok((batch.json().to_string(), batch.html()?, warnings.into_inner().unwrap_or_default()))
    })
}

/// Returns the ceiling and the warnings.
#[pyfunction]
pub(crate) fn ceiling(
    py: Python<'_>,
    task: &Task,
    scenario: String,
    changes: Changes,
) -> PyResult<(f64, Vec<String>)> {
    task.run(py, move |options| {
        let scenario = load(&scenario, &changes)?;
        let ceiling = Ceiling::with_progress(&scenario.system, &options.progress)?;
        Ok((ceiling.value, scenario.warnings.iter().cloned().chain(ceiling.warning()).collect()))
    })
}
