//! The checks of one backend on one scenario.

use easyo_check::checker::{Checker, shorten};
use easyo_check::{Backend, Miss, MissKind, Options, Tally};
use easyo_model::{PowerSolver, Promise};

use super::case::Case;
use super::row::{Verdict, VerifyRow};
use crate::ceiling;
use crate::error::{Error, Result};
use crate::golden::{self, Reference};
use crate::replay::{self, Replay};
use crate::run::{Run, Simulation};

/// What the ceiling's comparison allows for rounding, relative to the objective's terms.
const CEILING_ROUNDING: f64 = 1e-9;
/// A looser tolerance than this would allow averages so far from the snapshot's that agreement
/// with it would mean nothing.
const LOOSEST_FOR_GOLDEN: f64 = 1e-3;

pub(super) fn measure(case: &Case, backend: &Backend, options: &Options) -> Result<VerifyRow> {
    let mut solver = backend.solver();
    let simulation = Simulation::new(case.scenario, &mut solver).replayed_as(backend);
    let mut simulation = simulation.for_slots(case.slots).certified(options);
    let error = loop {
        match simulation.step() {
            Ok(Some(_)) => options.progress.advance(1)?,
            Ok(None) => break None,
            Err(error) => break Some(error),
        }
    };
    let mut run = simulation.finish();
    options.progress.advance(case.slots - run.summary.slots)?;

    let mut checker = run.checker.take().expect("the run was certified");
    let miss = match run.miss.take() {
        None if error.is_none() => recorded_miss(case, &mut checker, &mut solver)
            .map(|miss| (miss, Replay::command(case.arguments(), backend, options))),
        miss => miss,
    };
    options.progress.check()?;
    let tally = checker.tally;
    let promise = tally.promise.unwrap_or_else(|| solver.promise());
    let mut row = VerifyRow {
        scenario: case.scenario.name.clone(),
        solver: backend.name().to_owned(),
        promise: promise.name(),
        slots: case.slots,
        problems: case.problems.len(),
        coupled: case.coupled,
        tolerance: tally.promise.map_or_else(|| solver.tolerance(), |_| tally.tolerance),
        ..VerifyRow::default()
    };
    let reason = match (&error, &miss) {
        (Some(Error::NotApplicable(reason)), _) => Some(reason.clone()),
        (_, Some((miss, _))) if miss.kind == MissKind::NotApplicable => Some(miss.cause.clone()),
        _ => None,
    };
    if let Some(reason) = reason {
        return Ok(VerifyRow { promise: solver.promise().name(), notes: vec![reason], ..row });
    }

    let miss = miss.map(|(miss, otherwise)| {
        replay::describe(&shorten(miss, backend, options), backend, options, &otherwise)
    });
    (row.applicable, row.unconverged) = (true, run.summary.unconverged);
    (row.certified, row.worst_gap) = (tally.certified, tally.worst_gap);
    if let Some(error) = error {
        // The loop ended early. Its miss, if it is the same event, also says how to replay it.
        row.checks.gaps = row.conclude(miss.or_else(|| Some(error.to_string())));
        row.notes.push(format!("the loop stopped in slot {}", run.summary.slots));
        return Ok(row);
    }
    row.checks.bounds = row.conclude(run.breach.clone());
    row.check_gaps(case, miss, tally);
    row.check_ceiling(case, &run);
    row.check_golden(case, &run, promise);
    row.objective = Some(run.summary.objective);
    row.overdrafts = Some(run.summary.overdrafts);
    row.seconds = Some(run.summary.seconds);
    row.passed = row.failures.is_empty();
    Ok(row)
}

/// Goes on from the loop with the recorded problems, on which a global promise is checked in full.
fn recorded_miss(case: &Case, checker: &mut Checker, solver: &mut dyn PowerSolver) -> Option<Miss> {
    checker.search_for_bounds(true);
    case.problems.iter().find_map(|(slot, step)| {
        let miss = checker.solve(solver, step.clone()).err()?;
        Some(checker.with_history(miss).at(format_args!("the recorded problem of slot {slot}")))
    })
}

impl VerifyRow {
    /// Notes `failure`; a check passes if it has none.
    fn conclude(&mut self, failure: Option<String>) -> Verdict {
        let verdict = if failure.is_none() { Verdict::Pass } else { Verdict::Fail };
        self.failures.extend(failure);
        verdict
    }

    fn check_gaps(&mut self, case: &Case, miss: Option<String>, tally: Tally) {
        let nothing = (tally.certified == 0).then(|| {
            format!(
                "no answer was certified, because no link had weight in {} slots; queues and \
                 batteries need more slots to fill, or a lower V",
                case.slots
            )
        });
        self.checks.gaps = self.conclude(miss.or(nothing));
        if self.checks.gaps == Verdict::Pass && tally.promise == Some(Promise::Feasible) {
            self.checks.gaps = Verdict::Skipped;
            self.notes.push("it promises only feasible powers, so no gap is checked".to_owned());
        }
    }

    pub(super) fn check_ceiling(&mut self, case: &Case, run: &Run) {
        let (system, objective) = (&case.scenario.system, run.summary.objective);
        let size = run.summary.utility + system.control().cost_weight() * run.summary.cost.abs();
        let failure = match ceiling::for_run(system, case.scenario.seed, case.slots, &run.end) {
            Ok(ceiling) => {
                self.ceiling = Some(ceiling);
                (objective > ceiling + CEILING_ROUNDING * size)
                    .then(|| format!("the objective {objective} passes its ceiling {ceiling}"))
            }
            Err(error) => Some(format!("the ceiling could not be found: {error}")),
        };
        self.checks.ceiling = self.conclude(failure);
    }

    fn check_golden(&mut self, case: &Case, run: &Run, promise: Promise) {
        let reference = Reference::of(promise, case.scenario.system.network().radio().capacity);
        let mut faults = case.golden_faults.clone();
        let figures =
            case.golden.as_ref().map(|golden| reference.horizons(golden).get(&case.slots));
        let compared = match figures {
            None => false,
            Some(_) if promise == Promise::Feasible => {
                self.notes.push("with no gap promised, the golden check was not made".to_owned());
                false
            }
            Some(_) if self.tolerance > LOOSEST_FOR_GOLDEN => {
                self.notes.push(format!(
                    "the golden check was not made, because the tolerance {:e} is above \
                     {LOOSEST_FOR_GOLDEN:e}",
                    self.tolerance
                ));
                false
            }
            Some(None) => {
                faults.push(format!("the snapshot has no run of {} slots", case.slots));
                true
            }
            Some(Some(figures)) => {
                // The objective is quadratic at its optimum, so a gap lets powers be off by its root.
                let allowance = self.tolerance.sqrt();
                faults.extend(figures.differences(&golden::averages(&run.summary), allowance));
                true
            }
        };
        if !faults.is_empty() {
            faults.push(case.advice(reference));
            self.checks.golden = self.conclude(Some(faults.join("\n")));
        } else if compared {
            self.checks.golden = Verdict::Pass;
        }
    }
}
