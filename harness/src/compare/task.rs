//! One input at one tolerance, from measuring to the records that a comparison keeps.

use easyo_model::Tolerance;

use super::baseline::{self, Change};
use super::case::Case;
use super::comparison::{Comparison, Failure};
use super::improvements::Improvement;
use super::input::Part;
use super::measure::{self, Key, Solves};
use super::options::Options;
use super::record::{self, Curve, Solve, Start};
use super::runner::Runner;
use super::statistics::{Statistics, summarise};
use crate::Backend;
use crate::error::Result;
use crate::input::counted;
use crate::replay::limit_flags;
use crate::report::slug;

/// Timing that looks slower than the baseline is repeated up to this often, since a busy machine
/// can only add time.
const SECOND_CHANCES: usize = 5;

pub(super) struct Task<'a> {
    /// The input's place in the list, from 1.
    pub(super) number: usize,
    pub(super) name: &'a str,
    pub(super) part: &'a Part,
    pub(super) cases: &'a [Case],
    pub(super) backends: &'a [Backend],
    pub(super) tolerance: f64,
    pub(super) relative: bool,
}

impl Task<'_> {
    fn asked(&self) -> Tolerance {
        record::tolerance(self.tolerance, self.relative)
    }

    /// The given powers are numbered after the backends.
    fn solver(&self, key: &Key) -> String {
        match self.backends.get(key.backend) {
            Some(backend) => backend.name().to_owned(),
            None => self.part.given[key.backend - self.backends.len()].label.clone(),
        }
    }

    /// Adds the given powers to `solves`, with a warning for each label that has any bad ones.
    pub(super) fn score_given(
        &self,
        solves: &mut Solves,
        options: &Options,
    ) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for (backend, given) in (self.backends.len()..).zip(&self.part.given) {
            options.progress.begin(&format!("score {}", given.label), self.cases.len() as u64);
            let mut refused = Vec::new();
            for (index, case) in self.cases.iter().enumerate() {
                let (judged, error) = case.score(&given.powers[case.number]);
                solves.insert(Key { start: Start::Cold, case: index, backend }, judged);
                refused.extend(error.map(|error| format!("{}: {error}", case.place)));
                options.progress.advance(1)?;
            }
            warnings.extend(refused.first().map(|first| {
                let count = counted(refused.len(), "answer");
                format!(
                    "{} on {}: {count} could not be scored, first {first}",
                    given.label, self.name
                )
            }));
        }
        Ok(warnings)
    }

    pub(super) fn improvements(&self, solves: &Solves) -> Vec<Improvement> {
        let improvements = solves.iter().filter_map(|(key, judged)| {
            let (case, answer) = (&self.cases[key.case], judged.improvement.as_ref()?);
            Some(Improvement {
                input: self.name.to_owned(),
                problem: case.place.clone(),
                solver: self.solver(key),
                best_known: case.stored.map(|stored| stored.best).filter(|best| best.is_finite()),
                objective: answer.objective,
                power: answer.powers.clone(),
            })
        });
        improvements.collect()
    }

    pub(super) fn measure(
        &self,
        runners: &mut [Runner],
        options: &Options,
        baseline: &[Statistics],
    ) -> Result<Solves> {
        let mut solves = Solves::new();
        for _ in 0..=SECOND_CHANCES {
            let steps = measure::steps(self.cases, self.part.starts, runners.len());
            options.progress.begin(&format!("solve {}", self.name), steps);
            measure::time(self.cases, runners, self.part.starts, options, &mut solves)?;
            let changes = baseline::changes(baseline, &summarise(&self.records(&solves)?));
            if !changes.iter().any(Change::is_slower) {
                break;
            }
        }
        measure::watch(self.cases, runners, options.repeats, &mut solves)?;
        Ok(solves)
    }

    pub(super) fn records(&self, solves: &Solves) -> Result<Vec<Solve>> {
        let records = solves.iter().map(|(key, judged)| {
            let case = &self.cases[key.case];
            let mut solve = Solve {
                input: self.name.to_owned(),
                problem: case.place.clone(),
                links: case.size(),
                solver: self.solver(key),
                start: key.start,
                tolerance: self.tolerance,
                relative_tolerance: self.relative,
                missed: judged.miss.is_some(),
                ..judged.solve.clone()
            };
            case.settle(&mut solve)?;
            Ok(solve)
        });
        records.collect()
    }

    /// A miss that needs a warm start is kept with the problems that led up to it.
    pub(super) fn keep_failures(
        &self,
        solves: &Solves,
        options: &Options,
        comparison: &mut Comparison,
    ) {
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
            let gap = judged.own_tolerance.map_or(self.asked(), Tolerance::Gap).to_string();
            let spec = self.backends[key.backend].spec();
            let mut flags = vec!["--solver".to_owned(), spec, "--tolerance".to_owned(), gap];
            flags.extend(judged.own_tolerance.map(|_| "--promise".to_owned()));
            flags.extend(limit_flags(options.effort, options.time_limit));
            flags.extend(warm.then(|| "--warm".to_owned()));
            comparison.failures.push(Failure {
                input: self.name.to_owned(),
                problem: case.place.clone(),
                solver: self.solver(key),
                start: key.start,
                cause,
                replay: None,
                tolerance: self.tolerance,
                file,
                flags,
            });
        }
    }

    pub(super) fn curves(
        &self,
        runners: &mut [Runner],
        solves: &Solves,
        repeats: usize,
    ) -> Vec<Curve> {
        let Some(case) = Case::typical(self.cases) else { return Vec::new() };
        let curves = runners.iter_mut().enumerate().filter_map(|(backend, runner)| {
            let solve = &solves[&Key { start: Start::Cold, case, backend }].solve;
            Some(Curve {
                input: self.name.to_owned(),
                problem: self.cases[case].place.clone(),
                solver: runner.backend.name().to_owned(),
                tolerance: self.cases[case].allowed_gap(),
                timed: runner.times_its_iterates(),
                iterates: runner.curve(&self.cases[case], solve, repeats)?.0,
            })
        });
        curves.collect()
    }
}
