use easyo_model::SolveError;

use super::*;
use crate::Registry;
use crate::broken::{broken, scale};
use crate::run::Simulation;
use crate::scenario::Override;

fn case(name: &str) -> Case {
    Case::new(Scenario::load(name).unwrap(), Horizon::Quick).unwrap()
}

fn newton() -> Backend {
    Registry::builtin().find("newton").unwrap()
}

/// The row of `backend`, once it is shown to have failed alone. Saved problems are removed.
fn failed_row(case: Case, backend: Backend) -> Row {
    let mut rows = verify(&[case], &[newton(), backend, newton()]);
    assert_eq!(rows.iter().map(|row| row.passed).collect::<Vec<_>>(), [true, false, true]);
    let words = rows[1].failures.iter().flat_map(|failure| failure.split(' '));
    words
        .filter(|word| word.ends_with(".jsonl"))
        .for_each(|saved| std::fs::remove_file(saved).unwrap());
    rows.swap_remove(1)
}

#[test]
fn every_golden_scenario_passes_and_has_coupled_senders() {
    let cases: Vec<_> = easyo_golden::SCENARIOS.iter().map(|(name, _)| case(name)).collect();
    for row in verify(&cases, &[newton()]) {
        assert!(row.passed && row.coupled > 0 && row.checks.golden == Verdict::Pass, "{row:?}");
    }
}

#[test]
fn a_backend_over_the_power_limit_fails_the_bounds_and_the_gaps() {
    let row = failed_row(case("market"), broken(|powers| scale(powers, 1.000_001)));
    assert_eq!((row.checks.bounds, row.checks.gaps), (Verdict::Fail, Verdict::Fail));
    for phrase in [
        "slot ",
        ", node ",
        "transmit power is 2.0000",
        "the bound 2.0",
        "run market --solver broken --slots",
    ] {
        assert!(row.failures[0].contains(phrase), "{}", row.failures[0]);
    }
}

#[test]
fn a_slightly_suboptimal_backend_fails_the_gaps_only() {
    let row = failed_row(case("paper"), broken(|powers| scale(powers, 0.99)));
    assert_eq!((row.checks.bounds, row.checks.gaps), (Verdict::Pass, Verdict::Fail));
    assert!((1e-6..1e-2).contains(&row.worst_gap.unwrap()));
}

#[test]
fn a_poor_backend_also_fails_the_golden_averages() {
    let row = failed_row(case("weak-signal"), broken(|powers| scale(powers, 0.5)));
    assert_eq!(row.checks.golden, Verdict::Fail);
}

#[test]
fn a_panic_an_error_or_nan_fails_one_row_only() {
    for (backend, cause) in [
        (broken(|_| panic!("out of cones")), "panicked: out of cones"),
        (broken(|_| Err(SolveError::Numerical("singular".into()))), "singular"),
        (broken(|powers| scale(powers, f64::NAN)), "has power NaN"),
    ] {
        let row = failed_row(case("steady"), backend);
        assert!(row.failures.iter().all(|failure| failure.contains(cause)), "{row:?}");
    }
}

#[test]
fn an_altered_or_unreadable_golden_fails() {
    let scenario = Scenario::load("steady").unwrap();
    let altered = |pointer: &str, factor: f64| {
        let mut json = serde_json::to_value(Golden::of(&scenario).unwrap().unwrap()).unwrap();
        let value = json.pointer_mut(pointer).unwrap();
        *value = (value.as_f64().unwrap() * factor).into();
        Ok(serde_json::from_value(json).unwrap())
    };
    for (golden, cause) in [
        (altered("/horizons/200/backlog/value", 1.002), "backlog is"),
        (altered("/probes/purchase/value", 1.000_000_1), "purchase is"),
        (Err("damaged".to_owned()), "damaged"),
    ] {
        let case = Case::against(scenario.clone(), Horizon::Quick, Some(golden)).unwrap();
        let row = &verify(&[case], &[newton()])[0];
        assert!(row.checks.golden == Verdict::Fail && row.failures[0].contains(cause), "{row:?}");
    }
}

#[test]
fn only_a_golden_scenario_must_have_coupled_senders() {
    let apart = [Override::parse("radio.interference_range=1").unwrap()];
    let scenario = Scenario::load_with("steady", &apart).unwrap();
    let golden = Golden::of(&Scenario::load("steady").unwrap());
    let cases = [golden, None]
        .map(|golden| Case::against(scenario.clone(), Horizon::Quick, golden).unwrap());
    let rows = verify(&cases, &[newton()]);
    assert!(rows[0].failures[0].contains("no recorded problem has coupled senders"));
    assert!(rows[1].passed && rows[1].checks.golden == Verdict::Skipped);
}

#[test]
fn a_run_above_its_ceiling_fails() {
    let (case, mut solver, mut row) = (case("steady"), newton().solver(), Row::default());
    let mut run = Simulation::new(&case.scenario, &mut solver).complete(|_| Ok(())).unwrap();
    row.check_ceiling(&case, &run);
    assert_eq!(row.checks.ceiling, Verdict::Pass);
    run.summary.objective = row.ceiling.unwrap() + 1e-6;
    row.check_ceiling(&case, &run);
    assert_eq!(row.checks.ceiling, Verdict::Fail);
}
