//! `easyo compare`.

use crate::support::Folder;

#[test]
fn a_scenario_a_file_and_a_family_give_one_offline_report() {
    let folder = Folder::new();
    folder.easyo(&["run", "steady", "--slots", "40", "--record", "<b>.jsonl"]).success();
    let inputs = ["compare", "paper", "<b>.jsonl", "one-channel-20", "--slots", "3000"];
    let flags = ["--solver", "bcd,newton", "--problems", "20", "--out", "out", "--json"];
    let printed = folder.easyo(&[&inputs[..], &flags].concat()).success().json();

    let results = printed["results"].as_array().unwrap();
    assert_eq!(results.len(), 3 * 2 * 2);
    assert_eq!((&results[0]["problems"], &results[2]["problems"]), (&20.into(), &18.into()));
    for row in results {
        assert_eq!(row["solved"], row["problems"], "{row}");
        assert!(row["worst_gap"].as_f64().unwrap() <= 1e-6, "{row}");
        assert!(row["p95_seconds"].as_f64() >= row["median_seconds"].as_f64(), "{row}");
    }
    assert_eq!(folder.read("out/results.json").parse::<serde_json::Value>().unwrap(), printed);
    assert_eq!(folder.read("out/summary.csv").lines().count(), 1 + results.len());

    let page = folder.read("out/report.html");
    assert_eq!(page.matches("<svg").count(), 3 * 3 + 4);
    assert!(
        page.contains("easyo compare paper &#39;&lt;b&gt;.jsonl&#39;") && page.contains("rustc 1.")
    );
    assert!(!page.contains("<b>") && !page.contains("src=") && !page.contains("href=\"http"));
    assert!(folder.read("out/gap-by-iteration-paper.csv").lines().count() > 4);
}

#[test]
fn a_backend_keeps_its_colour_in_any_company() {
    let folder = Folder::new();
    for (solvers, with_newton) in [("bcd", false), ("newton,bcd", true)] {
        folder.easyo(&["compare", "channels-20", "--solver", solvers, "--out", "out"]).success();
        let picture = folder.read("out/profile-cold.svg");
        assert_eq!((picture.contains("#D55E00"), picture.contains("#0072B2")), (true, with_newton));
    }
}

#[test]
fn a_miss_is_a_result_and_its_replay_misses_too() {
    let folder = Folder::new();
    let args = ["compare", "crowded-20", "--solver", "clarabel", "--tolerance", "1e-15"];
    let flags = ["--problems", "2", "--out", "out", "--json"];
    let printed = folder.easyo(&[&args[..], &flags].concat()).success().json();
    assert_eq!(printed["results"][0]["solved"], 0);
    let replay: Vec<_> = printed["failures"][0]["replay"].as_str().unwrap().split(' ').collect();
    folder.easyo(&replay[1..]).fails(1, &["inaccurate"]);
}

#[test]
fn a_hanging_program_costs_two_time_limits_and_spoils_no_other_row() {
    let folder = Folder::new();
    let solvers = "newton,exec:echo >> starts; sleep 60";
    let mut command = folder
        .command(&["compare", "--grid", "9,16", "--solver", solvers, "--out", "out", "--json"]);
    let output = command.env("EASYO_TIME_LIMIT", "0.2").output().unwrap();
    assert!(output.status.success());
    let printed: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        [0, 1].map(|row| printed["results"][row]["share_solved"].as_f64().unwrap()),
        [1.0, 0.0]
    );
    assert_eq!(folder.read("starts").lines().count(), 2);
}

#[test]
fn bad_input_is_named() {
    let folder = Folder::new();
    folder.write("bad.jsonl", "{\n");
    folder.easyo(&["compare", "bad.jsonl"]).fails(2, &["bad.jsonl"]);
    folder.easyo(&["compare", "crowded20"]).fails(2, &["did you mean `crowded-20`"]);
    folder.easyo(&["compare", "paper", "--slots", "1"]).fails(2, &["raise --slots"]);
}
