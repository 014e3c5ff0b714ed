//! No command loses a file of the user's.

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
    let script = r#"set -e; for f in a b c private; do echo first > $f; done; chmod 600 private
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
