//! The problems to compare on: from a scenario, a file, a built-in family or memory.

use std::path::{Path, PathBuf};

use easyo_files::array_file::Settings;
use easyo_golden::StandardSet;
use easyo_model::{Features, PowerProblem};

use super::options::Options;
use super::record::Start;
use crate::error::{Error, Result};
use crate::input::in_file;
use crate::judge::Optimum;
use crate::output::Guard;
use crate::problem_file::StoredProblem;
use crate::resolve::{self, Prefer, ProblemSet, Resolved};
use crate::run::sample_problems;
use crate::scenario::{Override, Scenario};
use crate::{generate, standard};

/// Problems come in sequences of at most this many consecutive ones, so that a warm solve has
/// others before it.
pub(super) const SEQUENCE: usize = 10;
const FROM_A_SCENARIO: usize = 60;
const FROM_A_FILE: usize = 500;
/// With full batteries a short run is soon busy, which matters on thousands of nodes.
const GRID_RUN: [&str; 2] = ["slots=600", "nodes.*.initial_energy=full"];

/// Power problems to compare on.
///
/// ```
/// use easyo::Scenario;
/// use easyo::compare::Input;
///
/// let family = Input::load("crowded-20")?;
/// let recorded = Input::from(Scenario::load("paper")?.set("control.v", 100)?);
/// # Ok::<(), easyo::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Input {
    /// There is at least one.
    pub(crate) parts: Vec<Part>,
}

/// A named set of problems, which gets its own tables.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    pub(crate) name: String,
    pub(super) source: Source,
    /// How many problems to take, unless the options say.
    default_limit: usize,
    /// What the user should hear of how it was read.
    warnings: Vec<String>,
    /// Problems that are drawn independently give a warm start nothing to learn from.
    pub(super) starts: &'static [Start],
    pub(super) is_standard: bool,
    pub(super) given: Vec<Given>,
}

/// Powers that were found elsewhere.
#[derive(Debug, Clone)]
pub(super) struct Given {
    pub(super) label: String,
    /// A list for each problem, by its number.
    pub(super) powers: Vec<Vec<f64>>,
}

#[derive(Debug, Clone)]
pub(super) enum Source {
    Scenario(Box<Scenario>),
    /// Those that were kept, of `count`.
    Problems {
        kept: Vec<Numbered>,
        count: usize,
        file: Option<PathBuf>,
    },
}

#[derive(Debug, Clone)]
pub(super) struct Numbered {
    /// Problems are consecutive if their numbers are.
    pub(super) number: usize,
    /// Such as "slot 12" or "line 3".
    pub(super) place: String,
    pub(super) problem: PowerProblem,
    /// What `standard` says of its optimum.
    pub(super) stored: Option<Optimum>,
}

impl From<Scenario> for Input {
    /// Problems recorded from a run of `scenario` with its default backend.
    fn from(scenario: Scenario) -> Self {
        Self { parts: vec![Part::of_scenario(&scenario.name.clone(), scenario, FROM_A_SCENARIO)] }
    }
}

impl Input {
    /// A built-in family or scenario, or a file with problems or a scenario. A name that stands for
    /// several sets of problems, such as `d2d[pairs=[10,20]]`, gets tables for each.
    pub fn load(name: &str) -> Result<Self> {
        Self::load_with(name, &[], &Settings::default(), Some(usize::MAX))
    }

    /// Problems in memory. Each is solved warm after those just before it, as well as cold.
    pub fn problems(name: &str, problems: impl IntoIterator<Item = PowerProblem>) -> Self {
        let numbered = |(number, problem)| Numbered {
            number,
            place: format!("problem {number}"),
            problem,
            stored: None,
        };
        let kept: Vec<_> = problems.into_iter().enumerate().map(numbered).collect();
        let source = Source::Problems { count: kept.len(), kept, file: None };
        Self { parts: vec![Part::new(name, source, usize::MAX)] }
    }

    /// Adds answers that were found elsewhere, such as a model's for a whole batch. They are ranked
    /// with the backends under `label`, and have no time.
    ///
    /// There must be a list of powers for each problem, in the order of
    /// [`read_problems`](crate::read_problems).
    ///
    /// ```
    /// use easyo::compare::{self, Input, Options};
    ///
    /// let input = Input::load("standard/gaussian-10")?.with_powers("half", vec![vec![0.5; 10]; 100])?;
    /// let comparison = compare::run(&[input], &[], &Options::default())?;
    /// assert!(comparison.results[0].share_of_best_found < Some(0.6));
    /// # Ok::<(), easyo::Error>(())
    /// ```
    pub fn with_powers(mut self, label: &str, powers: Vec<Vec<f64>>) -> Result<Self> {
        let count = |part: &Part| match part.source {
            Source::Problems { count, .. } => Ok(count),
            Source::Scenario(_) => Err(in_file(
                &part.name,
                format!("the powers of `{label}` need fixed problems, and this is a scenario"),
            )),
        };
        let counts = self.parts.iter().map(count).collect::<Result<Vec<_>, _>>()?;
        let (lists, problems) = (powers.len(), counts.iter().sum::<usize>());
        if lists != problems {
            let cause = format!("there are {lists} lists of powers for {problems} problems");
            return Err(Error::Input(format!("{label}: {cause}")));
        }
        let mut powers = powers.into_iter();
        for (part, count) in self.parts.iter_mut().zip(counts) {
            let powers = powers.by_ref().take(count).collect();
            part.given.push(Given { label: label.to_owned(), powers });
        }
        Ok(self)
    }

    /// How many fixed problems it has, and the number of links of each that was kept.
    pub(crate) fn sizes(&self) -> (usize, Vec<usize>) {
        let mut problems = 0;
        let mut links = Vec::new();
        for part in &self.parts {
            if let Source::Problems { kept, count, .. } = &part.source {
                problems += count;
                links.extend(kept.iter().map(|one| one.problem.links().len()));
            }
        }
        (problems, links)
    }

    /// What the user should hear of its files of problems.
    #[doc(hidden)]
    pub fn file_warnings(&self) -> impl Iterator<Item = &String> {
        let is_file = |part: &&Part| matches!(part.source, Source::Problems { file: Some(_), .. });
        self.parts.iter().filter(is_file).flat_map(|part| &part.warnings)
    }

    /// Keeps at most `limit` problems of each set. The `overrides` apply if `spec` is a scenario.
    pub(crate) fn load_with(
        spec: &str,
        overrides: &[Override],
        arrays: &Settings,
        limit: Option<usize>,
    ) -> Result<Self> {
        let Resolved { sets, warning } =
            resolve::resolve(Path::new(spec), Prefer::StoredFamily, arrays)?;
        let load = |set| match set {
            ProblemSet::File(_) => Part::of_file_or_scenario(spec, overrides, limit),
            set => Part::of_set(set, limit),
        };
        let mut parts = sets.into_iter().map(load).collect::<Result<Vec<_>>>()?;
        parts[0].warnings.extend(warning);
        Ok(Self { parts })
    }

    /// A network of `easyo new --grid`. It has a flow for every ten nodes, so that its traffic
    /// grows with it.
    pub(crate) fn grid(nodes: usize, overrides: &[Override]) -> Result<Self> {
        let name = format!("grid-{nodes}");
        let yaml = generate::grid(nodes, Some((nodes / 10).clamp(1, 1000)), 1)?;
        let run = GRID_RUN.into_iter().map(Override::parse).collect::<Result<Vec<_>, _>>()?;
        let scenario = Scenario::from_text(&name, &yaml, &[&run, overrides].concat())?;
        Ok(Self { parts: vec![Part::of_scenario(&name, scenario, SEQUENCE)] })
    }
}

impl Part {
    pub(crate) fn all(inputs: &[Input]) -> Vec<&Self> {
        inputs.iter().flat_map(|input| &input.parts).collect()
    }

    fn new(name: &str, source: Source, default_limit: usize) -> Self {
        Self {
            name: name.to_owned(),
            source,
            default_limit,
            warnings: Vec::new(),
            starts: &Start::BOTH,
            is_standard: false,
            given: Vec::new(),
        }
    }

    fn of_scenario(name: &str, scenario: Scenario, default_limit: usize) -> Self {
        let warnings = scenario.warnings.clone();
        Self { warnings, ..Self::new(name, Source::Scenario(Box::new(scenario)), default_limit) }
    }

    fn of_file_or_scenario(
        spec: &str,
        overrides: &[Override],
        limit: Option<usize>,
    ) -> Result<Self> {
        let path = Path::new(spec);
        let read = || Self::of_set(ProblemSet::File(path.to_owned()), limit);
        let load = || {
            let scenario = Scenario::load_with(spec, overrides)?;
            Ok::<_, Error>(Self::of_scenario(spec, scenario, FROM_A_SCENARIO))
        };
        // Either kind may stand in a file of any other name; the name only says whose error to show.
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "jsonl" => read(),
            "json" => read().or_else(|error| load().map_err(|_| error)),
            _ if path.exists() => load().or_else(|error| read().map_err(|_| error)),
            _ => load().map_err(|error| resolve::unknown(spec, error)),
        }
    }

    fn of_set(set: ProblemSet, limit: Option<usize>) -> Result<Self> {
        let name = set.name();
        let file = set.path().map(Path::to_owned);
        let default_limit = if file.is_some() { FROM_A_FILE } else { usize::MAX };
        let is_drawn = matches!(set, ProblemSet::Drawn(_) | ProblemSet::Standard(..));
        let standard = if let ProblemSet::Standard(set, _) = set { Some(set) } else { None };
        let mut warnings = Vec::new();
        let (mut count, mut last_line) = (0, 0);
        let numbered = set.stream()?.enumerate().map(|(number, stored)| {
            let StoredProblem { line, problem, warnings: own, .. } = stored?;
            warnings.extend(own);
            count += 1;
            // The problems of a JSON list may all stand on one line.
            let place = match std::mem::replace(&mut last_line, line) == line {
                true => format!("line {line}, problem {count}"),
                false => format!("line {line}"),
            };
            Ok(Numbered { number, place, problem, stored: None })
        });
        let mut kept = sampled(numbered, limit.unwrap_or(default_limit))?;
        if let Some(set) = standard {
            warnings.extend(add_stored_optima(&name, set, &mut kept)?);
        }
        let source = Source::Problems { kept, count, file };
        let starts: &[_] = if is_drawn { &[Start::Cold] } else { &Start::BOTH };
        let is_standard = standard.is_some();
        Ok(Self { warnings, starts, is_standard, ..Self::new(&name, source, default_limit) })
    }

    /// Tells `guard` the files that this was read from.
    pub(crate) fn protect(&self, guard: &mut Guard) {
        match &self.source {
            Source::Scenario(scenario) => _ = guard.reads_scenario(scenario),
            Source::Problems { file: Some(file), .. } => _ = guard.reads(file),
            Source::Problems { .. } => {}
        }
    }

    /// Those of all its problems together.
    pub(super) fn features(&self) -> Features {
        match &self.source {
            Source::Scenario(scenario) => scenario.system.network().radio().capacity.into(),
            Source::Problems { kept, .. } => {
                kept.iter().map(|one| one.problem.features()).collect()
            }
        }
    }

    /// The features of each kind of problem in it.
    pub(super) fn kinds(&self) -> Vec<Features> {
        let Source::Problems { kept, .. } = &self.source else { return vec![self.features()] };
        let mut kinds: Vec<_> = kept.iter().map(|one| one.problem.features()).collect();
        kinds.dedup();
        kinds
    }

    /// The problems to compare on. There is at least one.
    pub(super) fn take(
        &self,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Numbered>> {
        let (name, limit) = (&self.name, options.problems.unwrap_or(self.default_limit));
        warnings.extend(self.warnings.iter().cloned());
        let (taken, why_none) = match &self.source {
            Source::Scenario(scenario) => {
                let (sequences, length) = (limit.div_ceil(SEQUENCE), limit.min(SEQUENCE));
                options.progress.begin(&format!("record {name}"), scenario.slots);
                let problems = sample_problems(
                    scenario,
                    scenario.slots,
                    sequences as u64,
                    length as u64,
                    &options.progress,
                )?;
                let numbered = problems.into_iter().take(limit).map(|(slot, problem)| Numbered {
                    number: slot as usize,
                    place: format!("slot {slot}"),
                    problem,
                    stored: None,
                });
                let why = "no link had weight in the slots sampled; raise --slots or lower --v";
                (numbered.collect(), why)
            }
            Source::Problems { kept, count, .. } => {
                let taken = sampled(kept.iter().cloned().map(Ok), limit)?;
                if taken.len() < *count {
                    warnings.push(format!(
                        "{name}: taking {} of its {count} problems; `--problems {count}` takes all",
                        taken.len()
                    ));
                }
                (taken, "there are no problems")
            }
        };
        if taken.is_empty() { Err(in_file(name, why_none).into()) } else { Ok(taken) }
    }
}

/// Returns a warning if any bound lacks a checked proof.
fn add_stored_optima(
    name: &str,
    set: StandardSet,
    problems: &mut [Numbered],
) -> Result<Option<String>> {
    let records = standard::records(name, set.optima)?;
    for Numbered { number, place, problem, stored } in problems {
        let record = records.get(*number).filter(|record| record.belongs_to(problem));
        let cause = || format!("{name}, {place}: this build has no stored values for the problem");
        let record = record.ok_or_else(|| Error::Failed(cause()))?;
        *stored = Some(Optimum { best: record.best(), bound: record.bound() });
    }
    let unchecked = records.iter().filter(|record| !record.proof_checked).count();
    Ok((unchecked > 0).then(|| format!("{name}: {unchecked} of its bounds have no checked proof")))
}

/// At most `limit` of `problems`: all, or every second sequence, or every fourth, and so on.
fn sampled(
    problems: impl Iterator<Item = Result<Numbered>>,
    limit: usize,
) -> Result<Vec<Numbered>> {
    let (mut kept, mut stride, length) = (Vec::new(), 1, limit.min(SEQUENCE));
    let wanted = |problem: &Numbered, stride| (problem.number / length).is_multiple_of(stride);
    for problem in problems {
        kept.extend(Some(problem?).filter(|problem| wanted(problem, stride)));
        while kept.len() > limit {
            stride *= 2;
            kept.retain(|problem| wanted(problem, stride));
        }
    }
    Ok(kept)
}
