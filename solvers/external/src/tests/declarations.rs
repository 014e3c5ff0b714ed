//! What a request tells a program beyond the problem, and what a reply may declare.
#![cfg(unix)]

use std::sync::Mutex;
use std::time::Duration;

use easyo_model::{
    Capacity, Feature, Features, NodeId, Observer, Outcome, PowerLink, PowerNode, PowerProblem,
    PowerSolver, Promise,
};
use serde_json::{Value, json};

use crate::External;

/// A program that logs each request to `log`, and answers with each of `replies` in turn.
fn program(log: &str, replies: &[&str]) -> External {
    let exchange = |reply| format!(r#"read -r line; printf '%s\n' "$line" {log}; echo '{reply}';"#);
    External::new(&replies.iter().map(exchange).collect::<String>(), Duration::from_secs(60))
}

fn quiet(replies: &[&str]) -> External {
    program(">/dev/null", replies)
}

fn solve(solver: &mut External, observer: &mut Observer) -> Result<Outcome, String> {
    let link = PowerLink::new(NodeId::new(0), 1.0, 1.0, 1.0, &[]).with_max_rate(3.0);
    let problem =
        PowerProblem::with_capacity(Capacity::Shannon, vec![PowerNode::new(2.0, 0.0)], [link]);
    solver.solve_any(&problem.unwrap(), &mut [0.0], observer).map_err(|error| error.to_string())
}

fn unobserved(solver: &mut External) -> Result<Outcome, String> {
    solve(solver, &mut Observer::default())
}

/// The requests that a program gets while `drive` uses it.
fn requests(replies: &[&str], drive: impl FnOnce(External)) -> Vec<Value> {
    let log = tempfile::NamedTempFile::new().unwrap();
    drive(program(&format!(">>'{}'", log.path().display()), replies));
    let lines = std::fs::read_to_string(log.path()).unwrap();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

const PLAIN: &str = r#"{"power": [2]}"#;

#[test]
fn parameters_arrive_with_their_types() {
    let sent = requests(&[PLAIN], |solver| {
        let pairs = [("a", ".5"), ("b", "-3"), ("c", "True"), ("d", "fast"), ("e", "nan")];
        let solver = pairs.iter().fold(solver, |solver, (k, v)| solver.with_parameter(k, v));
        unobserved(&mut solver.clone()).unwrap();
    });
    assert_eq!(
        sent[0]["parameters"],
        json!({"a": 0.5, "b": -3, "c": true, "d": "fast", "e": "nan"})
    );
}

#[test]
fn a_declared_tolerance_holds_until_the_user_asks_for_one() {
    let loose = r#"{"power": [2], "tolerance": 1e-3}"#;
    let sent = requests(&[loose, PLAIN, loose], |mut solver| {
        unobserved(&mut solver).unwrap();
        assert_eq!(solver.tolerance(), 1e-3);
        solver.reset();
        unobserved(&mut solver).unwrap();
        assert_eq!(solver.tolerance(), 1e-3);
        solver.set_tolerance(1e-8);
        unobserved(&mut solver).unwrap();
        assert_eq!(solver.tolerance(), 1e-8);
    });
    assert_eq!(sent.iter().map(|line| &line["tolerance"]).collect::<Vec<_>>(), [1e-6, 1e-6, 1e-8]);
}

#[test]
fn the_format_stays_the_first_until_the_program_promises_more() {
    let sent = requests(&[PLAIN, r#"{"power": [2], "promise": "local"}"#, PLAIN], |mut solver| {
        for promise in [Promise::HighSinr, Promise::Local, Promise::Local] {
            unobserved(&mut solver).unwrap();
            assert_eq!(solver.promise(), promise);
        }
    });
    let formats: Vec<_> = sent.iter().map(|line| &line["format"]).collect();
    assert_eq!(formats, ["easyo-power/1", "easyo-power/1", "easyo-power/2"]);
    assert!(sent[0]["capacity"] == "shannon" && sent[0]["links"][0]["max_rate"] == 3.0);
}

#[test]
fn iterates_are_asked_for_and_read_only_when_someone_listens() {
    let mut seen = Vec::new();
    let replies =
        [r#"{"power": [2], "iterates": 5}"#, r#"{"power": [2], "iterates": [[1], [1.5], [2]]}"#];
    let sent = requests(&replies, |mut solver| {
        assert_eq!(unobserved(&mut solver), Ok(Outcome::converged(0)));
        let mut listener = |iteration, write: &mut dyn FnMut(&mut [f64])| {
            let mut powers = [0.0];
            write(&mut powers);
            seen.push((iteration, powers[0]));
        };
        assert_eq!(
            solve(&mut solver, &mut Observer::new(&mut listener)),
            Ok(Outcome::converged(2))
        );
    });
    assert_eq!(seen, [(0, 1.0), (1, 1.5), (2, 2.0)]);
    assert!(sent[0].get("iterates").is_none() && sent[1]["iterates"] == true);
}

#[test]
fn a_bad_declaration_is_refused_and_changes_nothing() {
    for (key, phrase) in [
        (r#""tolerance": 0"#, "`tolerance` 0, which is not a positive number"),
        (r#""tolerance": -1"#, "not a positive number"),
        (r#""tolerance": "1e-3""#, "not a positive number"),
        (r#""tolerance": 1e999"#, "out of range"),
        (r#""promise": "best""#, "not one of high-sinr, local, global, feasible"),
        (r#""iterates": [1]"#, "not a list of lists"),
        (r#""iterates": [[1], [1, 2]]"#, "2 powers for 1 links in iterate 1"),
    ] {
        let mut solver = quiet(&[&format!(r#"{{"power": [2], {key}}}"#)]);
        let error = solve(&mut solver, &mut Observer::new(&mut |_, _| ())).unwrap_err();
        assert!(error.contains(phrase), "{error}");
        assert_eq!((solver.tolerance(), solver.promise()), (1e-6, Promise::HighSinr));
    }
}

#[test]
fn standard_error_is_kept_for_diagnostics_and_can_be_passed_on() {
    static HEARD: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    let script = format!("read -r _; seq 100 >&2; echo '{PLAIN}'; read -r _; echo bye >&2");
    let mut solver = External::new(&script, Duration::from_secs(60))
        .with_stderr_listener(|bytes| HEARD.lock().unwrap().extend(bytes));
    assert_eq!(solver.diagnostics(), None);
    unobserved(&mut solver).unwrap();
    let numbers = |from: u32| (from..=100).map(|n| n.to_string()).collect::<Vec<_>>().join("\n");
    assert_eq!(solver.diagnostics(), Some(numbers(81)));
    drop(solver);
    assert_eq!(*HEARD.lock().unwrap(), format!("{}\nbye\n", numbers(1)).into_bytes());
}

#[test]
fn a_program_is_asked_what_it_supports_with_one_plain_problem() {
    let declares = r#"{"power": [1], "promise": "feasible", "supports": ["on_off", "later"]}"#;
    for (reply, supports) in [(declares, Feature::OnOff.into()), (PLAIN, Features::default())] {
        let sent = requests(&[reply, PLAIN], |mut solver| {
            assert_eq!([solver.supports(), solver.supports()], [supports; 2]);
            unobserved(&mut solver).unwrap();
            assert_eq!(solver.supports(), supports);
        });
        assert_eq!((sent.len(), &sent[0]["format"]), (2, &json!("easyo-power/1")));
        assert_eq!(sent[1]["cold"], true);
    }
}

#[test]
fn a_program_that_cannot_be_asked_fails_its_next_problem() {
    let mut solver = quiet(&["nonsense"]);
    assert!(solver.supports().contains(Feature::OnOff));
    assert!(unobserved(&mut solver).unwrap_err().contains("nonsense"));
}
