//! The two promises: what a release wrote still opens, and what was written against it still works.
//!
//! Each folder in `tests/released` holds what one release wrote, and is never edited. The first
//! release's sweep and comparison are opened by the tests of `easyo report`.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::support::Folder;

const RELEASES: [&str; 2] = ["0.1.0", "b79542f"];

/// The example backend, as it was released.
#[rustfmt::skip]
#[path = "../released/0.1.0/backend.rs"]
#[allow(unreachable_pub, reason = "it was the root of a crate")]
mod backend;

#[rustfmt::skip]
#[path = "../released/b79542f/backend.rs"]
#[allow(unreachable_pub, reason = "it was the root of a crate")]
mod second_backend;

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
    for folder in RELEASES.map(Folder::released) {
        for (command, released) in stored(&folder, "json-keys.json") {
            let (words, mut keys) = (command.split(' ').chain(["--json"]), BTreeSet::new());
            let lines = folder.easyo(&words.collect::<Vec<_>>()).success().json_lines();
            lines.iter().for_each(|line| add_keys(line, "", &mut keys));
            let lost: Vec<_> = released.split(' ').filter(|key| !keys.contains(*key)).collect();
            assert_eq!(lost, [""; 0], "{command}");
        }
    }
}

#[test]
fn every_flag_is_still_taken() {
    for folder in RELEASES.map(Folder::released) {
        for (command, flags) in stored(&folder, "flags.json") {
            let help = folder.easyo(&[&command, "--help"]).success().stdout;
            let listed = help.lines().map(|line| line.trim_start().trim_start_matches("-h, "));
            let listed: Vec<_> = listed.filter_map(|line| line.split(' ').next()).collect();
            flags.split(' ').for_each(|flag| assert!(listed.contains(&flag), "{command} {flag}"));
        }
    }
}

#[test]
fn a_scenario_from_new_gives_the_same_run() {
    for folder in RELEASES.map(Folder::released) {
        let new = folder.easyo(&["run", "new.yaml", "--v", "100", "--slots", "100", "--json"]);
        let (new, old) =
            (new.success().json(), serde_json::from_str::<Value>(&folder.read("run.json")));
        for (key, old) in
            old.unwrap().as_object().unwrap().iter().filter(|(key, _)| *key != "seconds")
        {
            assert_close(&new[key], old, 1e-6);
        }
    }
}

#[test]
fn recorded_problems_have_the_same_optima_and_are_written_the_same() {
    for (release, name, solver) in
        [("0.1.0", "problems.jsonl", "newton"), ("b79542f", "shannon.jsonl", "global")]
    {
        let folder = Folder::released(release);
        let new =
            folder.easyo(&["solve", name, "--solver", solver, "--json"]).success().json_lines();
        let old = folder.read("solve.jsonl");
        assert_eq!(new.len(), old.lines().count());
        for (new, old) in new.iter().zip(old.lines()) {
            assert_close(
                &new["objective"],
                &serde_json::from_str::<Value>(old).unwrap()["objective"],
                if solver == "global" { 1e-3 } else { 1e-9 },
            );
        }
        let problems = easyo::read_problems(folder.path(name)).unwrap();
        easyo::write_problems(folder.path("again.jsonl"), &problems).unwrap();
        assert_eq!(folder.read("again.jsonl"), folder.read(name));
    }
}

#[test]
fn a_snapshot_still_opens_and_holds() {
    let folder = Folder::released("0.1.0");
    let steady = easyo_golden::SCENARIOS.iter().find(|(name, _)| *name == "steady");
    folder.write("my.yaml", steady.unwrap().1);
    folder.write("my.yaml.snap", folder.read("steady.snap"));
    for folder in [folder, Folder::released("b79542f")] {
        let row =
            folder.easyo(&["verify", "my.yaml", "--solver", "newton", "--json"]).success().json();
        assert_eq!(row["checks"]["golden"], "pass");
    }
}

#[test]
fn the_example_backend_compiles_and_conforms() {
    for backend in
        [backend::backend(), easyo::Backend::new("", || second_backend::FixedPoint::new(0.0))]
    {
        let registry = easyo::Registry::builtin().with(backend);
        let _: fn(&easyo::Registry) -> std::process::ExitCode = easyo::main;
        let conformed: Result<(), easyo::conformance::Failures> =
            easyo::conformance::run(registry.backends().last().unwrap());
        conformed.unwrap();
    }
}

#[cfg(unix)]
#[test]
fn the_example_program_still_speaks_the_protocol() {
    let line = "easyo conformance one-link --solver 'exec:python3 fixed_point.py'";
    Folder::released("b79542f").shell(line).success();
}

#[test]
fn a_sweep_of_the_second_release_opens_whole() {
    let folder = Folder::released("b79542f");
    assert!(!folder.shell("easyo report sweep --out new").success().stderr.contains("warning"));
    for name in ["runs.csv", "summary.csv", "flows.csv"] {
        let [old, new] = ["sweep", "new"].map(|out| cells(&folder.read(&format!("{out}/{name}"))));
        assert_eq!(Vec::from_iter(old.difference(&new)), [""; 0], "{name}");
    }
}

/// Each cell of a CSV file, with the name of its column. A later release may add others.
fn cells(csv: &str) -> BTreeSet<String> {
    let header = csv.lines().next().unwrap().split(',');
    let named = csv.lines().flat_map(|row| header.clone().zip(row.split(',')));
    named.map(|(column, cell)| format!("{column}: {cell}")).collect()
}

/// Whether `new` has all that `old` has.
#[track_caller]
fn assert_kept(new: &Value, old: &Value, path: &str) {
    match old {
        Value::Object(entries) => {
            entries
                .iter()
                .for_each(|(key, old)| assert_kept(&new[key], old, &format!("{path}.{key}")));
        }
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(index, old)| assert_kept(&new[index], old, path));
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

#[test]
fn comparisons_of_the_second_release_open_whole_and_serve_as_baselines() {
    let folder = Folder::released("b79542f");
    for name in ["comparison", "shares"] {
        let old = serde_json::from_str(&folder.read(&format!("{name}/results.json"))).unwrap();
        let new = folder.easyo(&["report", name, "--json"]).success().json();
        assert_kept(&new["comparisons"][0], &old, name);
    }
    let line = "easyo compare shannon.jsonl --solver wmmse --baseline shares/results.json";
    // Times from another machine may count as a regression, so the exit code is left open.
    assert!(folder.shell(line).stdout.contains("shared with the baseline"));
}

#[test]
fn what_the_second_release_wrote_is_known_as_easyos_own() {
    let folder = Folder::released("b79542f");
    let stale =
        ["stress/smallest.json", "comparison/failures", "comparison/answers-problems-jsonl.svg"];
    assert!(stale.iter().all(|name| folder.path(name).exists()));
    for line in [
        "easyo solve stress/smallest.json",
        "easyo stress --solver newton --cases 1 --out stress --junit junit.xml",
        "easyo run steady --trace trace.csv --record shannon.jsonl",
        "easyo compare crowded-20 --problems 1 --solver newton --out comparison",
        "easyo sweep steady --delay --out sweep",
        "easyo verify my.yaml --bless --solver newton",
    ] {
        folder.shell(line).success();
    }
    assert!(!stale.iter().any(|name| folder.path(name).exists()));
}
