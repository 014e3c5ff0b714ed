//! `conformance`, `stress` and `--certify` on an external program with a fault, and the replays
//! that they offer.
#![cfg(unix)]

use crate::support::Folder;

/// A folder with `backend`, a program that needs only a shell and easyo itself. It has `easyo
/// solve` answer each request, and then edits the reply with the `sed` script `edit`. That script
/// may use `$n`, the number of the request.
fn folder(edit: &str) -> Folder {
    let folder = Folder::new();
    let script = format!(
        r#"n=0
        while read -r request; do
            n=$((n + 1))
            echo "a clue, number $n" >&2
            printf '%s\n' "$request" | sed 's/.*"format"/{{"format"/' >request.$$.json
            easyo solve request.$$.json --json --solver newton --promise |
                sed -E 's/.*"power":(.*)/{{"power":\1/' | sed -E "{edit}"
        done"#
    );
    folder.write("backend", script);
    folder
}

const SOLVER: &str = "--solver 'exec:sh backend'";
/// Makes the first power 0.001.
const SPOIL: &str = r"s/\[[^],]+/[0.001/";

#[test]
fn a_failed_case_shows_the_log_and_can_be_replayed() {
    let folder = folder(SPOIL);
    let ended =
        folder.shell(&format!("easyo conformance one-link no-links {SOLVER} --junit out.xml"));
    let ended = ended
        .fails(1, &["FAIL", "problem 1: the gap is", "a clue, number 1", "1 of 2 cases failed"]);
    let replayed = folder.shell(ended.replay()).fails(1, &["inaccurate"]);
    assert!(replayed.stderr.starts_with("a clue, number 1"), "{}", replayed.stderr);
    let xml = folder.read("out.xml");
    assert_eq!((xml.matches("<testcase ").count(), xml.matches("<failure ").count()), (2, 1));
}

#[test]
fn a_program_is_held_to_the_tolerance_that_it_declares_or_that_is_given() {
    let conformance = |edit: &str, flag: &str| {
        folder(edit).shell(&format!("easyo conformance one-link {SOLVER} --json {flag}"))
    };
    let declares = format!(r#"{SPOIL}; s/}}/,\"tolerance\":9}}/"#);
    assert_eq!(conformance(&declares, "").success().json()["tolerance"], 9.0);
    conformance(SPOIL, "--tolerance 9").success();
    conformance(&declares, "--tolerance 1e-3").fails(1, &["over the tolerance 1e-3"]);
}

#[test]
fn a_late_miss_in_the_loop_is_saved_with_the_history_that_it_needs() {
    let folder = folder(&format!("$([ $n -ge 40 ] && echo '{SPOIL}')"));
    for command in ["verify steady --slots 45", "run steady --slots 45 --certify"] {
        let ended = folder.shell(&format!("easyo {command} {SOLVER}"));
        let ended = ended.fails(1, &["slot 39: the gap is", "a clue, number 40", "--warm"]);
        folder.shell(ended.replay()).fails(1, &["missed 1 of 40"]);
    }
    let unchecked = folder.shell(&format!("easyo run steady --slots 45 {SOLVER} --json"));
    assert!(unchecked.success().json().get("worst_gap").is_none());
}

#[test]
fn a_run_counts_the_solves_that_did_not_converge() {
    let folder = folder(r#"$([ $n -le 3 ] && echo 's/}/,"converged":false}/')"#);
    let ended = folder.shell(&format!("easyo run steady --slots 9 {SOLVER} --json"));
    assert_eq!(ended.fails(0, &["3 of 9 solves did not converge"]).json()["unconverged"], 3);
    let certified = folder.easyo(&["run", "steady", "--certify", "--json"]).success().json();
    assert!(certified["worst_gap"].as_f64().unwrap() < 1e-10 && certified["unconverged"] == 0);
}

#[test]
fn stress_writes_the_smallest_miss() {
    // It spoils the answer to any problem with three links or more.
    let folder = folder(&format!("/,.*,/{SPOIL}"));
    let ended = folder.shell(&format!("easyo stress {SOLVER} --out found --junit out.xml"));
    let ended = ended.fails(1, &["3 links", "found/smallest.json"]);
    folder.shell(ended.replay()).fails(1, &["missed 1 of 1"]);
    folder.easyo(&["solve", "found/smallest.json"]).success();
    assert!(folder.read("out.xml").contains("<failure "));

    let passed = folder.easyo(&["stress", "--solver", "newton", "--out", "found", "--json"]);
    assert!(passed.success().json()["certified"].as_u64().unwrap() > 1000);
    assert!(!folder.path("found/smallest.json").exists());
}

#[test]
fn a_backend_that_does_not_apply_is_never_shown_as_passed() {
    let folder = Folder::new();
    let case = folder.easyo(&["conformance", "one-link", "--solver", "pricing", "--json"]);
    let case = case.fails(1, &["nothing was checked of pricing"]).json();
    assert_eq!((&case["passed"], &case["applicable"]), (&false.into(), &false.into()));
    folder.easyo(&["run", "steady", "--solver", "pricing"]).fails(2, &["does not apply"]);
    folder.easyo(&["solve", "crowded-20", "--solver", "global"]).fails(1, &["not-applicable"]);
}

#[test]
fn a_hang_is_waited_for_once_and_fails_only_its_case() {
    let folder = folder("$(grep -q 'nodes.:..,' request.$$.json && sleep 60)");
    let ended =
        folder.shell(&format!("EASYO_TIME_LIMIT=2 easyo conformance no-links one-link {SOLVER}"));
    ended.fails(1, &["problem 2: the program gave no answer within", "1 of 2 cases failed"]);
}
