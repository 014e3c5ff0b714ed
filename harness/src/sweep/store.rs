//! Finished runs, one file for each. Processes can share the folder without locks, since a file
//! appears whole and any two that have one name hold the same run.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::key::digest;
use super::measure::Measured;
use crate::error::{Error, Result};
use crate::output::{self, create_folder, write_file};

const FORMAT: &str = "easyo-run/1";

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    format: &'a str,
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
    pub(super) fn open(out: &Path, program: &str) -> Result<Self> {
        let runs = out.join("runs");
        let folder = runs.join(&program[..12]);
        let others = fs::read_dir(&runs).into_iter().flatten().flatten();
        let others = others.filter(|entry| entry.path() != folder).count();
        if others > 0 && !folder.exists() {
            let runs = runs.display();
            output::warn(format_args!(
                "{runs} holds runs of another build of easyo, which are not used"
            ));
        }
        create_folder(&folder)?;
        Ok(Self { folder })
    }

    fn path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{}.json", &key[..32]))
    }

    /// The run stored under `key`. One that is damaged is named, and counts as missing.
    pub(super) fn load(&self, key: &str) -> Option<Measured> {
        let path = self.path(key);
        let found = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return None,
            read => read.map_err(|error| error.to_string()).and_then(|bytes| decode(&bytes, key)),
        };
        let name = |cause: &String| {
            output::warn(format_args!("{} is damaged ({cause}); running it again", path.display()));
        };
        found.inspect_err(name).ok()
    }

    pub(super) fn save(&self, key: &str, run: &Measured) -> Result<()> {
        let line = to_raw_value(run).and_then(|result| {
            let checksum = &digest(&[key, result.get()]);
            serde_json::to_string(&Stored { format: FORMAT, checksum, result: &result })
        });
        let line = line.map_err(|error| Error::Failed(error.to_string()))?;
        Ok(write_file(&self.path(key), line + "\n")?)
    }
}

fn decode(bytes: &[u8], key: &str) -> Result<Measured, String> {
    let stored: Stored = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
    if stored.format != FORMAT {
        return Err(format!("its format is not {FORMAT}"));
    }
    if stored.checksum != digest(&[key, stored.result.get()]) {
        return Err("its checksum is wrong".to_owned());
    }
    serde_json::from_str(stored.result.get()).map_err(|error| error.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::Metric;

    /// `run-1.json` stands for what users have stored, and must never be edited.
    #[test]
    fn a_run_of_the_first_format_opens_whole() {
        let line = include_str!("run-1.json");
        let run = decode(line.as_bytes(), "key").unwrap();
        assert!(Metric::ALL.iter().all(|metric| (metric.read)(&run).is_some()));
        assert!(line.contains(&serde_json::to_string(&run).unwrap()));
        assert!(decode(line.as_bytes(), "another key").is_err());
    }
}
