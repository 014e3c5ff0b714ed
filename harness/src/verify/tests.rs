use easyo_check::Progress;
use easyo_model::SolveError;

use super::*;
use crate::broken::{broken, scale};
use crate::golden::{Found, Golden};
use crate::run::Simulation;
use crate::{Error, Registry};

pub(super) fn case(scenario: &Scenario) -> Case<'_> {
    against(scenario, golden::find(scenario).unwrap())
}

fn against(scenario: &Scenario, found: Found) -> Case<'_> {
    Case::new(scenario, Horizon::Quick, found, &Progress::default()).unwrap()
}

/// The rows of `backends`. The problems that they saved are removed.
pub(super) fn rows(case: Case, backends: &[Backend]) -> Vec<VerifyRow> {
    let rows = verify_cases(&[case], backends, &Options::default()).unwrap().rows;
    let words =
        rows.iter().flat_map(|row| &row.failures).flat_map(|failure| failure.split([' ', ',']));
    words
        .filter(|word| word.ends_with(".jsonl"))
        .for_each(|saved| std::fs::remove_file(saved).unwrap());
    rows
}

fn named(name: &str) -> Backend {
    Registry::builtin().find(name).unwrap()
}

fn load(name: &str) -> Scenario {
    Scenario::load(name).unwrap()
}

fn snapshot(name: &str) -> Golden {
    let Found::Snapshot(golden) = golden::find(&load(name)).unwrap() else { panic!("no snapshot") };
    golden
}

/// The row of `backend`, once it is shown to have failed alone.
fn failed_row(name: &str, backend: Backend) -> VerifyRow {
    let mut rows = rows(case(&load(name)), &[backend, named("newton")]);
    assert_eq!(rows.iter().map(|row| row.passed).collect::<Vec<_>>(), [false, true]);
    rows.swap_remove(0)
}

#[test]
fn every_golden_scenario_passes_and_has_coupled_senders() {
    let scenarios: Vec<_> = easyo_golden::SCENARIOS.iter().map(|(name, _)| load(name)).collect();
    let backends = [named("newton"), named("pricing")];
    let verification = verify(&scenarios, &backends, Horizon::Quick, &Options::default()).unwrap();
    assert!(verification.passed(), "{verification}");
    for row in &verification.rows {
        assert_eq!(row.passed, row.solver == "newton" || row.scenario.starts_with("shannon"));
        assert_eq!(row.passed, row.coupled > 0 && row.checks.golden == Verdict::Pass, "{row:?}");
        assert_eq!(row.passed, row.certified > row.slots * 3 / 4, "{row:?}");
    }
}

#[test]
fn a_backend_over_the_power_limit_fails_the_bounds_and_the_gaps() {
    let row = failed_row("market", broken(|powers| scale(powers, 1.000_001)));
    assert_eq!((row.checks.bounds, row.checks.gaps), (Verdict::Fail, Verdict::Fail));
    for phrase in ["slot ", ", node ", "is 2.0000", "the bound 2.0", "run market --solver broken"] {
        assert!(row.failures[0].contains(phrase), "{}", row.failures[0]);
    }
}

#[test]
fn a_poor_backend_fails_the_snapshot_and_is_not_told_to_bless() {
    let row = failed_row("steady", broken(|powers| scale(powers, 0.5)));
    let checks = (row.checks.bounds, row.checks.gaps, row.checks.golden);
    assert_eq!(checks, (Verdict::Pass, Verdict::Fail, Verdict::Fail));
    let advice = &row.failures[1];
    assert!(advice.contains("newton agrees with the snapshot") && !advice.contains("bless"));
}

#[test]
fn a_panic_an_error_or_nan_fails_one_row_only() {
    for (backend, cause) in [
        (broken(|_| panic!("out of cones")), "panicked: out of cones"),
        (broken(|_| Err(SolveError::Numerical("singular".into()))), "singular"),
        (broken(|powers| scale(powers, f64::NAN)), "has power NaN"),
    ] {
        let row = failed_row("steady", backend);
        assert!(
            row.failures[0].contains(cause) && row.checks.bounds == Verdict::Skipped,
            "{row:?}"
        );
    }
}

#[test]
fn a_row_with_no_certified_answer_fails() {
    let scenario = load("paper").set("slots", 5).unwrap();
    let row = &rows(case(&scenario), &[named("newton")])[0];
    assert!(!row.passed && row.failures[0].contains("no answer was certified"), "{row:?}");
}

#[test]
fn a_loose_tolerance_leaves_the_snapshot_unchecked() {
    for (tolerance, golden) in [(1e-3, Verdict::Pass), (1.1e-3, Verdict::Skipped)] {
        let mut options = Options::default();
        options.tolerance = Some(tolerance);
        let verified = verify(&[load("steady")], &[named("bcd")], Horizon::Quick, &options);
        let row = &verified.unwrap().rows[0];
        assert_eq!((row.passed, row.checks.golden, row.tolerance), (true, golden, tolerance));
        assert_eq!(row.notes.len(), usize::from(golden == Verdict::Skipped));
    }
}

#[test]
fn a_promise_of_feasibility_is_labelled_and_checks_no_gap() {
    let row = &rows(case(&load("shannon-paper")), &[named("wmmse")])[0];
    assert_eq!((row.passed, row.promise, row.worst_gap), (true, "feasible", None));
    assert_eq!((row.checks.gaps, row.checks.golden), (Verdict::Skipped, Verdict::Skipped));
}

#[test]
fn nothing_passes_if_no_backend_applies() {
    let verified =
        verify(&[load("steady")], &[named("pricing")], Horizon::Quick, &Options::default());
    let verification = verified.unwrap();
    assert!(!verification.passed() && verification.to_string().contains("does not apply"));
}

#[test]
fn it_stops_when_cancelled() {
    let options = Options::default();
    options.progress.cancel();
    let verified = verify(&[load("steady")], &[named("newton")], Horizon::Quick, &options);
    assert!(matches!(verified, Err(Error::Cancelled)));
}

#[test]
fn an_altered_or_unreadable_golden_fails() {
    let altered = |pointer: &str, factor: f64| {
        let mut json = serde_json::to_value(snapshot("steady")).unwrap();
        let value = json.pointer_mut(pointer).unwrap();
        *value = (value.as_f64().unwrap() * factor).into();
        Found::Snapshot(serde_json::from_value(json).unwrap())
    };
    for (found, cause) in [
        (altered("/horizons/200/backlog/value", 1.002), "backlog is"),
        (altered("/probes/purchase/value", 1.000_000_1), "purchase is"),
        (Found::Unreadable("damaged".to_owned()), "damaged"),
    ] {
        let row = &rows(against(&load("steady"), found), &[named("newton")])[0];
        assert!(row.checks.golden == Verdict::Fail && row.failures[0].contains(cause), "{row:?}");
        assert!(row.failures[0].contains("just bless"));
    }
}

#[test]
fn only_a_golden_scenario_must_have_coupled_senders() {
    let scenario = load("steady").set("radio.interference_range", 1).unwrap();
    let cases = [Found::Snapshot(snapshot("steady")), Found::Nothing]
        .map(|found| against(&scenario, found));
    let Verification { rows, warnings } =
        verify_cases(&cases, &[named("newton")], &Options::default()).unwrap();
    assert!(rows[0].failures[0].contains("no recorded problem has coupled senders"));
    assert!(rows[1].passed && rows[1].checks.golden == Verdict::Skipped);
    assert!(matches!(&warnings[..], [warning] if warning.contains("no sender disturbed another")));
}

#[test]
fn a_run_above_its_ceiling_fails() {
    let (scenario, mut solver, mut row) =
        (load("steady"), named("newton").solver(), VerifyRow::default());
    let (case, simulation) = (case(&scenario), Simulation::new(&scenario, &mut solver));
    let mut run = simulation.complete(|_| Ok(())).unwrap();
    row.check_ceiling(&case, &run);
    assert_eq!(row.checks.ceiling, Verdict::Pass);
    run.summary.objective = row.ceiling.unwrap() + 1e-6;
    row.check_ceiling(&case, &run);
    assert_eq!(row.checks.ceiling, Verdict::Fail);
}
