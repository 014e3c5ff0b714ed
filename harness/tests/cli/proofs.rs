//! `easyo solve --proof` and `easyo check-proof`.

use std::fs;

use crate::support::Folder;

const PAIRS: &str = "gaussian[pairs=5,count=3]";

#[test]
fn the_checked_bound_is_the_reported_one_for_any_backend_objective_and_effort() {
    let folder = Folder::new();
    for (problems, flags) in [
        (PAIRS, "--solver global"),
        (PAIRS, "--solver full-power"),
        ("d2d[pairs=30,count=1]", "--solver global --effort 5000"),
        ("crowded-20", "--solver newton"),
        ("gaussian[pairs=4,count=2,objective=max-min]", "--solver global"),
        ("gaussian[pairs=4,count=2,objective=proportional-fair]", "--solver global"),
        ("gaussian[pairs=4,count=2,min_rate=5]", "--solver global"),
    ] {
        let solve = format!("easyo solve '{problems}' {flags} --proof p.proof --json");
        let solved = folder.shell(&solve).json_lines();
        let checked = folder.easyo(&["check-proof", problems, "p.proof", "--json"]).success();
        let checked = checked.json_lines();
        assert!(!solved.is_empty() && solved.len() == checked.len(), "{solve}");
        for (solved, checked) in solved.iter().zip(&checked) {
            assert_eq!(solved["line"], checked["line"]);
            assert_eq!(checked["no_solution"], solved["status"] == "no-solution", "{solve}");
            let [reported, proved] = [solved, checked].map(|row| row["bound"].as_f64());
            let ratio = reported.zip(proved).map(|(reported, proved)| proved / reported);
            let is_close = ratio.is_some_and(|ratio| (ratio - 1.0).abs() < 1e-6);
            assert!(is_close || checked["no_solution"] == true, "{solve}: {solved} {checked}");
        }
    }
}

#[test]
fn a_damaged_or_foreign_file_fails_and_names_the_place() {
    let folder = Folder::new();
    folder.easyo(&["solve", PAIRS, "--solver", "global", "--proof", "p.proof"]).success();
    let check = |problems, proof| folder.easyo(&["check-proof", problems, proof]);
    assert_eq!(check(PAIRS, "p.proof").success().stdout.trim().lines().count(), 4);

    let proof = fs::read(folder.path("p.proof")).unwrap();
    folder.write("short.proof", &proof[..proof.len() - 1]);
    check(PAIRS, "short.proof").fails(1, &["short.proof", "]:3 fails: step ", "cut off"]);
    check("gaussian[pairs=5,count=2]", "p.proof").fails(1, &["goes on after the last"]);
    check("crowded-20", "p.proof").fails(1, &["step 1 (W) at byte 14", "no such step"]);
    folder.write("notes.txt", "mine");
    check(PAIRS, "notes.txt").fails(1, &["does not start with the line easyo-proof/1"]);
    check(PAIRS, "missing.proof").fails(2, &["missing.proof", "cannot read it"]);
}

#[test]
fn only_a_whole_proof_replaces_a_file_and_only_an_earlier_proof() {
    let folder = Folder::new();
    folder.write("notes.txt", "mine");
    folder.easyo(&["solve", PAIRS, "--proof", "notes.txt"]).fails(2, &["--proof", "in the way"]);
    assert_eq!(folder.read("notes.txt"), "mine");

    let problems = folder.easyo(&["generate", PAIRS]).success().stdout;
    folder.write("p.jsonl", problems + "not a problem\n");
    folder.write("p.proof", "easyo-proof/1\n.");
    folder.easyo(&["solve", "p.jsonl", "--proof", "p.proof"]).fails(2, &["p.jsonl"]);
    assert_eq!(folder.read("p.proof"), "easyo-proof/1\n.");
}
