//! One backend on one scenario.

use std::io;
use std::path::PathBuf;

use easyo_model::PowerSolver;
use indicatif::ProgressBar;
use serde::Serialize;

use super::Case;
use crate::judge::Certified;
use crate::output::text::command_line;
use crate::run::{Run, Simulation};
use crate::{Backend, ceiling, golden, problem_file};

/// What the ceiling's comparison allows for rounding, relative to the objective's terms.
const CEILING_ROUNDING: f64 = 1e-9;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Pass,
    Fail,
    /// There was nothing to check, or an earlier failure prevented it.
    #[default]
    Skipped,
}

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Checks {
    pub(crate) bounds: Verdict,
    pub(crate) gaps: Verdict,
    pub(crate) ceiling: Verdict,
    pub(crate) golden: Verdict,
}

/// What `easyo verify --json` prints on each line.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Row {
    pub(crate) scenario: String,
    pub(crate) solver: String,
    pub(crate) passed: bool,
    pub(crate) checks: Checks,
    pub(crate) slots: u64,
    pub(crate) objective: Option<f64>,
    /// The ceiling for this run's own draws.
    pub(crate) ceiling: Option<f64>,
    /// Counted under any rules; a failure under all but `literal`.
    pub(crate) overdrafts: Option<u64>,
    /// The closed loop's time.
    pub(crate) seconds: Option<f64>,
    pub(crate) problems: usize,
    pub(crate) coupled: usize,
    pub(crate) worst_gap: Option<f64>,
    pub(crate) tolerance: f64,
    pub(crate) failures: Vec<String>,
}

impl Row {
    pub(super) fn measure(case: &Case, backend: &Backend, progress: &ProgressBar) -> Self {
        let mut solver = backend.solver();
        let mut row = Self {
            scenario: case.scenario.name.clone(),
            solver: backend.name().to_owned(),
            slots: case.slots,
            problems: case.problems.len(),
            coupled: case.coupled,
            tolerance: solver.tolerance(),
            ..Self::default()
        };
        let simulation = Simulation::new(&case.scenario, &mut solver).for_slots(case.slots);
        let run = simulation.complete(|_| {
            progress.inc(1);
            Ok(())
        });
        match run {
            Ok(run) => {
                row.checks.bounds = row.conclude(run.failure.clone());
                row.check_ceiling(case, &run);
                row.check_golden(case, &run);
                row.objective = Some(run.summary.objective);
                row.overdrafts = Some(run.summary.overdrafts);
                row.seconds = Some(run.summary.seconds);
            }
            Err(error) => row.checks.bounds = row.conclude([error.to_string()]),
        }
        row.check_gaps(case, &mut solver);
        row.passed = row.failures.is_empty();
        row
    }

    /// Notes `failures`; a check passes if it has none.
    fn conclude(&mut self, failures: impl IntoIterator<Item = String>) -> Verdict {
        let before = self.failures.len();
        self.failures.extend(failures);
        if self.failures.len() == before { Verdict::Pass } else { Verdict::Fail }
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

    fn check_golden(&mut self, case: &Case, run: &Run) {
        // The objective is quadratic at its optimum, so a gap lets powers be off by its root.
        let allowance = self.tolerance.sqrt();
        let mut faults = case.golden_faults.clone();
        match case.golden.as_ref().map(|golden| golden.horizons.get(&case.slots)) {
            Some(Some(figures)) => {
                faults.extend(figures.differences(&golden::averages(&run.summary), allowance))
            }
            Some(None) => faults.push(format!("the golden has no run of {} slots", case.slots)),
            None if faults.is_empty() => return,
            None => {}
        }
        if !faults.is_empty() {
            faults.push("if the change is meant, `just bless` accepts it".to_owned());
        }
        self.checks.golden = self.conclude((!faults.is_empty()).then(|| faults.join("\n")));
    }

    /// Stops at the first miss. Each stretch of consecutive slots starts cold and goes on warm.
    fn check_gaps(&mut self, case: &Case, solver: &mut dyn PowerSolver) {
        for stretch in case.problems.chunk_by(|a, b| a.0 + 1 == b.0) {
            solver.reset();
            for (index, (slot, certified)) in stretch.iter().enumerate() {
                let attempt = certified.attempt(solver);
                if let Ok(answer) = &attempt.answer {
                    self.worst_gap = Some(self.worst_gap.unwrap_or(0.0).max(answer.gap));
                }
                if let Err(cause) = attempt.within(self.tolerance) {
                    let replay = self.replay(&stretch[..=index]);
                    let failure = format!("the problem of slot {slot}: {cause}\n{replay}");
                    self.checks.gaps = self.conclude([failure]);
                    return;
                }
            }
            self.checks.gaps = Verdict::Pass;
        }
    }

    fn replay(&self, problems: &[(u64, Certified)]) -> String {
        let path = match save(problems) {
            Ok(path) => path,
            Err(error) => return format!("it could not be saved: {error}"),
        };
        let (path, tolerance) = (path.to_string_lossy(), format!("{:e}", self.tolerance));
        let arguments = ["solve", &path, "--solver", &self.solver, "--tolerance", &tolerance];
        let warm = (problems.len() > 1).then_some("--warm");
        format!("replay: {}", command_line(arguments.into_iter().chain(warm)))
    }
}

/// Writes `problems` to a new file among the system's temporary ones.
fn save(problems: &[(u64, Certified)]) -> io::Result<PathBuf> {
    let mut file = tempfile::Builder::new().prefix("easyo-failed-").suffix(".jsonl").tempfile()?;
    let mut lines = Vec::new();
    for (_, certified) in problems {
        problem_file::write_line(&mut lines, &certified.problem)?;
    }
    io::Write::write_all(&mut file, &lines)?;
    Ok(file.into_temp_path().keep()?)
}
