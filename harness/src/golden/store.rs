//! Where snapshots are kept: built into the program, or in a file beside a user's scenario.

use std::io::ErrorKind;
use std::path::PathBuf;

use easyo_check::Options;
use easyo_files::Scenario;

use super::measure::{Horizon, measure};
use super::snapshot::{FORMATS, Golden};
use crate::error::{Error, Result};
use crate::output::{Guard, Own, write_file};

/// What there is to compare a scenario with.
#[derive(Debug, Clone)]
pub(crate) enum Found {
    /// It has no snapshot.
    Nothing,
    /// It has one, but was changed on purpose for this run.
    Overridden,
    /// Its snapshot is of a scenario that differs in these ways.
    Changed(Vec<String>),
    Unreadable(String),
    Snapshot(Golden),
}

/// Where the snapshot of a user's scenario is kept: `my.yaml.snap` for `my.yaml`.
pub(crate) fn snapshot_path(scenario: &Scenario) -> Option<PathBuf> {
    scenario.path().map(|path| format!("{path}.snap").into())
}

pub(crate) fn find(scenario: &Scenario) -> Result<Found> {
    let (name, overridden) = (&scenario.arguments[0], scenario.arguments.len() > 1);
    let unreadable =
        |file: &str, cause| Found::Unreadable(format!("{file} cannot be read: {cause}"));
    if scenario.builtin {
        let original = Scenario::load(name)?;
        if overridden || (scenario.slots, scenario.seed) != (original.slots, original.seed) {
            return Ok(Found::Overridden);
        }
        let stored = easyo_golden::SNAPSHOTS.iter().find(|(known, _)| known == name);
        let golden = Golden::parse(stored.map_or("", |(_, text)| text));
        let file = format!("golden/snapshots/{name}.snap");
        return Ok(golden.map_or_else(|cause| unreadable(&file, cause), Found::Snapshot));
    }
    let Some(path) = snapshot_path(scenario) else { return Ok(Found::Nothing) };
    let golden = match std::fs::read_to_string(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Found::Nothing),
        read => read.map_err(|error| error.to_string()).and_then(|text| Golden::parse(&text)),
    };
    Ok(match golden {
        Err(cause) => unreadable(&path.to_string_lossy(), cause),
        // Version 1 does not say what its scenario was.
        Ok(golden) if golden.scenario.is_empty() && !overridden => Found::Snapshot(golden),
        Ok(golden) => match golden.changes(&scenario.settings()?) {
            changes if changes.is_empty() => Found::Snapshot(golden),
            _ if overridden => Found::Overridden,
            changes => Found::Changed(changes),
        },
    })
}

/// Writes a snapshot of what `scenario` does today beside its file, and returns the snapshot's
/// path. From then on [`verify`](crate::verify()) fails if the scenario or its results change.
///
/// The figures come from easyo's own solvers, so they hold for every backend.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("my.yaml");
/// # std::fs::write(&path, easyo_golden::SCENARIOS[2].1).unwrap();
/// # let path = path.to_str().unwrap();
/// let scenario = easyo::Scenario::load(path)?;
/// let snapshot = easyo::bless(&scenario, easyo::Horizon::Quick, &Default::default())?;
/// assert!(snapshot.ends_with("my.yaml.snap"));
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn bless(scenario: &Scenario, horizon: Horizon, options: &Options) -> Result<PathBuf> {
    let path = snapshot_path(scenario).ok_or_else(|| {
        Error::Input(format!(
            "{}: only a scenario in a file of your own can be blessed; the snapshots of the \
             built-in ones are rewritten by `just bless`",
            scenario.arguments[0]
        ))
    })?;
    Guard::default().writes("the snapshot", Some(&path), Own::Snapshot)?;
    let mut lengths = vec![Horizon::Quick.slots(scenario), horizon.slots(scenario)];
    lengths.dedup();
    let mut golden = measure(scenario, &lengths, &options.progress)?;
    (golden.format, golden.scenario) = (FORMATS[1].to_owned(), scenario.settings()?);
    let json = serde_json::to_string_pretty(&golden);
    write_file(&path, json.map_err(|error| Error::Failed(error.to_string()))? + "\n")?;
    Ok(path)
}
