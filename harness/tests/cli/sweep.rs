//! `easyo sweep`.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::support::Folder;

const SWEEP: &str = "sweep paper --slots 500 --vary control.v=20,50 --seeds 3 --out out --json";

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// How many runs the command reused, and how many it made.
fn counts(folder: &Folder, line: &str) -> (u64, u64) {
    let printed = folder.easyo(&words(line)).success().json();
    (printed["reused"].as_u64().unwrap(), printed["new"].as_u64().unwrap())
}

fn stored(folder: &Folder) -> Vec<PathBuf> {
    let entries =
        |path: PathBuf| fs::read_dir(path).into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = entries(folder.path("out/runs")).flat_map(entries);
    files.filter(|path| path.extension().is_some_and(|extension| extension == "json")).collect()
}

fn results(folder: &Folder) -> [String; 3] {
    ["out/runs.csv", "out/summary.csv", "out/objective.svg"].map(|name| folder.read(name))
}

#[test]
fn means_and_intervals_are_those_of_single_runs() {
    let folder = Folder::new();
    let printed = folder.easyo(&words(SWEEP)).success().json();
    let objectives = ["1", "2", "3"].map(|seed| {
        let run = folder
            .easyo(&["run", "paper", "--slots", "500", "--v", "50", "--seed", seed, "--json"]);
        run.success().json()["objective"].as_f64().unwrap()
    });
    let mean = objectives.iter().sum::<f64>() / 3.0;
    let margin =
        4.302653 * (objectives.map(|x| (x - mean).powi(2)).iter().sum::<f64>() / 6.0).sqrt();
    let found = &printed["points"][1]["objective"];
    assert_eq!(found["mean"], mean);
    assert!(margin > 1e-5 && (found["ci_high"].as_f64().unwrap() - mean - margin).abs() < 1e-7);
    assert!(folder.read("out/summary.csv").contains(&format!("\n50,newton,objective,3,{mean},")));
}

#[test]
fn only_what_is_new_is_run() {
    let folder = Folder::new();
    assert_eq!(counts(&folder, SWEEP), (0, 6));
    assert_eq!(counts(&folder, &SWEEP.replace("20,50", "10,2e1,50")), (6, 3));
    assert_eq!(counts(&folder, &format!("{SWEEP} --solver bcd,newton")), (6, 6));
    assert_eq!(counts(&folder, &format!("{SWEEP} --fresh")), (0, 6));
}

#[test]
fn a_changed_trace_is_a_new_run() {
    let folder = Folder::new();
    let sweep = "sweep steady --slots 50 --set nodes.*.harvest.trace.file=sun.csv --out out --json";
    for (sun, expected) in [("1\n2\n", (0, 1)), ("1.0\r\n2.0\r\n", (1, 0)), ("1\n3\n", (0, 1))] {
        folder.write("sun.csv", format!("sun\n{sun}"));
        assert_eq!(
            counts(&folder, &format!("{sweep} --set nodes.*.harvest.trace.column=sun")),
            expected
        );
    }
}

#[test]
fn an_edited_program_is_a_new_run_and_a_failed_run_is_not_stored() {
    let folder = Folder::new();
    let sweep = || {
        let solvers = "newton,exec:sh idle.sh";
        folder.easyo(&[
            "sweep", "paper", "--slots", "1", "--solver", solvers, "--out", "out", "--json",
        ])
    };
    let idle = r#"while read -r problem; do echo '{"power": []}'; done"#;
    for (script, new) in
        [(idle.to_owned(), 2), (idle.to_owned(), 0), (format!("{idle} # edited"), 1)]
    {
        folder.write("idle.sh", script);
        assert_eq!(sweep().success().json()["new"], new);
    }
    folder.write("idle.sh", "exit 3");
    assert_eq!(sweep().fails(1, &["1 of 2 runs failed", "easyo run paper"]).json()["failed"], 1);
    assert_eq!((stored(&folder).len(), folder.read("out/runs.csv").lines().count()), (3, 2));
}

#[cfg(target_os = "linux")]
#[test]
fn another_build_of_easyo_reuses_nothing() {
    let folder = Folder::new();
    counts(&folder, SWEEP);
    // A shell makes the copy: one that this process held open could not yet be run.
    let script = format!(r#"cp "$0" rebuilt && echo >> rebuilt && ./rebuilt {SWEEP}"#);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_easyo")]).current_dir(folder.path("."));
    let said = String::from_utf8(shell.output().unwrap().stderr).unwrap();
    assert!(said.contains("another build") && said.contains("0 reused, 6 new"), "{said}");
}

#[test]
fn damaged_results_are_named_and_run_again() {
    let folder = Folder::new();
    counts(&folder, SWEEP);
    let (before, files) = (results(&folder), stored(&folder));
    let text = |index: usize| fs::read_to_string(&files[index]).unwrap();
    let damage = [
        text(0)[..99].to_owned(),
        text(1).replace("\"backlog\":", "\"backlog\":1"),
        text(5),
        String::new(),
    ];
    files.iter().zip(&damage).for_each(|(file, text)| fs::write(file, text).unwrap());

    let again = folder.easyo(&words(SWEEP)).success();
    assert_eq!(again.json()["new"], 4);
    for file in &files[..4] {
        assert!(
            again.stderr.contains(&format!("{} is damaged", file.file_name().unwrap().display()))
        );
    }
    assert_eq!(results(&folder), before);
}

#[test]
fn a_killed_sweep_keeps_its_finished_runs() {
    let folder = Folder::new();
    let endless = words("sweep paper --vary slots=100,200,1e11 --out out");
    let mut child = folder.command(&endless).env("RAYON_NUM_THREADS", "1").spawn().unwrap();
    while stored(&folder).len() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(counts(&folder, "sweep paper --vary slots=100,200,300 --out out --json"), (2, 1));
}

#[test]
fn concurrent_shards_gather_to_what_one_thread_gets() {
    let (alone, shared) = (Folder::new(), Folder::new());
    assert!(
        alone
            .command(&words(SWEEP))
            .env("RAYON_NUM_THREADS", "1")
            .output()
            .unwrap()
            .status
            .success()
    );
    let shards = ["0/4", "1/4", "2/4", "3/4"].map(|shard| {
        let mut command = shared.command(&words(SWEEP));
        command
            .args(["--shard", shard])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    });
    let made = shards.map(|shard| {
        let printed = shard.wait_with_output().unwrap().stdout;
        serde_json::from_slice::<serde_json::Value>(&printed).unwrap()["new"].as_u64().unwrap()
    });
    assert_eq!(made, [2, 2, 1, 1]);
    assert_eq!(counts(&shared, SWEEP), (6, 0));
    assert_eq!(results(&shared), results(&alone));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_clear_error_that_loses_no_run() {
    let folder = Folder::new();
    fs::create_dir(folder.path("out")).unwrap();
    std::os::unix::fs::symlink("/dev/full", folder.path("out/summary.csv")).unwrap();
    folder.easyo(&words(SWEEP)).fails(1, &["cannot write out/summary.csv", "No space left"]);
    fs::remove_file(folder.path("out/summary.csv")).unwrap();
    assert_eq!(counts(&folder, SWEEP), (6, 0));
}

#[test]
fn certifying_finds_what_a_stored_run_took_on_trust() {
    let folder = Folder::new();
    // A power of 0.01 on every link is feasible, and far from the optimum.
    let script = r#"while read -r problem; do
        power=$(echo "$problem" | grep -o '"from"' | sed 's/.*/0.01/' | paste -sd, -)
        echo "{\"power\": [$power], \"converged\": false}"
    done"#;
    folder.write("weak.sh", script);
    let sweep = ["sweep", "steady", "--slots", "40", "--out", "out", "--json", "--solver"];
    let weak = [&sweep[..], &["weak=exec:sh weak.sh"]].concat();
    let trusted = folder.easyo(&weak).success();
    assert!(
        trusted.json()["unconverged"].as_u64() > Some(0) && trusted.json()["worst_gap"].is_null()
    );
    assert!(
        trusted.stderr.contains("weak said that")
            && folder.read("out/runs.csv").contains("\nweak,1,")
    );
    // The second time, the failure comes from the store.
    for new in [1, 0] {
        let ended = folder.easyo(&[&weak[..], &["--certify"]].concat()).fails(1, &["replay:"]);
        assert!(ended.json()["new"] == new && ended.json()["worst_gap"].as_f64() > Some(1e-3));
    }
    let sound = folder.easyo(&[&sweep[..], &["newton", "--certify"]].concat()).success().json();
    assert!(sound["worst_gap"].as_f64().unwrap() <= 1e-6 && sound["unconverged"] == 0);
}

#[test]
fn each_capacity_gets_its_own_default_backend() {
    let line = "sweep steady --slots 20 --vary radio.capacity=high-sinr,shannon --out out --json";
    let points = &Folder::new().easyo(&words(line)).success().json()["points"];
    assert_eq!([&points[0]["solver"], &points[1]["solver"]], ["newton", "pricing"]);
    let line = "sweep steady --solver pricing --out out";
    Folder::new().easyo(&words(line)).fails(2, &["pricing does not apply"]);
}

#[test]
fn bad_input_is_refused_before_anything_runs() {
    let folder = Folder::new();
    for (flags, phrase) in [
        ("--vary control.v=10,-1", "control.v=-1"),
        ("--vary control.v=1 --vary control.v=2", "varied twice"),
        ("--shard 4/4", "I from 0"),
        ("--seeds 2000000", "over 1000000 runs"),
    ] {
        folder.easyo(&words(&format!("sweep paper --out out {flags}"))).fails(2, &[phrase]);
    }
    assert!(!folder.path("out").exists());
}
