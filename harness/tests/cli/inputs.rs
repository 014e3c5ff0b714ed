//! From files as people have them to a verified run: `new`, `inspect`, traces and the schema.

use std::fs::{self, File};
use std::path::Path;

use serde_json::json;

use crate::support::Folder;

const SUN: &str = "Roof sensor\n\ntime;sun [W/m²]\n06:00;-2,5\n07:00;\n12:00;800\n18:00;100,5\n";
const PRICES: &str = "time,zone,price\n01:00,N,-10\n01:00,S,99\n02:00,N,30\n02:00,S,99\n";
const PAIR: &str = "\
slots: 12
defaults:
  node:
    harvest: {trace: {file: data/sun.csv, column: 'Sun [W/m2]', scale: 0.01, slots_per_row: 2}}
nodes: [{id: 1, at: [0, 0]}, {id: 2, at: [300, 0]}]
links: [{from: 1, to: 2}]
flows: [{source: 1, sink: 2}]
";

/// A folder with `site/pair.yaml`, whose trace is `site/data/sun.csv`.
fn site() -> Folder {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("site/data")).unwrap();
    folder.write("site/data/sun.csv", SUN);
    folder.write("site/pair.yaml", PAIR);
    folder.write("prices.csv", PRICES);
    folder
}

#[test]
fn inspect_gives_the_figures_of_a_column_or_lists_them_all() {
    let folder = site();
    let sun = folder.easyo(&["inspect", "site/data/sun.csv", "--json"]).success().json();
    assert_eq!([&sun["rows"], &sun["missing"], &sun["negative"]], [3, 1, 1]);
    assert_eq!(sun["mean"], 898.0 / 3.0);
    let north = ["inspect", "prices.csv", "--column", "price", "--where", "zone=N", "--json"];
    assert_eq!(folder.easyo(&north).success().json()["mean"], 10.0);
    let without = folder.easyo(&[&north[..], &["--missing", "[-10]"]].concat());
    assert_eq!(without.success().json()["mean"], 30.0);
    folder
        .easyo(&["inspect", "prices.csv"])
        .fails(0, &["header on line 1", "zone", "with `where`"]);
    let wrong = folder.easyo(&["inspect", "prices.csv", "--column", "prize"]);
    wrong.fails(2, &["did you mean `price`?", "2  zone"]);
}

#[test]
fn an_ambiguous_number_waits_for_the_decimal_mark() {
    let folder = Folder::new();
    folder.write("a.csv", "t;v\n01:00;1.250\n");
    folder.easyo(&["inspect", "a.csv"]).fails(2, &["a.csv, line 2", "--decimal"]);
    for (mark, mean) in [("point", 1.25), ("comma", 1250.0)] {
        assert_eq!(
            folder.easyo(&["inspect", "a.csv", "--decimal", mark, "--json"]).json()["mean"],
            mean
        );
    }
}

#[test]
fn a_run_follows_its_trace_and_says_what_it_did_to_it() {
    let harvest_only = ["run", "site/pair.yaml", "--json", "--set", "nodes.*.supply=harvest"];
    let ended = site().easyo(&harvest_only);
    let ended = ended.fails(
        0,
        &["1 missing value skipped", "1 negative value of harvest clamped", "lasts 6 slots"],
    );
    // Both nodes find nothing for two slots, and sleep through the third, in which they store 8.
    let short = site().easyo(&[&harvest_only[..], &["--slots", "3"]].concat()).success();
    assert_eq!(short.json()["battery"], 16.0 / 3.0);
    assert!(!short.stderr.contains("repeats") && ended.stderr.matches("clamped").count() == 1);
}

#[test]
fn negative_prices_from_a_trace_earn_money() {
    let price = "defaults.node.price={trace: {file: prices.csv, column: price, where: {zone: N}, offset: 4}}";
    let run = site().easyo(&["run", "site/pair.yaml", "--json", "--slots", "1", "--set", price]);
    assert_eq!(run.success().json()["cost"], 2.0 * 2.0 * -6.0);
}

#[test]
fn a_bad_trace_names_the_scenario_and_the_file() {
    let folder = site();
    let fading = "radio.fading={trace: {file: data/sun.csv}}";
    folder
        .easyo(&["run", "site/pair.yaml", "--set", fading])
        .fails(2, &["--set radio.fading", "not a level in dB"]);
    fs::rename(folder.path("site/data/sun.csv"), folder.path("site/data/Sun.csv.txt")).unwrap();
    let phrases = ["site/pair.yaml, line 4", "sun.csv: no such file; did you mean `Sun.csv.txt`?"];
    folder.easyo(&["run", "site/pair.yaml"]).fails(2, &phrases);
}

#[test]
fn positions_a_metre_apart_make_a_scenario_that_verifies() {
    let folder = Folder::new();
    let rows: String = (0..12).map(|n| format!("<m{n}>;{},1;{}\r\n", n % 4, n / 4)).collect();
    folder.write("motes.csv", format!("\u{feff}mote;x;y\r\n{rows}"));
    folder.write("lab.yaml", folder.easyo(&["new", "--positions", "motes.csv"]).success().stdout);
    folder.easyo(&["verify", "lab.yaml", "--solver", "newton,bcd"]).success();
    folder
        .easyo(&["new", "--positions", "motes.csv", "--range", "0.5"])
        .fails(2, &["give at least 1"]);
}

#[test]
fn a_grid_delivers_data_within_a_hundred_slots() {
    let folder = Folder::new();
    folder.write(
        "grid.yaml",
        folder.easyo(&["new", "--grid", "1e2", "--flows", "3"]).success().stdout,
    );
    let run = folder.easyo(&["run", "grid.yaml", "--slots", "100", "--json"]).success();
    assert!(run.json()["delivered"].as_f64().unwrap() > 1.0, "{run:?}");
    // So short a run has not settled, but nothing is wrong with the scenario.
    assert!(run.stderr.lines().all(|line| line.starts_with("warning: the run ")), "{run:?}");
}

#[test]
fn wrong_arguments_and_files_are_refused_with_their_cause() {
    let folder = Folder::new();
    folder.write("empty.yaml", "");
    File::create(folder.path("huge.yaml")).unwrap().set_len(65_000_000).unwrap();
    let cases: [(&[&str], &str); 9] = [
        (&["new", "--grid", "1"], "from 2 to"),
        (&["new", "--grid", "-4"], "must not be negative"),
        (&["new", "--grid", "9", "--flows", "0"], "--flows must be from 1"),
        (&["new", "--grid", "9", "--range", "nan"], "finite"),
        (&["run", "paper", "--v", "-3"], "`--v -3`: control.v: must be positive"),
        (&["run", "papr"], "did you mean `paper`?"),
        (&["run", "empty.yaml"], "empty.yaml: the file is empty"),
        (&["run", "huge.yaml"], "over the limit of 64 MB"),
        (&["inspect", "."], "this is a folder"),
    ];
    for (args, phrase) in cases {
        folder.easyo(args).fails(2, &[phrase]);
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Folder::new().easyo(&["completions", shell]).fails(0, &["inspect", "positions"]);
    }
}

#[test]
fn the_published_schema_is_current() {
    let schema = Folder::new().easyo(&["schema"]).success().json();
    assert_eq!(schema["required"], serde_json::json!(["nodes", "links", "flows"]));
    // A packaged crate has no docs beside it.
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    if workspace.join("easyo-model/Cargo.toml").exists() {
        let published = fs::read_to_string(workspace.join("docs/scenario.schema.json")).unwrap();
        let published: serde_json::Value = serde_json::from_str(&published).unwrap();
        assert!(published == schema, "run: cargo run -- schema > docs/scenario.schema.json");
    }
}

#[test]
fn inspect_shows_the_times_and_the_first_slots() {
    let folder = Folder::new();
    let rows = ["15:00,400", "14:00,900", "11:00,600", "10:00,500"];
    let rows = rows.map(|row| format!("2025-06-01 {row}\n")).concat();
    folder.write("sun.csv", format!("time,sun\n{rows}"));
    let inspect = |flags: &[&str]| folder.easyo(&[&["inspect", "sun.csv"], flags].concat());
    let span = "span: 2025-06-01 10:00 to 2025-06-01 15:00";
    inspect(&[]).fails(0, &["were reversed", span, "step: 1h", "gaps: 2025-06-01 12:00 to"]);
    let hourly = inspect(&["--slot-length", "1h", "--json"]).success().json();
    assert_eq!(hourly["first"], json!([500.0, 600.0, 600.0, 600.0, 900.0]));
    assert_eq!([&hourly["slots"], &hourly["rows"], &hourly["gaps"][0]["rows"]], [6, 4, 2]);
    assert_eq!(inspect(&["--order", "file", "--json"]).json()["first"][0], 400.0);
    inspect(&["--slot-length", "5"]).fails(2, &["such as 100ms, 30s, 5min"]);
}

#[test]
fn traces_from_different_years_line_up_by_their_starts() {
    let folder = site();
    folder.write(
        "old.csv",
        "time,price\n2019-06-01 11:00,-1\n2019-06-01 12:00,\n2019-06-01 13:00,-3\n",
    );
    folder.write("new.csv", "date,hour,sun\n2024-06-01,11,0\n2024-06-01,12,0\n2024-06-01,13,9\n");
    let run = |sets: &[&str]| {
        let fixed = [
            "defaults.node.harvest={trace: {file: new.csv, column: sun, time: [date, hour]}}",
            "defaults.node.price={trace: {file: old.csv}}",
            "nodes.*.supply=grid",
        ];
        let sets = fixed.iter().chain(sets).flat_map(|set| ["--set", set]);
        folder.easyo(
            &["run", "site/pair.yaml", "--json", "--slots", "4"]
                .into_iter()
                .chain(sets)
                .collect::<Vec<_>>(),
        )
    };
    let (length, start) = ("slot_length=30min", "start=2024-06-01 12:00");
    run(&[start]).fails(2, &["start: needs the scenario's `slot_length`"]);
    run(&[length, start]).fails(2, &["old.csv", "is outside the trace", "a `start` of its own"]);
    let lined_up = run(&[length, start, "defaults.node.price.trace.start=2019-06-01 12:00"]);
    // Two nodes each buy 2 in every slot, at the prices −1, −1, −3 and −3.
    assert_eq!(
        lined_up.fails(0, &["1 missing value (the first on line 3) filled"]).json()["cost"],
        -8.0
    );
}

#[test]
fn traces_past_the_limit_are_refused_before_they_are_parsed() {
    let folder = Folder::new();
    // This is no table, so any other message would show that it had been parsed.
    folder.write("long.csv", "{1\n".repeat(100_001));
    let node = |id| {
        format!(
            "- {{id: {id}, at: [{id}, 0], price: {{trace: {{file: long.csv, scale: {id}}}}}}}\n"
        )
    };
    let nodes: String = (1..=500).map(node).collect();
    folder.write(
        "s.yaml",
        format!("links: [{{from: 1, to: 2}}]\nflows: [{{source: 1, sink: 2}}]\nnodes:\n{nodes}"),
    );
    folder
        .easyo(&["run", "s.yaml"])
        .fails(2, &["have 50000500 values", "over the limit of 50000000"]);
}

#[test]
fn a_stored_run_does_not_grow_with_the_list_of_values_in_its_sweep() {
    let (folder, zeros) = (site(), "0".repeat(200));
    let values: Vec<_> = (21..121).map(|v| format!("{v}.{zeros}")).collect();
    let vary = format!("control.v={}", values.join(","));
    folder.easyo(&["sweep", "site/pair.yaml", "--vary", &vary, "--out", "all"]).success();
    let first = |path: &Path| fs::read_dir(path).unwrap().next().unwrap().unwrap().path();
    let size = first(&first(&folder.path("all/runs"))).metadata().unwrap().len();
    assert!(size < vary.len() as u64 / 2, "{size}");
}
