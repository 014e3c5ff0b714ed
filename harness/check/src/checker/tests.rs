use super::*;
use crate::broken::{Broken, Fault, scale_if};
use crate::draft::Draft;

const HONEST: Fault = |_, _, _| ();

fn one_link(weight: f64) -> Draft {
    Draft::new(&[(2.0, 40.0)], &[(0, weight, 50.0, &[])])
}

fn step(draft: &Draft, cold: bool) -> Step {
    Step { cold, problem: draft.build().unwrap() }
}

/// What a new checker makes of one answer.
fn checked(mut solver: Broken, draft: &Draft) -> (Option<Miss>, Tally) {
    let mut checker = Checker::new(&Options::default());
    (checker.solve(&mut solver, step(draft, true)).err(), checker.tally)
}

#[test]
fn only_a_kept_promise_on_a_problem_with_weight_is_counted() {
    let (miss, tally) = checked(Broken::new(HONEST), &one_link(12.0));
    assert!(miss.is_none() && tally.certified == 1 && tally.worst_gap.is_some());

    let (miss, tally) = checked(Broken::new(HONEST), &one_link(0.0));
    assert_eq!((miss, tally.certified, tally.worst_gap), (None, 0, None));
    assert_eq!(tally.promise, Some(Promise::HighSinr));

    for weight in [12.0, 0.0] {
        let (miss, tally) =
            checked(Broken::new(|_, powers, _| powers.fill(2.0)), &one_link(weight));
        let miss = miss.unwrap();
        assert_eq!((miss.kind, tally.certified), (MissKind::Inaccurate, 0));
        assert!(miss.gap > Some(0.9) && tally.worst_gap == miss.gap, "{miss:?}");
    }
}

#[test]
fn one_answer_that_is_only_feasible_labels_the_whole_tally() {
    let promising = |promise| Tally { promise: Some(promise), ..Tally::default() };
    for promises in [[Promise::Local, Promise::Feasible], [Promise::Feasible, Promise::Local]] {
        let mut tally = Tally::default();
        promises.into_iter().for_each(|promise| tally.merge(promising(promise)));
        assert_eq!(tally.promise, Some(Promise::Feasible));
    }
}

#[test]
fn a_promise_of_feasibility_has_no_gap_but_can_be_broken() {
    let feasible = |fault| Broken { promise: Promise::Feasible, ..Broken::new(fault) };
    let (miss, tally) = checked(feasible(|_, powers, _| powers.fill(2.0)), &one_link(12.0));
    assert_eq!((miss, tally.certified, tally.worst_gap), (None, 1, None));
    let (miss, _) = checked(feasible(|_, powers, _| powers.fill(2.1)), &one_link(12.0));
    assert_eq!(miss.unwrap().kind, MissKind::NoAnswer);
}

#[test]
fn a_local_optimum_breaks_a_global_promise_only_when_the_bound_is_searched_for() {
    // Either sender alone is a local optimum, and the second is the better one.
    let links = [(0, 1.0, 10.0, &[(1, 1e3)][..]), (1, 1.2, 10.0, &[(0, 1e3)])];
    let draft = Draft::new(&[(1.0, 0.0); 2], &links).shannon(f64::INFINITY);
    let passes = |promise, searches| {
        let first_alone = Broken::new(|_, powers, _| powers.copy_from_slice(&[1.0, 0.0]));
        let mut checker = Checker::new(&Options::default());
        checker.search_for_bounds(searches);
        checker.solve(&mut Broken { promise, ..first_alone }, step(&draft, true)).is_ok()
    };
    assert!(passes(Promise::Local, true) && passes(Promise::Global, false));
    assert!(!passes(Promise::Global, true));
}

#[test]
fn an_optimal_answer_does_not_pass_by_a_bound_whose_proof_falls_short() {
    let links = [(0, 1.0, 10.0, &[(1, 1e3)][..]), (1, 1.2, 10.0, &[(0, 1e3)])];
    let problem = Draft::new(&[(1.0, 0.0); 2], &links).shannon(f64::INFINITY).build().unwrap();
    let solver = &mut Broken { promise: Promise::Global, ..Broken::new(HONEST) };
    let answer = Ok((&[0.0, 1.0][..], "converged"));
    let mut checker = Checker::new(&Options::default());
    let (certified, proof) = checker.judge(problem.clone(), solver);
    checker.hold(solver, certified, proof, true, answer).unwrap();

    let (certified, _) = checker.judge(problem.clone(), solver);
    let empty = Some(Recording::checked(&problem));
    let miss = checker.hold(solver, certified, empty, true, answer).unwrap_err();
    assert!(miss.cause.contains("fails its check: it proves only"), "{miss}");
    assert_eq!(checker.tally.certified, 1);
}

#[test]
fn the_history_of_a_miss_is_cut_to_what_a_new_solver_needs() {
    let shortened = |fault: Fault| {
        let (mut solver, options) = (Broken::new(fault), Options::default());
        let mut checker = Checker::new(&options);
        let mut steps = (0..20).map(|slot| step(&one_link(1.0 + f64::from(slot)), slot % 12 == 0));
        let miss = steps.find_map(|step| checker.solve(&mut solver, step).err()).unwrap();
        let miss = shorten(checker.with_history(miss), &Broken::new(fault).backend(), &options);
        assert!(miss.reproduced);
        (miss.steps.len(), miss.is_warm())
    };
    let always: Fault = |problem, powers, _| scale_if(problem.total_weight() == 16.0, powers, 0.5);
    assert_eq!(shortened(always), (1, false));
    let when_warm: Fault = |problem, powers, warm| {
        scale_if(problem.total_weight() == 11.0 && warm >= 3, powers, 0.5);
    };
    assert_eq!(shortened(when_warm), (4, true));
}

#[test]
fn the_history_keeps_the_latest_problems_within_its_limit() {
    let large = Draft::new(&vec![(2.0, 40.0); HISTORY_SIZE / 10], &[]);
    let mut checker = Checker::new(&Options::default());
    (0..25).for_each(|slot| checker.remember(step(&large, slot == 24)));
    let steps = checker.with_history(Miss::new(MissKind::Other, "")).steps;
    assert!(steps.len() == 10 && steps[9].cold, "{}", steps.len());
}
