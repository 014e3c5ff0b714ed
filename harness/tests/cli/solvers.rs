//! `easyo solvers`, and parameters and labels on the command line.

use serde_json::json;

use crate::support::Folder;

#[test]
fn the_list_shows_promises_parameters_and_defaults() {
    let folder = Folder::new();
    let listed = folder.easyo(&["solvers", "--json"]).success().json_lines();
    let line = |name: &str| listed.iter().find(|line| line["name"] == name).unwrap();
    assert_eq!(line("newton")["parameters"], json!({}));
    assert_eq!(line("newton")["promise"], "high-sinr");
    assert_eq!(line("bcd")["parameters"]["accelerate"]["default"], true);
    assert_eq!(line("argmin")["parameters"]["memory"]["default"], 12);
    assert_eq!(listed.iter().filter(|line| line["default"] == true).count(), 1);
    let table = folder.easyo(&["solvers"]).success().stdout;
    assert!(table.contains("order=cyclic") && table.contains("cyclic or random"), "{table}");
}

#[test]
fn each_parameter_changes_the_solve() {
    let folder = Folder::new();
    let problems = easyo_golden::PROBLEMS.iter().find(|(name, _)| *name == "crowded-20");
    folder.write("p.json", problems.unwrap().1.lines().next().unwrap());
    let solve = |solver: &str| {
        let answer = folder.easyo(&["solve", "p.json", "--json", "--solver", solver]);
        let answer = answer.success().json();
        assert_eq!(answer["solver"], solver);
        answer["power"].as_array().unwrap().clone()
    };
    for (name, settings) in [
        ("bcd", &["accelerate=false", "order=random", "order=random,seed=2"][..]),
        ("bcd-distributed", &["accelerate=false", "loss=0.1", "loss=0.1,seed=2", "max_delay=2"]),
        ("argmin", &["memory=2"]),
        ("panoc", &["memory=2"]),
    ] {
        let mut answers = vec![solve(name)];
        for setting in settings {
            let answer = solve(&format!("{name}[{setting}]"));
            assert!(!answers.contains(&answer), "{name}[{setting}] changes nothing");
            answers.push(answer);
        }
    }
}

#[test]
fn the_effort_of_global_limits_its_boxes() {
    let arguments = ["solve", "rayleigh-10", "--json", "--solver", "global[effort=3]"];
    let answers = Folder::new().easyo(&arguments).json_lines();
    let boxes = answers.iter().map(|answer| answer["iterations"].as_u64().unwrap());
    assert_eq!(boxes.max(), Some(3));
}

#[test]
fn a_label_names_the_results_and_a_bad_entry_is_bad_input() {
    let folder = Folder::new();
    let run = |solver| folder.easyo(&["conformance", "one-link", "--json", "--solver", solver]);
    assert_eq!(run("original=bcd[accelerate=false]").success().json()["solver"], "original");
    run("bcd[fast=true]").fails(2, &["no parameter `fast`", "`accelerate` (true or false)"]);
    run("a=bcd,a=newton").fails(2, &["two entries are named `a`"]);
}
