use easyo_model::PowerProblem;

use super::*;
use crate::broken::{Broken, Fault, scale_if};

fn smallest(fault: Fault) -> Vec<PowerProblem> {
    let miss = run(&Broken::new(fault).backend()).unwrap_err();
    assert!(miss.reproduced, "{miss:?}");
    miss.problems().cloned().collect()
}

fn weighted(problem: &PowerProblem) -> usize {
    problem.links().filter(|link| link.weight > 0.0).count()
}

#[test]
fn a_fault_that_needs_three_links_comes_back_with_three_and_round_numbers() {
    let found = smallest(|problem, powers, _| scale_if(weighted(problem) >= 3, powers, 0.9));
    assert_eq!((found.len(), found[0].links().len()), (1, 3));
    for link in found[0].links() {
        assert_eq!((link.gain, link.noise, link.interference.len()), (1.0, 1.0, 0), "{found:?}");
    }
}

#[test]
fn a_fault_in_interference_keeps_one_interferer() {
    let found = smallest(|problem, powers, _| scale_if(problem.is_coupled(), powers, 0.9));
    let heard: usize = found[0].links().map(|link| link.interference.len()).sum();
    assert_eq!((found[0].nodes().len(), found[0].links().len(), heard), (2, 2, 1));
}

#[test]
fn a_fault_at_one_size_keeps_that_size() {
    let found = smallest(|problem, powers, _| scale_if(problem.nodes().len() == 7, powers, 0.9));
    assert_eq!((found[0].nodes().len(), found[0].links().len()), (7, 1));
}

#[test]
fn a_fault_after_many_warm_solves_comes_back_with_just_as_many() {
    for (length, fault) in [
        (3, (|_, powers, warm| scale_if(warm >= 2, powers, 0.9)) as Fault),
        (251, |_, powers, warm| scale_if(warm >= 250, powers, 0.9)),
    ] {
        let found = smallest(fault);
        assert_eq!((found.len(), found[length - 1].links().len()), (length, 1));
    }
}

#[test]
fn the_cases_reach_the_corners() {
    let corners: [fn(&PowerProblem) -> bool; 7] = [
        |problem| problem.nodes().iter().any(|node| node.price == 0.0) && problem.is_coupled(),
        |problem| problem.nodes().iter().any(|node| node.max_power == 0.0),
        |problem| problem.links().len() > 0 && problem.total_weight() == 0.0,
        |problem| problem.links().any(|link| link.noise < 1e-13),
        |problem| problem.total_weight() > 1e9,
        |problem| problem.nodes().len() > 64,
        |problem| problem.links().any(|link| link.max_rate.is_finite()),
    ];
    let case = |index| {
        generate::case(1, index, [Capacity::HighSinr, Capacity::Shannon][index as usize % 2])
    };
    let steps: Vec<_> = (0..DEFAULT_CASES).flat_map(case).collect();
    for (index, corner) in corners.iter().enumerate() {
        assert!(steps.iter().any(|step| corner(&step.problem)), "corner {index}");
    }
}

#[test]
fn a_shannon_fault_is_found_under_a_local_promise() {
    let broken = Broken::new(|problem, powers, _| scale_if(weighted(problem) >= 2, powers, 0.0));
    let miss =
        run(&Broken { promise: Promise::Local, tolerance: 1e-3, ..broken }.backend()).unwrap_err();
    let last = miss.problems().last().unwrap();
    assert_eq!((last.capacity(), last.links().len()), (Capacity::Shannon, 2));
    assert!(miss.to_string().contains("the local gap is"), "{miss}");
}

#[test]
fn the_seed_decides_the_cases_and_none_is_no_pass() {
    let backend = Broken::new(|_, _, _| ()).backend();
    let tally = |cases, seed| run_with(&backend, cases, seed, &Options::default());
    assert_eq!(tally(30, 1), tally(30, 1));
    assert_ne!(tally(30, 1).unwrap(), tally(30, 2).unwrap());
    assert!(tally(0, 1).is_err());
}
