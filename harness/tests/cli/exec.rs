//! `--solver exec:COMMAND`.
#![cfg(unix)]

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::support::Folder;

/// Right for [`folder`]'s problem, and full of commas and quotes.
const ANSWERS: &str = r#"exec:while read -r _; do echo '{"power": [2], "status": "a,b"}'; done"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write(
        "p.json",
        r#"{"format": "easyo-power/1", "nodes": [{"max_power": 2, "price": 0}],
            "links": [{"from": 0, "weight": 1, "gain": 1, "noise": 1}]}"#,
    );
    folder
}

#[track_caller]
fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(20), "never happened: {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_program_s_answer_is_certified_like_any_other() {
    let solve = |solver: &str| folder().easyo(&["solve", "p.json", "--json", "--solver", solver]);
    let answer = solve(ANSWERS).success().json();
    assert_eq!((&answer["solver"], &answer["status"]), (&ANSWERS.into(), &"optimal".into()));
    solve(&ANSWERS.replace("[2]", "[1]")).fails(1, &["inaccurate"]);
    solve(&ANSWERS.replace("[2]", "[3]")).fails(1, &["over its limit"]);
    solve("exec:echo my clue >&2; exit 7").fails(1, &["exit status: 7", "my clue"]);
    solve("exec: ").fails(2, &["needs a command"]);
}

#[test]
fn a_command_takes_the_rest_of_its_list() {
    let list = format!("bcd, {ANSWERS}");
    let arguments = ["conformance", "one-link", "--json", "--solver", &list, "--solver", "newton"];
    let lines = folder().easyo(&arguments).json_lines();
    let solvers: Vec<_> = lines.iter().map(|line| line["solver"].as_str().unwrap()).collect();
    assert_eq!(solvers, ["bcd", ANSWERS, "newton"]);
}

#[test]
fn a_program_gets_its_parameters_and_solve_passes_its_standard_error_on() {
    let solver = r#"mine=exec[n=2]:read -r line; echo "$line" >&2; echo '{"power": [2]}'"#;
    let ended = folder().easyo(&["solve", "p.json", "--json", "--solver", solver]).success();
    assert!(ended.stderr.contains(r#""parameters":{"n":2}"#), "{}", ended.stderr);
    assert_eq!(ended.json()["solver"], "mine");
}

#[test]
fn the_environment_sets_the_time_limit() {
    for (limit, code, phrase) in [("0.05", 1, "time limit of 0.05 s"), ("-1", 2, "`-1` is not")] {
        let folder = folder();
        let mut command = folder.command(&["solve", "p.json", "--solver", "exec:sleep 60"]);
        let output = command.env("EASYO_TIME_LIMIT", limit).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.code() == Some(code) && said.contains(phrase), "{said}");
    }
}

#[test]
fn an_interrupt_leaves_no_process_behind() {
    let folder = folder();
    let solver = "exec:trap '' INT TERM; sleep 60 & echo $! >id; wait";
    let mut command = folder.command(&["solve", "p.json", "--solver", solver]);
    let mut easyo = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let id = || fs::read_to_string(folder.path("id")).unwrap_or_default();
    eventually("the program starts", || id().ends_with('\n'));

    let interrupt = format!("kill -INT {}", easyo.id());
    assert!(Command::new("/bin/sh").args(["-c", &interrupt]).status().unwrap().success());
    assert_eq!(easyo.wait().unwrap().code(), Some(130));
    eventually("its child ends", || {
        let state = Command::new("ps").args(["-o", "stat=", "-p", id().trim()]).output().unwrap();
        matches!(state.stdout.trim_ascii(), [] | [b'Z', ..])
    });
}
