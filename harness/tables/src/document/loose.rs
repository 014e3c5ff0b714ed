//! Values that may be written in more than one way.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use schemars::JsonSchema;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

/// A number, or something that is not written as one.
#[derive(JsonSchema)]
#[schemars(untagged, inline, description = "")]
pub enum NumberOr<T> {
    Number(f64),
    Other(T),
}

/// Text that may be written as a number.
#[derive(Debug, Clone, PartialEq, serde::Deserialize, JsonSchema)]
#[serde(transparent)]
#[schemars(inline, description = "", extend("type" = ["string", "number"]))]
pub struct Word(pub String);

/// The name under which a [`Limit`] asks for its value.
pub(super) const LIMIT: &str = "Limit";

/// An upper limit, which a file may write as infinite.
#[derive(Debug, Clone, Copy, serde::Deserialize, JsonSchema)]
#[schemars(inline, description = "")]
pub struct Limit(pub f64);

/// One [`Word`], or a list of them.
#[derive(Debug, Default, JsonSchema)]
#[schemars(inline, description = "", extend("type" = ["string", "number", "array"]))]
pub struct Words(#[schemars(with = "Vec<Word>")] pub Vec<String>);

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(tree: D) -> Result<Self, D::Error> {
        tree.deserialize_tuple_struct("Words", 1, Self::default())
    }
}

impl<'de> Visitor<'de> for Words {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a name or a list of names")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(word) = list.next_element()? {
            self.0.push(word);
        }
        Ok(self)
    }

    fn visit_str<E>(self, word: &str) -> Result<Self, E> {
        Ok(Self(vec![word.to_owned()]))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for NumberOr<T> {
    fn deserialize<D: Deserializer<'de>>(tree: D) -> Result<Self, D::Error> {
        struct Either<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
            type Value = NumberOr<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a number")
            }

            fn visit_f64<E>(self, number: f64) -> Result<Self::Value, E> {
                Ok(NumberOr::Number(number))
            }

            fn visit_some<D: Deserializer<'de>>(self, tree: D) -> Result<Self::Value, D::Error> {
                T::deserialize(tree).map(NumberOr::Other)
            }
        }

        tree.deserialize_any(Either(PhantomData))
    }
}

/// Names with their values, written `{name: value}` or, as on the command line, `name=value`.
#[derive(Debug, Default, JsonSchema)]
#[schemars(inline, description = "", extend("type" = ["object", "string"]))]
pub struct Pairs(#[schemars(with = "BTreeMap<String, Word>")] pub Vec<(String, String)>);

impl<'de> Deserialize<'de> for Pairs {
    fn deserialize<D: Deserializer<'de>>(tree: D) -> Result<Self, D::Error> {
        tree.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Pairs {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("{name: value}")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(pair) = map.next_entry()? {
            self.0.push(pair);
        }
        Ok(self)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        let pair = text.split_once('=').ok_or_else(|| E::custom("expected {name: value}"))?;
        Ok(Self(vec![(pair.0.to_owned(), pair.1.to_owned())]))
    }
}
