//! YAML and JSON. Both become one kind of tree, which can be edited and then read into types.
//!
//! Neither parser says where a value stood, but both say where an error arose. So each value gets
//! a serial number, and to find its line we parse again and stop with an error at that number.
//! Good files pay nothing for this.

mod build;
mod deserialize;
mod loose;
mod yaml;

use std::borrow::Cow;

use serde::de::DeserializeSeed;

pub use loose::{NumberOr, Pairs, Word};
pub use yaml::scalar as yaml_scalar;

use super::{at_line, in_file, quoted, same_name};
use crate::error::{Error, Result, suggestion};
use build::Builder;

/// Where a value was written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// In the document, with this serial number.
    Document(u32),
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
    Map(Vec<(Box<str>, Tree)>),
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
        Fault { origin: Some(origin), path: path.to_owned(), cause: cause.into() }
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

    fn describe(&self) -> String {
        match self {
            Self::Null => "nothing".to_owned(),
            Self::List(items) => format!("a list of {}", items.len()),
            Self::Map(_) => "keys with values".to_owned(),
            single => quoted(&single.text().unwrap_or_default()),
        }
    }
}

/// What is wrong with one value of a tree. It prints as `nodes.3.at: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{path}{}{cause}", if path.is_empty() { "" } else { ": " })]
pub struct Fault {
    pub origin: Option<Origin>,
    pub path: String,
    pub cause: String,
}

/// Why a text is no document.
struct Malformed {
    line: Option<usize>,
    cause: String,
}

#[derive(Debug, Clone, Copy)]
enum Syntax {
    Yaml,
    Json,
}

/// The text of a document, and where in which file it stands.
pub struct Document<'a> {
    file: &'a str,
    text: Cow<'a, str>,
    syntax: Syntax,
    first_line: usize,
}

impl<'a> Document<'a> {
    pub fn yaml(file: &'a str, text: &'a str) -> Self {
        Self { file, text: yaml::tidy(text), syntax: Syntax::Yaml, first_line: 1 }
    }

    pub fn json(file: &'a str, first_line: usize, text: &'a str) -> Self {
        Self { file, text: text.into(), syntax: Syntax::Json, first_line }
    }

    pub fn parse(&self) -> Result<Tree> {
        let mut builder = Builder::new(self.text.len());
        self.build(&mut builder).map_err(|malformed| match builder.into_fault() {
            Some(fault) => self.error(&fault),
            None => self.error_at(malformed.line, malformed.cause),
        })
    }

    /// The error for `fault`, with its file and line.
    pub fn error(&self, fault: &Fault) -> Error {
        let line = match fault.origin {
            // The whole of a YAML file has no line; one problem among many has.
            Some(Origin::Document(0)) | Some(Origin::Edit(_)) | None => {
                matches!(self.syntax, Syntax::Json).then_some(1)
            }
            Some(Origin::Document(serial)) => {
                let mut builder = Builder::new(self.text.len()).stopping_at(serial);
                self.build(&mut builder).err().and_then(|stop| stop.line)
            }
        };
        self.error_at(line, fault)
    }

    fn error_at(&self, line: Option<usize>, cause: impl std::fmt::Display) -> Error {
        match line {
            Some(line) => at_line(self.file, self.first_line + line.max(1) - 1, cause),
            None => in_file(self.file, cause),
        }
    }

    fn build(&self, builder: &mut Builder) -> Result<Tree, Malformed> {
        match self.syntax {
            Syntax::Yaml => yaml::build(&self.text, builder),
            Syntax::Json => {
                let mut parser = serde_json::Deserializer::from_str(&self.text);
                let tree = builder.deserialize(&mut parser);
                tree.and_then(|tree| parser.end().map(|()| tree)).map_err(|error| Malformed {
                    line: Some(error.line()),
                    cause: json_cause(&self.text, &error),
                })
            }
        }
    }
}

/// Parses a YAML value that was typed on the command line. The error is its cause.
pub fn typed_value(text: &str) -> Result<Tree, String> {
    let mut builder = Builder::new(text.len());
    yaml::build(text, &mut builder).map_err(|malformed| {
        builder.into_fault().map_or(malformed.cause, |fault| fault.to_string())
    })
}

/// What a syntax error in the JSON `text` means, without its line.
pub fn json_cause(text: &str, error: &serde_json::Error) -> String {
    if error.is_eof() {
        return "the JSON ends too soon; was it cut short?".to_owned();
    }
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    if let Some(word) = ["NaN", "Infinity"].into_iter().find(|word| rest.starts_with(word)) {
        return format!("`{word}` at column {} is not a finite number", error.column());
    }
    if !text.trim_start().starts_with(['{', '[']) {
        return format!("expected a JSON object, but found {}", quoted(line.trim()));
    }
    let message = error.to_string();
    let what = message.split(" at line ").next().unwrap_or_default();
    format!("not valid JSON: {what} at column {}", error.column())
}

/// Reads a command-line value as a file's would be read, so that `1e4` is a count there too.
pub fn typed<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, String> {
    T::deserialize(&typed_value(text)?).map_err(|fault| fault.to_string())
}

/// An upper limit, which a file may write as infinite.
#[derive(Debug, Clone, Copy, serde::Deserialize, schemars::JsonSchema)]
#[schemars(inline)]
#[serde(transparent)]
pub struct Limit(pub f64);
