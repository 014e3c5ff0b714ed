//! Shell scripts, well and badly behaved, as backends.
#![cfg(unix)]

use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};

use easyo_model::{
    Interferer, NodeId, Observer, Outcome, PowerLink, PowerNode, PowerProblem, PowerSolver,
};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::External;

const PATIENT: Duration = Duration::from_secs(60);
const HASTY: Duration = Duration::from_millis(300);
const REPLY: &str = r#"echo '{"power": [0.5]}'"#;

/// A script that runs in a folder of its own.
struct Script {
    solver: External,
    folder: TempDir,
}

impl Script {
    fn new(script: &str, time_limit: Duration) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let command = format!("cd '{}'; {script}", folder.path().display());
        Self { solver: External::new(&command, time_limit), folder }
    }

    fn solve_links(&mut self, count: usize) -> Result<(Outcome, Vec<f64>), String> {
        let heard = [Interferer::new(NodeId::new(1), 2e-12)];
        let link = PowerLink::new(NodeId::new(0), 12.0, 0.1 + 0.2, 5e-13, &heard);
        let problem = PowerProblem::new(vec![PowerNode::new(2.0, 3.5); 2], vec![link; count]);
        let mut powers = vec![0.0; count];
        let outcome = self.solver.solve(&problem.unwrap(), &mut powers, &mut Observer::default());
        outcome.map(|outcome| (outcome, powers)).map_err(|error| error.to_string())
    }

    fn solve(&mut self) -> Result<(Outcome, Vec<f64>), String> {
        self.solve_links(1)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap_or_default()
    }
}

#[track_caller]
fn assert_says(error: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(error.contains(phrase), "`{phrase}` is not in:\n{error}");
    }
}

#[track_caller]
fn assert_ends(id: &str) {
    let id: u32 = id.trim().parse().unwrap();
    let started = Instant::now();
    loop {
        let state = Command::new("ps").args(["-o", "stat=", "-p", &id.to_string()]).output();
        if matches!(state.unwrap().stdout.trim_ascii(), [] | [b'Z', ..]) {
            return;
        }
        assert!(started.elapsed() < Duration::from_secs(10), "process {id} still runs");
        thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn one_lazy_start_serves_every_problem() {
    let log = r#"printf '%s\n' "$line" >>requests"#;
    let text = format!("echo >>starts; while read -r line; do {log}; {REPLY}; done");
    let mut script = Script::new(&text, PATIENT);
    assert_eq!(script.read("starts"), "");
    assert_eq!(script.solve(), Ok((Outcome::converged(0), vec![0.5])));
    script.solver.set_tolerance(1e-3);
    script.solve().unwrap();
    script.solver.reset();
    script.solve().unwrap();

    let request = |tolerance: f64, cold: bool| {
        let node = json!({"max_power": 2.0, "price": 3.5});
        let link = json!({"from": 0, "weight": 12.0, "gain": 0.1 + 0.2, "noise": 5e-13,
                          "interference": [{"node": 1, "gain": 2e-12}]});
        json!({"protocol": "easyo-exec/1", "tolerance": tolerance, "cold": cold,
               "format": "easyo-power/1", "nodes": [node, node], "links": [link]})
    };
    let requests: Vec<Value> =
        script.read("requests").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(requests, [request(1e-6, true), request(1e-3, false), request(1e-3, true)]);
    assert_eq!(script.read("starts"), "\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_reset_waits_for_the_start_up() {
    let mut script =
        Script::new(&format!("sleep 0.2; echo up >state; read -r _; {REPLY}"), PATIENT);
    script.solver.reset();
    assert_eq!(script.read("state"), "up\n");
    script.solve().unwrap();
}

#[test]
fn a_reply_may_say_more_or_decline() {
    let text = r#"read -r _; echo '{"error": "too hard"}'; read -r _
        printf '{"power": [1], "iterations": 7, "converged": false, "status": "tired", "x": 1}\r\n'"#;
    let mut script = Script::new(text, PATIENT);
    assert_says(&script.solve().unwrap_err(), &["reported an error: too hard"]);
    assert_eq!(script.solve(), Ok((Outcome::stopped(7, "tired"), vec![1.0])));
}

#[test]
fn each_breach_is_named_shows_standard_error_and_leaves_no_process() {
    for (breach, phrase) in [
        ("exit 3", "exit status: 3"),
        ("kill -9 $$", "signal: 9"),
        ("./missing", "exit status: 127"),
        ("echo Welcome; wait", "printed `Welcome`, which is no reply"),
        (r#"echo '{"power": [NaN]}'; wait"#, "NaN"),
        (r#"echo '{"powers": [1]}'; wait"#, "it has no `power`"),
        (r#"echo '{"power": [1, 2]}'; wait"#, "2 powers for 1 links"),
        (r"yes | tr -d '\n'", "a line too long"),
    ] {
        let text = format!("sleep 60 & echo $! >id; read -r _; echo my clue >&2; {breach}");
        let mut script = Script::new(&text, PATIENT);
        let error = script.solve().unwrap_err();
        assert_says(&error, &[phrase, "my clue"]);
        assert!(error.len() < 1000, "{error}");
        assert_ends(&script.read("id"));
    }
}

#[test]
fn a_second_line_is_not_taken_for_the_next_answer() {
    let text = r#"while read -r _; do printf '{"power": [1]}\n{"power": [2]}\n'; done"#;
    let mut script = Script::new(text, PATIENT);
    script.solve().unwrap();
    assert_says(&script.solve().unwrap_err(), &["[2]", "unasked"]);
    assert_eq!(script.solve().unwrap().1, [1.0], "it starts afresh");
}

#[test]
fn the_time_limit_covers_every_way_to_hang() {
    // The request is larger than a pipe holds.
    for hang in ["wait", "head -c 1 >/dev/null; wait", "cat >/dev/null", "yes flood >&2"] {
        let mut script = Script::new(&format!("sleep 60 & echo $! >id; {hang}"), HASTY);
        let error = script.solve_links(5000).unwrap_err();
        assert_says(&error, &["time limit of 0.3 s"]);
        assert!(error.len() < 1000, "{error}");
        assert_ends(&script.read("id"));
    }
}

#[test]
fn a_program_that_keeps_hanging_is_given_up_by_its_clones_too() {
    let mut script = Script::new("sleep 60", Duration::from_millis(20));
    for _ in 0..2 {
        script.solver.reset();
        assert_says(&script.solve().unwrap_err(), &["no answer within"]);
    }
    script.solver = script.solver.clone();
    assert_says(&script.solve().unwrap_err(), &["not started again"]);
}

#[test]
fn large_requests_and_much_logging_do_not_block() {
    let reply = format!(r#"{{"power": [{}]}}"#, ["1"; 5000].join(","));
    let text = format!("yes log | head -n 100000 >&2; head -n 1 >/dev/null; echo '{reply}'");
    assert_eq!(Script::new(&text, PATIENT).solve_links(5000).unwrap().1, [1.0; 5000]);
}

#[test]
fn dropping_lets_the_program_finish_and_then_ends_its_children() {
    let text = format!("sleep 60 & echo $! >id; while read -r _; do {REPLY}; done; echo bye >end");
    let mut script = Script::new(&text, PATIENT);
    script.solve().unwrap();
    script.solver = script.solver.clone();
    assert_eq!(script.read("end"), "bye\n");
    assert_ends(&script.read("id"));
}
