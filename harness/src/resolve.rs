//! What the name of an input means: a file, a stored family, or a family that is drawn on demand.

use std::path::{Path, PathBuf};

use easyo_files::array_file::{ArrayFile, Gains, Settings};
use easyo_files::problem_file::{self, StoredProblem};
use easyo_golden::{PROBLEMS, SHANNON_PROBLEMS, StandardSet};
use easyo_model::PowerProblem;

use crate::error::{Error, Result, suggestion};
use crate::family::{FAMILIES, Generator, Positions};
use crate::registry::combinations;
use crate::standard;

/// Problems that are read or drawn only as they are asked for.
pub(crate) type Stream = Box<dyn Iterator<Item = Result<StoredProblem>>>;

/// Which a command takes when a file has the name of a stored family. Each keeps the choice that
/// it was released with. A file always wins over a drawn family, since those names came later.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Prefer {
    File,
    StoredFamily,
}

/// What a name stands for.
pub(crate) struct Resolved {
    /// A list of values for a parameter gives a set for each. There is at least one.
    pub(crate) sets: Vec<ProblemSet>,
    /// Which meaning was taken, if the name has two.
    pub(crate) warning: Option<String>,
}

pub(crate) enum ProblemSet {
    /// Any name that is not built in. The file need not exist.
    File(PathBuf),
    /// Gains from NumPy or MATLAB.
    Arrays(ArrayFile, Settings),
    Stored(&'static str),
    Drawn(Generator),
    Standard(StandardSet, Generator),
}

pub(crate) fn stored_families() -> impl Iterator<Item = &'static str> {
    PROBLEMS.iter().chain(SHANNON_PROBLEMS).map(|(name, _)| *name)
}

fn families() -> impl Iterator<Item = &'static str> {
    FAMILIES.iter().map(|family| family.name).chain([standard::NAME]).chain(stored_families())
}

/// Splits `d2d[pairs=5]` before its bracket.
fn name_and_settings(text: &str) -> (&str, &str) {
    text.split_at(text.find('[').unwrap_or(text.len()))
}

pub(crate) fn resolve(path: &Path, prefer: Prefer, arrays: &Settings) -> Result<Resolved> {
    let text = path.to_str().unwrap_or_default();
    let file = || match ArrayFile::named(path) {
        Some(file) => vec![ProblemSet::Arrays(file, arrays.clone())],
        None => vec![ProblemSet::File(path.to_owned())],
    };
    if !path.is_file() {
        return Ok(Resolved { sets: builtin(text)?.unwrap_or_else(file), warning: None });
    }
    let resolved = match builtin(text).ok().flatten() {
        None => Resolved { sets: file(), warning: None },
        Some(sets)
            if prefer == Prefer::StoredFamily && matches!(sets[0], ProblemSet::Stored(_)) =>
        {
            let took = format!("took the built-in family; for the file, write ./{text}");
            Resolved { sets, warning: Some(format!("{text}: {took}")) }
        }
        Some(_) => {
            let took = "took the file, and not the built-in family of that name";
            Resolved { sets: file(), warning: Some(format!("{text}: {took}")) }
        }
    };
    Ok(resolved)
}

/// The built-in problems that `text` names, if it names any.
pub(crate) fn builtin(text: &str) -> Result<Option<Vec<ProblemSet>>> {
    if let Some(name) = stored_families().find(|name| *name == text) {
        return Ok(Some(vec![ProblemSet::Stored(name)]));
    }
    let (name, settings) = name_and_settings(text);
    let family = FAMILIES.iter().find(|family| family.name == name);
    if family.is_none() && !standard::is_name(name) {
        return Ok(None);
    }
    let all = combinations(settings).map_err(|cause| Error::Input(format!("{name}: {cause}")))?;
    let mut sets = Vec::new();
    for settings in &all {
        match family {
            Some(family) => sets.push(ProblemSet::Drawn(family.with(settings)?)),
            None => sets.extend(standard::select(name, settings)?.into_iter().map(of_standard)),
        }
    }
    Ok(Some(sets))
}

fn of_standard(set: StandardSet) -> ProblemSet {
    match builtin(set.family).ok().flatten().and_then(|mut sets| sets.pop()) {
        Some(ProblemSet::Drawn(generator)) => ProblemSet::Standard(set, generator),
        _ => unreachable!("each standard set names a drawn family"),
    }
}

/// Adds the list of families to the `error` of a name that is neither built in nor a file.
pub(crate) fn unknown(text: &str, error: impl std::fmt::Display) -> Error {
    let list = families().collect::<Vec<_>>().join(", ");
    let hint = suggestion(name_and_settings(text).0, families());
    Error::Input(format!("{error}\nThe built-in problems are {list}{hint}"))
}

impl ProblemSet {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Arrays(file, _) => file.to_string(),
            Self::Stored(name) => (*name).to_owned(),
            Self::Drawn(generator) => generator.name.clone(),
            Self::Standard(set, _) => format!("{}/{}", standard::NAME, set.name),
        }
    }

    /// The file that it is read from.
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) | Self::Arrays(ArrayFile { path, .. }, _) => Some(path),
            _ => None,
        }
    }

    pub(crate) fn stream(self) -> Result<Stream> {
        match self {
            Self::File(path) => match problem_file::stream(&path) {
                Ok(lines) => Ok(Box::new(lines.map(|stored| Ok(stored?)))),
                Err(error) if path.exists() || looks_like_a_file(&path) => Err(error.into()),
                Err(error) => Err(unknown(&path.to_string_lossy(), error)),
            },
            Self::Arrays(file, settings) => {
                let Gains { problems, note } = file.gains(&settings)?;
                let doubts =
                    problems.iter().map(PowerProblem::warnings).find(|all| !all.is_empty());
                let mut warnings = vec![note];
                warnings.extend(doubts.into_iter().flatten().map(|text| format!("{file}: {text}")));
                Ok(Box::new(problems.into_iter().enumerate().map(move |(index, problem)| {
                    let warnings = std::mem::take(&mut warnings);
                    Ok(StoredProblem { warnings, ..numbered(index, problem) })
                })))
            }
            Self::Stored(name) => {
                Ok(Box::new(problem_file::builtin(name).into_iter().flatten().map(Ok)))
            }
            Self::Drawn(generator) | Self::Standard(_, generator) => {
                Ok(Box::new(generator.problems().map(|drawn| {
                    let (index, problem) = drawn?;
                    Ok(numbered(index, problem))
                })))
            }
        }
    }
}

/// A problem from a source without lines, whose line is its number.
fn numbered(index: usize, problem: PowerProblem) -> StoredProblem {
    let line = index + 1;
    StoredProblem {
        problem,
        line,
        optimum: None,
        best_known: None,
        cold: false,
        warnings: Vec::new(),
    }
}

fn looks_like_a_file(path: &Path) -> bool {
    path.extension().is_some() && !path.to_string_lossy().ends_with(']')
}

/// The problems that `name` stands for, one set after another. The first carries any warning
/// about the name.
pub fn stream_problems(name: &Path) -> Result<Stream> {
    stream_problems_with(name, &Settings::default())
}

pub(crate) fn stream_problems_with(name: &Path, arrays: &Settings) -> Result<Stream> {
    let Resolved { sets, mut warning } = resolve(name, Prefer::File, arrays)?;
    let streams = sets.into_iter().map(ProblemSet::stream).collect::<Result<Vec<_>>>()?;
    Ok(Box::new(streams.into_iter().flatten().map(move |stored| {
        let mut stored = stored?;
        stored.warnings.extend(warning.take());
        Ok(stored)
    })))
}

/// Where the radios stand in each problem of a family with a geometry, in the order of
/// [`read_problems`](crate::read_problems).
///
/// ```
/// let positions = easyo::read_positions("d2d[pairs=5,count=3]")?;
/// assert_eq!((positions.len(), positions[0].senders.len()), (3, 5));
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn read_positions(name: &str) -> Result<Vec<Positions>> {
    let mut positions = Vec::new();
    for set in resolve(Path::new(name), Prefer::File, &Settings::default())?.sets {
        let (ProblemSet::Drawn(generator) | ProblemSet::Standard(_, generator)) = set else {
            let cause = "only the families that are drawn, such as `d2d`, have positions";
            return Err(Error::Input(format!("{name}: {cause}")));
        };
        positions.extend(generator.positions()?);
    }
    Ok(positions)
}
