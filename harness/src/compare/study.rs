//! A comparison from beginning to end.

use std::collections::HashSet;

use super::case::Case;
use super::comparison::{Comparison, FORMAT, Solver};
use super::input::{Input, Part};
use super::options::Options;
use super::runner::Runner;
use super::statistics::{Statistics, summarise};
use super::task::Task;
use super::{baseline, quality, record};
use crate::error::{Error, Result};
use crate::output::Guard;
use crate::report::Provenance;
use crate::{Backend, Registry};

/// The backends that take part when none is named: all that apply to some problem. On `standard`
/// alone they are the baselines, so that nothing searches.
#[doc(hidden)]
pub fn default_backends(inputs: &[Input], registry: &Registry) -> Result<Vec<Backend>> {
    let parts = Part::all(inputs);
    let mut backends = match parts.iter().all(|part| part.is_standard) {
        true => registry.baselines()?,
        false => registry.backends().to_vec(),
    };
    let kinds: Vec<_> = parts.iter().flat_map(|part| part.kinds()).collect();
    backends.retain(|backend| kinds.iter().any(|&kind| backend.applies_to(kind).is_ok()));
    Ok(backends)
}

/// Gives the same problems to every backend, times each solve, and certifies each answer.
///
/// A backend's miss or crash is part of the result, and not an error. The
/// [module's page](super) has an example.
pub fn run(inputs: &[Input], backends: &[Backend], options: &Options) -> Result<Comparison> {
    run_against(inputs, backends, options, None)
}

/// As [`run`], and finds what has changed since `baseline`.
pub(crate) fn run_against(
    inputs: &[Input],
    backends: &[Backend],
    options: &Options,
    baseline: Option<&Comparison>,
) -> Result<Comparison> {
    options.validate()?;
    let inputs = &Part::all(inputs)[..];
    validate(inputs, backends)?;
    let (old, names) = (baseline.map(|baseline| &baseline.results[..]), distinct_names(inputs));
    old.map(|old| shares_a_row(old, inputs, backends, options)).transpose()?;

    let mut comparison = empty(inputs, backends, options);
    let taken = inputs.iter().map(|input| input.take(options, &mut comparison.warnings));
    let taken = taken.collect::<Result<Vec<_>>>()?;
    let mut runners: Vec<_> = backends.iter().map(|b| Runner::new(b, &options.progress)).collect();
    for (index, problems) in taken.into_iter().enumerate() {
        let (name, part) = (&names[index], inputs[index]);
        let tolerances = options.tolerances_for(part.features());
        let tightest = tolerances[tolerances.len() - 1];
        let relative = options.relative;
        options.progress.begin(&format!("bound {name}"), problems.len() as u64);
        let mut cases = Case::all(problems, record::tolerance(tightest, relative), options)?;
        comparison.tolerance = comparison.tolerance.min(tightest);
        for tolerance in tolerances {
            let asked = record::tolerance(tolerance, relative);
            cases.iter_mut().for_each(|case| case.certified.set_tolerance(asked));
            let cases = &cases;
            let task = Task { number: index + 1, name, part, cases, backends, tolerance, relative };
            let mut solves = task.measure(&mut runners, options, old.unwrap_or_default())?;
            let warnings = task.score_given(&mut solves, options)?;
            let records = task.records(&solves)?;
            task.keep_failures(&solves, options, &mut comparison);
            if tolerance == tightest {
                comparison.warnings.extend(warnings);
                comparison.improvements.extend(task.improvements(&solves));
                comparison.link_rates.extend(quality::distributions(&records));
                if options.curves {
                    comparison.curves.extend(task.curves(&mut runners, &solves, options.repeats));
                }
            }
            comparison.solves.extend(records);
        }
    }
    comparison.results = summarise(&comparison.solves);
    if let Some(old) = old {
        comparison.baseline = baseline::changes(old, &comparison.results);
        let caveats = baseline::caveats(old, &comparison.results, &comparison.baseline);
        comparison.warnings.extend(caveats);
    }
    Ok(comparison)
}

fn validate(inputs: &[&Part], backends: &[Backend]) -> Result<()> {
    if inputs.is_empty() || inputs.iter().any(|input| solvers(input, backends).next().is_none()) {
        return Err(Error::Input("a comparison needs an input and a backend".to_owned()));
    }
    for input in inputs {
        let mut seen = HashSet::new();
        if let Some(name) = solvers(input, backends).find(|&name| !seen.insert(name)) {
            return Err(Error::Input(format!("two backends are named `{name}`")));
        }
    }
    Ok(())
}

/// The names of all that answer the problems of `input`.
fn solvers<'a>(input: &'a Part, backends: &'a [Backend]) -> impl Iterator<Item = &'a str> {
    backends.iter().map(Backend::name).chain(input.given.iter().map(|given| given.label.as_str()))
}

/// A baseline that could check nothing is refused, and not passed.
fn shares_a_row(
    old: &[Statistics],
    inputs: &[&Part],
    backends: &[Backend],
    options: &Options,
) -> Result<()> {
    let shared = |row: &Statistics| {
        let posed = |input: &&Part| {
            input.name == row.input
                && options.tolerances_for(input.features()).contains(&row.tolerance)
                && solvers(input, backends).any(|name| name == row.solver)
        };
        row.applies() && row.relative_tolerance == options.relative && inputs.iter().any(posed)
    };
    if old.iter().any(shared) {
        return Ok(());
    }
    let example = old.first().map_or(String::new(), |row| {
        format!("; its first is {} on {} at {}", row.solver, row.input, row.asked())
    });
    Err(Error::Input(format!(
        "--baseline: none of its rows has a solver, an input and a tolerance of this comparison{example}"
    )))
}

/// The inputs' names, with a number after any that was used before.
fn distinct_names(inputs: &[&Part]) -> Vec<String> {
    let mut seen = HashSet::new();
    let name = |input: &&Part| {
        let numbered = (2..).map(|copy| format!("{} ({copy})", input.name));
        let mut names = std::iter::once(input.name.clone()).chain(numbered);
        names.find(|name| seen.insert(name.clone())).unwrap_or_default()
    };
    inputs.iter().map(name).collect()
}

fn empty(inputs: &[&Part], backends: &[Backend], options: &Options) -> Comparison {
    let mut guard = Guard::default();
    inputs.iter().for_each(|input| input.protect(&mut guard));
    guard.reads_backends(backends);
    let solver = |backend: &Backend| Solver {
        name: backend.name().to_owned(),
        spec: backend.spec(),
        method: backend.about().to_owned(),
    };
    Comparison {
        format: FORMAT.to_owned(),
        tolerance: f64::INFINITY,
        repeats: options.repeats,
        made_with: Provenance::of_this_process(),
        results: Vec::new(),
        failures: Vec::new(),
        warnings: Vec::new(),
        baseline: Vec::new(),
        solvers: backends.iter().map(solver).collect(),
        solves: Vec::new(),
        curves: Vec::new(),
        link_rates: Vec::new(),
        improvements: Vec::new(),
        improvements_file: None,
        missed_problems: Default::default(),
        guard,
    }
}
