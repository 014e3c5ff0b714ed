use easyo_check::{Backend, Progress};
use easyo_model::{Observer, PowerSolver};
use proptest::prelude::*;

use crate::Registry;

/// The names that `list` selects. Each backend's `spec` must select the same backend again.
#[track_caller]
fn names(list: &str) -> Vec<String> {
    let registry = Registry::builtin();
    let checked_name = |backend: &Backend| {
        let again = registry.find(&backend.spec()).unwrap();
        assert_eq!((again.name(), again.spec()), (backend.name(), backend.spec()));
        assert_eq!(backend.solver().name(), backend.name());
        backend.name().to_owned()
    };
    registry.select(&[list]).unwrap().iter().map(checked_name).collect()
}

#[test]
fn lists_of_values_make_every_combination() {
    assert_eq!(
        names(" Newton , bcd [ order = [cyclic, random], accelerate=[true,false] ],argmin[]"),
        [
            "newton",
            "bcd[order=cyclic,accelerate=true]",
            "bcd[order=cyclic,accelerate=false]",
            "bcd[order=random,accelerate=true]",
            "bcd[order=random,accelerate=false]",
            "argmin",
        ]
    );
}

#[test]
fn a_label_names_an_entry_and_its_combinations() {
    assert_eq!(names("BCD [7] & <b>=bcd,m=3=argmin[memory=3]"), ["BCD [7] & <b>", "m=3"]);
    assert_eq!(
        names("exec=bcd[seed=2,order=[cyclic,random]],mine=exec[x=[1,2]]:A=1 run"),
        ["exec[order=cyclic]", "exec[order=random]", "mine[x=1]", "mine[x=2]"]
    );
}

#[test]
fn a_command_is_the_rest_of_the_list_whatever_it_holds() {
    let command = "cmd, with commas = and [brackets]:, exec:[";
    for prefix in ["exec:", "exec[url=a:b,n=1]:"] {
        let entry = format!("{prefix}{command}");
        assert_eq!(names(&format!("bcd,newton, {entry} ")), ["bcd", "newton", &entry]);
        let labelled = Registry::builtin().find(&format!("mine={entry}")).unwrap();
        assert_eq!((labelled.name(), labelled.command()), ("mine", Some(command)));
    }
}

#[test]
fn each_mistake_is_explained() {
    let many = format!("exec[a=[{0}],b=[{0}]]:run", ["1"; 40].join(","));
    for (list, phrase) in [
        ("bdc", "is not one of newton"),
        ("newton,", "`` is not one of"),
        ("newton[x=1]", "newton has no parameter `x`; it has none"),
        ("bcd[oder=random]", "`order` (cyclic or random)"),
        ("bcd[order=[cyclic,up]]", "`order` must be cyclic or random, not `up`"),
        ("argmin[memory=0]", "from 1 to 1000"),
        ("bcd-distributed[loss=1]", "below 1"),
        ("bcd[order=random", "cannot read `[order=random`"),
        ("bcd[order]", "cannot read"),
        ("bcd[order=[]]", "cannot read"),
        ("bcd[order=random]x", "cannot read"),
        ("bcd[seed=1,seed=2]", "`seed` is set twice"),
        ("=bcd", "a label is"),
        ("exec[x=1]:", "needs a command"),
        (&many, "more than 1000"),
        ("a=bcd,a=newton", "two entries are named `a`"),
        ("newton=bcd,newton", "two entries are named `newton`"),
        ("bcd[seed=[1,1]]", "two entries are named `bcd[seed=1]`"),
    ] {
        let error = Registry::builtin().select(&[list]).unwrap_err();
        assert!(error.exit_code() == 2 && error.to_string().contains(phrase), "{list}: {error}");
    }
    let error = Registry::builtin().find("bcd[seed=[1,2]]").unwrap_err();
    assert!(error.to_string().contains("names 2 backends"), "{error}");
}

#[test]
fn a_registered_name_may_hold_brackets_but_may_not_repeat() {
    let newton = || Backend::new("another", easyo_newton::Newton::default);
    let registry = Registry::builtin().with(newton().labelled("a=b[1]"));
    assert_eq!(registry.find("a=b[1]").unwrap().about(), "another");
    let error = registry.with(newton()).find("bcd").unwrap_err();
    assert!(error.to_string().contains("two registered backends are named `newton`"), "{error}");
}

#[test]
fn a_program_keeps_a_name_that_a_later_release_took() {
    let mine = || Backend::new("mine", easyo_newton::Newton::default).labelled("Greedy");
    let registry = Registry::builtin().with(mine());
    assert_eq!(registry.find("greedy").unwrap().about(), "mine");
    assert!(registry.with(mine()).find("greedy").is_err());
}

#[test]
fn a_long_search_is_described_and_can_be_cancelled() {
    let progress = Progress::default();
    let backend = Registry::watched_by(&progress).find("g=global[effort=1.2e4]").unwrap();
    let family = crate::problem_file::builtin("one-channel-shannon-20").into_iter().flatten();
    let problem = family.map(|stored| stored.problem).next().unwrap();
    let solve = || {
        let (mut solver, mut powers) = (backend.solver(), vec![0.0; problem.links().len()]);
        solver.set_tolerance(1e-9);
        solver.solve(&problem, &mut powers, &mut Observer::default()).unwrap()
    };
    assert_eq!(solve().iterations, 12_000);
    assert!(progress.detail().contains("boxes: the optimum is from"), "{}", progress.detail());
    progress.cancel();
    assert_eq!(solve().status, "cancelled");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_refused_or_can_be_selected_again(
        list in r"(é|=|,|\[|\]|:| |1|exec|bcd|\[seed=1\]|\[seed=\[1,2\]\]){1,7}",
    ) {
        if Registry::builtin().select(&[&list]).is_ok() {
            prop_assert!(!names(&list).is_empty());
        }
    }
}
