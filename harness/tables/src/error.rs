//! Why a file was refused.

/// A result whose error is bad input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input. The message names the file, the place and the cause.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

impl Error {
    #[doc(hidden)]
    pub fn new(message: String) -> Self {
        Self(message)
    }
}

/// "; did you mean `x`?" for the known name nearest to `word`, or nothing if none is near.
pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let word = word.to_lowercase();
    known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&word, &name.to_lowercase()), name))
        .filter(|(likeness, _)| *likeness > 0.8)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map_or_else(String::new, |(_, name)| format!("; did you mean `{name}`?"))
}
