//! Finished runs, one file for each. Processes can share the folder without locks, since a file
//! appears whole and any two that have one name hold the same run.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::key::{digest, short};
use super::measure::Measured;
use crate::error::{Error, Result};
use crate::output::{create_folder, write_file};

/// The folder for stored runs, within a sweep's own.
pub(super) const RUNS: &str = "runs";
/// Its runs may have a policy and a warm-up, which a reader of the second format would not notice.
const FORMAT: &str = "easyo-run/3";
const SECOND_FORMAT: &str = "easyo-run/2";
const FIRST_FORMAT: &str = "easyo-run/1";
/// How many of a key's characters name its file.
const NAME_LENGTH: usize = 32;

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    format: &'a str,
    /// The first format did not store it.
    key: Option<&'a str>,
    /// Of the key and of `result` as it is written.
    checksum: &'a str,
    #[serde(borrow)]
    result: &'a RawValue,
}

pub(super) struct Store {
    folder: PathBuf,
}

impl Store {
    /// Each build of the program has its own folder under `out`/runs.
    pub(super) fn open(out: &Path, program: &str, warn: &dyn Fn(&str)) -> Result<Self> {
        let runs = out.join(RUNS);
        let folder = runs.join(short(program));
        let others = fs::read_dir(&runs).into_iter().flatten().flatten();
        let others = others.filter(|entry| entry.path() != folder).count();
        if others > 0 && !folder.exists() {
            let runs = runs.display();
            warn(&format!(
                "{runs} holds runs of another build of easyo, which are not reused; `easyo report` shows them"
            ));
        }
        create_folder(&folder)?;
        Ok(Self { folder })
    }

    fn path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{}.json", &key[..NAME_LENGTH]))
    }

    /// The run stored under `key`. One that is damaged is named, and counts as missing.
    pub(super) fn load(&self, key: &str, warn: &dyn Fn(&str)) -> Option<Measured> {
        let path = self.path(key);
        let found = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return None,
            read => {
                read.map_err(|error| error.to_string()).and_then(|bytes| decode(&bytes, Some(key)))
            }
        };
        let name = |cause: &String| {
            warn(&format!("{} is damaged ({cause}); running it again", path.display()));
        };
        found.inspect_err(name).ok()
    }

    pub(super) fn save(&self, key: &str, run: &Measured) -> Result<()> {
        let line = to_raw_value(run).and_then(|result| {
            let checksum = &digest(&[key, result.get()]);
            serde_json::to_string(&Stored {
                format: FORMAT,
                key: Some(key),
                checksum,
                result: &result,
            })
        });
        let line = line.map_err(|error| Error::Failed(error.to_string()))?;
        Ok(write_file(&self.path(key), line + "\n")?)
    }
}

pub(super) fn is_run_file(path: &Path) -> bool {
    let stem = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".json"));
    stem.is_some_and(|stem| {
        stem.len() == NAME_LENGTH && stem.bytes().all(|b| b.is_ascii_hexdigit())
    })
}

/// The run in a file that any build stored, or why it cannot be used.
pub(super) fn read(path: &Path) -> Result<Measured, String> {
    decode(&fs::read(path).map_err(|error| error.to_string())?, None)
}

/// Reads a run that must have the `expected` key, if one is given. Without one, the checksum of the
/// first format cannot be checked, since it covers a key that was not stored.
fn decode(bytes: &[u8], expected: Option<&str>) -> Result<Measured, String> {
    let json = |error: serde_json::Error| error.to_string();
    let any: serde_json::Value = serde_json::from_slice(bytes).map_err(json)?;
    if ![FORMAT, SECOND_FORMAT, FIRST_FORMAT].iter().any(|known| any["format"] == *known) {
        return Err(format!(
            "its format is {}, and this easyo reads up to {FORMAT}",
            any["format"]
        ));
    }
    let stored: Stored = serde_json::from_slice(bytes).map_err(json)?;
    let key = expected.or(stored.key).or((stored.format != FIRST_FORMAT).then_some(""));
    if key.is_some_and(|key| stored.checksum != digest(&[key, stored.result.get()])) {
        return Err("its checksum is wrong".to_owned());
    }
    serde_json::from_str(stored.result.get()).map_err(json)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `run-1.json` stands for what users have stored, and must never be edited.
    #[test]
    fn a_run_of_the_first_format_opens_whole() {
        let line = include_str!("run-1.json");
        let run = decode(line.as_bytes(), Some("key")).unwrap();
        assert!(line.contains(&serde_json::to_string(&run).unwrap()));
        assert!(decode(line.as_bytes(), Some("another key")).is_err());
    }
}
