//! Problems as Python, MATLAB and R write them.

use easyo_model::format::ProblemSpec;
use serde::Deserialize;

use super::other_problems;
use crate::input::document::{Fault, Tree, Value};
use crate::input::{quoted, same_name};

/// Keys that only describe a problem, and those of a request to an `exec:` backend.
const NOTES: [&str; 12] = [
    "name",
    "id",
    "label",
    "title",
    "note",
    "notes",
    "comment",
    "description",
    "to",
    "protocol",
    "tolerance",
    "parameters",
];
/// Keys that would change the problem if they stood in their own place.
const MISPLACED: [&str; 8] =
    ["capacity", "max_power", "price", "weight", "gain", "noise", "max_rate", "interference"];
/// Each unknown key costs one more reading of the problem.
const MAX_IGNORED: usize = 50;

/// Puts `NaN` and `Infinity`, which are not JSON, in quotes. `line` starts outside any string.
pub(super) fn quote_non_finite(line: String) -> String {
    if !line.contains("NaN") && !line.contains("Inf") {
        return line;
    }
    let (mut quoted, mut rest, mut in_string) = (String::new(), line.as_str(), false);
    while let Some(next) = rest.chars().next() {
        let words = ["NaN", "Infinity", "-Infinity", "Inf", "-Inf"];
        let word = words.into_iter().find(|word| !in_string && rest.starts_with(word));
        let is_escape = rest.starts_with("\\\"") || rest.starts_with("\\\\");
        let length = word.map_or(if is_escape { 2 } else { next.len_utf8() }, str::len);
        let mark = if word.is_some() { "\"" } else { "" };
        quoted.extend([mark, &rest[..length], mark]);
        in_string ^= next == '"';
        rest = &rest[length..];
    }
    quoted
}

/// The problem in `tree`, and the unknown keys that were ignored and might have mattered.
pub(super) fn read(tree: &mut Tree) -> Result<(ProblemSpec, Vec<String>), Fault> {
    for (list, key) in [("nodes", "price"), ("links", "from"), ("links.*.interference", "node")] {
        tree.for_each_at(list, &mut |entries| entries.wrap_in_list(key));
    }
    tree.for_each_at("links.*.interference", &mut |list| {
        if matches!(&list.value, Value::Null) || list.value == Value::Map(Vec::new()) {
            list.value = Value::List(Vec::new());
        }
    });
    tree.for_each_at("links.*.max_rate", &mut |rate| {
        if rate.is_infinite() {
            rate.value = Value::Null;
        }
    });
    for unknown_value in ["optimum", "best_known"] {
        tree.for_each_at(unknown_value, &mut |value| {
            let text = value.value.text().unwrap_or_default().to_lowercase();
            if ["nan", "na", "infinity", "-infinity", "inf", "-inf"].contains(&text.as_str()) {
                value.value = Value::Null;
            }
        });
    }
    let mut ignored = Vec::new();
    // A number here notes the value of some answer, and names no objective.
    tree.for_each_at("objective", &mut |objective| {
        if matches!(objective.value, Value::Count(_) | Value::Number(_)) {
            objective.value = Value::Null;
            ignored.push("objective".to_owned());
        }
    });
    loop {
        let fault = match ProblemSpec::deserialize(&*tree) {
            Ok(spec) => {
                ignored.retain(|key: &String| !is_note(key));
                return Ok((spec, ignored));
            }
            Err(fault) => fault,
        };
        let Some((key, known)) = &fault.unknown_key else { return Err(fault) };
        let steps = fault.path.split('.').map(|step| step.parse::<usize>().map_or(step, |_| "*"));
        let holders = steps.collect::<Vec<_>>().join(".");
        if !is_note(key) {
            refuse_other_problem(tree, &holders, key)?;
        }
        let holder = tree.nearest(&fault.path);
        if ignored.len() == MAX_IGNORED || (!is_note(key) && is_mistake(key, known, holder)) {
            return Err(fault);
        }
        tree.for_each_at(&holders, &mut |holder| {
            if let Value::Map(entries) = &mut holder.value {
                entries.retain(|(other, _)| other != key);
            }
        });
        ignored.push(key.to_string());
    }
}

/// Refuses the unknown `key` if it poses another problem in any of the values at `holders`.
fn refuse_other_problem(tree: &mut Tree, holders: &str, key: &str) -> Result<(), Fault> {
    let mut refusal = None;
    let mut index = 0;
    tree.for_each_at(holders, &mut |holder| {
        if let (None, Value::Map(entries)) = (&refusal, &holder.value)
            && let Some((_, entry)) = entries.iter().find(|(other, _)| **other == *key)
            && let Some(advice) = other_problems::advice(key, &entry.value)
        {
            // Only the entries of a single list can be numbered by counting.
            let is_one_list = holders.matches('*').count() == 1;
            let step = if is_one_list { index.to_string() } else { "*".to_owned() };
            refusal = Some(Fault {
                origin: Some(entry.origin),
                path: holders.replace('*', &step),
                cause: format!(
                    "the key {} would change the problem, but is not known here; {advice}",
                    quoted(key)
                ),
                unknown_key: None,
            });
        }
        index += 1;
    });
    refusal.map_or(Ok(()), Err)
}

fn is_note(key: &str) -> bool {
    NOTES.iter().any(|note| same_name(note, key))
}

/// Whether `key` looks like one of the `known` keys misspelt, or belongs in another place.
fn is_mistake(key: &str, known: &[&str], holder: &Tree) -> bool {
    let key = key.to_lowercase();
    let resembles = |known: &&str| {
        let typos = strsim::damerau_levenshtein(&key, known);
        typos <= 1 + usize::from(known.len() > 5)
            || (holder.at(known).is_none()
                && strsim::jaro_winkler(&key, known) > 0.87
                && typos <= 4)
    };
    known.iter().any(resembles) || MISPLACED.iter().any(|other| same_name(other, &key))
}

/// The high-SINR problem has no cap on rates, so one that a file gives would be lost.
pub(super) fn refuse_max_rate(tree: &Tree) -> Result<(), Fault> {
    let Some(Tree { value: Value::List(links), .. }) = tree.at("links") else { return Ok(()) };
    let has_cap = |link: &Tree| link.at("max_rate").is_some_and(|rate| rate.value != Value::Null);
    let cause =
        "only a problem with \"capacity\": \"shannon\" caps rates; add that, or remove the cap";
    let capped = links.iter().position(has_cap);
    capped.map_or(Ok(()), |index| Err(tree.fault(&format!("links.{index}.max_rate"), cause)))
}
