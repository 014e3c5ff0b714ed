//! From text to a tree, and from a fault in the tree back to a line of the text.
//!
//! Neither parser says where a value stood, but both say where an error arose. So each value gets
//! a serial number, and to find its line we parse again and stop with an error at that number.
//! Good files pay nothing for this.

use std::borrow::Cow;

use serde::de::DeserializeSeed;

use super::build::{Builder, Malformed, holds_names};
use super::long_lists::LongLists;
use super::tree::{Fault, Origin, Tree};
use super::{prepare, yaml};
use crate::error::{Error, Result};
use crate::{at_line, in_file, quoted};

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
        Self {
            file,
            text: prepare::rename_anchors(yaml::tidy(text)),
            syntax: Syntax::Yaml,
            first_line: 1,
        }
    }

    pub fn json(file: &'a str, first_line: usize, text: &'a str) -> Self {
        Self { file, text: text.into(), syntax: Syntax::Json, first_line }
    }

    pub fn parse(&self) -> Result<Tree> {
        if let Some((tree, _)) = self.parse_quickly() {
            return Ok(tree);
        }
        let mut builder = Builder::new(self.text.len());
        self.build(&self.text, &mut builder).map_err(|malformed| match builder.into_fault() {
            Some(fault) => self.error(&fault),
            None => self.error_at(malformed.line, malformed.cause),
        })
    }

    /// The tree of a sound YAML document with long lists, and the text that the parser was given.
    fn parse_quickly(&self) -> Option<(Tree, String)> {
        let is_yaml = matches!(self.syntax, Syntax::Yaml);
        let (lists, rest) = is_yaml.then(|| LongLists::extract(&self.text))??;
        let tree = yaml::build(&rest, &mut Builder::new(self.text.len())).ok()?;
        Some((lists.insert_into(tree)?, rest))
    }

    /// The error for `fault`, with its file and line.
    pub fn error(&self, fault: &Fault) -> Error {
        let line = match fault.origin {
            // The whole of a YAML file has no line; one problem among many has.
            Some(Origin::Document(0)) | Some(Origin::Edit(_)) | None => {
                matches!(self.syntax, Syntax::Json).then_some(1)
            }
            Some(Origin::Line(line)) => Some(line as usize),
            Some(Origin::Document(serial)) => {
                let rest = self.parse_quickly().map(|(_, rest)| rest);
                let mut builder = Builder::new(self.text.len()).stopping_at(serial);
                let stop = self.build(rest.as_deref().unwrap_or(&self.text), &mut builder).err();
                stop.and_then(|stop| stop.line)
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

    fn build(&self, text: &str, builder: &mut Builder) -> Result<Tree, Malformed> {
        match self.syntax {
            Syntax::Yaml => yaml::build(text, builder),
            Syntax::Json => {
                let mut parser = serde_json::Deserializer::from_str(text);
                let tree = builder.deserialize(&mut parser);
                tree.and_then(|tree| parser.end().map(|()| tree)).map_err(|error| Malformed {
                    line: Some(error.line()),
                    cause: json_cause(text, &error),
                })
            }
        }
    }
}

/// Parses a YAML value that was typed on the command line for the dotted path `key`. The error is
/// its cause.
pub fn typed_value(key: &str, text: &str) -> Result<Tree, String> {
    let text = prepare::rename_anchors(text.into());
    let mut builder = Builder::new(text.len()).in_names(key.split('.').any(holds_names));
    yaml::build(&text, &mut builder).map_err(|malformed| {
        builder.into_fault().map_or(malformed.cause, |fault| fault.to_string())
    })
}

/// What a syntax error in the JSON `text` means, without its line.
pub fn json_cause(text: &str, error: &serde_json::Error) -> String {
    if error.is_eof() {
        return "the JSON ends too soon; was it cut short?".to_owned();
    }
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    if !text.trim_start().starts_with(['{', '[']) {
        return format!("expected a JSON object, but found {}", quoted(line.trim()));
    }
    let message = error.to_string();
    let what = message.split(" at line ").next().unwrap_or_default();
    format!("not valid JSON: {what} at column {}", error.column())
}

/// Reads a command-line value as a file's would be read, so that `1e4` is a count there too.
pub fn typed<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, String> {
    T::deserialize(&typed_value("", text)?).map_err(|fault| fault.to_string())
}
