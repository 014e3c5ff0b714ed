//! From a tree to types that derive `Deserialize`.
//!
//! The type that is asked for decides how a value is read, so `1e5` is a count, `7` is a name and
//! `Max Power` is the key `max_power`. Every unknown key is an error.

use std::fmt::Display;
use std::sync::Arc;

use serde::de::value::{F64Deserializer, MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::build::comma_hint;
use super::loose::LIMIT;
use super::tree::{Fault, Tree, Value};
use crate::error::suggestion;
use crate::number::{Decimal, Readings};
use crate::{quoted, same_name};

const ONE_OF: &str = "expected one of";

impl de::Error for Fault {
    fn custom<T: Display>(cause: T) -> Self {
        Self { cause: cause.to_string(), ..Self::default() }
    }

    fn missing_field(key: &'static str) -> Self {
        fault(format!("the key `{key}` is missing"))
    }
}

fn fault(cause: impl Display) -> Fault {
    de::Error::custom(cause)
}

impl Fault {
    /// The same fault, seen from the holder of `tree`, which has it under `step`.
    fn under(mut self, step: impl Display, tree: &Tree) -> Self {
        self.origin.get_or_insert(tree.origin);
        let dot = if self.path.is_empty() { "" } else { "." };
        self.path = format!("{step}{dot}{}", self.path);
        self
    }
}

impl Tree {
    /// Whether it is positive infinity, as YAML, Python, MATLAB, R or a person writes that.
    pub fn is_infinite(&self) -> bool {
        let words = ["inf", "infinity", "infinite", "unlimited", "∞"];
        let text = self.value.text().unwrap_or_default();
        words.iter().any(|word| text.trim_start_matches(['+', '.']).eq_ignore_ascii_case(word))
    }

    fn expected(&self, what: &str) -> Fault {
        let hint = match &self.value {
            Value::Text(text) if text.contains(':') => "; put a space after each `:`",
            _ => "",
        };
        fault(format!("expected {what}, but found {}{hint}", self.value.describe()))
    }

    fn number(&self) -> Result<f64, Fault> {
        match &self.value {
            Value::Count(count) => Ok(*count as f64),
            Value::Number(number) if number.is_finite() => Ok(*number),
            Value::Number(number) => {
                Err(fault(format!("must be a finite number, but is {number}")))
            }
            Value::Text(text) => {
                let readings =
                    Readings::of(text).ok_or_else(|| self.expected("a finite number"))?;
                let point = readings.under(Decimal::Point).filter(|_| !text.contains(','));
                point.or(readings.certain()).ok_or_else(|| {
                    let (whole, fraction) = (text.replace(',', ""), text.replace(',', "."));
                    fault(format!("{} is ambiguous; write {whole} or {fraction}", quoted(text)))
                })
            }
            _ => Err(self.expected("a number")),
        }
    }

    fn count(&self, most: u64) -> Result<u64, Fault> {
        let exact = match &self.value {
            Value::Count(count) => Some(*count),
            Value::Text(text) => text.trim().replace('_', "").parse().ok(),
            _ => None,
        };
        let count = match exact {
            Some(count) => u128::from(count),
            None => match self.number()? {
                number if number < 0.0 => {
                    return Err(fault(format!("must not be negative, but is {number}")));
                }
                number if number.fract() != 0.0 => return Err(self.expected("a whole number")),
                number => number as u128,
            },
        };
        let too_large =
            || fault(format!("must be at most {most}, but is {}", self.value.describe()));
        u64::try_from(count).ok().filter(|&count| count <= most).ok_or_else(too_large)
    }

    fn entries(&self, what: impl Fn() -> String) -> Result<&[(Arc<str>, Tree)], Fault> {
        match &self.value {
            Value::Map(entries) => Ok(entries),
            Value::Null => Ok(&[]),
            _ => Err(self.expected(&what())),
        }
    }
}

/// The one of `known` that `name` spells.
fn recognise(what: &str, name: &str, known: &[&'static str]) -> Result<&'static str, Fault> {
    let exact = known.iter().find(|known| **known == name);
    exact.or_else(|| known.iter().find(|known| same_name(known, name))).copied().ok_or_else(|| {
        let hints = [
            comma_hint(name).to_owned(),
            if name.contains(':') { "; put a space after each `:`" } else { "" }.to_owned(),
            suggestion(name, known.iter().copied()),
        ];
        let hint = hints.into_iter().find(|hint| !hint.is_empty());
        let hint = hint.unwrap_or_else(|| format!("; {ONE_OF} {}", known.join(", ")));
        fault(format!("unknown {what} {}{hint}", quoted(name)))
    })
}

impl<'de> Deserializer<'de> for &'de Tree {
    type Error = Fault;

    /// Only [`NumberOr`](super::NumberOr) asks without naming a type.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match &self.value {
            Value::Text(text) if Readings::of(text).is_none() => {
                visitor.visit_some(self).map_err(|fault| match fault.cause.contains(ONE_OF) {
                    true => Fault { cause: fault.cause + ", or a finite number", ..fault },
                    false => fault,
                })
            }
            Value::List(_) | Value::Map(_) => visitor.visit_some(self),
            _ => visitor.visit_f64(self.number()?),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_f64(self.number()?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.value.text().unwrap_or_default().to_lowercase().as_str() {
            "true" | "yes" | "1" => visitor.visit_bool(true),
            "false" | "no" | "0" => visitor.visit_bool(false),
            _ => Err(self.expected("true or false")),
        }
    }

    /// A [`Limit`](super::Limit) is the one number that may be infinite.
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        match name == LIMIT && self.is_infinite() {
            true => visitor.visit_newtype_struct(F64Deserializer::new(f64::INFINITY)),
            false => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_u64(self.count(u32::MAX.into())?)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_u64(self.count(u64::MAX)?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_str(&self.value.text().ok_or_else(|| self.expected("a name or a number"))?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.value == Value::Null { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match &self.value {
            Value::List(items) => visitor.visit_seq(Items(items.iter().enumerate())),
            _ => Err(self.expected("a list")),
        }
    }

    /// Only [`Words`](super::Words) asks for this: a list, or a single value as a list of one.
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        match &self.value {
            Value::List(_) => self.deserialize_seq(visitor),
            _ => self.deserialize_string(visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        match &self.value {
            Value::List(items) if items.len() == length => self.deserialize_seq(visitor),
            _ => Err(self.expected(&format!("a list of {length}"))),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if let Value::Text(text) = &self.value {
            return visitor.visit_str(text);
        }
        let entries = self.entries(|| "{name: value}".to_owned())?;
        visitor.visit_map(Entries { entries, what: "key", known: None })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let entries = self.entries(|| format!("keys with values ({})", keys.join(", ")))?;
        visitor.visit_map(Entries { entries, what: "key", known: Some(keys) })
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        kinds: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let expected = || format!("one of {}", kinds.join(", "));
        match &self.value {
            Value::Map(entries) if entries.len() == 1 => {
                let entries = Entries { entries, what: "kind", known: Some(kinds) };
                visitor.visit_enum(MapAccessDeserializer::new(entries))
            }
            Value::Map(entries) => {
                let keys: Vec<_> = entries.iter().map(|(key, _)| quoted(key)).collect();
                let cause =
                    format!("expected just {}, but found {{{}}}", expected(), keys.join(", "));
                Err(Fault { origin: entries.last().map(|(_, tree)| tree.origin), ..fault(cause) })
            }
            single => {
                let word = single.text().ok_or_else(|| self.expected(&expected()))?;
                let kind = recognise("value", &word, kinds)?;
                let bare = |_| fault(format!("`{kind}` needs its values, as in {{{kind}: …}}"));
                visitor.visit_enum(StrDeserializer::<Fault>::new(kind)).map_err(bare)
            }
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Fault> {
        Err(fault("this word takes no value; write it alone"))
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 f32 char str bytes byte_buf unit_struct
        identifier ignored_any
    }
}

struct Items<'de>(std::iter::Enumerate<std::slice::Iter<'de, Tree>>);

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        let read = |(index, tree)| seed.deserialize(tree).map_err(|f: Fault| f.under(index, tree));
        self.0.next().map(read).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

/// The entries that are still to be read.
struct Entries<'de> {
    entries: &'de [(Arc<str>, Tree)],
    /// What to call a key that is not `known`.
    what: &'static str,
    known: Option<&'static [&'static str]>,
}

impl<'de> de::MapAccess<'de> for Entries<'de> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        let Some((key, tree)) = self.entries.first() else { return Ok(None) };
        let known = self.known.map_or(Ok(&**key), |known| recognise(self.what, key, known));
        let key = known.map_err(|fault| {
            let unknown_key =
                self.known.filter(|_| self.what == "key").map(|all| (key.clone(), all));
            Fault { origin: Some(tree.origin), unknown_key, ..fault }
        })?;
        seed.deserialize(StrDeserializer::new(key)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Fault> {
        let (key, tree) = self.entries.split_off_first().expect("serde asks for a key first");
        seed.deserialize(tree).map_err(|fault| fault.under(key, tree))
    }
}
