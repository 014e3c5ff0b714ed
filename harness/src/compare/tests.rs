use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use easyo_model::{Observer, Outcome, PowerProblem, PowerSolver, SolveError};

use super::baseline::changes;
use super::statistics::quantile;
use super::*;
use crate::{Backend, Error, judge, problem_file};

type Fault = Arc<dyn Fn(bool, &mut [f64]) -> Result<(), SolveError> + Send + Sync>;

/// The reference solver, and then a fault, which is told whether the start was warm.
struct Faulty {
    fault: Fault,
    warm: bool,
}

impl PowerSolver for Faulty {
    fn name(&self) -> &str {
        "faulty"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let outcome = judge::reference().solve(problem, powers, observer)?;
        (self.fault)(std::mem::replace(&mut self.warm, true), powers)?;
        Ok(outcome)
    }

    fn reset(&mut self) {
        self.warm = false;
    }
}

/// Compares an honest backend and a faulty one on 30 problems. The rows are honest and faulty
/// from a cold start, and then both from a warm one.
fn compare(
    fault: impl Fn(bool, &mut [f64]) -> Result<(), SolveError> + Send + Sync + 'static,
) -> Comparison {
    let fault: Fault = Arc::new(fault);
    let backends = [
        Backend::new("", easyo_newton::Newton::default),
        Backend::new("", move || Faulty { fault: fault.clone(), warm: false }),
    ];
    let options = Options { repeats: 2, ..Options::default() };
    run(&[Input::load("channels-20").unwrap()], &backends, &options).unwrap()
}

fn charged(row: &Statistics) -> f64 {
    row.charged_seconds.unwrap()
}

#[test]
fn a_false_claim_from_a_warm_start_is_counted_charged_and_saved() {
    let comparison = compare(|warm, powers| {
        powers.iter_mut().filter(|_| warm).for_each(|power| *power /= 2.0);
        Ok(())
    });
    let [_, cold, honest, warm] = &comparison.results[..] else { panic!() };
    assert_eq!((cold.solved, cold.false_convergence), (30, 0));
    assert_eq!((honest.solved, warm.solved, warm.false_convergence), (27, 0, 27));
    assert!(warm.worst_gap > Some(1e-3) && charged(warm) > 9.9 * charged(honest));
    assert_eq!(warm.median_accepted_seconds, None);

    let folder = tempfile::tempdir().unwrap();
    comparison.write(folder.path()).unwrap();
    let stored = Comparison::read(folder.path(), &mut Default::default()).unwrap();
    assert_eq!((&stored.results, stored.failures.len()), (&comparison.results, 27));
    assert!(stored.failures[2].replay.as_ref().unwrap().ends_with("--warm"));
    let saved = folder.path().join("failures/1-channels-20-line-4-warm.jsonl");
    assert_eq!(problem_file::read(&saved).unwrap().len(), 4);
}

#[test]
fn a_backend_that_hangs_or_crashes_is_dropped_and_charged() {
    for (milliseconds, tries) in [(500, 2), (0, 10)] {
        let calls = Arc::new(AtomicU32::new(0));
        let counter = calls.clone();
        let comparison = compare(move |_, _| {
            counter.fetch_add(1, Ordering::Relaxed);
            std::thread::sleep(Duration::from_millis(milliseconds));
            Err(SolveError::Backend("no answer".to_owned()))
        });
        let [honest, faulty, ..] = &comparison.results[..] else { panic!() };
        assert_eq!((honest.solved, faulty.solved, faulty.problems), (30, 0, 30));
        assert!(charged(faulty) > 9.9 * charged(honest));
        assert!(comparison.to_string().contains("faulty kept hanging or crashing"));
        assert_eq!(calls.load(Ordering::Relaxed), tries);
    }
}

#[test]
fn time_spent_after_a_good_iterate_counts_towards_stopping_and_not_towards_accepting() {
    let comparison = compare(|_, _| {
        std::thread::sleep(Duration::from_millis(1));
        Ok(())
    });
    let idler = &comparison.results[1];
    assert!(idler.median_accepted_seconds.unwrap() < idler.median_seconds.unwrap() / 2.0);
}

#[test]
fn a_regression_is_fewer_solved_more_iterations_or_more_time_than_the_others_took() {
    let old = compare(|_, _| Ok(())).results;
    let worse = |change: fn(&mut Statistics), everyone: bool| {
        let mut new = old.clone();
        new.iter_mut().filter(|row| everyone || row.solver == "faulty").for_each(change);
        let found = changes(&old, &new);
        assert!(found[0].regressions.is_empty());
        found[1].regressions.join(" ")
    };
    assert_eq!(worse(|_| (), true), "");
    assert_eq!(worse(|row| row.solved -= 1, false), "solved");
    assert_eq!(
        worse(|row| row.median_iterations = row.median_iterations.map(|n| 2.0 * n + 1.0), false),
        "iterations"
    );
    assert_eq!(worse(|row| row.charged_seconds = Some(1.6 * charged(row)), false), "time");
    assert_eq!(worse(|row| row.charged_seconds = Some(1.4 * charged(row)), false), "");
    assert_eq!(worse(|row| row.charged_seconds = Some(9.0 * charged(row)), true), "");
}

#[test]
fn problems_in_memory_are_all_taken_and_bad_options_are_errors() {
    let problems = problem_file::builtin("awkward").unwrap().into_iter().map(|line| line.problem);
    let inputs = [Input::problems("mine", problems)];
    let newton = [Backend::new("", easyo_newton::Newton::default)];
    let mut options = Options { repeats: 1, ..Options::default() };
    let comparison = run(&inputs, &newton, &options).unwrap();
    assert_eq!((comparison.results[0].solved, comparison.warnings.len()), (90, 0));

    let twice = [newton[0].clone(), newton[0].clone()];
    assert!(matches!(run(&inputs, &twice, &options), Err(Error::Input(_))));
    assert!(matches!(run(&[Input::problems("none", [])], &newton, &options), Err(Error::Input(_))));
    options.progress.cancel();
    assert!(matches!(run(&inputs, &newton, &options), Err(Error::Cancelled)));
    options.tolerances = vec![f64::NAN];
    assert!(matches!(run(&inputs, &newton, &options), Err(Error::Input(_))));
}

#[test]
fn a_long_file_is_sampled_in_sequences_from_all_over() {
    let (options, mut warnings) = (Options { problems: Some(30), ..Options::default() }, vec![]);
    let taken = Input::load("awkward").unwrap().parts[0].take(&options, &mut warnings).unwrap();
    let starts: Vec<_> = taken.iter().step_by(10).map(|first| &first.place).collect();
    assert_eq!(starts, ["line 1", "line 41", "line 81"]);
    assert!(warnings[0].contains("taking 30 of its 90"));
}

#[test]
fn quantiles_are_values_that_occurred() {
    let of = |share| quantile((1..=20).rev().map(f64::from), share).unwrap();
    assert_eq!([of(0.5), of(0.95), of(1.0)], [10.0, 19.0, 20.0]);
}
