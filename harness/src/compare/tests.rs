use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use easyo_model::{Observer, Outcome, PowerProblem, PowerSolver, SolveError};

use super::figures::quantile;
use super::measure::Start;
use super::*;
use crate::{Backend, registry};

type Twist = Arc<dyn Fn(bool, &mut [f64]) -> Result<(), SolveError> + Send + Sync>;

/// The reference solver, then a twist, which is told whether the start was warm.
struct Twisted {
    twist: Twist,
    warm: bool,
}

impl PowerSolver for Twisted {
    fn name(&self) -> &str {
        "twisted"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let outcome = registry::reference().solve(problem, powers, observer)?;
        (self.twist)(std::mem::replace(&mut self.warm, true), powers).map(|()| outcome)
    }

    fn reset(&mut self) {
        self.warm = false;
    }
}

/// Compares an honest backend and a twisted one on 30 problems, and hands the result to `check`.
fn compare(
    twist: impl Fn(bool, &mut [f64]) -> Result<(), SolveError> + Send + Sync + 'static,
    check: impl FnOnce(&Comparison),
) {
    let twist: Twist = Arc::new(twist);
    let backends = [
        Backend::new("", easyo_newton::Newton::default),
        Backend::new("", move || Twisted { twist: twist.clone(), warm: false }),
    ];
    let inputs = [Input::load("channels-20", &[], None).unwrap()];
    check(&Comparison::measure(&inputs, &backends, Settings { tolerance: 1e-6, repeats: 2 }, true));
}

#[test]
fn a_false_claim_from_a_warm_start_is_counted_charged_and_saved() {
    let halve_if_warm = |warm, powers: &mut [f64]| {
        powers.iter_mut().filter(|_| warm).for_each(|power| *power /= 2.0);
        Ok(())
    };
    compare(halve_if_warm, |comparison| {
        let [cold, warm] = Start::BOTH.map(|start| comparison.figures(0, start));
        assert_eq!((cold[1].solved, cold[1].false_convergence), (30, 0));
        assert_eq!((warm[0].solved, warm[1].solved, warm[1].false_convergence), (27, 0, 27));
        assert!(
            warm[1].worst_gap > 1e-3 && warm[1].charged_seconds > 9.9 * warm[0].charged_seconds
        );

        let folder = tempfile::tempdir().unwrap();
        let misses = save_misses(comparison, Some(folder.path())).unwrap();
        assert!(misses.len() == 27 && misses[2].replay.ends_with("--warm"));
        let saved = folder.path().join("failures/1-channels-20-line-4-warm.jsonl");
        assert_eq!(crate::problem_file::read(&saved).unwrap().len(), 4);
    });
}

#[test]
fn a_backend_that_hangs_or_crashes_is_dropped_and_charged() {
    for (milliseconds, tries) in [(500, 2), (0, 10)] {
        let calls = Arc::new(AtomicU32::new(0));
        let counter = calls.clone();
        let break_down = move |_, _: &mut [f64]| {
            counter.fetch_add(1, Ordering::Relaxed);
            std::thread::sleep(Duration::from_millis(milliseconds));
            Err(SolveError::Backend("no answer".to_owned()))
        };
        compare(break_down, |comparison| {
            let cold = comparison.figures(0, Start::Cold);
            assert_eq!((cold[0].solved, cold[1].solved, cold[1].problems), (30, 0, 30));
            assert!(cold[1].charged_seconds > 9.9 * cold[0].charged_seconds);
            assert!(as_text(comparison, &[]).contains("twisted kept hanging or crashing"));
        });
        assert_eq!(calls.load(Ordering::Relaxed), tries);
    }
}

#[test]
fn a_long_file_is_sampled_in_stretches_from_all_over() {
    let input = Input::load("awkward", &[], Some(30)).unwrap();
    let starts = input.cases.chunk_by(|a, b| a.stretch == b.stretch).map(|cases| &cases[0].place);
    assert_eq!(starts.collect::<Vec<_>>(), ["line 1", "line 41", "line 81"]);
}

#[test]
fn quantiles_are_values_that_occurred() {
    let of = |share| quantile((1..=20).rev().map(f64::from), share);
    assert_eq!([of(0.5), of(0.95), of(1.0)], [10.0, 19.0, 20.0]);
}
