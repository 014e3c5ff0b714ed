//! The one layer that decodes users' files: bytes to text, and text to numbers, tables and typed
//! documents. It knows nothing of scenarios or networks.
//!
//! It serves easyo's own crates. Only [`Error`] is part of their API.

#[doc(hidden)]
pub mod document;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod positions;
#[doc(hidden)]
pub mod series;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod time;

use std::fmt::Display;

use unicode_normalization::UnicodeNormalization;

pub use error::Error;

/// Bad input that concerns a whole file.
pub fn in_file(file: impl Display, cause: impl Display) -> Error {
    Error(format!("{file}: {cause}"))
}

/// Bad input on one line of a file. Lines count from 1.
pub fn at_line(file: impl Display, line: usize, cause: impl Display) -> Error {
    Error(format!("{file}, line {line}: {cause}"))
}

/// A user's text in backticks, cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// "1 row" or "2 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Whether two names differ only in letter case, in spaces, `_` and `-`, or in how Unicode
/// spells the same character.
pub fn same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        let spacing = |c: char| c.is_whitespace() || c == '_' || c == '-';
        name.nfkc().filter(move |&c| !spacing(c)).flat_map(char::to_lowercase)
    }
    fn ascii_letters(name: &str) -> impl Iterator<Item = u8> {
        let spacing = |byte: u8| char::from(byte).is_whitespace() || byte == b'_' || byte == b'-';
        name.bytes().filter(move |&byte| !spacing(byte)).map(|byte| byte.to_ascii_lowercase())
    }
    // Unicode normalisation is slow, and changes nothing in ASCII.
    if a.is_ascii() && b.is_ascii() {
        ascii_letters(a).eq(ascii_letters(b))
    } else {
        letters(a).eq(letters(b))
    }
}
