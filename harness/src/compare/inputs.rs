//! The problems to compare on: from a scenario, a file or a built-in family.

use std::path::Path;

use easyo_golden::PROBLEMS;
use easyo_model::PowerProblem;

use crate::error::{Error, Result, suggestion};
use crate::input::in_file;
use crate::judge::Certified;
use crate::problem_file::{self, StoredProblem};
use crate::run::sample_problems;
use crate::scenario::{Override, Scenario};
use crate::{generate, output};

/// Problems come in stretches of at most this many, so that warm starts have one to start from.
const STRETCH: usize = 10;
const FROM_A_SCENARIO: usize = 60;
const FROM_A_FILE: usize = 500;
/// With full batteries a short run is soon busy, which matters on thousands of nodes.
const GRID_RUN: [&str; 2] = ["slots=600", "nodes.*.initial_energy=full"];

pub(super) struct Case {
    /// Such as "slot 12" or "line 3".
    pub(super) place: String,
    pub(super) certified: Certified,
    /// Where its stretch starts among the cases.
    pub(super) stretch: usize,
}

impl Case {
    /// The links with weight.
    pub(super) fn size(&self) -> usize {
        self.certified.problem.links().filter(|link| link.weight > 0.0).count()
    }
}

/// The problems that one argument stands for. There is at least one.
pub(crate) struct Input {
    pub(super) name: String,
    pub(super) cases: Vec<Case>,
}

impl Input {
    /// Takes at most `limit` problems from `spec`. The `overrides` apply if it is a scenario.
    pub(crate) fn load(spec: &str, overrides: &[Override], limit: Option<usize>) -> Result<Self> {
        let (path, file_limit) = (Path::new(spec), limit.unwrap_or(FROM_A_FILE));
        if let Some(problems) = problem_file::builtin(spec) {
            return Self::from_file(spec, problems.into_iter().map(Ok), file_limit);
        }
        let read = || Self::from_file(spec, problem_file::stream(path)?, file_limit);
        let record = |scenario| Self::record(spec, &scenario, limit.unwrap_or(FROM_A_SCENARIO));
        let load = || Scenario::load_with(spec, overrides);
        // Either kind may stand in a file of any other name; the name only says whose error to show.
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "jsonl" => read(),
            "json" => read().or_else(|error| load().map_or(Err(error), record)),
            _ => match load() {
                Ok(scenario) => record(scenario),
                Err(error) if path.exists() => read().map_err(|_| error.into()),
                Err(error) => {
                    let names: Vec<_> = PROBLEMS.iter().map(|(name, _)| *name).collect();
                    let (all, hint) = (names.join(", "), suggestion(spec, names));
                    Err(Error::Input(format!("{error}\nThe built-in problems are {all}{hint}")))
                }
            },
        }
    }

    /// Takes at most `limit` problems from a network of `easyo new --grid`. It has a flow for every
    /// ten nodes, so that its traffic grows with it.
    pub(crate) fn grid(nodes: usize, overrides: &[Override], limit: Option<usize>) -> Result<Self> {
        let (name, yaml) =
            (format!("grid-{nodes}"), generate::grid(nodes, Some((nodes / 10).clamp(1, 1000)), 1)?);
        let run = GRID_RUN.into_iter().map(Override::parse).collect::<Result<Vec<_>, _>>()?;
        let overrides = [&run, overrides].concat();
        Self::record(
            &name,
            &Scenario::from_text(&name, &yaml, &overrides)?,
            limit.unwrap_or(STRETCH),
        )
    }

    fn record(spec: &str, scenario: &Scenario, limit: usize) -> Result<Self> {
        scenario.warnings.iter().for_each(output::warn);
        let (bursts, length) = (limit.div_ceil(STRETCH) as u64, limit.min(STRETCH) as u64);
        let mut problems =
            sample_problems(scenario, scenario.slots, bursts, length, &Default::default())?;
        if problems.is_empty() {
            let cause = "no link had weight in the slots sampled; raise --slots or lower --v";
            return Err(in_file(spec, cause).into());
        }
        problems.truncate(limit);
        let placed =
            problems.into_iter().map(|(slot, problem)| (slot, format!("slot {slot}"), problem));
        Ok(Self::new(spec, placed))
    }

    /// A file over the `limit` is thinned as it is read, to every second stretch, then every fourth.
    fn from_file(
        name: &str,
        problems: impl Iterator<Item = Result<StoredProblem, easyo_files::Error>>,
        limit: usize,
    ) -> Result<Self> {
        let length = limit.min(STRETCH);
        let (mut kept, mut stride, mut count) = (Vec::new(), 1, 0);
        for (index, stored) in problems.enumerate() {
            count += 1;
            let stored = stored?;
            if (index / length).is_multiple_of(stride) {
                kept.push((index, stored));
            }
            if kept.len() > limit {
                stride *= 2;
                kept.retain(|(index, _)| (index / length).is_multiple_of(stride));
            }
        }
        if kept.len() < count {
            let taken = kept.len();
            output::warn(format_args!(
                "{name}: taking {taken} of its {count} problems; `--problems {count}` takes all"
            ));
        }
        let placed = kept.into_iter().map(|(index, StoredProblem { line, problem, .. })| {
            (index as u64, format!("line {line}"), problem)
        });
        Ok(Self::new(name, placed))
    }

    /// Problems are consecutive if their numbers are.
    pub(super) fn new(
        name: &str,
        problems: impl Iterator<Item = (u64, String, PowerProblem)>,
    ) -> Self {
        let (mut stretch, mut next) = (0, 0);
        let cases = problems.enumerate().map(|(index, (number, place, problem))| {
            if number != next || index - stretch == STRETCH {
                stretch = index;
            }
            next = number + 1;
            Case { place, certified: Certified::new(problem), stretch }
        });
        Self { name: name.to_owned(), cases: cases.collect() }
    }

    /// The case to watch convergence on: of those whose senders interfere, the one of median size.
    pub(super) fn typical(&self) -> usize {
        let coupled = |&index: &usize| self.cases[index].certified.problem.is_coupled();
        let mut cases: Vec<_> = (0..self.cases.len()).collect();
        if cases.iter().any(coupled) {
            cases.retain(coupled);
        }
        cases.sort_by_key(|&index| self.cases[index].size());
        cases[cases.len() / 2]
    }
}
