//! `easyo solve`.

use crate::support::Folder;

const ONE_LINK: &str = r#"{"format": "easyo-power/1", "optimum": 1e9,
 "nodes": [{"max_power": 2, "price": 40}, {"max_power": 2, "price": 0}],
 "links": [{"from": 0, "weight": 12, "gain": 50, "noise": 1,
            "interference": [{"node": 1, "gain": 3}]}]}"#;

#[test]
fn the_answer_is_certified_without_reading_the_stated_optimum() {
    let folder = Folder::new();
    folder.write("p.json", ONE_LINK);
    let answer = folder.easyo(&["solve", "p.json", "--json"]).success().json();
    assert_eq!((&answer["solver"], &answer["status"]), (&"newton".into(), &"optimal".into()));
    assert!((answer["power"][0].as_f64().unwrap() - 0.3).abs() < 1e-12);
    assert!((answer["objective"].as_f64().unwrap() - 12.0 * (15f64.ln() - 1.0)).abs() < 1e-12);
    assert!((0.0..1e-12).contains(&answer["gap"].as_f64().unwrap()));
}

#[test]
fn a_gap_that_cannot_be_shown_is_inaccurate_whatever_the_backend_says() {
    let folder = Folder::new();
    folder.write("p.json", ONE_LINK);
    let ended = folder.easyo(&["solve", "p.json", "--json", "--tolerance", "1e-20"]);
    let answer = ended.fails(1, &["p.json:1"]).json();
    assert_eq!(
        (&answer["status"], &answer["backend_status"]),
        (&"inaccurate".into(), &"converged".into())
    );
    folder.easyo(&["solve", "p.json", "--tolerance", "-1"]).fails(2, &["positive"]);
}

#[test]
fn a_recorded_run_opens_again_with_a_problem_for_each_slot() {
    let folder = Folder::new();
    folder.easyo(&["run", "steady", "--record", "p.jsonl"]).success();
    let answers =
        folder.easyo(&["solve", "p.jsonl", "--solver", "bcd", "--json"]).success().json_lines();
    assert_eq!(answers.len(), 200);
    assert!(answers.iter().any(|answer| answer["power"].as_array().unwrap().len() > 2));
}

#[test]
fn a_looser_tolerance_reaches_the_backend_only_when_it_is_given() {
    let folder = Folder::new();
    let crowded = easyo_golden::PROBLEMS.iter().find(|(name, _)| *name == "crowded-20");
    folder.write("p.jsonl", crowded.unwrap().1);
    let worst = |flags: &[&str]| {
        let ended = folder.easyo(&[&["solve", "p.jsonl", "--json"], flags].concat()).success();
        ended.json_lines().iter().map(|line| line["gap"].as_f64().unwrap()).fold(0.0, f64::max)
    };
    assert!(worst(&[]) <= 1e-10);
    assert!(worst(&["--tolerance", "1e-3"]) > 1e-9);
}

#[test]
fn a_shannon_answer_is_optimal_only_when_the_bound_proves_it() {
    let solve = |flags: &[&str]| {
        let ended = Folder::new().easyo(&[&["solve", "rayleigh-10", "--json"], flags].concat());
        (ended.code, ended.json_lines())
    };
    let count = |lines: &[serde_json::Value], status: &str| {
        lines.iter().filter(|line| line["status"] == status).count()
    };
    let (code, proved) = solve(&["--solver", "global"]);
    assert_eq!((code, count(&proved, "optimal")), (Some(0), proved.len()));

    let (code, hurried) = solve(&["--solver", "global[effort=1e6]", "--effort", "1"]);
    assert_eq!((code, count(&hurried, "optimal")), (Some(0), hurried.len()));
    let (code, hurried) = solve(&["--solver", "global", "--effort", "1"]);
    assert!(code == Some(1) && count(&hurried, "undecided") > 0);
    assert!(hurried.iter().all(|line| line["iterations"].as_u64() <= Some(1)));

    // A released backend answers with the high-SINR optimum, and is scored on the true objective.
    let (code, convex) = solve(&["--solver", "newton"]);
    assert_eq!((code, count(&convex, "inaccurate")), (Some(1), convex.len()));
    for (line, best) in hurried.iter().chain(&convex).zip(proved.iter().cycle()) {
        let number = |key: &str| line[key].as_f64().unwrap();
        assert!(number("bound") >= best["objective"].as_f64().unwrap());
        assert!((number("gap") - (number("bound") - number("objective")) / 10.0).abs() < 1e-12);
        assert!(number("least_gap") <= number("gap"));
    }
    assert_eq!(solve(&[]).1[0]["solver"], "pricing");
    assert_eq!(solve(&["--solver", "newton", "--promise"]).0, Some(0));
}

#[test]
fn a_percentage_is_a_gap_relative_to_the_objective() {
    let solve = |flags: &[&str]| {
        Folder::new().easyo(&[&["solve", "rayleigh-10", "--solver", "global"], flags].concat())
    };
    let lines = solve(&["--tolerance", "5%", "--json"]).success().json_lines();
    for line in &lines {
        let number = |key: &str| line[key].as_f64().unwrap();
        let relative = number("bound") / number("objective") - 1.0;
        assert!(relative <= 0.05 && (number("relative_gap") - relative).abs() < 1e-12);
    }
    assert!(lines.iter().any(|line| line["gap"].as_f64() > Some(0.01)), "global went on too long");
    solve(&["--tolerance", "0%"]).fails(2, &["such as 1%"]);
    solve(&["--tolerance", "1%", "--promise"]).fails(2, &["not to a percentage"]);
}

#[test]
fn a_time_limit_returns_the_best_answer_and_bound_so_far() {
    let folder = Folder::new();
    let hard = ["d2d[count=1]", "--solver", "global", "--tolerance", "1e-9", "--time-limit"];
    let ended = folder.easyo(&[&["solve"], &hard[..], &["0.05", "--json"]].concat());
    let line = ended.fails(1, &["undecided"]).json();
    assert_eq!(line["backend_status"], "time limit");
    assert!(line["objective"].as_f64() < line["bound"].as_f64());

    // The comparison's own search is `global`'s solve, which is charged for it.
    let ended = folder.easyo(&[&["compare"], &hard[..], &["0.05", "--json"]].concat());
    assert!(ended.success().json()["solves"][0]["seconds"].as_f64() >= Some(0.05));
    folder.easyo(&[&["solve"], &hard[..], &["0"]].concat()).fails(2, &["positive number"]);
}

#[test]
fn an_answer_is_never_optimal_under_a_bound_that_other_powers_beat() {
    let folder = Folder::new();
    let link = |from: usize, gain: f64| {
        serde_json::json!({"from": from, "weight": 1, "gain": gain, "noise": 1, "max_rate": 4,
            "interference": [{"node": 1 - from, "gain": 10}]})
    };
    let node = serde_json::json!({"max_power": 1, "price": -0.0});
    let problem = serde_json::json!({"format": "easyo-power/2", "capacity": "shannon",
        "nodes": [node, node], "links": [link(0, 1000.0), link(1, 10.0)]});
    folder.write("p.json", problem.to_string());
    let line = folder.easyo(&["solve", "p.json", "--solver", "wmmse", "--json"]).json();
    assert_eq!(line["status"], "inaccurate");
}

#[test]
fn a_key_that_is_not_read_is_named() {
    let folder = Folder::new();
    folder.write("p.json", ONE_LINK.replace("optimum", "colour"));
    let ended = folder.easyo(&["solve", "p.json"]).success();
    assert!(ended.stderr.contains("warning") && ended.stderr.contains("colour"), "{ended:?}");
}

#[test]
fn a_backend_that_does_not_list_an_extension_is_told_apart_with_the_reason() {
    let folder = Folder::new();
    let on_off = r#"{"format": "easyo-power/3", "capacity": "shannon",
        "nodes": [{"max_power": 1, "price": 0, "on_off": true}],
        "links": [{"from": 0, "weight": 1, "gain": 5, "noise": 1, "interference": []}]}"#;
    folder.write("p.json", on_off);
    let solve = |solver: &str| folder.easyo(&["solve", "p.json", "--promise", "--solver", solver]);
    let refused = ["not-applicable", "does not say that it supports on_off"];
    solve("newton").fails(1, &refused);
    if cfg!(unix) {
        let program = |more| {
            format!(
                r#"exec:while read -r l; do echo "$l" >>log; echo '{{"power": [1]{more}}}'; done"#
            )
        };
        solve(&program("")).fails(1, &refused);
        assert!(!folder.read("log").contains("on_off"));
        solve(&program(r#", "supports": ["on_off"]"#)).success();
        assert!(folder.read("log").contains("on_off"));
    }
}

#[test]
fn another_objective_goes_to_global_and_impossible_least_rates_are_no_failure() {
    let folder = Folder::new();
    let problem = |objective: &str, min_rate: f64| {
        let link = |from: usize, gain: f64, heard: [f64; 2]| {
            let heard =
                [1, 2].map(|k| serde_json::json!({"node": (from + k) % 3, "gain": heard[k - 1]}));
            serde_json::json!({"from": from, "weight": 1, "gain": gain, "noise": 0.001, "min_rate": min_rate, "interference": heard})
        };
        let links =
            [link(0, 0.5, [0.2, 0.01]), link(1, 0.3, [0.15, 0.002]), link(2, 0.1, [0.05, 0.001])];
        let nodes = vec![serde_json::json!({"max_power": 1, "price": 0}); 3];
        serde_json::json!({"capacity": "shannon", "objective": objective, "nodes": nodes, "links": links})
    };
    let problems =
        [problem("max-min", 0.0), problem("sum-rate", 2f64.ln()), problem("sum-rate", 1.2)];
    folder.write("p.jsonl", problems.map(|problem| problem.to_string()).join("\n"));
    let answers = folder.easyo(&["solve", "p.jsonl", "--json"]).success().json_lines();
    let objective = |line: usize| answers[line]["objective"].as_f64().unwrap();
    assert!((objective(0).exp_m1() - 2.073).abs() < 1e-3 && (objective(1) - 3.637).abs() < 4e-3);
    assert_eq!(answers[2]["status"], "no-solution");
}
