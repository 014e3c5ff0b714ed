//! `easyo compare`.

use serde_json::{Value, json};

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
    assert_eq!(folder.read("out/results.json").parse::<Value>().unwrap(), printed);
    assert_eq!(folder.read("out/summary.csv").lines().count(), 1 + results.len());

    let page = folder.read("out/report.html");
    assert!(page.matches("<svg").count() >= 3 * 3 + 2);
    let opening = page.split_once("</h1>\n").unwrap().1;
    assert!(opening.starts_with("<p class=\"conclusion\">On paper, from a cold start, "));
    assert_eq!(page.matches("<tr class=\"best\">").count(), 3 * 2);
    assert!(
        page.contains("easyo compare paper &#39;&lt;b&gt;.jsonl&#39;") && page.contains("rustc 1.")
    );
    assert!(!page.contains("<b>") && !page.contains("src=") && !page.contains("href=\"http"));
    assert!(folder.read("out/gap-by-iteration-paper.csv").contains("\nnewton,0,"));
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
    let printed: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        [0, 1].map(|row| printed["results"][row]["share_solved"].as_f64().unwrap()),
        [1.0, 0.0]
    );
    assert_eq!(folder.read("starts").lines().count(), 2);
}

#[test]
fn each_tolerance_has_a_table_and_labels_stay_text() {
    let folder = Folder::new();
    let solvers = "plain_1=bcd[accelerate=false],newton";
    let args = ["compare", "crowded-20", "--problems", "3", "--solver", solvers, "--out", "out"];
    let text = folder.easyo(&[&args[..], &["--tolerance", "1e-8,1e-2"]].concat()).success().stdout;
    assert!(
        text.contains("cold start, tolerance 1e-2") && text.contains("warm start, tolerance 1e-8")
    );
    let results = folder.read("out/results.json").parse::<Value>().unwrap();
    let [loose, tight] = [0, 4].map(|row| &results["results"][row]);
    assert_eq!((&tight["solver"], &tight["tolerance"]), (&"plain_1".into(), &1e-8.into()));
    assert!(loose["median_iterations"].as_f64() < tight["median_iterations"].as_f64());
    assert!(tight["median_accepted_seconds"].as_f64() <= tight["median_seconds"].as_f64());
    assert_eq!(folder.read("out/work-precision-crowded-20.csv").lines().count(), 1 + 2 * 2);
    for name in ["out/summary.tex", "out/summary.md"] {
        assert_eq!(folder.read(name).matches(r"plain\_1").count(), 4, "{name}");
    }
}

#[test]
fn a_programs_iterates_give_a_curve_by_iteration_but_none_by_time() {
    let folder = Folder::new();
    let problem = json!({"format": "easyo-power/1", "nodes": [{"max_power": 2, "price": 0}],
        "links": [{"from": 0, "weight": 1, "gain": 1, "noise": 1, "interference": []}]});
    folder.write("one.jsonl", problem.to_string());
    let reply = r#"{"power": [2], "iterations": 2, "iterates": [[0.5], [1], [2]]}"#;
    folder.write("s.sh", format!("while read -r problem; do echo '{reply}'; done"));
    folder.easyo(&["compare", "one.jsonl", "--solver", "s=exec:sh s.sh", "--out", "out"]).success();
    let points = |plot| folder.read(&format!("out/gap-by-{plot}-one-jsonl.csv"));
    assert!(
        points("iteration").contains("\ns,0,1.386") && points("iteration").contains("\ns,1,0.693")
    );
    assert_eq!(points("time").matches("\ns,").count(), 1);
}

#[test]
fn a_backend_is_held_to_its_own_promise_and_plotted_only_where_it_reports() {
    let folder = Folder::new();
    let problem = json!({"format": "easyo-power/1", "nodes": [{"max_power": 2, "price": 0}],
        "links": [{"from": 0, "weight": 1, "gain": 1, "noise": 1, "interference": []}]});
    folder.write("one.jsonl", problem.to_string());
    // The gap of this answer is 5e-4.
    for (declared, false_claims) in [(1e-3, 0), (1e-4, 1)] {
        let reply = json!({"power": [1.999], "tolerance": declared});
        folder.write("s.sh", format!("while read -r problem; do echo '{reply}'; done"));
        let ended =
            folder.shell("easyo compare one.jsonl --solver 's=exec:sh s.sh' --out o --json");
        let printed = ended.success().json();
        assert_eq!(printed["results"][0]["solved"], 0);
        assert_eq!(printed["results"][0]["false_convergence"], false_claims);
        assert_eq!(printed["failures"].as_array().unwrap().len(), false_claims);
        if let Some(replay) = printed["failures"][0]["replay"].as_str() {
            folder.shell(replay).fails(1, &["over the tolerance 1e-4"]);
        }
    }
    assert!(!folder.read("o/gap-by-iteration-one-jsonl.csv").contains("\ns,"));
}

#[test]
fn a_warm_table_lists_only_backends_with_a_warm_start_and_newton_shows_its_first_rounds() {
    let folder = Folder::new();
    let line = "easyo compare crowded-20 --problems 3 --repeats 1 --out out --solver";
    let text = folder.shell(&format!("{line} clarabel,newton")).success().stdout;
    let warm = text.split_once("warm start, tolerance").unwrap().1;
    assert!(warm.contains("newton") && !warm.contains("clarabel"), "{text}");
    assert!(!folder.read("out/profile-warm.csv").contains("clarabel"));
    assert!(folder.read("out/gap-by-iteration-crowded-20.csv").contains("\nnewton,5,"));
    assert!(!folder.shell(&format!("{line} clarabel")).success().stdout.contains("warm start,"));
}

#[test]
fn standard_gives_a_papers_table_for_the_baselines() {
    let folder = Folder::new();
    let line = "easyo compare standard/gaussian-10 standard/d2d-50 --problems 3 --repeats 1";
    let text = folder.shell(&format!("{line} --out table")).success().stdout;
    assert!(text.contains("wmmse[iterations=100]") && !text.contains("global"), "{text}");
    assert!(text.contains("d2d-50: 3 problems, cold start, tolerance 1e-3; 3 open"), "{text}");
    for column in ["mean share", "proved range", "sum rate (bit/s/Hz)", r"5\% link rate", r"$\pm$"]
    {
        assert!(folder.read("table/summary.tex").contains(column), "{column}");
    }
    assert!(
        folder.read("table/summary.csv").contains(",mean_sum_rate,sum_rate_margin,p5_link_rate")
    );
    let page = folder.read("table/report.html");
    folder.easyo(&["report", "table", "--out", "again"]).success();
    for plot in ["share", "sum-rate", "link-rate"].map(|kind| format!("{kind}-standard-d2d-50.csv"))
    {
        assert!(page.contains(&plot), "{plot}");
        assert_eq!(folder.read(&format!("table/{plot}")), folder.read(&format!("again/{plot}")));
    }
    assert!(
        !page.contains("gap-by-time-standard-d2d-50") && !page.contains("answers-standard-d2d")
    );
    folder.shell(&format!("{line} --tolerance 1%,1e-3")).fails(2, &["not both"]);
}

#[test]
fn the_second_version_of_standard_counts_infeasible_answers_and_problems_with_no_solution() {
    let folder = Folder::new();
    let line = "easyo compare standard/gaussian-min-rate-10 --repeats 1 --json --solver";
    folder.write(
        "s.sh",
        r#"while read -r problem; do
        case $problem in *min_rate*) power=1,1,1,1,1,1,1,1,1,1;; *) power=1;; esac
        echo '{"power": ['$power'], "promise": "feasible", "supports": ["min_rate"]}'
    done"#,
    );
    let printed = folder.shell(&format!("{line} 'wmmse,full=exec:sh s.sh'")).success().json();
    let count = |row: usize, key: &str| printed["results"][row][key].as_u64().unwrap();
    assert_eq!(count(0, "not_applicable"), 100);
    assert!(count(1, "no_solution") > 0 && count(1, "infeasible") > 0);
    assert!(count(1, "no_solution") + count(1, "infeasible") < 100);
    assert_eq!(printed["failures"].as_array().unwrap().len() as u64, count(1, "infeasible"));
}

#[test]
fn time_against_size_joins_only_one_family() {
    let folder = Folder::new();
    let args =
        ["compare", "crowded-20", "one-channel-20", "--grid", "20,100", "--solver", "newton"];
    folder.easyo(&[&args[..], &["--out", "out"]].concat()).success();
    assert!(folder.read("out/time-by-size-cold.svg").contains("on grid-20, grid-100, cold"));
    assert_eq!(folder.read("out/time-by-size-cold.csv").lines().count(), 1 + 2);
}

#[test]
fn a_baseline_fails_a_backend_that_got_worse_and_never_passes_on_nothing() {
    let folder = Folder::new();
    let compare = |solver, flags: &[&str]| {
        let args = ["compare", "crowded-20", "--problems", "3", "--solver", solver];
        folder.easyo(&[&args[..], flags].concat())
    };
    let baseline = ["--baseline", "old/results.json"];
    compare("mine=bcd", &["--out", "old"]).success();
    assert!(compare("mine=bcd", &baseline).success().stderr.contains("time is not checked"));
    compare("mine=bcd[accelerate=false]", &baseline)
        .fails(1, &["mine on crowded-20", "iterations"]);
    compare("other=bcd", &baseline).fails(2, &["none of its rows"]);
    folder.write("old/results.json", r#"{"format": "easyo-comparison/9"}"#);
    compare("mine=bcd", &baseline).fails(2, &["old/results.json", "easyo-comparison/9"]);
}

#[test]
fn under_shannon_capacity_a_distance_from_the_optimum_is_a_result() {
    let folder = Folder::new();
    let compare = |flags: &str| {
        let line = format!("compare --problems 10 --repeats 1 --json {flags}");
        folder.easyo(&line.split(' ').collect::<Vec<_>>()).success().json()
    };
    let printed = compare("rayleigh-10 --solver wmmse,newton,global --out out");
    let share = |row: usize| printed["results"][row]["share_of_optimum"].as_f64().unwrap();
    assert!(share(0) < 0.99 && share(1) < 0.99 && (0.997..=1.0).contains(&share(2)));
    assert_eq!((&printed["tolerance"], &printed["failures"]), (&json!(1e-3), &json!([])));
    assert_eq!(
        (&printed["results"][1]["solved"], &printed["results"][2]["solved"]),
        (&json!(0), &json!(10))
    );
    assert!(folder.read("out/report.html").contains("mean share of the best known value"));

    let row = &compare("rayleigh-20 --solver pricing --effort 1")["results"][0];
    assert_eq!(row["solved"], 0);
    assert!(row["undecided"].as_u64() > Some(0));
    let row = &compare("channels-20 --solver pricing")["results"][0];
    assert_eq!((&row["solved"], &row["not_applicable"]), (&json!(0), &json!(10)));
}

#[test]
fn bad_input_is_named() {
    let folder = Folder::new();
    folder.write("bad.jsonl", "{\n");
    folder.easyo(&["compare", "bad.jsonl"]).fails(2, &["bad.jsonl"]);
    folder.easyo(&["compare", "crowded20"]).fails(2, &["did you mean `crowded-20`"]);
    folder.easyo(&["compare", "paper", "--slots", "1"]).fails(2, &["raise --slots"]);
}
