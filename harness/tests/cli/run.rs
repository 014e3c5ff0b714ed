//! `easyo run`, against figures from an independent implementation.

use rayon::prelude::*;
use serde_json::Value;

use crate::support::Folder;

/// The figures of `easyo run`, with the arguments separated by `|`.
fn figures(arguments: &str) -> impl Fn(&str) -> f64 + use<> {
    let arguments: Vec<_> = ["run", "--json"].into_iter().chain(arguments.split('|')).collect();
    let summary = Folder::new().easyo(&arguments).success().json();
    move |key| summary[key].as_f64().unwrap()
}

#[test]
fn steady_matches_its_expected_figures_under_both_rules() {
    let expected: Value = serde_json::from_str(easyo_golden::STEADY_EXPECTED).unwrap();
    for rules in ["guarded", "literal"] {
        let found = figures(&format!("steady|--rules|{rules}"));
        for (key, value) in expected[rules].as_object().unwrap() {
            let value = value.as_f64().unwrap();
            assert!((found(key) - value).abs() <= 1e-3 * value, "{rules} {key}: {}", found(key));
        }
    }
}

#[test]
fn paper_matches_the_reference_rows() {
    let rows = [
        ("paper|--v|100", 1.192, 1374.0),
        ("paper|--v|300", 3.783, 2279.0),
        ("paper|--v|500", 4.451, 3263.0),
        ("paper", 4.710, 4044.0),
        ("paper|--v|1500", 4.713, 4486.0),
        ("scarce-harvest", 2.248, 10083.0),
        ("paper|--set|defaults.node.harvest={uniform: [0, 0.2]}", 3.347, 10617.0),
        ("paper|--set|nodes.*.supply=grid", 4.324, 4636.0),
        ("paper|--set|nodes.*.supply=harvest", 4.978, 4166.0),
        ("paper|--set|defaults.node.price={uniform: [5, 10]}", 2.792, 3947.0),
        ("paper|--set|control.utility_weight=0.3", 1.865, 3033.0),
        ("paper|--set|defaults.flow.sensing_energy=0.5", 3.574, 3212.0),
        ("weak-signal", 1.740, 12580.0),
    ];
    rows.into_par_iter().for_each(|(arguments, objective, backlog)| {
        let (found, allowed) =
            (figures(arguments), if arguments.ends_with("|100") { 0.04 } else { 0.01 });
        assert!(
            (found("objective") - objective).abs() <= allowed,
            "{arguments}: {}",
            found("objective")
        );
        assert!(
            (found("backlog") / backlog - 1.0).abs() <= 0.03,
            "{arguments}: {}",
            found("backlog")
        );
        assert_eq!(found("violations"), 0.0);
    });
}

#[test]
fn literal_rules_overdraw_scarce_batteries_and_still_exit_0() {
    let found = figures("scarce-harvest|--rules|literal");
    assert!((found("overdrafts") / 486_000.0 - 1.0).abs() < 0.01);
    assert!(found("violations") > found("overdrafts"));
}

#[test]
fn lean_rules_reach_their_objectives() {
    let paper = figures("paper|--v|100|--rules|lean");
    assert!(paper("objective") >= 4.73 && paper("backlog") <= 270.0);
    assert!(figures("weak-signal|--rules|lean")("objective") >= 2.6);
    assert!(figures("scarce-harvest|--rules|lean")("objective") >= 2.28);
}

#[test]
fn lean_rules_do_better_with_less_backlog_on_congested_grids() {
    [("12", "101"), ("16", "103"), ("20", "105"), ("24", "107")].into_par_iter().for_each(
        |(nodes, seed)| {
            let folder = Folder::new();
            folder.write(
                "n.yaml",
                folder.easyo(&["new", "--grid", nodes, "--seed", seed]).success().stdout,
            );
            let path = folder.path("n.yaml");
            let [guarded, lean] = ["guarded", "lean"].map(|rules| {
                figures(&format!("{}|--slots|100000|--rules|{rules}", path.display()))
            });
            assert!(lean("objective") >= guarded("objective"), "{nodes} nodes");
            assert!(lean("backlog") < guarded("backlog"), "{nodes} nodes");
        },
    );
}

#[test]
fn measuring_delay_changes_nothing_else() {
    let run = |extra: &[&str]| {
        let mut summary =
            Folder::new().easyo(&[&["run", "steady", "--json"], extra].concat()).success().json();
        summary["seconds"].take();
        (summary.as_object_mut().unwrap().remove("delay"), summary)
    };
    let ((none, plain), (delay, measured)) = (run(&[]), run(&["--delay"]));
    assert_eq!((none, plain), (None, measured));
    assert!(delay.unwrap()["flows"][1]["p95"].as_u64().unwrap() >= 2);
}

#[test]
fn the_trace_adds_up_to_the_summary() {
    let folder = Folder::new();
    let summary = folder.easyo(&["run", "steady", "--trace", "t.csv", "--json"]).success().json();
    let trace = folder.read("t.csv");
    let rows: Vec<Vec<&str>> = trace.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), 201);
    for (column, name) in rows[0].iter().enumerate().skip(1).take(6) {
        let sum: f64 = rows[1..].iter().map(|row| row[column].parse::<f64>().unwrap()).sum();
        assert_eq!(sum / 200.0, summary[name].as_f64().unwrap(), "{name}");
    }
}

#[test]
fn bad_flags_exit_2() {
    let folder = Folder::new();
    folder.easyo(&["run", "steady", "--solver", "netwon"]).fails(2, &["did you mean `newton`"]);
    folder.easyo(&["run", "steady", "--trace", "no/t.csv"]).fails(2, &["cannot write no/t.csv"]);
    folder
        .easyo(&["run", "steady", "--trace", "a", "--record", "a"])
        .fails(2, &["a is named for two outputs"]);
}
