//! No command loses a file of the user's.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Ended, Folder};

const SUN: &str = "sun\n1\n2\n";

fn easyo(folder: &Folder, line: &str) -> Ended {
    folder.easyo(&line.split(' ').collect::<Vec<_>>())
}

fn with_trace(name: &str) -> String {
    format!("steady --set nodes.*.harvest.trace.file={name} --set nodes.*.harvest.trace.column=sun")
}

#[cfg(unix)]
#[test]
fn an_output_that_is_an_input_is_refused_by_any_path_or_link() {
    let folder = Folder::new();
    let scenario = easyo(&folder, "new --grid 9").success().stdout;
    let files = [("two.yaml", &*scenario), ("cost.csv", SUN), ("s.sh", "exit 1")];
    files.iter().for_each(|(name, text)| folder.write(name, text));
    fs::create_dir(folder.path("out")).unwrap();
    std::os::unix::fs::symlink("two.yaml", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("cost.csv"), folder.path("out/backlog.csv")).unwrap();
    let traced = with_trace("cost.csv");
    for line in [
        "run two.yaml --record two.yaml".to_owned(),
        "run soft --trace out/../two.yaml".to_owned(),
        "run two.yaml --record soft".to_owned(),
        "run steady --solver exec:./s.sh --trace s.sh".to_owned(),
        "verify two.yaml --junit soft".to_owned(),
        "conformance --solver exec:./s.sh --junit s.sh".to_owned(),
        "stress --solver exec:./s.sh --junit s.sh".to_owned(),
        format!("run {traced} --trace cost.csv"),
        format!("run {traced} --out out"),
        format!("sweep {traced} --out ."),
    ] {
        easyo(&folder, &line).fails(2, &["which is an input"]);
    }
    easyo(&folder, "run steady --trace new --record ./new").fails(2, &["two outputs"]);
    assert!(files.iter().all(|(name, text)| folder.read(name) == *text));
    assert!(!folder.path("runs").exists() && !folder.path("new").exists());
}

#[test]
fn a_folder_keeps_every_file_that_easyo_did_not_write() {
    for (line, name) in [
        ("run steady", "queues.svg"),
        ("sweep steady", "summary.csv"),
        ("compare channels-20 --solver newton", "results.json"),
        ("compare channels-20 --solver newton", "summary.tex"),
        ("reproduce --slots 1 --seeds 1", "report.html"),
    ] {
        let (folder, line) = (Folder::new(), format!("{line} --out ."));
        folder.write(name, "mine");
        easyo(&folder, &line).fails(2, &[name, "easyo did not write it"]);
        assert_eq!(fs::read_dir(folder.path(".")).unwrap().count(), 1, "{line}");
        fs::rename(folder.path(name), folder.path("cost-2020.csv")).unwrap();
        easyo(&folder, &line).success();
        easyo(&folder, &line).success();
        assert_eq!(folder.read("cost-2020.csv"), "mine");
    }
}

#[test]
fn stale_failures_are_cleared_unless_they_are_inputs() {
    let folder = Folder::new();
    let compare = |rest: &str| easyo(&folder, &format!("compare --problems 1 --out out {rest}"));
    compare("crowded-20 --solver clarabel --tolerance 1e-15").success();
    let saved = "out/failures/1-crowded-20-line-1-cold.jsonl";
    fs::copy(folder.path(saved), folder.path("out/failures/kept.jsonl")).unwrap();
    compare(&format!("{saved} --solver newton")).fails(2, &["which is an input"]);
    compare("crowded-20 --solver newton --baseline out/results.json").fails(2, &["is an input"]);
    compare("crowded-20 --solver newton").success();
    assert!(!folder.path(saved).exists() && folder.path("out/failures/kept.jsonl").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_stream_is_appended_to_and_a_replaced_file_keeps_its_mode() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::new();
    let script = r#"set -e; for f in a b c; do echo first > $f; done; : > private; chmod 600 private
        run="$0 run steady --slots 3 --json --trace"
        $run /dev/stdout >> a; $run /dev/fd/3 3>> b; { echo first; $run /dev/stdout; } > c
        $run private"#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_easyo")]).current_dir(folder.path("."));
    assert!(shell.output().unwrap().status.success());
    let start = format!("first\n{}", folder.read("private"));
    for (name, lines) in [("a", 6), ("b", 5), ("c", 6)] {
        assert!(folder.read(name).starts_with(&start), "{name}");
        assert_eq!(folder.read(name).lines().count(), lines, "{name}");
    }
    assert_eq!(fs::metadata(folder.path("private")).unwrap().permissions().mode() & 0o777, 0o600);
}

/// A problem as a user would type it.
const PROBLEM: &str =
    r#"{"format":"easyo-power/1","nodes":[{"max_power":2,"price":1}],"links":[]}"#;

const SINGLE_OUTPUTS: [&str; 5] = [
    "verify steady --solver newton --junit",
    "conformance --solver newton --junit",
    "stress --solver newton --cases 1 --junit",
    "run steady --trace",
    "run steady --record",
];

#[test]
fn a_single_output_replaces_only_its_own_kind() {
    let folder = Folder::new();
    let scenario = easyo(&folder, "new --grid 9").success().stdout;
    for line in SINGLE_OUTPUTS {
        for text in [&scenario, &format!("{PROBLEM}\n"), "<?xml?>\n<testsuites/>\n"] {
            folder.write("mine", text);
            let refused = easyo(&folder, &format!("{line} mine")).fails(2, &["did not write it"]);
            assert_eq!((refused.stdout, folder.read("mine")), (String::new(), text.to_owned()));
        }
    }
    for (line, name) in [(0, "junit"), (2, "junit"), (3, "trace"), (4, "record")].repeat(2) {
        easyo(&folder, &format!("{} {name}", SINGLE_OUTPUTS[line])).success();
    }
    easyo(&folder, "verify steady --junit record").fails(2, &["did not write it"]);
    folder.write("my.yaml", scenario);
    folder.write("my.yaml.snap", "notes");
    easyo(&folder, "verify my.yaml --bless").fails(2, &["did not write it"]);
}

#[test]
fn a_place_that_cannot_be_written_is_found_before_the_work() {
    let folder = Folder::new();
    folder.write("file", "");
    let too_long = "n".repeat(300);
    for line in SINGLE_OUTPUTS {
        for place in ["absent/x", "file/x", ".", "absent/", &too_long] {
            let refused = easyo(&folder, &format!("{line} {place}")).fails(2, &[place]);
            assert_eq!(refused.stdout, "", "{line} {place}");
        }
    }
    if cfg!(target_os = "linux") {
        // Not even the superuser can write there.
        let line = "compare crowded-20 --solver newton --out /proc";
        assert_eq!(easyo(&folder, line).fails(2, &["cannot write"]).stdout, "");
    }
    easyo(&folder, "run steady --out new --trace new/slots.csv").success();
}

#[test]
fn stress_deletes_only_its_own_miss_and_only_at_the_end() {
    let folder = Folder::new();
    let stress = |rest: &str| easyo(&folder, &format!("stress --cases 1 --out . {rest}"));
    folder.write("smallest.json", format!("{PROBLEM}\n"));
    stress("--solver newton").fails(2, &["smallest.json", "did not write it"]);
    fs::remove_file(folder.path("smallest.json")).unwrap();
    easyo(&folder, "run steady --slots 1 --record smallest.json").success();
    stress("--solver newton --junit absent/x").fails(2, &["absent/x"]);
    assert!(folder.path("smallest.json").exists());
    stress("--solver newton").success();
    assert!(!folder.path("smallest.json").exists());
}

#[test]
fn a_folder_holds_one_comparison() {
    let folder = Folder::new();
    let compare = |rest: &str| easyo(&folder, &format!("compare --problems 1 --solver {rest}"));
    let names = |name| {
        let entries = fs::read_dir(folder.path(name)).unwrap();
        entries.map(|entry| entry.unwrap().file_name()).collect::<BTreeSet<_>>()
    };
    compare("newton channels-20 --out a").success();
    compare("clarabel crowded-20 --tolerance 1e-15 --out b").success();
    let (before, page) = (names("b"), folder.read("b/report.html"));
    easyo(&folder, "report a --out b").fails(2, &["another comparison"]);
    if cfg!(target_os = "linux") {
        let line = "easyo compare channels-20 --problems 1 --solver newton --out b >/dev/full";
        folder.shell(line).fails(1, &["standard output"]);
    }
    assert!(names("b") == before && folder.read("b/report.html") == page);
    assert!(!names("b/failures").is_empty());

    fs::copy(folder.path("b/answers-crowded-20.svg"), folder.path("b/figure-3.svg")).unwrap();
    compare("newton channels-20 --out b").success();
    let (left, new) = (names("b"), names("a"));
    assert_eq!(Vec::from_iter(left.symmetric_difference(&new)), ["figure-3.svg"]);
}

#[test]
fn junit_keeps_cases_apart_and_fails_when_nothing_was_checked() {
    let folder = Folder::new();
    easyo(&folder, "verify steady steady --solver newton --junit x").success();
    assert!(folder.read("x").contains(r#"name="steady (2)""#));
    let line = "verify steady --solver wmmse --junit x";
    easyo(&folder, line).fails(1, &["nothing was checked"]);
    assert!(folder.read("x").contains(r#"failures="1""#));
}

#[cfg(unix)]
#[test]
fn a_slurm_task_keeps_its_shard_when_part_of_the_array_is_submitted_again() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/slurm/sweep.sbatch");
    let task_3 = |shards: &str, [min, max, count]: [u8; 3]| {
        Folder::new().shell(&format!(
            "EASYO=echo EASYO_SHARDS={shards} SLURM_ARRAY_TASK_ID=3 SLURM_ARRAY_TASK_MIN={min} \
             SLURM_ARRAY_TASK_MAX={max} SLURM_ARRAY_TASK_COUNT={count} bash '{script}' paper"
        ))
    };
    for (shards, array) in [("", [0, 7, 8]), ("8", [0, 7, 8]), ("8", [3, 5, 2])] {
        assert_eq!(task_3(shards, array).success().stdout, "sweep paper --shard 3/8\n");
    }
    task_3("", [3, 5, 2]).fails(2, &["EASYO_SHARDS"]);
}
