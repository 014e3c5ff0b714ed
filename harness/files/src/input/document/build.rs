//! From a parser's events to a tree: merge keys, duplicate keys, and the limits on both.

use std::fmt;

use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, Visitor};

use super::{Fault, Origin, Tree, Value};
use crate::input::{quoted, same_name};

pub(super) const MAX_DEPTH: usize = 32;
const MAX_KEYS: usize = 200;
const MAX_KEY_LENGTH: usize = 1000;
/// How many values aliases may add to those that the text could hold without them.
const MAX_ALIASED: usize = 2_000_000;

pub(super) struct Builder {
    next_serial: u32,
    stop_at: Option<u32>,
    depth: usize,
    /// How many more values there is room for.
    room: usize,
    fault: Option<Fault>,
}

impl Builder {
    /// A builder for a text of `length` bytes.
    pub(super) fn new(length: usize) -> Self {
        let room = length / 2 + MAX_ALIASED;
        Self { next_serial: 0, stop_at: None, depth: 0, room, fault: None }
    }

    /// Makes the parser fail at the value with this serial number, and so tell its line.
    pub(super) fn stopping_at(self, serial: u32) -> Self {
        Self { stop_at: Some(serial), ..self }
    }

    /// Why it gave up, if that was its own doing and not the parser's.
    pub(super) fn into_fault(self) -> Option<Fault> {
        self.fault
    }

    fn refuse<E: de::Error>(&mut self, origin: Option<Origin>, cause: String) -> E {
        self.fault = Some(Fault { origin, path: String::new(), cause });
        E::custom("refused")
    }

    /// Numbers the next value, which takes the room of `size` values.
    fn begin<E: de::Error>(&mut self, size: usize) -> Result<Origin, E> {
        let serial = self.next_serial;
        let origin = Origin::Document(serial);
        self.next_serial += 1;
        if self.stop_at == Some(serial) {
            Err(E::custom("found"))
        } else if self.depth > MAX_DEPTH {
            Err(self.refuse(Some(origin), too_deep()))
        } else if size > self.room {
            Err(self.refuse(None, too_many_aliases()))
        } else {
            self.room -= size;
            Ok(origin)
        }
    }

    fn single<E: de::Error>(&mut self, value: Value) -> Result<Tree, E> {
        Ok(Tree { origin: self.begin(1)?, value })
    }

    /// The text of `key`, if it can join `entries`.
    fn admit<E: de::Error>(
        &mut self,
        key: &Tree,
        entries: &[(Box<str>, Tree)],
    ) -> Result<Box<str>, E> {
        let cause = match key.value.text().filter(|name| name.len() <= MAX_KEY_LENGTH) {
            None => format!("a key must be a name, but this is {}", key.value.describe()),
            Some(_) if entries.len() >= MAX_KEYS => too_many_keys(),
            Some(name) if entries.iter().any(|(other, _)| same_name(other, &name)) => {
                format!("duplicate key {}; keep only one{}", quoted(&name), comma_hint(&name))
            }
            Some(name) => return Ok(name.into()),
        };
        Err(self.refuse(Some(key.origin), cause))
    }

    /// Adds what `source`, the value of a `<<` key, has and `entries` lack.
    fn merge<E: de::Error>(
        &mut self,
        source: Tree,
        entries: &mut Vec<(Box<str>, Tree)>,
    ) -> Result<(), E> {
        let cause = match source.value {
            Value::List(sources) => {
                return sources.into_iter().try_for_each(|source| self.merge(source, entries));
            }
            Value::Map(_) if entries.len() > MAX_KEYS => too_many_keys(),
            Value::Map(mut more) => {
                more.retain(|(key, _)| !entries.iter().any(|(own, _)| same_name(own, key)));
                entries.append(&mut more);
                return Ok(());
            }
            other => format!("`<<` merges keys, as in `<<: *name`, but found {}", other.describe()),
        };
        Err(self.refuse(Some(source.origin), cause))
    }
}

pub(super) fn too_deep() -> String {
    format!("nesting is over the limit of {MAX_DEPTH} levels")
}

pub(super) fn too_many_aliases() -> String {
    format!("aliases expand past the limit of {MAX_ALIASED} values")
}

fn too_many_keys() -> String {
    format!(
        "over the limit of {MAX_KEYS} keys in one place; entries of a list each start with `- `"
    )
}

/// Between braces `{v: 0,6}` is `v: 0` and a key `6`.
pub(super) fn comma_hint(key: &str) -> &'static str {
    let numeric = key.starts_with(|c: char| c.is_ascii_digit());
    if numeric { "; a comma ends a value, so write numbers as 1234.5" } else { "" }
}

impl<'de> DeserializeSeed<'de> for &mut Builder {
    type Value = Tree;

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<Tree, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Builder {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Tree, E> {
        self.single(Value::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Tree, E> {
        self.single(Value::Null)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Tree, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Tree, E> {
        self.single(Value::Count(value))
    }

    // Other integers stay text, in which an id keeps every digit.
    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Tree, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_i128<E: de::Error>(self, value: i128) -> Result<Tree, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_u128<E: de::Error>(self, value: u128) -> Result<Tree, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Tree, E> {
        self.single(Value::Number(value))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Tree, E> {
        Ok(Tree { origin: self.begin(1 + text.len() / 32)?, value: Value::Text(text.into()) })
    }

    fn visit_enum<A: EnumAccess<'de>>(self, _: A) -> Result<Tree, A::Error> {
        let origin = self.begin(1)?;
        let cause = "YAML tags are not used here; put text that starts with `!` in quotes";
        Err(self.refuse(Some(origin), cause.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Tree, A::Error> {
        let (origin, mut items) = (self.begin(1)?, Vec::new());
        self.depth += 1;
        while let Some(item) = list.next_element_seed(&mut *self)? {
            items.push(item);
        }
        self.depth -= 1;
        Ok(Tree { origin, value: Value::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Tree, A::Error> {
        let (origin, mut entries, mut merged) = (self.begin(1)?, Vec::new(), Vec::new());
        self.depth += 1;
        while let Some(key) = map.next_key_seed(&mut *self)? {
            let name = self.admit(&key, &entries)?;
            // An entry is found by its key: its value may be an alias, or start on a later line.
            let tree = Tree { origin: key.origin, ..map.next_value_seed(&mut *self)? };
            if &*name == "<<" { merged.push(tree) } else { entries.push((name, tree)) }
        }
        self.depth -= 1;
        merged.into_iter().try_for_each(|source| self.merge(source, &mut entries))?;
        Ok(Tree { origin, value: Value::Map(entries) })
    }
}
