//! From a parser's events to a tree: merge keys, duplicate keys, and the limits on both.

use std::fmt;
use std::sync::Arc;

use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, Visitor};

use super::tree::{Fault, Origin, Tree, Value};
use crate::{quoted, same_name};

pub(super) const MAX_DEPTH: usize = 32;
const MAX_KEYS: usize = 200;
const MAX_KEY_LENGTH: usize = 1000;
/// How many values aliases may add to those that the text could hold without them.
const MAX_ALIASED: usize = 2_000_000;

/// Whether the values under `key` are names, which keep their spelling: as an id, `1.10` is not `1.1`.
pub(super) fn holds_names(key: &str) -> bool {
    const KEYS: [&str; 11] = [
        "id", "name", "from", "to", "source", "sink", "file", "column", "columns", "time", "where",
    ];
    KEYS.iter().any(|known| known.eq_ignore_ascii_case(key.trim()))
}

/// Why a text is no document.
pub(super) struct Malformed {
    pub(super) line: Option<usize>,
    pub(super) cause: String,
}

#[derive(Default)]
pub(super) struct Builder {
    next_serial: u32,
    stop_at: Option<u32>,
    depth: usize,
    /// How many values the tree may have, and how many it has.
    limit: usize,
    size: usize,
    /// Whether the value that is being read is a name, or is part of names.
    in_names: bool,
    /// The serial numbers of the names that the parser gave as whole numbers.
    whole_names: Vec<u32>,
    /// The same for those that it gave as other numbers or as truth values.
    converted_names: Vec<u32>,
    /// The serial numbers of the values to ask for as text, in order.
    as_text: Vec<u32>,
    fault: Option<Fault>,
}

impl Builder {
    /// A builder for a text of `length` bytes.
    pub(super) fn new(length: usize) -> Self {
        Self { limit: length / 2 + MAX_ALIASED, ..Self::default() }
    }

    pub(super) fn in_names(self, in_names: bool) -> Self {
        Self { in_names, ..self }
    }

    /// Whether the parser has turned names into numbers, and so lost their spelling. If it has,
    /// this readies the builder for a second pass that asks for those values as text. Whole
    /// numbers count only if they may have `other_spellings`, such as `0x1F` or `+7`.
    pub(super) fn needs_second_pass(&mut self, other_spellings: impl Fn() -> bool) -> bool {
        let mut as_text = std::mem::take(&mut self.converted_names);
        if !self.whole_names.is_empty() && other_spellings() {
            as_text.append(&mut self.whole_names);
            as_text.sort_unstable();
        }
        (self.as_text, self.next_serial, self.size) = (as_text, 0, 0);
        !self.as_text.is_empty()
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
        self.fault = Some(Fault { origin, cause, ..Fault::default() });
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
        } else if self.size + size > self.limit {
            let cause = format!(
                "aliases expand past the limit of {} values for a file of this size; a text counts \
                 as one more value for every 32 bytes",
                self.limit
            );
            Err(self.refuse(None, cause))
        } else {
            self.size += size;
            Ok(origin)
        }
    }

    fn single<E: de::Error>(&mut self, value: Value) -> Result<Tree, E> {
        Ok(Tree { origin: self.begin(1)?, value })
    }

    /// Records that the next value, if it is a name, may have lost its spelling.
    fn note_name(&mut self, is_whole: bool) {
        let names = if is_whole { &mut self.whole_names } else { &mut self.converted_names };
        names.extend(self.in_names.then_some(self.next_serial));
    }

    /// The text of `key`, if it can join `entries`.
    fn check_key<E: de::Error>(
        &mut self,
        key: &Tree,
        entries: &[(Arc<str>, Tree)],
    ) -> Result<Arc<str>, E> {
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
        entries: &mut Vec<(Arc<str>, Tree)>,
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
        match self.as_text.binary_search(&self.next_serial) {
            Ok(_) => parser.deserialize_str(self),
            Err(_) => parser.deserialize_any(self),
        }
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
        self.note_name(false);
        self.visit_str(&value.to_string())
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Tree, E> {
        self.note_name(true);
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
        self.note_name(false);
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
            let name = self.check_key(&key, &entries)?;
            let outer = self.in_names;
            self.in_names |= holds_names(&name);
            // An entry is found by its key: its value may be an alias, or start on a later line.
            let tree = Tree { origin: key.origin, ..map.next_value_seed(&mut *self)? };
            self.in_names = outer;
            if &*name == "<<" { merged.push(tree) } else { entries.push((name, tree)) }
        }
        self.depth -= 1;
        entries.shrink_to_fit();
        merged.into_iter().try_for_each(|source| self.merge(source, &mut entries))?;
        Ok(Tree { origin, value: Value::Map(entries) })
    }
}
