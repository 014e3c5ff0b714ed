use easyo_model::{Feature, Features, Observer, PowerProblem, PowerSolver, Promise};
use easyo_pricing::Pricing;

use super::trial::family;
use super::*;
use crate::broken::{Broken, scale_if};
use crate::judge::Certified;

fn failed(broken: Broken) -> Vec<String> {
    let failures = run(&broken.backend()).err().map_or_else(Vec::new, |failures| failures.0);
    failures.into_iter().map(|(case, _)| case).collect()
}

fn is_shannon(case: &&str) -> bool {
    case.contains("shannon") || case.contains("rayleigh")
}

fn is_extended(case: &&str) -> bool {
    Feature::EXTENSIONS.iter().any(|feature| case.contains(&feature.name().replace('_', "-")))
}

fn has_weight(case: &&str) -> bool {
    !case.contains("no-weight") && !case.contains("no-links")
}

/// With this, a certified gap on the built-in problems is also their true gap.
#[test]
fn the_certificate_is_tight_on_every_known_optimum() {
    for (name, _) in easyo_golden::PROBLEMS {
        for (problem, optimum) in family(name) {
            let certified = Certified::new(problem);
            let slack = certified.problem.gap(certified.optimum().unwrap().bound, optimum.unwrap());
            assert!((0.0..1e-12).contains(&slack), "{name}: {slack:e}");
        }
    }
}

#[test]
fn each_case_can_fail() {
    let plain = || cases().filter(|case| !is_extended(case));
    assert_eq!(failed(Broken::new(|_, _, _| ())), [""; 0]);
    assert_eq!(failed(Broken::new(|_, _, _| panic!("always"))), Vec::from_iter(plain()));
    let low = Broken::new(|_, powers, _| scale_if(true, powers, 0.9));
    assert_eq!(failed(low), Vec::from_iter(plain().filter(has_weight)));
}

#[test]
fn each_shannon_case_can_fail_under_each_promise() {
    for promise in [Promise::Local, Promise::Global] {
        let silent = Broken::new(|_, powers, _| powers.fill(0.0));
        let expected: Vec<_> = cases().filter(is_shannon).filter(has_weight).collect();
        assert_eq!(failed(Broken { promise, tolerance: 1e-3, ..silent }), expected);
    }
}

#[test]
fn a_local_optimum_fails_a_global_promise_only() {
    let both_on = Broken { tolerance: 1e-3, ..Broken::new(|_, powers, _| powers.fill(1.0)) };
    let verdict = |promise| {
        run_case(&Broken { promise, ..both_on.clone() }.backend(), "shannon-local-optima")
    };
    assert_eq!((verdict(Promise::Local), verdict(Promise::Feasible)), (Ok(()), Ok(())));
    assert!(verdict(Promise::Global).unwrap_err().to_string().contains("over the tolerance"));
}

#[test]
fn power_for_a_link_without_weight_fails() {
    let full = Broken::new(|_, powers, _| powers.fill(2.0));
    assert!(run_case(&full.clone().backend(), "no-weight").is_err());
    let local = Broken { promise: Promise::Local, ..full };
    assert!(run_case(&local.backend(), "shannon-no-weight").is_err());
}

#[test]
fn a_case_that_does_not_apply_is_not_passed() {
    let backend = Broken { promise: Promise::Local, ..Broken::new(|_, _, _| ()) }.backend();
    for case in ["one-link", "closed-loop", "observer"] {
        assert!(matches!(check(&backend, case, &Options::default()), Verdict::NotApplicable));
        assert!(run_case(&backend, case).unwrap_err().to_string().contains("does not apply"));
    }
}

#[test]
fn a_backend_is_held_to_the_tolerance_given_or_else_to_its_own() {
    let rough = Broken::new(|_, powers, _| scale_if(true, powers, 0.99));
    let passes = |tolerance, given| {
        let options = Options { tolerance: given, ..Options::default() };
        let backend = Broken { tolerance, ..rough.clone() }.backend();
        matches!(check(&backend, "one-link", &options), Verdict::Passed(_))
    };
    assert!(passes(0.02, None) && passes(1e-6, Some(0.02)));
    assert!(!passes(1e-6, None) && !passes(0.02, Some(1e-6)));
    assert!(!passes(f64::INFINITY, None) && !passes(f64::NAN, None));
}

#[test]
fn a_miss_has_the_log_and_as_much_history_as_it_needs() {
    let late = Broken::new(|_, powers, warm| scale_if(warm >= 3, powers, 0.9));
    for (broken, count) in
        [(late, 4), (Broken::new(|p, powers, _| scale_if(p.nodes().len() > 9, powers, 0.9)), 1)]
    {
        let Verdict::Failed(miss) =
            check(&broken.backend(), "changing-network", &Options::default())
        else {
            panic!("it passed");
        };
        assert_eq!(
            (miss.problems().len(), miss.is_warm(), miss.reproduced),
            (count, count > 1, true)
        );
        assert!(
            miss.to_string().starts_with("problem 4: the gap is")
                && miss.to_string().ends_with("\na clue")
        );
    }
}

#[test]
fn an_answer_that_changes_after_a_reset_fails() {
    use std::sync::atomic::{AtomicU64, Ordering};
    static SOLVES: AtomicU64 = AtomicU64::new(0);
    let stale = Broken::new(|_, powers, _| {
        scale_if(SOLVES.fetch_add(1, Ordering::Relaxed) > 0, powers, 1.0 - 1e-12)
    });
    let failure = run_case(&stale.backend(), "reset").unwrap_err().to_string();
    assert!(failure.contains("after `reset`") && failure.contains("reseed"), "{failure}");
}

#[test]
fn an_unknown_case_fails_and_lists_the_cases() {
    let failures = run_case(&Broken::new(|_, _, _| ()).backend(), "one-lnk").unwrap_err();
    assert!(failures.to_string().contains("one-link"));
}

#[test]
fn a_backend_that_promises_only_feasible_powers_may_answer_at_random() {
    use std::sync::atomic::{AtomicU32, Ordering};
    static SOLVES: AtomicU32 = AtomicU32::new(1);
    let random = Broken::new(|_, powers, _| {
        scale_if(true, powers, 1.0 / f64::from(SOLVES.fetch_add(1, Ordering::Relaxed)))
    });
    let backend = Broken { promise: Promise::Feasible, ..random }.backend();
    assert_eq!(
        (run_case(&backend, "reset"), run_case(&backend, "shannon-reset")),
        (Ok(()), Ok(()))
    );
}

#[test]
fn a_local_backend_that_gives_up_on_large_problems_fails() {
    fn stop_after_one_sweep(problem: &PowerProblem, powers: &mut [f64], _: u64) {
        let mut keep_the_first = |sweep, write: &mut dyn FnMut(&mut [f64])| {
            if sweep == 1 && problem.nodes().len() > 20 {
                powers.fill(0.0);
                write(powers);
            }
        };
        let last = &mut vec![0.0; problem.links().len()];
        Pricing::default().solve(problem, last, &mut Observer::new(&mut keep_the_first)).unwrap();
    }
    let hasty = Broken { promise: Promise::Local, ..Broken::new(stop_after_one_sweep) };
    assert_eq!(failed(hasty), ["shannon-large"]);
}

#[test]
fn a_global_backend_that_falls_back_on_a_local_method_fails() {
    let lazy = Broken::new(|problem, powers, _| {
        if problem.nodes().len() > 10 {
            Pricing::default().solve(problem, powers, &mut Observer::default()).unwrap();
        }
    });
    let check = |broken| {
        let backend = Broken { promise: Promise::Global, tolerance: 1e-3, ..broken }.backend();
        run_case(&backend, "shannon-many-optima")
    };
    assert_eq!(check(Broken::new(|_, _, _| ())), Ok(()));
    assert!(check(lazy).unwrap_err().to_string().contains("over the tolerance"));
}

#[test]
fn a_case_with_extensions_reaches_only_a_backend_that_supports_them_all() {
    let failing = |supports| {
        let backend = Broken { supports, ..Broken::new(|_, _, _| panic!("always")) }.backend();
        let verdict = |case| check(&backend, case, &Options::default());
        let reached = cases()
            .filter(is_extended)
            .filter(|case| !matches!(verdict(case), Verdict::NotApplicable));
        Vec::from_iter(reached)
    };
    assert_eq!(failing(Features::default()), [""; 0]);
    assert_eq!(failing(Feature::OnOff.into()), ["on-off"]);
    assert_eq!(failing(Features::extensions()), Vec::from_iter(cases().filter(is_extended)));
}

#[test]
fn each_case_with_extensions_fails_a_backend_that_solves_the_plain_problem() {
    let ignoring = Broken::new(|problem, powers, _| {
        let plain = crate::draft::Draft::from(&problem.high_sinr()).shannon(f64::INFINITY);
        Pricing::default()
            .solve(&plain.build().unwrap(), powers, &mut Observer::default())
            .unwrap();
    });
    let [right, ignoring] = [Broken::new(|_, _, _| ()), ignoring].map(|broken| {
        let supports = Features::extensions();
        Broken { promise: Promise::Global, tolerance: 1e-3, supports, ..broken }.backend()
    });
    for case in cases().filter(is_extended) {
        assert_eq!(run_case(&right, case), Ok(()));
        assert!(
            matches!(check(&ignoring, case, &Options::default()), Verdict::Failed(_)),
            "{case}"
        );
    }
}
