//! Power problems in files: one on each line (`.jsonl`), or one or an array in a `.json` document.

mod lenient;
mod other_problems;

use std::collections::HashSet;
use std::io::{self, Cursor, Write};
use std::path::Path;

use easyo_model::format::{FORMATS, KIND, ProblemSpec};
use easyo_model::{Capacity, PowerProblem};
use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::input::document::{Document, Fault, Tree, json_cause};
use crate::input::text::{Lines, MEGABYTE, line_at, too_large};
use crate::input::{at_line, in_file, quoted};

/// The most bytes in one line, or in a document of many lines. A `.jsonl` file has no limit.
const MAX_BYTES: usize = 256 * MEGABYTE;

/// A problem as a file held it.
#[derive(Debug, Clone)]
pub struct StoredProblem {
    pub problem: PowerProblem,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The optimum that the file states. It is for tests: no solver or certificate reads it.
    pub optimum: Option<f64>,
    /// A value that some feasible powers reach. It too is for tests only.
    pub best_known: Option<f64>,
    /// Whether it asks for a reset, where problems are solved warm.
    pub cold: bool,
    /// What the user should hear: keys that were ignored, and values that look like a mistake. A
    /// file gives each warning once.
    pub warnings: Vec<String>,
}

/// Every problem in a file. There is at least one.
pub fn read(path: &Path) -> Result<Vec<StoredProblem>> {
    stream(path)?.collect()
}

/// The problems in a file, read as they are asked for. The first error is the last item.
pub fn stream(path: &Path) -> Result<impl Iterator<Item = Result<StoredProblem>> + use<>> {
    Ok(Problems::new(path.display().to_string(), Lines::open(path, MAX_BYTES)?))
}

/// Every problem in `text`, which errors call `name`.
pub fn parse(name: &str, text: &str) -> Result<Vec<StoredProblem>> {
    let lines = Lines::new(name, Cursor::new(text.to_owned()), MAX_BYTES)?;
    Problems::new(name.to_owned(), lines).collect()
}

/// The built-in family of problems called `name`, if there is one.
pub fn builtin(name: &str) -> Option<Vec<StoredProblem>> {
    let (_, lines) = easyo_golden::PROBLEMS
        .iter()
        .chain(easyo_golden::SHANNON_PROBLEMS)
        .find(|(known, _)| *known == name)?;
    Some(parse(name, lines).expect("the built-in problems are valid"))
}

/// Writes `problem` and a line end. Reading the line gives back every bit.
pub fn write_line(writer: &mut impl Write, problem: &PowerProblem) -> io::Result<()> {
    let mut line = serde_json::to_vec(&ProblemSpec::from(problem))?;
    line.push(b'\n');
    writer.write_all(&line)
}

struct Problems {
    name: String,
    /// What is left of the file; nothing after an error.
    lines: Option<Lines>,
    lines_read: usize,
    found_any: bool,
    /// The warnings that have been given, without their places.
    reported: HashSet<String>,
    /// The rest of a document's problems.
    ready: std::vec::IntoIter<StoredProblem>,
}

impl Problems {
    fn new(name: String, lines: Lines) -> Self {
        let ready = Vec::new().into_iter();
        Self {
            name,
            lines: Some(lines),
            lines_read: 0,
            found_any: false,
            reported: HashSet::new(),
            ready,
        }
    }

    fn advance(&mut self) -> Result<Option<StoredProblem>> {
        let Some(lines) = &mut self.lines else { return Ok(None) };
        while let Some(text) = lines.next().transpose()? {
            let mut text = lenient::quote_non_finite(text);
            self.lines_read += 1;
            if text.trim().is_empty() || is_comment(&text) {
                continue;
            }
            let first = !std::mem::replace(&mut self.found_any, true);
            if !(first && starts_document(&self.name, text.trim())) {
                return problem(&self.name, self.lines_read, &text, &mut self.reported).map(Some);
            }
            for line in lines {
                let line = lenient::quote_non_finite(line?);
                text.extend(["\n", if is_comment(&line) { "" } else { &line }]);
                if text.len() > MAX_BYTES {
                    return Err(too_large(&self.name, "the document", MAX_BYTES));
                }
            }
            self.ready =
                document(&self.name, self.lines_read, &text, &mut self.reported)?.into_iter();
            return self
                .ready
                .next()
                .map(Some)
                .ok_or_else(|| in_file(&self.name, "the list is empty"));
        }
        if self.found_any { Ok(None) } else { Err(in_file(&self.name, "the file is empty")) }
    }
}

impl Iterator for Problems {
    type Item = Result<StoredProblem>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.ready.next().map(Ok).or_else(|| self.advance().transpose());
        if !matches!(next, Some(Ok(_))) {
            self.lines = None;
        }
        next
    }
}

fn is_comment(line: &str) -> bool {
    ["#", "//"].iter().any(|mark| line.trim_start().starts_with(mark))
}

/// Whether a file's first line is more or less than one problem. The content decides, but in a
/// `.jsonl` file a line that breaks off is a bad line, not the start of a longer problem.
fn starts_document(name: &str, line: &str) -> bool {
    let breaks_off = || serde_json::from_str::<&RawValue>(line).is_err_and(|error| error.is_eof());
    line.starts_with('[')
        || line == "{"
        || (!name.to_lowercase().ends_with(".jsonl") && breaks_off())
}

/// The problems in `text`: objects and arrays of them, one after another.
fn document(
    name: &str,
    first_line: usize,
    text: &str,
    reported: &mut HashSet<String>,
) -> Result<Vec<StoredProblem>> {
    let malformed = |error: serde_json::Error| -> Error {
        at_line(name, first_line + error.line().max(1) - 1, json_cause(text, &error))
    };
    let (mut problems, mut line, mut offset) = (Vec::new(), first_line, 0);
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = value.map_err(malformed)?;
        for item in serde_json::from_str(value.get()).unwrap_or_else(|_| vec![value]) {
            let start = item.get().as_ptr().addr() - text.as_ptr().addr();
            line += line_at(&text[offset..], start - offset) - 1;
            offset = start;
            problems.push(problem(name, line, item.get(), reported)?);
        }
    }
    Ok(problems)
}

fn problem(
    name: &str,
    line: usize,
    text: &str,
    reported: &mut HashSet<String>,
) -> Result<StoredProblem> {
    let (spec, problem, ignored) = match read_clean(text) {
        Some((spec, problem)) => (spec, problem, Vec::new()),
        None => {
            let document = Document::json(name, line, text);
            read_leniently(document.parse()?).map_err(|fault| document.error(&fault))?
        }
    };
    let ignored = ignored.iter().map(|key| format!("ignored the unknown key {}", quoted(key)));
    let new = ignored.chain(problem.warnings()).filter(|text| reported.insert(text.clone()));
    let warnings = new.map(|text| format!("{name}, line {line}: {text}")).collect();
    let ProblemSpec { optimum, best_known, cold, .. } = spec;
    Ok(StoredProblem { problem, line, optimum, best_known, cold, warnings })
}

/// Reads a problem that needs no leniency and has no fault, in a fraction of a tree's memory.
fn read_clean(text: &str) -> Option<(ProblemSpec, PowerProblem)> {
    let spec = serde_json::from_str::<ProblemSpec>(text).ok()?;
    let problem = spec.build().ok()?;
    let is_known = FORMATS.contains(&spec.format.as_str())
        || (spec.format.is_empty() && !text.contains("format"));
    let keeps_limits = problem.capacity() == Capacity::Shannon || !text.contains("max_rate");
    (is_known && keeps_limits).then_some((spec, problem))
}

/// Also returns the unknown keys that were ignored.
fn read_leniently(mut tree: Tree) -> Result<(ProblemSpec, PowerProblem, Vec<String>), Fault> {
    tree.check_format(KIND, FORMATS.len())?;
    let (spec, ignored) = lenient::read(&mut tree)?;
    let problem = spec.build().map_err(|error| tree.fault(&error.path(), error.cause))?;
    if problem.capacity() == Capacity::HighSinr {
        lenient::refuse_max_rate(&tree)?;
    }
    Ok((spec, problem, ignored))
}

#[cfg(test)]
mod tests;
