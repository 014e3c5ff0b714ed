//! `--policy`, `--warm-up`, and the score that names a winner.

use crate::support::{Ended, Folder};

fn easyo(folder: &Folder, line: &str) -> Ended {
    folder.easyo(&line.split(' ').collect::<Vec<_>>())
}

#[test]
fn a_policys_run_does_not_claim_theorem_1() {
    let folder = Folder::new();
    let line = "run steady --policy greedy --ceiling --out out";
    let shown = easyo(&folder, line).success().stdout;
    assert!(shown.contains("bounds do not apply") && !shown.contains("B̃/V"), "{shown}");
    assert!(!folder.read("out/report.html").contains("Qmax"));
    let run = easyo(&folder, &format!("{line} --json")).success().json();
    assert!(run["policy"] == "greedy" && run["theorem_applies"] == false && run["violations"] == 0);

    let lean = easyo(&folder, "run steady --policy lean --json").success().json();
    assert!(lean["rules"] == "lean" && lean["theorem_applies"].is_null());
}

#[test]
fn a_sweep_names_the_winner_by_what_it_delivers() {
    let folder = Folder::new();
    // With full batteries and a large V, `guarded` senses at the top rate and sends little.
    let scenario = "paper --slots 150 --set nodes.*.initial_energy=full --ceiling";
    let ended =
        easyo(&folder, &format!("sweep {scenario} --policy guarded,lean --out out")).success();
    let page = folder.read("out/report.html");
    assert!(page.contains("delivered objective is highest with policy = lean"), "{}", ended.stdout);
    let warnings = ended.stderr.lines().filter_map(|line| line.strip_prefix("warning: "));
    let warnings: Vec<_> = warnings.collect();
    for expected in ["have not settled", "first charge", "above the long-run ceiling"] {
        assert!(warnings.iter().any(|warning| warning.contains(expected)), "{}", ended.stderr);
    }
    assert!(warnings.iter().all(|warning| page.contains(warning)));
    assert!(folder.read("out/delivered-objective.csv").contains("\nceiling,"));

    let shown = easyo(&folder, &format!("run {scenario}")).success().stdout;
    let distance = shown.lines().find(|line| line.starts_with("distance")).unwrap();
    assert!(distance.contains(" -0.") && distance.contains("was not delivered"), "{distance}");
}

#[test]
fn stored_runs_are_told_apart_by_policy_and_warm_up() {
    let folder = Folder::new();
    let new = |flags: &str| {
        let line = format!("sweep steady --vary control.v=2 --out out --json{flags}");
        easyo(&folder, &line).success().json()["new"].as_u64().unwrap()
    };
    assert_eq!(new(""), 1);
    assert_eq!(new(" --policy easyo,greedy --ceiling"), 1);
    assert_eq!(new(" --policy easyo,greedy --warm-up 50"), 2);
    let ended = easyo(&folder, "report out").success();
    assert!(!ended.stderr.contains("variant"), "{}", ended.stderr);
    let runs = folder.read("out/runs.csv");
    assert!(
        runs.starts_with("control.v,policy,warm_up,solver,") && runs.lines().count() == 5,
        "{runs}"
    );
    assert!(folder.read("out/report.html").contains("data reaches only about"));
}

#[test]
fn bad_policies_and_warm_ups_are_refused() {
    let folder = Folder::new();
    for (line, phrase) in [
        ("run steady --policy gredy", "`greedy`"),
        ("run steady --warm-up 200", "under the run's 200 slots"),
        ("sweep steady --vary slots=300,100 --warm-up 200 --out out", "100 slots"),
        ("sweep steady --policy greedy,greedy --out out", "two are named"),
        ("sweep steady --policy lean --vary control.rules=guarded --out out", "also varied"),
    ] {
        easyo(&folder, line).fails(2, &[phrase]);
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn the_sink_of_a_collection_can_be_chosen() {
    let folder = Folder::new();
    folder.write("motes.csv", "id,x,y\ngate,0,0\na,100,0\nb,200,0\nc,300,0\n");
    let new = "new --positions motes.csv";
    let yaml = easyo(&folder, &format!("{new} --collect --sink gate")).success().stdout;
    assert_eq!((yaml.matches("sink: gate}").count(), yaml.matches("{source:").count()), (3, 3));
    easyo(&folder, &format!("{new} --collect --sink gates")).fails(2, &["--sink", "`gate`"]);
    easyo(&folder, &format!("{new} --sink gate")).fails(2, &["--collect"]);
}
