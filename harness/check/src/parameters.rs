//! The parameters that a backend declares, and the values that a user gives them.

use std::fmt::Display;
use std::ops::{Bound, RangeBounds};
use std::str::FromStr;

use serde_json::Value;

/// The values of a backend's parameters, as given to [`Backend::with_parameters`].
///
/// Each method declares one parameter and returns its value: the one that the user gave, as in
/// `--solver 'mine[damping=0.3]'`, or else the default. `about` is a few words on what the
/// parameter does, which `easyo solvers` shows.
///
/// [`Backend::with_parameters`]: crate::Backend::with_parameters
#[derive(Debug, Default)]
pub struct Parameters {
    given: Vec<(String, String)>,
    declared: Vec<Declaration>,
    /// The first given value that was not valid.
    refused: Option<ParameterError>,
}

/// What a backend says of one parameter.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Declaration {
    pub name: String,
    pub default: Value,
    /// The valid values, in words.
    pub values: String,
    pub about: String,
}

impl Declaration {
    /// Such as `order=cyclic`, or the name alone if there is no default.
    pub fn default_setting(&self) -> String {
        match &self.default {
            Value::Null => self.name.clone(),
            value => format!("{}={}", self.name, value.to_string().trim_matches('"')),
        }
    }
}

/// An unknown parameter or a bad value. The message lists what is valid.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParameterError(String);

impl Parameters {
    /// A finite number within `range`, such as `0.0..=1.0`.
    pub fn number(
        &mut self,
        name: &str,
        default: f64,
        range: impl RangeBounds<f64>,
        about: &str,
    ) -> f64 {
        let valid = |value: &f64| value.is_finite() && range.contains(value);
        self.declare(name, default, describe("a number", &range), about, |text| {
            text.parse().ok().filter(valid)
        })
    }

    /// A whole number within `range`, such as `1..=100`. A user may write 1000 as `1e3`.
    pub fn integer<T>(
        &mut self,
        name: &str,
        default: T,
        range: impl RangeBounds<T>,
        about: &str,
    ) -> T
    where
        T: Copy + Ord + Display + FromStr + Into<Value>,
    {
        self.declare(name, default, describe("a whole number", &range), about, |text| {
            whole_number(text).filter(|value| range.contains(value))
        })
    }

    /// As [`integer`](Self::integer), with no default.
    #[doc(hidden)]
    pub fn optional_integer<T>(
        &mut self,
        name: &str,
        range: impl RangeBounds<T>,
        about: &str,
    ) -> Option<T>
    where
        T: Copy + Ord + Display + FromStr + Into<Value>,
    {
        self.declare(name, None, describe("a whole number", &range), about, |text| {
            whole_number(text).filter(|value| range.contains(value)).map(Some)
        })
    }

    /// `true` or `false`.
    pub fn flag(&mut self, name: &str, default: bool, about: &str) -> bool {
        let read = |text: &str| text.to_ascii_lowercase().parse().ok();
        self.declare(name, default, "true or false".to_owned(), about, read)
    }

    /// One of the words in `choices`.
    pub fn choice<'a>(
        &mut self,
        name: &str,
        default: &'a str,
        choices: &[&'a str],
        about: &str,
    ) -> &'a str {
        self.declare(name, default, choices.join(" or "), about, |text| {
            choices.iter().copied().find(|choice| *choice == text)
        })
    }

    /// Whether the user set the parameter called `name`.
    #[doc(hidden)]
    pub fn is_given(&self, name: &str) -> bool {
        self.given.iter().any(|(key, _)| key == name)
    }

    fn declare<T: Copy + Into<Value>>(
        &mut self,
        name: &str,
        default: T,
        values: String,
        about: &str,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> T {
        let given = self.given.iter().find(|(key, _)| key == name).map(|(_, text)| text);
        let value = given.and_then(|text| read(text));
        if let (Some(text), None) = (given, value) {
            let message = format!("`{name}` must be {values}, not `{text}`");
            self.refused.get_or_insert(ParameterError(message));
        }
        let (name, about) = (name.to_owned(), about.to_owned());
        self.declared.push(Declaration { name, default: default.into(), values, about });
        value.unwrap_or(default)
    }

    #[doc(hidden)]
    pub fn from_pairs(given: &[(&str, &str)]) -> Self {
        let given = given.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect();
        Self { given, ..Self::default() }
    }

    pub(crate) fn new(given: &[(String, String)]) -> Self {
        Self { given: given.to_vec(), ..Self::default() }
    }

    #[doc(hidden)]
    pub fn into_declarations(self) -> Vec<Declaration> {
        self.declared
    }

    /// Whether every given value was valid and belonged to a parameter that `backend` declared.
    #[doc(hidden)]
    pub fn check(self, backend: &str) -> Result<(), ParameterError> {
        let is_declared = |key: &String| self.declared.iter().any(|known| known.name == *key);
        let Some((key, _)) = self.given.iter().find(|(key, _)| !is_declared(key)) else {
            return self.refused.map_or(Ok(()), Err);
        };
        let known: Vec<_> = (self.declared.iter())
            .map(|known| format!("`{}` ({})", known.name, known.values))
            .collect();
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        Err(ParameterError(format!("{backend} has no parameter `{key}`; it has {known}")))
    }
}

fn whole_number<T: FromStr>(text: &str) -> Option<T> {
    // A float is displayed without an exponent, and a whole one without a point.
    text.parse().ok().or_else(|| text.parse::<f64>().ok()?.to_string().parse().ok())
}

fn describe<T: Display>(kind: &str, range: &impl RangeBounds<T>) -> String {
    let limit = |bound, included, excluded| match bound {
        Bound::Included(value) => Some(format!("{included} {value}")),
        Bound::Excluded(value) => Some(format!("{excluded} {value}")),
        Bound::Unbounded => None,
    };
    if let (Bound::Included(low), Bound::Included(high)) = (range.start_bound(), range.end_bound())
    {
        return format!("{kind} from {low} to {high}");
    }
    let low = limit(range.start_bound(), "at least", "above");
    match (low, limit(range.end_bound(), "at most", "below")) {
        (Some(low), Some(high)) => format!("{kind} that is {low} and {high}"),
        (Some(only), None) | (None, Some(only)) => format!("{kind} that is {only}"),
        (None, None) => kind.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(key: &str, text: &str) -> Result<(f64, u32, bool, &'static str), String> {
        let mut parameters = Parameters::new(&[(key.to_owned(), text.to_owned())]);
        let values = (
            parameters.number("loss", 0.5, 0.0..1.0, ""),
            parameters.integer("steps", 7, 1.., ""),
            parameters.flag("fast", true, ""),
            parameters.choice("order", "up", &["up", "down"], ""),
        );
        parameters.check("mine").map(|()| values).map_err(|error| error.to_string())
    }

    #[test]
    fn a_given_value_replaces_only_its_own_default() {
        assert_eq!(read("loss", "2e-1"), Ok((0.2, 7, true, "up")));
        assert_eq!(read("steps", "1e3"), Ok((0.5, 1000, true, "up")));
        assert_eq!(read("fast", "False"), Ok((0.5, 7, false, "up")));
        assert_eq!(read("order", "down"), Ok((0.5, 7, true, "down")));
    }

    #[test]
    fn a_refusal_says_what_is_valid() {
        for (key, texts, valid) in [
            ("loss", &["1", "-0.1", "nan", "x"][..], "a number that is at least 0 and below 1"),
            ("steps", &["0", "2.5", "-1", "1e10", "inf"], "a whole number that is at least 1"),
            ("fast", &["1"], "true or false"),
            ("order", &["sideways"], "up or down"),
        ] {
            for text in texts {
                assert_eq!(read(key, text), Err(format!("`{key}` must be {valid}, not `{text}`")));
            }
        }
        let unknown = read("los", "0").unwrap_err();
        assert!(unknown.contains("no parameter `los`") && unknown.contains("`order` (up or down)"));
    }
}
