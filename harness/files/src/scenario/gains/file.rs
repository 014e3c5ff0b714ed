//! Tells the kinds of file apart, and reads those that one project defines: k7 and TOSSIM.

use std::collections::HashMap;
use std::path::Path;

use super::samples::{GainFormat, Measurements, Samples};
use super::{matrix, pairs};
use crate::error::Result;
use crate::input::number::{Decimal, Readings};
use crate::input::table::{Purpose, Table};
use crate::input::text::{MEGABYTE, Text};
use crate::input::{at_line, counted, in_file, quoted};

const MAX_BYTES: usize = 256 * MEGABYTE;

/// Reads a k7 trace, a TOSSIM topology, a matrix, or a table with a row for each measurement.
/// `setting` turns the name of a scenario's key into what an error should tell the user to write.
pub fn read(path: &Path, format: &GainFormat, setting: fn(&str) -> String) -> Result<Measurements> {
    parse(&path.display().to_string(), Text::read(path, MAX_BYTES)?, format, setting)
}

pub(super) fn parse(
    file: &str,
    mut text: Text,
    format: &GainFormat,
    setting: fn(&str) -> String,
) -> Result<Measurements> {
    let is_k7 = remove_k7_header(&mut text.content);
    let samples = if is_tossim(&text.content) {
        tossim(file, &text.content)?
    } else if let Some(samples) = matrix::read(file, &text.content, format)? {
        samples
    } else {
        let table = Table::parse(file.to_owned(), &text, Purpose::Positions, format.decimal)?;
        pairs::read(&table, is_k7, format, setting)?
    };
    let mut measured = samples.average(format, setting).map_err(|cause| in_file(file, cause))?;
    measured.warnings.extend(similar_ids(&measured.ids));
    for warning in measured.warnings.iter_mut().filter(|warning| !warning.starts_with(file)) {
        *warning = format!("{file}: {warning}");
    }
    let has_accents = measured.ids.iter().any(|id| !id.is_ascii());
    measured.warnings.extend(text.encoding.caveat(file).filter(|_| has_accents));
    Ok(measured)
}

/// A k7 trace, from the 6TiSCH simulator, is a CSV table under one line of JSON. The line is left
/// empty, so that the others keep their numbers. Returns whether there was one.
fn remove_k7_header(content: &mut String) -> bool {
    if let Some((first, rest)) = content.split_once('\n')
        && !rest.trim_start().starts_with('{')
        && !rest.trim().is_empty()
        && serde_json::from_str::<serde_json::Map<_, _>>(first).is_ok()
    {
        content.drain(..first.len());
        return true;
    }
    false
}

/// Warns of ids that are probably one node's, such as `A` and `a`, or `7` and `07`.
fn similar_ids(ids: &[String]) -> Option<String> {
    let mut spellings = HashMap::new();
    let mut pairs = ids.iter().filter_map(|id| {
        let plain = id.strip_suffix(".0").unwrap_or(id).trim_start_matches('0').to_lowercase();
        Some((spellings.insert(plain, id)?, id))
    });
    let (first, second) = pairs.next()?;
    let others = match pairs.count() {
        0 => String::new(),
        count => format!(" (so too for {})", counted(count, "other pair")),
    };
    Some(format!(
        "{} and {} were taken as two nodes{others}; if they are one, spell them alike",
        quoted(first),
        quoted(second)
    ))
}

/// The words of each line that is not empty or a comment, with the line's number.
fn statements(content: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let lines = (1..).zip(content.lines().map(|line| Vec::from_iter(line.split_whitespace())));
    lines.filter(|(_, words)| words.first().is_some_and(|first| !first.starts_with('#')))
}

fn is_tossim(content: &str) -> bool {
    statements(content).next().is_some_and(|(_, words)| {
        matches!(words[..], ["gain" | "noise", _, _, value] if Readings::of(value).is_some())
    })
}

/// A TOSSIM topology, from TinyOS, has the lines `gain FROM TO DB` and `noise NODE DBM SPREAD`.
fn tossim(file: &str, content: &str) -> Result<Samples> {
    let mut samples = Samples::default();
    samples.source = "TOSSIM's `gain` lines".to_owned();
    for (line, words) in statements(content) {
        let number = |word: &str| {
            let number = Readings::of(word).and_then(|readings| readings.under(Decimal::Point));
            number.ok_or_else(|| at_line(file, line, format!("{} is not a number", quoted(word))))
        };
        match words[..] {
            ["gain", from, to, value] => {
                let (from, to) = (samples.node(from), samples.node(to));
                samples.add(from, to, number(value)?);
            }
            ["noise", node, floor, _] | ["noise", node, floor] => {
                let node = samples.node(node);
                samples.noise_dbm.insert(node, number(floor)?);
            }
            _ => {
                let cause = "expected `gain FROM TO DB` or `noise NODE DBM SPREAD`, as in TOSSIM";
                return Err(at_line(file, line, cause));
            }
        }
    }
    Ok(samples)
}
