//! The values of a document, and faults in them.

use std::borrow::Cow;
use std::sync::Arc;

use crate::error::suggestion;
use crate::{quoted, same_name};

/// Where a value was written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// In the document, with this serial number.
    Document(u32),
    /// In the document, on this line.
    Line(u32),
    /// In the edit with this index.
    Edit(u32),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Tree {
    pub value: Value,
    pub origin: Origin,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Null,
    Count(u64),
    Number(f64),
    Text(Box<str>),
    List(Vec<Tree>),
    Map(Vec<(Arc<str>, Tree)>),
}

impl Tree {
    /// The value under a key, or at an index.
    fn get(&self, step: &str) -> Option<&Tree> {
        match &self.value {
            Value::List(items) => items.get(step.parse::<usize>().ok()?),
            Value::Map(entries) => {
                entries.iter().find(|(key, _)| same_name(key, step)).map(|(_, tree)| tree)
            }
            _ => None,
        }
    }

    /// Calls `change` on each value at a dotted path, in which `*` is every entry of a list.
    pub fn for_each_at(&mut self, path: &str, change: &mut impl FnMut(&mut Tree)) {
        let (step, rest) = path.split_once('.').unwrap_or((path, ""));
        match &mut self.value {
            _ if path.is_empty() => change(self),
            Value::List(items) if step == "*" => {
                items.iter_mut().for_each(|item| item.for_each_at(rest, change));
            }
            Value::Map(entries) => {
                let found = entries.iter_mut().filter(|(key, _)| same_name(key, step));
                found.for_each(|(_, entry)| entry.for_each_at(rest, change));
            }
            _ => {}
        }
    }

    /// Makes keys with values the only entry of a list, if they include `key`. MATLAB writes a list
    /// of one entry as that entry alone.
    pub fn wrap_in_list(&mut self, key: &str) {
        if matches!(self.value, Value::Map(_)) && self.get(key).is_some() {
            let entry = std::mem::replace(&mut self.value, Value::Null);
            self.value = Value::List(vec![Tree { value: entry, origin: self.origin }]);
        }
    }

    /// The value at a dotted path, or the last one on the way there.
    pub fn nearest(&self, path: &str) -> &Tree {
        let found = path.split('.').try_fold(self, |tree, step| tree.get(step).ok_or(tree));
        found.unwrap_or_else(|last| last)
    }

    /// The value at a dotted path.
    pub fn at(&self, path: &str) -> Option<&Tree> {
        path.split('.').try_fold(self, Tree::get)
    }

    /// A fault in the value at a dotted path. If an edit changed a part of the value, such as one
    /// end of a range, the fault is the edit's.
    pub fn fault(&self, path: &str, cause: impl Into<String>) -> Fault {
        let origin = self.at(path).and_then(Tree::edit_within).unwrap_or(self.nearest(path).origin);
        Fault {
            origin: Some(origin),
            path: path.to_owned(),
            cause: cause.into(),
            ..Fault::default()
        }
    }

    fn edit_within(&self) -> Option<Origin> {
        match (&self.value, self.origin) {
            (_, Origin::Edit(_)) => Some(self.origin),
            (Value::List(items), _) => items.iter().find_map(Tree::edit_within),
            (Value::Map(entries), _) => entries.iter().find_map(|(_, entry)| entry.edit_within()),
            _ => None,
        }
    }

    /// Refuses a document whose `format` key names anything but `kind`, in a version up to `newest`.
    pub fn check_format(&self, kind: &str, newest: usize) -> Result<(), Fault> {
        let Some(format) = self.get("format") else { return Ok(()) };
        let (found, current) =
            (format.value.text().unwrap_or_default(), format!("{kind}/{newest}"));
        let version = found.split_once('/').filter(|(name, _)| same_name(name, kind));
        let cause = match version.and_then(|(_, version)| version.trim().parse::<f64>().ok()) {
            Some(number) if (1..=newest).any(|known| known as f64 == number) => return Ok(()),
            Some(1.0..) => format!(
                "version {} is newer than this program, which reads `{current}`; upgrade easyo",
                quoted(&found)
            ),
            _ => {
                let hint = suggestion(&found, version.map(|_| current.as_str()));
                format!("expected `{current}`, but found {}{hint}", format.value.describe())
            }
        };
        Err(self.fault("format", cause))
    }
}

impl Value {
    /// A single value as text.
    pub fn text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Count(count) => Some(count.to_string().into()),
            Self::Number(number) if number.abs() < 1e16 => Some(number.to_string().into()),
            Self::Number(number) => Some(format!("{number:e}").into()),
            Self::Text(text) => Some(text.trim().into()),
            Self::Null | Self::List(_) | Self::Map(_) => None,
        }
    }

    pub(super) fn describe(&self) -> String {
        match self {
            Self::Null => "nothing".to_owned(),
            Self::List(items) => format!("a list of {}", items.len()),
            Self::Map(_) => "keys with values".to_owned(),
            single => quoted(&single.text().unwrap_or_default()),
        }
    }
}

/// What is wrong with one value of a tree. It prints as `nodes.3.at: cause`.
#[derive(Debug, Default, thiserror::Error)]
#[error("{path}{}{cause}", if path.is_empty() { "" } else { ": " })]
pub struct Fault {
    pub origin: Option<Origin>,
    pub path: String,
    pub cause: String,
    /// If the fault is a key that is not known: that key, and those that are.
    pub unknown_key: Option<(Arc<str>, &'static [&'static str])>,
}
