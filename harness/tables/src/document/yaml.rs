//! The only module that knows which YAML parser we use.

use std::borrow::Cow;

use serde::de::DeserializeSeed;

use super::build::{Builder, Malformed};
use super::prepare::check_size;
use super::tree::{Tree, Value};

pub(super) fn build(text: &str, builder: &mut Builder) -> Result<Tree, Malformed> {
    check_size(text)?;
    let tree = parse(text, builder)?;
    let other_spellings = || ["0x", "0o", "0b", "+"].iter().any(|start| text.contains(start));
    if !builder.needs_second_pass(other_spellings) {
        return Ok(tree);
    }
    drop(tree);
    parse(text, builder)
}

fn parse(text: &str, builder: &mut Builder) -> Result<Tree, Malformed> {
    let mut documents = serde_yaml::Deserializer::from_str(text);
    let mut next = || {
        let tree = documents.next().map(|document| builder.deserialize(document));
        tree.transpose().map_err(|error| explain(text, &error))
    };
    let malformed = |cause: &str| Malformed { line: None, cause: cause.to_owned() };
    let tree = next()?.ok_or_else(|| malformed("there is no value"))?;
    // A `---` at the end starts a second document, which is empty.
    while let Some(more) = next()? {
        if more.value != Value::Null {
            return Err(malformed(
                "there are several YAML documents, separated by `---`; keep one",
            ));
        }
    }
    Ok(tree)
}

fn explain(text: &str, error: &serde_yaml::Error) -> Malformed {
    let message = error.to_string();
    let line = match error.location() {
        // An unreadable character is reported by its offset alone.
        Some(at) if message.contains(" at position ") => {
            let offset = message.rsplit(' ').next().and_then(|offset| offset.parse().ok());
            Some(crate::text::line_at(text, offset.unwrap_or(at.index())))
        }
        location => location.map(|at| at.line()),
    };
    let says = |phrase| message.contains(phrase);
    let hint = if says("repetition limit") {
        let cause = "aliases expand past the limit of 100 uses for each value in the file";
        return Malformed { line: None, cause: cause.to_owned() };
    } else if says("expected ',' or") {
        "; look for a missing comma or bracket"
    } else if says("quoted scalar") && says("escape") {
        "; write a Windows path with / or in single quotes"
    } else if says("<document start>") {
        "; the file must be one document, and this looks like JSON lines"
    } else if says("unknown anchor") {
        "; define `&name` above `*name`, and put text that starts with `*` in quotes"
    } else if says("mapping values") || says("expected key") || says("expected ':'") || says("'-'")
    {
        "; check the indentation, and that a space follows each `:`"
    } else {
        ""
    };
    Malformed { line, cause: format!("not valid YAML: {message}{hint}") }
}

/// Turns what editors and web pages put in place of spaces back into spaces.
pub(super) fn tidy(text: &str) -> Cow<'_, str> {
    let text: Cow<str> =
        if text.contains('\u{a0}') { text.replace('\u{a0}', " ").into() } else { text.into() };
    if !text.contains('\t') {
        return text;
    }
    // YAML forbids tabs in indentation, as their width is unknown. A wrong width is safe here,
    // since it can only put a key where it is unknown, so take the first that parses.
    let parses = |text: &String| build(text, &mut Builder::new(text.len())).is_ok();
    let mut candidates = [2, 4, 8].into_iter().map(|width| expand_tabs(&text, width));
    candidates.find(parses).unwrap_or_else(|| expand_tabs(&text, 2)).into()
}

fn expand_tabs(text: &str, width: usize) -> String {
    let mut expanded = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let (start, rest) = (expanded.len(), line.trim_start_matches([' ', '\t', '-']));
        for c in line[..line.len() - rest.len()].chars() {
            match c {
                '\t' => expanded += &" ".repeat(width - (expanded.len() - start) % width),
                _ => expanded.push(c),
            }
        }
        expanded += rest;
    }
    expanded
}

/// `text` as a YAML value that reads back as the same text, inside brackets or out.
pub fn scalar(text: &str) -> String {
    let count = text.parse::<u64>().is_ok_and(|count| count.to_string() == text);
    let word = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
        // Other YAML readers take more words than ours for truth values.
        && !["null", "true", "false", "yes", "no", "on", "off", "y", "n"]
            .contains(&text.to_lowercase().as_str());
    if count || word {
        return text.to_owned();
    }
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' ' => c.to_string(),
        _ if c.is_control()
            || c.is_whitespace()
            || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}') =>
        {
            format!("\\u{:04x}", u32::from(c))
        }
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
