//! `easyo report`, on what this build and the first release stored.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Ended, Folder};

const SWEEP: &str = "sweep paper --slots 200 --vary control.v=50,20 --seeds 3";

fn easyo(folder: &Folder, line: &str) -> Ended {
    folder.easyo(&line.split(' ').collect::<Vec<_>>())
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn shards_in_several_folders_merge_into_what_one_sweep_writes() {
    let folder = Folder::new();
    for rest in ["--out whole", "--shard 0/2 --out a", "--shard 1/2 --out b"] {
        easyo(&folder, &format!("{SWEEP} {rest}")).success();
    }
    let said = easyo(&folder, "report b a a whole --out merged").success().stdout;
    assert!(said.contains("from build") && said.contains("Processor: "));
    for name in ["runs.csv", "summary.csv", "objective.svg"] {
        assert_eq!(folder.read(&format!("merged/{name}")), folder.read(&format!("whole/{name}")));
    }
    assert!(folder.read("merged/backlog.svg").contains("paper: backlog of all queues against V"));
    assert!(folder.read("merged/backlog.csv").starts_with("series,control.v,"));
}

#[test]
fn runs_that_differ_in_more_than_their_seed_are_not_averaged() {
    let folder = Folder::new();
    let trace = "--set nodes.*.harvest.trace.file=sun.csv --set nodes.*.harvest.trace.column=sun";
    for (sun, rest) in [(1, "--seed 1"), (2, "--seed 2"), (2, "--seed 3 --slots 50")] {
        folder.write("sun.csv", format!("sun\n{sun}\n"));
        easyo(&folder, &format!("sweep steady {trace} {rest} --out out")).success();
    }
    let ended = easyo(&folder, "report out --json").success();
    assert_eq!(ended.json()["points"].as_array().unwrap().len(), 3);
    assert!(ended.stderr.contains("`variant`"));
    assert!(folder.read("out/runs.csv").starts_with("slots,variant,solver,seed,"));
}

#[test]
fn a_sweep_of_the_first_release_opens_with_all_that_it_holds() {
    let folder = Folder::released("0.1.0");
    let old = folder.read("sweep/runs.csv");
    // The second time, it reads the runs.csv that it wrote itself.
    for _ in 0..2 {
        assert!(easyo(&folder, "report sweep").success().stdout.contains("build adb02678ef7c"));
        let new = folder.read("sweep/runs.csv");
        assert_eq!(new.lines().count(), 5);
        assert!(old.lines().zip(new.lines()).all(|(old, new)| new.starts_with(old)), "{new}");
        assert!(new.contains(",steady,guarded,187,200,126.42,") && new.contains(",0.000648416,"));
    }
    assert!(folder.read("sweep/flows.csv").contains("\n187,newton,2,3,4,0.3282989573850977,"));
    assert!(folder.read("sweep/summary.csv").contains("\n187,newton,objective,2,"));

    fs::remove_file(folder.path("sweep/runs.csv")).unwrap();
    assert!(easyo(&folder, "report sweep --out bare").success().stderr.contains("not averaged"));
    assert_eq!(folder.read("bare/runs.csv").matches(",0.280409496018861,").count(), 2);

    // A new sweep can go into the same folder, and the report then keeps the builds' times apart.
    easyo(&folder, "sweep steady --vary control.v=300 --out sweep").success();
    let origins = &easyo(&folder, "report sweep --json").success().json()["origins"];
    let mut counts = [0, 1].map(|origin| origins[origin]["runs"].as_u64().unwrap());
    counts.sort_unstable();
    assert_eq!(counts, [1, 4]);
}

#[test]
fn a_comparison_of_the_first_release_opens_merges_and_serves_as_a_baseline() {
    let folder = Folder::released("0.1.0");
    let compare = "compare problems.jsonl --problems 3 --solver bcd";
    let ended = easyo(&folder, &format!("{compare} --baseline comparison/results.json --out new"));
    assert!(ended.success().stdout.contains("2 rows shared with the baseline"));

    easyo(&folder, "report comparison new --out both").success();
    let (page, summary) = (folder.read("both/report.html"), folder.read("both/summary.csv"));
    assert!(page.contains("Processor: AMD EPYC, 2 threads") && page.contains("801 ns"));
    assert_eq!((page.matches("Processor: ").count(), summary.lines().count()), (2, 1 + 8 + 2));

    easyo(&folder, "report new --out again").success();
    for name in ["report.html", "summary.csv", "summary.tex", "problems.csv"] {
        assert_eq!(folder.read(&format!("again/{name}")), folder.read(&format!("new/{name}")));
    }
    easyo(&folder, &format!("{compare} --out comparison")).success();
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = Folder::released("0.1.0");
    easyo(&folder, "report nowhere").fails(2, &["nowhere", "no such folder"]);
    easyo(&folder, "report sweep comparison").fails(2, &["cannot be merged"]);
    easyo(&folder, "report run.json").fails(2, &["run.json", "its format is"]);
    easyo(&folder, "sweep steady --seeds 2 --out out").success();
    let runs = entries(&entries(&folder.path("out/runs"))[0]);
    let edit = |run: &Path, old, new| {
        fs::write(run, fs::read_to_string(run).unwrap().replace(old, new)).unwrap();
    };
    edit(&runs[0], "\"backlog\":", "\"backlog\":1");
    assert!(easyo(&folder, "report out").success().stderr.contains("its checksum is wrong"));
    edit(&runs[1], "easyo-run/3", "easyo-run/9");
    easyo(&folder, "report out").fails(2, &["no stored run can be read"]);
}

#[test]
fn a_merged_report_keeps_lines_for_numbers_with_ticks_at_their_values() {
    let folder = Folder::new();
    easyo(&folder, "sweep steady --vary defaults.node.battery=7,33,900 --out a").success();
    easyo(&folder, "sweep steady --out b").success();
    easyo(&folder, "report a b --out both").success();
    let svg = folder.read("both/battery.svg");
    let texts = Vec::from_iter(svg.lines().filter(|line| !line.starts_with('<'))).join("|");
    assert!(texts.contains("7|33|900") && texts.contains("node = (unchanged)"), "{texts}");
    // The batteries span two decades, so their axis is logarithmic.
    assert!(texts.contains("50|100|200|500"), "{texts}");
}

#[test]
fn a_varied_key_that_changes_nothing_gets_a_warning() {
    let folder = Folder::new();
    let line = "sweep paper --slots 20 --vary slot_length=1h,2h --vary control.v=5,9 --out a";
    let said = easyo(&folder, line).success().stderr;
    assert!(said.contains("`slot_length` changes nothing") && !said.contains("`control.v`"));
    assert!(folder.read("a/report.html").contains("`slot_length` changes nothing"));
}
