use easyo_golden::{STANDARD, StandardSet};

use super::remake::remake;
use super::*;
use crate::{Progress, read_problems};

#[test]
fn every_problem_has_powers_that_reach_its_best_known_value_and_a_bound_above() {
    for set in STANDARD {
        let problems = read_problems(set.family).unwrap();
        let records = records(set.name, set.optima).unwrap();
        assert_eq!(records.len(), problems.len(), "{}", set.name);
        for (record, problem) in records.iter().zip(&problems) {
            assert!(record.belongs_to(problem) && record.best() <= record.bound(), "{}", set.name);
        }
        let solvable = records.iter().position(|record| record.power.is_some()).unwrap();
        assert!(!records[solvable].belongs_to(&problems[solvable + 1]));
    }
}

#[test]
fn the_bare_name_stays_the_first_version() {
    let count = |name, settings| select(name, settings).unwrap().len();
    assert_eq!(count("standard", &[]), 11);
    assert_eq!(count("standard", &[("version", "2")]), 16);
    assert_eq!(count("standard/d2d-50", &[]), 1);
    assert!(!is_name("standard/mine.jsonl"));
    let refusal = |name| read_problems(name).unwrap_err().to_string();
    assert!(refusal("standard[version=9]").contains("from 1 to 2"));
    assert!(refusal("standard/d2d-5").contains("did you mean `d2d-50`"));
}

#[test]
fn the_recipe_searches_only_what_lacks_a_checked_proof_from_as_much_effort() {
    let folder = tempfile::tempdir().unwrap();
    let set = StandardSet { family: "gaussian[pairs=4,count=3]", ..STANDARD[0] };
    let path = folder.path().join("gaussian-10.jsonl");
    let run = |effort| remake(&set, folder.path(), Some(effort), &Progress::default());
    let first = run(1000).unwrap();
    assert_eq!((first.searched, first.open, first.proofs_checked), (3, 0, 3));

    let text = std::fs::read_to_string(&path).unwrap();
    std::fs::write(&path, text.replacen(":true", ":false", 1)).unwrap();
    assert_eq!(run(1000).unwrap().searched, 1);
    assert_eq!(run(2000).unwrap().searched, 3);

    std::fs::write(&path, "my notes\n").unwrap();
    assert!(run(1000).is_err());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "my notes\n");
}
