//! Quick passes over YAML text, for what the parser would do slowly or wrongly.

use std::borrow::Cow;
use std::collections::HashMap;

use super::build::{MAX_DEPTH, Malformed, too_deep};

/// The parser holds about 100 bytes for each value before it hands over the first.
pub(super) const MAX_VALUES: usize = 8_000_000;

/// The bytes of `line` that stand outside quotes and comments, each with its offset and the byte
/// before it.
fn unquoted(line: &str) -> impl Iterator<Item = (usize, u8, u8)> {
    let (mut quote, mut previous) = (None, b' ');
    let marked = line.bytes().enumerate().map_while(move |(offset, byte)| {
        let (before, was_quoted) = (std::mem::replace(&mut previous, byte), quote.is_some());
        match (quote, byte) {
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'"' | b'\'') if b" \t[{,:".contains(&before) => quote = Some(byte),
            (None, b'#') if before.is_ascii_whitespace() => return None,
            _ => {}
        }
        Some((!was_quoted).then_some((offset, before, byte)))
    });
    marked.flatten()
}

/// Refuses the texts that would cost the parser minutes or gigabytes: its time grows with the
/// square of the depth of brackets.
pub(super) fn check_size(text: &str) -> Result<(), Malformed> {
    let (mut depth, mut values) = (0usize, 0);
    for (index, line) in text.lines().enumerate() {
        for (_, before, byte) in unquoted(line) {
            match byte {
                b'[' | b'{' => (depth, values) = (depth + 1, values + 1),
                b']' | b'}' => depth = depth.saturating_sub(1),
                b',' | b':' => values += 1,
                b' ' if before == b'-' => values += 1,
                _ => {}
            }
            // Brackets that were left open on many lines are the parser's to report.
            let cause = if depth > 8 * MAX_DEPTH {
                format!("{}, or brackets are left open", too_deep())
            } else if values > MAX_VALUES {
                format!("over the limit of {MAX_VALUES} values")
            } else {
                continue;
            };
            return Err(Malformed { line: Some(index + 1), cause });
        }
    }
    Ok(())
}

/// Gives an anchor a new name each time that it is defined again, and its aliases the same one.
///
/// In YAML an alias means the latest anchor of its name. `serde_yaml` instead gives it the value of
/// the next anchor that is defined, whatever its name.
pub(super) fn rename_anchors(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.matches('&').nth(1).is_none() {
        return text;
    }
    let (mut renamed, mut redefinitions) = (String::new(), HashMap::new());
    for line in text.split_inclusive('\n') {
        let mut copied = 0;
        for (offset, before, sign) in unquoted(line).filter(|(_, _, byte)| b"&*".contains(byte)) {
            let is_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
            let name = line[offset + 1..].split(|c| !is_name(c)).next().unwrap_or_default();
            let starts_value = match line[..offset].trim_end().bytes().last() {
                None | Some(b'[' | b'{' | b',') => true,
                Some(b':' | b'-' | b'?') => before.is_ascii_whitespace(),
                Some(_) => false,
            };
            if !starts_value || name.is_empty() {
                continue;
            } else if sign == b'&' {
                redefinitions.entry(name).and_modify(|count| *count += 1).or_insert(0);
            }
            if let Some(count @ 1..) = redefinitions.get(name) {
                let end = offset + 1 + name.len();
                renamed += &format!("{}--redefined-{count}", &line[copied..end]);
                copied = end;
            }
        }
        renamed += &line[copied..];
    }
    renamed.into()
}
