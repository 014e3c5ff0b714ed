//! What a scenario says, in a form that a snapshot can store and later releases can compare.

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

use super::Scenario;
use crate::error::Result;
use crate::input::document::{Origin, Tree, Value};
use crate::input::in_file;

impl Scenario {
    /// The path of its file, if it was read from one.
    #[doc(hidden)]
    pub fn path(&self) -> Option<&str> {
        self.source.text.is_file.then_some(&self.source.text.name)
    }

    /// Each key's dotted path with its value, each entry of a list on one line, and a digest of
    /// each data file. Comments, layout, the order of keys and the name make no difference.
    ///
    /// Users' snapshots hold this, so the same scenario must give the same text in every release.
    #[doc(hidden)]
    pub fn settings(&self) -> Result<BTreeMap<String, String>> {
        let (mut tree, mut settings) = (self.source.text.parse()?, BTreeMap::new());
        for (index, edit) in (0..).zip(&self.source.overrides) {
            edit.apply(&mut tree, Origin::Edit(index))?;
        }
        flatten("", &tree, &mut settings);
        settings.retain(|key, _| key != "name" && key != "format");
        settings.insert("slots".to_owned(), self.slots.to_string());
        settings.insert("seed".to_owned(), self.seed.to_string());
        let data = self.files().iter().skip(usize::from(self.source.text.is_file));
        for path in data {
            let mut bytes = std::fs::read(path).map_err(|error| in_file(path.display(), error))?;
            // Git may change line ends between machines.
            bytes.retain(|&byte| byte != b'\r');
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let digests = settings.entry(format!("the digest of {name}")).or_default();
            Sha256::digest(bytes)[..8].iter().for_each(|byte| *digests += &format!("{byte:02x}"));
        }
        Ok(settings)
    }
}

fn flatten(path: &str, tree: &Tree, settings: &mut BTreeMap<String, String>) {
    let below =
        |step: &str| if path.is_empty() { step.to_owned() } else { format!("{path}.{step}") };
    match &tree.value {
        Value::Map(entries) => {
            entries.iter().for_each(|(key, entry)| flatten(&below(key), entry, settings));
        }
        Value::List(items) if !path.contains('.') => {
            let lines = items.iter().enumerate();
            settings.extend(lines.map(|(index, item)| (below(&index.to_string()), line(item))));
        }
        _ => drop(settings.insert(path.to_owned(), line(tree))),
    }
}

fn line(tree: &Tree) -> String {
    match &tree.value {
        Value::List(items) => {
            format!("[{}]", items.iter().map(line).collect::<Vec<_>>().join(", "))
        }
        Value::Map(entries) => {
            let mut entries: Vec<_> =
                entries.iter().map(|(key, entry)| format!("{key}: {}", line(entry))).collect();
            entries.sort();
            format!("{{{}}}", entries.join(", "))
        }
        Value::Number(number) if (1e-4..1e15).contains(&number.abs()) || *number == 0.0 => {
            number.to_string()
        }
        Value::Number(number) => format!("{number:e}"),
        other => other.text().map_or_else(|| "null".to_owned(), Into::into),
    }
}
