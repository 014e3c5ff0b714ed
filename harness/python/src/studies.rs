//! `verify`, `conformance` and `stress`. Their figures cross to Python as JSON,
//! with the keys that the command line prints.

use easyo::{CheckRow, Error, Horizon, Miss, Scenario};
use easyo_files::scenario::Override;
use pyo3::prelude::*;
use serde_json::json;

use crate::backend::Solver;
use crate::error::to_python;
use crate::problem::{Problem, wrapped};
use crate::task::Task;

/// Changes to a scenario: how errors name each, its dotted key, and its value as YAML.
pub(crate) type Changes = Vec<(String, String, String)>;

pub(crate) fn overrides(changes: &Changes) -> easyo::Result<Vec<Override>> {
    let changes = changes.iter().map(|(label, key, value)| Override::shorthand(label, key, value));
    Ok(changes.collect::<Result<_, _>>()?)
}

pub(crate) fn load(name: &str, changes: &Changes) -> easyo::Result<Scenario> {
    Ok(Scenario::load_with(name, &overrides(changes)?)?)
}

/// Returns the rows and the warnings. With no `scenarios` it takes the built-in ones, and with no
/// `solvers` all that apply.
#[pyfunction]
pub(crate) fn verify(
    py: Python<'_>,
    task: &Task,
    mut scenarios: Vec<String>,
    changes: Changes,
    solvers: Vec<Solver>,
    full: bool,
) -> PyResult<String> {
    let chosen = !solvers.is_empty();
    let backends = task.backends(solvers)?;
    if scenarios.is_empty() {
        scenarios.extend(easyo_golden::SCENARIOS.iter().map(|(name, _)| (*name).to_owned()));
    }
    task.run(py, move |options| {
        let scenarios = scenarios.iter().map(|name| load(name, &changes));
        let scenarios = scenarios.collect::<easyo::Result<Vec<_>>>()?;
        let horizon = if full { Horizon::Full } else { Horizon::Quick };
        let mut result = easyo::verify(&scenarios, &backends, horizon, options)?;
        result.rows.retain(|row| chosen || row.applicable);
        let warnings = scenarios.iter().flat_map(|scenario| &scenario.warnings);
        let warnings: Vec<_> = warnings.chain(&result.warnings).collect();
        Ok(json!([result.rows, warnings]).to_string())
    })
}

/// A row as JSON, and the problems that show its failure.
type Checked = (String, Vec<Problem>);

/// With no `cases` it runs them all.
#[pyfunction]
pub(crate) fn conformance(
    py: Python<'_>,
    task: &Task,
    solvers: Vec<Solver>,
    mut cases: Vec<String>,
) -> PyResult<Vec<Checked>> {
    let known: Vec<_> = easyo::conformance::cases().map(str::to_owned).collect();
    if let Some(name) = cases.iter().find(|name| !known.contains(name)) {
        let cause = format!("cases: `{name}` is not one of {}", known.join(", "));
        return Err(to_python(Error::Input(cause)));
    }
    if cases.is_empty() {
        cases = known;
    }
    let backends = task.backends(solvers)?;
    task.run(py, move |options| {
        options.progress.begin("conformance", (backends.len() * cases.len()) as u64);
        let pairs =
            backends.iter().flat_map(|backend| cases.iter().map(move |case| (backend, case)));
        let rows = pairs.map(|(backend, case)| {
            let verdict = easyo::conformance::check(backend, case, options);
            options.progress.advance(1)?;
            Ok(checked(&CheckRow::of_conformance(backend, case, verdict)))
        });
        rows.collect()
    })
}

#[pyfunction]
pub(crate) fn stress(
    py: Python<'_>,
    task: &Task,
    solvers: Vec<Solver>,
    cases: u64,
    seed: u64,
) -> PyResult<Vec<Checked>> {
    let backends = task.backends(solvers)?;
    task.run(py, move |options| {
        let rows = backends.iter().map(|backend| {
            let result = easyo::stress::run_with(backend, cases, seed, options);
            options.progress.check()?;
            Ok(checked(&CheckRow::of_stress(backend, cases, seed, result)))
        });
        rows.collect()
    })
}

fn checked(row: &CheckRow) -> Checked {
    (json!(row).to_string(), wrapped(row.miss.iter().flat_map(Miss::problems).cloned()))
}
