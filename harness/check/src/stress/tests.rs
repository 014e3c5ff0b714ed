use easyo_model::{Feature, Observer, Outcome, PowerProblem, SolveError};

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
    let corners: [fn(&PowerProblem) -> bool; 10] = [
        |problem| problem.nodes().iter().any(|node| node.price == 0.0) && problem.is_coupled(),
        |problem| problem.nodes().iter().any(|node| node.max_power == 0.0),
        |problem| problem.links().len() > 0 && problem.total_weight() == 0.0,
        |problem| problem.links().any(|link| link.noise < 1e-13),
        |problem| problem.total_weight() > 1e9,
        |problem| problem.nodes().iter().any(|node| node.price.is_subnormal()),
        |problem| problem.links().any(|link| link.weight > 0.0 && link.gain.is_subnormal()),
        |problem| {
            problem.links().flat_map(|link| link.interference).any(|by| by.gain.is_subnormal())
        },
        |problem| problem.nodes().len() > 64,
        |problem| problem.links().any(|link| link.max_rate.is_finite()),
    ];
    let case = |index| {
        generate::case(
            1,
            index,
            [Capacity::HighSinr, Capacity::Shannon][index as usize % 2],
            Features::default(),
        )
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

#[test]
fn the_cases_have_each_extension_that_a_backend_supports_and_no_other() {
    let posed = |extensions| -> Features {
        let cases =
            (0..60).flat_map(|index| generate::case(1, index, Capacity::Shannon, extensions));
        cases.map(|step| step.problem.features()).collect()
    };
    for extensions in [Features::extensions(), Feature::MinRate.into(), Features::default()] {
        assert_eq!(posed(extensions), extensions | Feature::Shannon);
    }
}

#[test]
fn a_fault_under_a_constraint_comes_back_with_that_constraint_alone() {
    let silent = Broken { promise: Promise::Feasible, ..Broken::new(|_, _, _| ()) };
    let miss = run(&Broken { supports: Features::extensions(), ..silent }.backend()).unwrap_err();
    let last = miss.problems().last().unwrap();
    assert_eq!(last.features(), Features::from(Feature::Shannon) | Feature::MinRate);
    assert!(last.links().len() <= 2 && miss.to_string().contains("under its min_rate"), "{miss:?}");
}

#[test]
fn an_undecided_answer_is_neither_wrong_nor_certified() {
    let right = Broken { promise: Promise::Global, tolerance: 1e-3, ..Broken::new(|_, _, _| ()) };
    let backend = right.backend();
    let tally =
        |effort| run_with(&backend, 40, 1, &Options { effort, ..Options::default() }).unwrap();
    let (rushed, thorough) = (tally(Some(1)), tally(None));
    assert!(rushed.undecided > 0 && rushed.worst_gap <= Some(1e-3), "{rushed:?}");
    assert_eq!((rushed.certified + rushed.undecided, 0), (thorough.certified, thorough.undecided));
}

#[test]
fn shrinking_stops_sooner_when_solves_take_more_work() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    /// Answers with no power, after this many iterations, and counts its solves.
    #[derive(Clone)]
    struct Laborious(u32, Arc<AtomicU32>);

    impl PowerSolver for Laborious {
        fn name(&self) -> &str {
            "laborious"
        }

        fn solve(
            &mut self,
            _: &PowerProblem,
            _: &mut [f64],
            _: &mut Observer,
        ) -> Result<Outcome, SolveError> {
            self.1.fetch_add(1, Relaxed);
            Ok(Outcome::converged(self.0))
        }
    }

    let solves = |iterations| {
        let count = Arc::new(AtomicU32::new(0));
        let solver = Laborious(iterations, Arc::clone(&count));
        assert!(run(&Backend::new("", move || solver.clone())).unwrap_err().reproduced);
        count.load(Relaxed)
    };
    assert!(solves(u32::MAX) < solves(1), "{} {}", solves(u32::MAX), solves(1));
}
