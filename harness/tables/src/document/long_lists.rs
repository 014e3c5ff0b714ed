//! A shortcut for the long lists of a large scenario, whose lines look like this:
//!
//! ```yaml
//!   - {id: 7, at: [25.2, 61.2], supply: harvest}
//! ```
//!
//! The YAML parser keeps about 130 bytes for each key and value until it has read the whole file.
//! So long runs of such lines are read here, and the parser gets the rest, with a marker in place
//! of each run. Any line with more than plain words, numbers and brackets is left to the parser,
//! and so is the whole file if a marker turns up anywhere but as an entry of a list.

use std::sync::Arc;

use super::build::holds_names;
use super::prepare::MAX_VALUES;
use super::tree::{Origin, Tree, Value};
use crate::same_name;

/// Shorter runs are not worth it.
const MIN_RUN: usize = 200;
const MAX_DEPTH: usize = 4;
const MAX_KEYS: usize = 64;
const MARKER: &str = "easyo-long-list-";

/// The entries of each run.
pub(super) struct LongLists(Vec<Vec<Tree>>);

impl LongLists {
    /// The runs in `text`, and the rest of it, in which every line keeps its number.
    pub(super) fn extract(text: &str) -> Option<(Self, String)> {
        if text.contains(MARKER) {
            return None;
        }
        let (mut runs, mut rest, mut reader) = (Vec::new(), String::new(), LineReader::default());
        // The current run: its indentation, where it starts in `text`, and its entries.
        let (mut indent, mut start, mut entries) = (0, 0, Vec::new());
        let mut offset = 0;
        for (number, line) in (1..).zip(text.split_inclusive('\n').chain([""])) {
            let own_indent = line.len() - line.trim_start_matches(' ').len();
            let entry = reader.entry(&line[own_indent..], number);
            if entry.is_none() || own_indent != indent {
                if entries.len() >= MIN_RUN {
                    rest += &format!("{:indent$}- \"{MARKER}{}\"", "", runs.len());
                    rest.extend(std::iter::repeat_n('\n', entries.len()));
                    runs.push(std::mem::take(&mut entries));
                } else {
                    rest += &text[start..offset];
                    entries.clear();
                }
                (indent, start) = (own_indent, offset);
            }
            entries.extend(entry);
            offset += line.len();
            if entries.is_empty() {
                rest += line;
                start = offset;
            }
            if reader.values > MAX_VALUES {
                return None;
            }
        }
        (!runs.is_empty()).then_some((Self(runs), rest))
    }

    /// `tree` with each run in place of its marker. `None` unless each is there exactly once.
    pub(super) fn insert_into(mut self, mut tree: Tree) -> Option<Tree> {
        self.insert(&mut tree)?;
        self.0.iter().all(Vec::is_empty).then_some(tree)
    }

    fn insert(&mut self, tree: &mut Tree) -> Option<()> {
        match &mut tree.value {
            Value::Map(entries) => entries.iter_mut().try_for_each(|(_, entry)| self.insert(entry)),
            Value::List(items) => {
                for mut item in std::mem::take(items) {
                    let text = if let Value::Text(text) = &item.value { text } else { "" };
                    let Some(index) = text.strip_prefix(MARKER) else {
                        self.insert(&mut item)?;
                        items.push(item);
                        continue;
                    };
                    let run = self.0.get_mut(index.parse::<usize>().ok()?);
                    let mut run = std::mem::take(run.filter(|run| !run.is_empty())?);
                    if items.is_empty() { *items = run } else { items.append(&mut run) }
                }
                Some(())
            }
            _ => Some(()),
        }
    }
}

/// Reads one line at a time. Each method gives `None` where the YAML parser must decide.
#[derive(Default)]
struct LineReader<'a> {
    rest: &'a str,
    line: u32,
    /// The keys so far, which all entries share, and whether each holds names.
    keys: Vec<(Arc<str>, bool)>,
    values: usize,
}

impl<'a> LineReader<'a> {
    fn entry(&mut self, text: &'a str, line: u32) -> Option<Tree> {
        (self.rest, self.line) =
            (text.strip_prefix("- ").filter(|rest| rest.starts_with('{'))?, line);
        let entry = self.value(0, false)?;
        self.rest.trim_start_matches([' ', '\n']).is_empty().then_some(entry)
    }

    /// Whether `mark` comes next. If so, skips it and the spaces after it.
    fn skip(&mut self, mark: &str) -> bool {
        let rest = self.rest.strip_prefix(mark);
        self.rest = rest.map_or(self.rest, |rest| rest.trim_start_matches(' '));
        rest.is_some()
    }

    fn word(&mut self) -> &'a str {
        let is_plain =
            |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'-');
        let word;
        (word, self.rest) = self.rest.split_at(self.rest.bytes().take_while(is_plain).count());
        word
    }

    fn value(&mut self, depth: usize, in_names: bool) -> Option<Tree> {
        self.values += 1;
        let value = if depth > MAX_DEPTH {
            return None;
        } else if self.skip("{") {
            let mut entries = Vec::with_capacity(3);
            while entries.is_empty() || self.skip(",") {
                let (key, holds_names) = self.key()?;
                entries.iter().all(|(other, _)| !Arc::ptr_eq(other, &key)).then_some(())?;
                entries.push((key, self.value(depth + 1, in_names || holds_names)?));
            }
            entries.shrink_to_fit();
            self.skip("}").then_some(Value::Map(entries))?
        } else if self.skip("[") {
            let mut items = Vec::with_capacity(2);
            while items.is_empty() || self.skip(",") {
                items.push(self.value(depth + 1, in_names)?);
            }
            self.skip("]").then_some(Value::List(items))?
        } else if let Some(inside) = self.rest.strip_prefix('"') {
            let text;
            (text, self.rest) = inside.split_once('"')?;
            let is_plain = text.bytes().all(|byte| (b' '..=b'~').contains(&byte) && byte != b'\\');
            is_plain.then(|| Value::Text(text.into()))?
        } else {
            scalar(self.word(), in_names)?
        };
        Some(Tree { value, origin: Origin::Line(self.line) })
    }

    fn key(&mut self) -> Option<(Arc<str>, bool)> {
        let word = self.word();
        self.skip(": ").then_some(())?;
        if let Some(known) = self.keys.iter().find(|(key, _)| **key == *word) {
            return Some(known.clone());
        }
        // Two spellings of one key must be compared by the parser's rules.
        let is_new =
            self.keys.len() < MAX_KEYS && !self.keys.iter().any(|(key, _)| same_name(key, word));
        (is_new && word.len() < 100 && is_text(word)).then_some(())?;
        self.keys.push((word.into(), holds_names(word)));
        self.keys.last().cloned()
    }
}

fn is_text(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic())
        && !["null", "true", "false"].iter().any(|special| special.eq_ignore_ascii_case(word))
}

/// The value of a word, as the YAML parser and the builder would give it.
fn scalar(word: &str, in_names: bool) -> Option<Value> {
    let size = word.strip_prefix('-').unwrap_or(word);
    if is_text(word) {
        Some(Value::Text(word.into()))
    } else if size.bytes().all(|byte| byte.is_ascii_digit()) {
        let count = size.parse().ok().filter(|_| word == "0" || !size.starts_with('0'))?;
        Some(if size.len() == word.len() { Value::Count(count) } else { Value::Text(word.into()) })
    } else {
        let number = word.parse().ok().filter(|number: &f64| number.is_finite())?;
        Some(if in_names { Value::Text(word.into()) } else { Value::Number(number) })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::super::build::Builder;
    use super::super::yaml;
    use super::*;

    fn parsed(text: &str) -> Option<Tree> {
        yaml::build(text, &mut Builder::new(text.len())).ok()
    }

    fn without_origins(mut tree: Tree) -> Tree {
        tree.value = match tree.value {
            Value::List(items) => Value::List(items.into_iter().map(without_origins).collect()),
            Value::Map(entries) => Value::Map(
                entries.into_iter().map(|(key, entry)| (key, without_origins(entry))).collect(),
            ),
            single => single,
        };
        Tree { origin: Origin::Line(0), ..tree }
    }

    fn with_shortcut(text: &str) -> Option<Tree> {
        let (lists, rest) = LongLists::extract(text)?;
        assert_eq!(rest.lines().count(), text.lines().count());
        lists.insert_into(parsed(&rest)?).map(without_origins)
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(2000) })]

        #[test]
        fn a_line_that_is_read_here_means_the_same_to_the_parser(
            key in "id|at|From|to|v|null|1",
            value in r#"[-01.e]{1,4}|[-a-cx01._]{1,3}|true|NULL|nan|"[a ,#\\]{0,3}"|\[[-01., ]{1,6}\]|\{[ab]: 1, ?[aA]: 1.50\}"#,
        ) {
            let line = format!("- {{to: 1.0, {key}: {value}}}\n");
            if let Some(entry) = LineReader::default().entry(&line, 1) {
                let expected = parsed(&line).map(|list| without_origins(list).value);
                prop_assert_eq!(Some(Value::List(vec![without_origins(entry)])), expected);
            }
        }
    }

    #[test]
    fn runs_go_back_in_place_or_are_left_to_the_parser() {
        let run: String =
            (0..MIN_RUN).map(|id| format!("  - {{id: {id}, at: [1.5, -2]}}\n")).collect();
        let mixed = format!(
            "a: &a 1\nnodes:\n  - {{id: *a}}\n{run}  # more\n{run}  - {{id: x}} # y\nb:\n{run}"
        );
        assert_eq!(with_shortcut(&mixed), Some(without_origins(parsed(&mixed).unwrap())));
        for text in
            [format!("note: |\n{run}"), format!("note: '\n{run}  '"), format!("a: &a\n{run}b: *a")]
        {
            assert!(parsed(&text).is_some() && with_shortcut(&text).is_none(), "{}", &text[..9]);
        }
    }
}
