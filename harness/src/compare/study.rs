//! A comparison from beginning to end.

use std::collections::HashSet;

use super::baseline::{self, Change};
use super::case::Case;
use super::comparison::{Comparison, FORMAT, Failure, Solver};
use super::input::{Input, Part};
use super::measure::{self, Key, Solves};
use super::options::Options;
use super::record::{Curve, Solve, Start};
use super::runner::Runner;
use super::statistics::{Statistics, summarise};
use crate::Backend;
use crate::error::{Error, Result};
use crate::output::Guard;
use crate::replay::limit_flags;
use crate::report::{Provenance, slug};

/// Timing that looks slower than the baseline is repeated up to this often, since a busy machine
/// can only add time.
const SECOND_CHANCES: usize = 5;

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
        let (name, tolerances) = (&names[index], options.tolerances_for(inputs[index].capacity()));
        let tightest = tolerances[tolerances.len() - 1];
        options.progress.begin(&format!("bound {name}"), problems.len() as u64);
        let cases = Case::all(problems, tightest, options)?;
        comparison.tolerance = comparison.tolerance.min(tightest);
        for tolerance in tolerances {
            let task = Task { number: index + 1, name, cases: &cases, backends, tolerance };
            let solves = task.measure(&mut runners, options, old.unwrap_or_default())?;
            task.keep_failures(&solves, options, &mut comparison);
            if tolerance == tightest && options.curves {
                comparison.curves.extend(task.curves(&mut runners, &solves, options.repeats));
            }
            comparison.solves.extend(task.records(&solves));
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
    if inputs.is_empty() || backends.is_empty() {
        return Err(Error::Input("a comparison needs an input and a backend".to_owned()));
    }
    let mut seen = HashSet::new();
    match backends.iter().map(Backend::name).find(|&name| !seen.insert(name)) {
        Some(name) => Err(Error::Input(format!("two backends are named `{name}`"))),
        None => Ok(()),
    }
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
                && options.tolerances_for(input.capacity()).contains(&row.tolerance)
        };
        row.applies() && inputs.iter().any(posed) && backends.iter().any(|b| b.name() == row.solver)
    };
    if old.iter().any(shared) {
        return Ok(());
    }
    let example = old.first().map_or(String::new(), |row| {
        format!("; its first is {} on {} at {:e}", row.solver, row.input, row.tolerance)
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
        missed_problems: Default::default(),
        guard,
    }
}

/// One input at one tolerance.
struct Task<'a> {
    /// The input's place in the list, from 1.
    number: usize,
    name: &'a str,
    cases: &'a [Case],
    backends: &'a [Backend],
    tolerance: f64,
}

impl Task<'_> {
    fn measure(
        &self,
        runners: &mut [Runner],
        options: &Options,
        baseline: &[Statistics],
    ) -> Result<Solves> {
        let mut solves = Solves::new();
        for _ in 0..=SECOND_CHANCES {
            let steps = measure::steps(self.cases, runners.len());
            options.progress.begin(&format!("solve {}", self.name), steps);
            measure::time(self.cases, runners, self.tolerance, options, &mut solves)?;
            let changes = baseline::changes(baseline, &summarise(&self.records(&solves)));
            if !changes.iter().any(Change::is_slower) {
                break;
            }
        }
        measure::watch(self.cases, runners, options.repeats, &mut solves)?;
        Ok(solves)
    }

    fn records(&self, solves: &Solves) -> Vec<Solve> {
        let records = solves.iter().map(|(key, judged)| {
            let case = &self.cases[key.case];
            let mut solve = Solve {
                input: self.name.to_owned(),
                problem: case.place.clone(),
                links: case.size(),
                solver: self.backends[key.backend].name().to_owned(),
                start: key.start,
                tolerance: self.tolerance,
                missed: judged.miss.is_some(),
                ..judged.solve.clone()
            };
            case.settle(&mut solve);
            solve
        });
        records.collect()
    }

    /// A miss that needs a warm start is kept with the problems that led up to it.
    fn keep_failures(&self, solves: &Solves, options: &Options, comparison: &mut Comparison) {
        for (key, judged) in solves {
            let Some(cause) = judged.miss.clone() else { continue };
            let (case, warm) = (&self.cases[key.case], key.start == Start::Warm);
            if warm && solves[&Key { start: Start::Cold, ..*key }].miss.is_some() {
                continue;
            }
            let (input, place, start) = (slug(self.name), slug(&case.place), key.start.name());
            let file = format!("{}-{input}-{place}-{start}.jsonl", self.number);
            let history = &self.cases[if warm { case.sequence } else { key.case }..=key.case];
            let problems = || history.iter().map(|case| case.problem().clone()).collect();
            comparison.missed_problems.entry(file.clone()).or_insert_with(problems);
            let gap = format!("{:e}", judged.own_tolerance.unwrap_or(self.tolerance));
            let spec = self.backends[key.backend].spec();
            let mut flags = vec!["--solver".to_owned(), spec, "--tolerance".to_owned(), gap];
            flags.extend(judged.own_tolerance.map(|_| "--promise".to_owned()));
            flags.extend(limit_flags(options.effort, options.time_limit));
            flags.extend(warm.then(|| "--warm".to_owned()));
            comparison.failures.push(Failure {
                input: self.name.to_owned(),
                problem: case.place.clone(),
                solver: self.backends[key.backend].name().to_owned(),
                start: key.start,
                cause,
                replay: None,
                tolerance: self.tolerance,
                file,
                flags,
            });
        }
    }

    fn curves(&self, runners: &mut [Runner], solves: &Solves, repeats: usize) -> Vec<Curve> {
        let case = Case::typical(self.cases);
        let curves = runners.iter_mut().enumerate().filter_map(|(backend, runner)| {
            let solve = &solves[&Key { start: Start::Cold, case, backend }].solve;
            Some(Curve {
                input: self.name.to_owned(),
                problem: self.cases[case].place.clone(),
                solver: runner.backend.name().to_owned(),
                tolerance: self.tolerance,
                timed: runner.times_its_iterates(),
                iterates: runner.curve(&self.cases[case], solve, repeats)?.0,
            })
        });
        curves.collect()
    }
}
