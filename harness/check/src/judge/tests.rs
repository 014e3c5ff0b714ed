use std::time::Duration;

use easyo_model::Infeasible;

use super::*;
use crate::broken::{Broken, scale_if};
use crate::conformance::trial::family;
use crate::draft::Draft;
use crate::field::Field;
use crate::random::Random;

/// The best power is 0.3, where the objective is 12·(ln 15 − 1).
fn one_link() -> PowerProblem {
    Draft::new(&[(2.0, 40.0)], &[(0, 12.0, 50.0, &[])]).build().unwrap()
}

#[test]
fn a_gap_is_the_shortfall_for_each_unit_of_weight() {
    let answer = Certified::new(one_link()).judge(vec![0.6]).unwrap();
    assert!((answer.gaps.bound - 12.0 * (15f64.ln() - 1.0)).abs() < 1e-12);
    assert!((answer.gaps.gap - (1.0 - 2f64.ln())).abs() < 1e-13);
    assert_eq!(answer.gaps.least_gap, answer.gaps.gap);
}

#[test]
fn an_objective_above_the_bound_is_an_error_beyond_rounding() {
    let gap = |excess: f64| {
        let optimum = Optimum { best: 1.0, bound: 1.0 };
        Gaps::new(&one_link(), optimum, 1.0 + 12.0 * excess).map(|gaps| gaps.gap)
    };
    assert_eq!(gap(1e-12), Ok(0.0));
    assert!(gap(1e-11).unwrap_err().to_string().contains("a fault in easyo"));
}

/// Either sender alone is a local optimum: the first with ln 11, and the second with 1.2·ln 11.
fn rivals() -> PowerProblem {
    let links = [(0, 1.0, 10.0, &[(1, 1e3)][..]), (1, 1.2, 10.0, &[(0, 1e3)])];
    Draft::new(&[(1.0, 0.0); 2], &links).shannon(f64::INFINITY).build().unwrap()
}

#[test]
fn a_bound_under_any_feasible_value_gives_no_verdict() {
    let is_false = |result: Result<Gaps, _>| matches!(result, Err(SolveError::FalseBound { .. }));
    let first_alone = rivals().objective(&[1.0, 0.0]).unwrap();
    // The answer is under the bound and within its tolerance, but a known value is above it.
    let beaten = Certified::new(rivals()).knowing(1.2 * first_alone, first_alone + 1e-9);
    assert!(is_false(beaten.judge(vec![1.0, 0.0]).map(|answer| answer.gaps)));

    // One answer that beats the bound takes back the verdicts on the others.
    let certified = Certified::new(rivals()).knowing(first_alone, first_alone + 1e-9);
    assert_eq!(certified.gaps(first_alone).unwrap().status(1e-3), Status::Optimal);
    let mut global = Broken { promise: Promise::Global, ..Broken::new(|_, _, _| ()) };
    let attempt = certified.attempt(&mut global);
    assert_eq!(attempt.status(1e-3), Status::Failed);
    assert!(attempt.within(1e-3).unwrap_err().starts_with("internal error"));
    assert!(is_false(certified.gaps(first_alone)) && certified.optimum().is_err());
}

#[test]
fn earlier_bounds_spare_the_search_where_they_decide() {
    let best = rivals().objective(&[0.0, 1.0]).unwrap();
    let judged = |bound, powers: [f64; 2], may_search| {
        let certified = Certified { may_search, ..Certified::new(rivals()).knowing(best, bound) };
        let status = certified.judge(powers.to_vec()).unwrap().gaps.status(1e-3);
        (status, certified.lock().search.search().is_some())
    };
    assert_eq!(judged(best + 1e-6, [0.0, 1.0], true), (Status::Optimal, false));
    assert_eq!(judged(best + 1.0, [1.0, 0.0], true), (Status::Inaccurate, false));
    assert_eq!(judged(best + 1.0, [0.0, 1.0], true), (Status::Optimal, true));
    assert_eq!(judged(best + 1.0, [0.0, 1.0], false), (Status::Undecided, false));
}

#[test]
fn a_relative_tolerance_is_a_share_of_the_objective() {
    // The optimum is 20% above the first sender alone.
    let attempt = |share| {
        let certified = Certified::with(rivals(), Tolerance::Relative(share), &Options::default());
        let first_alone = Broken::new(|_, powers, _| powers.copy_from_slice(&[1.0, 0.0]));
        certified.attempt(&mut Broken { promise: Promise::Local, ..first_alone })
    };
    let within = attempt(0.201);
    assert_eq!(within.status(Tolerance::Relative(0.201)), Status::Optimal);
    assert!((0.2..=0.201).contains(&within.answer.unwrap().gaps.relative().unwrap()));
    let cause = attempt(0.199).within(Tolerance::Relative(0.199)).unwrap_err();
    assert!(cause.contains("20.00%") && cause.contains("over the tolerance 19.9%"), "{cause}");

    let costly = Draft::new(&[(1.0, 5.0)], &[(0, 1.0, 2.0, &[])]).shannon(f64::INFINITY);
    let tolerance = Tolerance::Relative(0.01);
    let certified = Certified::with(costly.build().unwrap(), tolerance, &Options::default());
    let silence = certified.judge(vec![0.0]).unwrap().gaps;
    assert_eq!((silence.status(tolerance), silence.relative()), (Status::Optimal, None));
}

#[test]
fn the_time_limit_covers_all_answers_together() {
    let (problem, _) = family("rayleigh-20").next().unwrap();
    let options = Options { time_limit: Some(Duration::from_nanos(1)), ..Options::default() };
    let certified = Certified::with(problem, 1e-6, &options);
    certified.close();
    let search = || certified.lock().search.search().cloned().unwrap();
    let boxes = search().boxes();
    let answer = certified.judge(search().best_powers().to_vec()).unwrap();
    assert_eq!((answer.gaps.status(1e-6), search().boxes()), (Status::Undecided, boxes));
}

#[test]
fn with_no_weight_the_gap_is_the_share_of_the_full_cost() {
    let problem = Draft::new(&[(2.0, 3.0), (4.0, 0.5)], &[(0, 0.0, 50.0, &[])]).build().unwrap();
    let gap = |power| Certified::new(problem.clone()).judge(vec![power]).unwrap().gaps.gap;
    assert_eq!((gap(0.0), gap(2.0)), (0.0, 0.75));
}

#[test]
fn each_way_of_failing_has_its_status() {
    let attempt = |mut solver: Broken| Certified::new(one_link()).attempt(&mut solver);
    let right = Broken::new(|_, _, _| ());
    assert_eq!(attempt(right.clone()).status(1e-6), Status::Optimal);
    assert!(attempt(right.clone()).within(1e-6).unwrap() < 1e-12);

    let low = attempt(Broken::new(|_, powers, _| scale_if(true, powers, 0.9)));
    assert_eq!((low.status(1e-3), low.status(1e-2)), (Status::Inaccurate, Status::Optimal));
    assert_eq!(
        low.within(1e-3).unwrap_err(),
        "the gap is 5.36e-3, over the tolerance 1e-3; the backend said `converged`"
    );

    let over = attempt(Broken::new(|_, powers, _| powers.fill(2.001)));
    assert_eq!(over.status(1.0), Status::Infeasible);
    assert!(matches!(over.answer, Err(SolveError::Infeasible(Infeasible::OverLimit { .. }))));

    let silent = attempt(Broken::new(|_, powers, _| powers.fill(0.0)));
    assert_eq!(silent.status(1.0), Status::Failed);
    assert!(silent.within(1.0).unwrap_err().contains("link 0 has weight but no power"));

    let local = attempt(Broken { promise: easyo_model::Promise::Local, ..right });
    assert_eq!((local.status(1.0), local.outcome), (Status::NotApplicable, None));
}

#[test]
fn a_shannon_answer_is_optimal_only_when_that_is_proved() {
    let field = Field {
        nodes: 9,
        links_per_node: 1,
        density: 1.0,
        free: 1.0,
        decades: 0.0,
        ..Field::PLAIN
    };
    let mut draft = field.draw(&mut Random::new(1)).shannon(f64::INFINITY);
    draft.links.iter_mut().for_each(|link| link.gain /= 100.0);
    let problem = draft.build().unwrap();
    let mut solver = Broken { promise: easyo_model::Promise::Global, ..Broken::new(|_, _, _| ()) };
    let mut status = |effort| {
        let certified =
            Certified::with(problem.clone(), 1e-5, &Options { effort, ..Options::default() });
        let attempt = certified.attempt(&mut solver);
        (attempt.status(1e-5), attempt.within(1e-5).err().unwrap_or_default())
    };
    assert_eq!(status(None).0, Status::Optimal);
    let (undecided, cause) = status(Some(1));
    assert!(
        undecided == Status::Undecided && cause.contains("between") && cause.contains("undecided")
    );

    let certified = Certified::new(problem);
    let silent = certified.judge(vec![0.0; certified.problem.links().len()]).unwrap();
    assert!(1e-3 < silent.gaps.least_gap && silent.gaps.least_gap <= silent.gaps.gap);
    certified.close();
    let Optimum { best, bound } = certified.optimum().unwrap();
    assert!(best <= bound && certified.problem.gap(bound, best) <= 1e-3);
}

#[test]
fn the_gap_of_a_refuted_answer_is_still_measured() {
    let (problem, _) = family("rayleigh-10").next().unwrap();
    let answer = Certified::new(problem).judge(vec![1.0; 10]).unwrap();
    assert!(
        answer.gaps.least_gap > 0.1 && answer.gaps.gap - answer.gaps.least_gap <= 1e-3,
        "{answer:?}"
    );
}

#[test]
fn an_extension_never_reaches_a_backend_that_does_not_list_it() {
    let plain = rivals();
    let nodes = plain.nodes().iter().map(|node| node.with_on_off(true)).collect();
    let problem = PowerProblem::with_capacity(plain.capacity(), nodes, plain.links()).unwrap();
    for &promise in Promise::ALL {
        let mut solver = Broken { promise, ..Broken::new(|_, _, _| panic!("it was asked")) };
        let attempt = Certified::new(problem.clone()).attempt(&mut solver);
        assert_eq!(attempt.status(1e-3), Status::NotApplicable);
        assert!(attempt.within(1e-3).unwrap_err().ends_with("that it supports on_off"));
        let direct = solver.solve_any(&problem, &mut [0.0; 2], &mut Observer::default());
        assert!(matches!(direct, Err(SolveError::NotApplicable(_))));
    }
}

#[test]
fn no_solution_is_a_status_only_where_it_is_proved() {
    let statuses = |min_rate: f64| {
        let plain = rivals();
        let links = plain.links().map(|link| link.with_min_rate(min_rate));
        let problem = PowerProblem::with_capacity(plain.capacity(), plain.nodes().to_vec(), links);
        [Ok(Outcome::converged(0)), Err(SolveError::NoSolution)].map(|solved| {
            let certified = Certified::new(problem.clone().unwrap());
            certified.assess(Reply { seconds: 0.0, powers: vec![0.0; 2], solved }).status(1e-3)
        })
    };
    // Both links together reach an SINR of 10/1001, which is a rate of 0.00994.
    assert_eq!(statuses(0.0099), [Status::Infeasible, Status::Failed]);
    assert_eq!(statuses(0.0100), [Status::NoSolution; 2]);
}
