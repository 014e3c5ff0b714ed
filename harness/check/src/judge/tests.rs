use easyo_model::Infeasible;

use super::*;
use crate::broken::{Broken, scale_if};
use crate::conformance::trial::family;
use crate::draft::{Draft, Field, Random};

/// The best power is 0.3, where the objective is 12·(ln 15 − 1).
fn one_link() -> PowerProblem {
    Draft::new(&[(2.0, 40.0)], &[(0, 12.0, 50.0, &[])]).build().unwrap()
}

#[test]
fn a_gap_is_the_shortfall_for_each_unit_of_weight() {
    let answer = Certified::new(one_link()).judge(vec![0.6]).unwrap();
    assert!((answer.bound - 12.0 * (15f64.ln() - 1.0)).abs() < 1e-12);
    assert!((answer.gap - (1.0 - 2f64.ln())).abs() < 1e-13);
    assert_eq!(answer.least_gap, answer.gap);
}

#[test]
fn an_objective_above_the_bound_is_an_error_beyond_rounding() {
    let gap = |excess: f64| certified_gap(&one_link(), &[0.3], 1.0, 1.0 + 12.0 * excess);
    assert_eq!(gap(1e-12), Ok(0.0));
    assert!(gap(1e-11).unwrap_err().to_string().contains("a fault in easyo"));
}

#[test]
fn with_no_weight_the_gap_is_the_share_of_the_full_cost() {
    let problem = Draft::new(&[(2.0, 3.0), (4.0, 0.5)], &[(0, 0.0, 50.0, &[])]).build().unwrap();
    let gap = |power| Certified::new(problem.clone()).judge(vec![power]).unwrap().gap;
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
    assert!(1e-3 < silent.least_gap && silent.least_gap <= silent.gap);
    certified.close();
    let (best, bound) = certified.optimum();
    assert!(best <= bound && certified.problem.gap(bound, best) <= 1e-3);
}

#[test]
fn the_gap_of_a_refuted_answer_is_still_measured() {
    let (problem, _) = family("rayleigh-10").next().unwrap();
    let answer = Certified::new(problem).judge(vec![1.0; 10]).unwrap();
    assert!(answer.least_gap > 0.1 && answer.gap - answer.least_gap <= 1e-3, "{answer:?}");
}

#[test]
fn each_capacity_has_its_default_tolerance() {
    assert_eq!([Capacity::HighSinr, Capacity::Shannon].map(default_tolerance), [1e-6, 1e-3]);
}
