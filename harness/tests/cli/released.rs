//! The two promises: what a release wrote still opens, and what was written against it still works.
//!
//! Each folder in `tests/released` holds what one release wrote, and is never edited. Its sweep
//! and its comparison are opened by the tests of `easyo report`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::Value;

use crate::support::Folder;

/// The example backend, as it was released.
#[rustfmt::skip]
#[path = "../released/0.1.0/backend.rs"]
#[allow(unreachable_pub, reason = "it was the root of a crate")]
mod backend;

/// A scratch folder with the release's files.
fn folder() -> Folder {
    let (folder, root) = (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
    for entry in root.join("tests/released/0.1.0").read_dir().unwrap().flatten() {
        if let Ok(bytes) = std::fs::read(entry.path()) {
            folder.write(entry.file_name().to_str().unwrap(), bytes);
        }
    }
    folder
}

fn stored(folder: &Folder, name: &str) -> BTreeMap<String, String> {
    serde_json::from_str(&folder.read(name)).unwrap()
}

fn add_keys(value: &Value, prefix: &str, keys: &mut BTreeSet<String>) {
    value.as_array().into_iter().flatten().for_each(|item| add_keys(item, prefix, keys));
    for (key, entry) in value.as_object().into_iter().flatten() {
        keys.insert(format!("{prefix}{key}"));
        add_keys(entry, &format!("{prefix}{key}."), keys);
    }
}

#[track_caller]
fn assert_close(new: &Value, old: &Value, tolerance: f64) {
    match new.as_f64().zip(old.as_f64()) {
        Some((new, old)) => assert!((new - old).abs() <= tolerance * old.abs(), "{new} for {old}"),
        None => assert_eq!(new, old),
    }
}

#[test]
fn every_json_key_is_still_printed() {
    let folder = folder();
    for (command, released) in stored(&folder, "json-keys.json") {
        let (words, mut keys) = (command.split(' ').chain(["--json"]), BTreeSet::new());
        let lines = folder.easyo(&words.collect::<Vec<_>>()).success().json_lines();
        lines.iter().for_each(|line| add_keys(line, "", &mut keys));
        let lost: Vec<_> = released.split(' ').filter(|key| !keys.contains(*key)).collect();
        assert_eq!(lost, [""; 0], "{command}");
    }
}

#[test]
fn every_flag_is_still_taken() {
    let folder = folder();
    for (command, flags) in stored(&folder, "flags.json") {
        let help = folder.easyo(&[&command, "--help"]).success().stdout;
        let listed = help.lines().map(|line| line.trim_start().trim_start_matches("-h, "));
        let listed: Vec<_> = listed.filter_map(|line| line.split(' ').next()).collect();
        flags.split(' ').for_each(|flag| assert!(listed.contains(&flag), "{command} {flag}"));
    }
}

#[test]
fn a_scenario_from_new_gives_the_same_run() {
    let folder = folder();
    let new = folder.easyo(&["run", "new.yaml", "--v", "100", "--slots", "100", "--json"]);
    let (new, old) =
        (new.success().json(), serde_json::from_str::<Value>(&folder.read("run.json")));
    for (key, old) in old.unwrap().as_object().unwrap().iter().filter(|(key, _)| *key != "seconds")
    {
        assert_close(&new[key], old, 1e-6);
    }
}

#[test]
fn recorded_problems_have_the_same_optima_and_are_written_the_same() {
    let folder = folder();
    let new = folder.easyo(&["solve", "problems.jsonl", "--json"]).success().json_lines();
    let old = folder.read("solve.jsonl");
    assert_eq!(new.len(), old.lines().count());
    for (new, old) in new.iter().zip(old.lines()) {
        assert_close(
            &new["objective"],
            &serde_json::from_str::<Value>(old).unwrap()["objective"],
            1e-9,
        );
    }
    let problems = easyo::read_problems(folder.path("problems.jsonl")).unwrap();
    easyo::write_problems(folder.path("again.jsonl"), &problems).unwrap();
    assert_eq!(folder.read("again.jsonl"), folder.read("problems.jsonl"));
}

#[test]
fn a_snapshot_still_opens_and_holds() {
    let folder = folder();
    let steady = easyo_golden::SCENARIOS.iter().find(|(name, _)| *name == "steady");
    folder.write("my.yaml", steady.unwrap().1);
    folder.write("my.yaml.snap", folder.read("steady.snap"));
    let row = folder.easyo(&["verify", "my.yaml", "--solver", "newton", "--json"]).success().json();
    assert_eq!(row["checks"]["golden"], "pass");
}

#[test]
fn the_example_backend_compiles_and_conforms() {
    let registry = easyo::Registry::builtin().with(backend::backend());
    let _: fn(&easyo::Registry) -> std::process::ExitCode = easyo::main;
    let conformed: Result<(), easyo::conformance::Failures> =
        easyo::conformance::run(registry.backends().last().unwrap());
    conformed.unwrap();
}
