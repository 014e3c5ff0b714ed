//! `--set key.path=YAML`: edits to a scenario, made before it is checked.

use std::fmt;

use super::format::PROCESS_KINDS;
use crate::error::{Error, Result};
use crate::input::document::{Origin, Tree, Value, typed_value};
use crate::input::{quoted, same_name};

/// More steps than any key of a scenario has.
const MAX_STEPS: usize = 16;

/// A new value for the keys at a dotted path. It prints as `key.path=YAML`.
#[derive(Debug, Clone, PartialEq)]
pub struct Override {
    key: String,
    text: String,
    value: Tree,
    /// The flag that asked for it, as errors quote it.
    flag: String,
}

impl Override {
    /// Reads the argument of `--set`.
    pub fn parse(argument: &str) -> Result<Self> {
        let flag = format!("--set {argument}");
        let (key, text) = split(&flag, argument)?;
        Self::new(flag, key, text)
    }

    /// Reads the argument of `--vary`, whose values are a YAML list without the brackets.
    pub fn parse_list(argument: &str) -> Result<Vec<Self>> {
        let (key, list) = split(&format!("--vary {argument}"), argument)?;
        let one = |text: &str| Self::new(format!("--vary {key}={text}"), key, text);
        items(list).into_iter().map(one).collect()
    }

    /// The override that `flag`, such as `--v`, is short for.
    pub fn shorthand(flag: &str, key: &str, text: &str) -> Result<Self> {
        Self::new(format!("{flag} {text}"), key, text)
    }

    fn new(flag: String, key: &str, text: &str) -> Result<Self> {
        let (key, text) = (key.trim(), text.trim());
        let steps = key.split('.');
        let value = if steps.clone().count() > MAX_STEPS || steps.clone().any(str::is_empty) {
            Err("the key must be a dotted path, such as control.v".to_owned())
        } else if text.is_empty() {
            Err("the value is missing".to_owned())
        } else {
            typed_value(key, text)
        };
        let value = value.map_err(|cause| flag_error(&flag, cause))?;
        Ok(Self { key: key.to_owned(), text: text.to_owned(), value, flag })
    }

    /// The dotted path.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The value, as it was typed.
    pub fn value(&self) -> &str {
        &self.text
    }

    /// An error that names the flag.
    pub(super) fn error(&self, cause: impl fmt::Display) -> Error {
        flag_error(&self.flag, cause)
    }

    /// Makes the edit, and marks all that it writes with `origin`.
    pub(super) fn apply(&self, root: &mut Tree, origin: Origin) -> Result<()> {
        let mut value = self.value.clone();
        set_origin(&mut value, origin);
        let steps: Vec<&str> = self.key.split('.').map(str::trim).collect();
        set(root, &steps, &value).map_err(|cause| self.error(cause))
    }
}

impl fmt::Display for Override {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.key, self.text)
    }
}

fn flag_error(flag: &str, cause: impl fmt::Display) -> Error {
    Error::new(format!("{}: {cause}", quoted(flag)))
}

fn split<'a>(flag: &str, argument: &'a str) -> Result<(&'a str, &'a str)> {
    argument
        .split_once('=')
        .ok_or_else(|| flag_error(flag, "expected KEY=VALUE, as in control.v=300"))
}

/// Splits `list` at the commas that stand outside brackets and quotes.
fn items(list: &str) -> Vec<&str> {
    let (mut items, mut start) = (Vec::new(), 0);
    for (comma, _) in list.match_indices(',') {
        // The parser knows best whether a bracket or a quote is still open.
        if typed_value("", &format!("[{}]", &list[start..comma])).is_ok() {
            items.push(&list[start..comma]);
            start = comma + 1;
        }
    }
    items.extend(Some(&list[start..]).filter(|last| !last.trim().is_empty()));
    if items.is_empty() { vec![list] } else { items }
}

fn set_origin(tree: &mut Tree, origin: Origin) {
    tree.origin = origin;
    match &mut tree.value {
        Value::List(items) => items.iter_mut().for_each(|item| set_origin(item, origin)),
        Value::Map(entries) => entries.iter_mut().for_each(|(_, entry)| set_origin(entry, origin)),
        _ => {}
    }
}

fn set(tree: &mut Tree, steps: &[&str], value: &Tree) -> Result<(), String> {
    let Some((&step, rest)) = steps.split_first() else {
        *tree = value.clone();
        return Ok(());
    };
    match (&mut tree.value, step.parse::<usize>()) {
        (Value::List(items), _) if step == "*" => {
            items.iter_mut().try_for_each(|item| set(item, rest, value))
        }
        (Value::List(items), Ok(index)) => match items.len() {
            length if index < length => set(&mut items[index], rest, value),
            length => {
                Err(format!("index {index} is out of range: there are {length}, numbered from 0"))
            }
        },
        (Value::List(_), Err(_)) => {
            Err(format!("expected an index from 0, or `*`, in place of {}", quoted(step)))
        }
        (_, index) if index.is_ok() || step == "*" => Err(format!(
            "the scenario has no list for `{step}` to choose from; set the whole value"
        )),
        (Value::Map(entries), _) => {
            // A process is of one kind, so to set another is to replace it.
            let is_kind = |key: &str| PROCESS_KINDS.iter().any(|kind| same_name(kind, key));
            entries.retain(|(key, _)| !(is_kind(step) && is_kind(key)) || same_name(key, step));
            let index =
                entries.iter().position(|(key, _)| same_name(key, step)).unwrap_or_else(|| {
                    entries.push((step.into(), Tree { value: Value::Null, origin: value.origin }));
                    entries.len() - 1
                });
            set(&mut entries[index].1, rest, value)
        }
        _ => {
            *tree = Tree { value: Value::Map(Vec::new()), origin: value.origin };
            set(tree, steps, value)
        }
    }
}
