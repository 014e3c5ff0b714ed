//! One run of Clarabel on a program.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc;
use std::thread;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolution, DefaultSolver, IPSolver};
use easyo_model::SolveError;

use crate::program::Program;

type Solution = Result<DefaultSolution<f64>, SolveError>;

/// Clarabel's settings, from the fastest to the most reliable.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Preset {
    /// The fastest settings found. They stall on a few problems whose weights span many decades.
    Fast,
    /// Refined linear solves and shorter steps.
    Refined,
    /// Refined linear solves, with steps that stay well inside the cones.
    ShortSteps,
}

pub(crate) struct Attempt<'a> {
    program: &'a Program,
    settings: DefaultSettings<f64>,
}

impl<'a> Attempt<'a> {
    pub(crate) fn new(program: &'a Program, preset: Preset, gap: f64) -> Self {
        let (refine, max_step_fraction, linesearch_backtrack_step) = match preset {
            Preset::Fast => (false, 0.99, 0.9),
            Preset::Refined => (true, 0.95, 0.8),
            Preset::ShortSteps => (true, 0.8, 0.5),
        };
        let settings = DefaultSettings {
            verbose: false,
            max_threads: 1,
            tol_gap_abs: gap * program.slack * program.cost_unit,
            tol_gap_rel: 0.0,
            tol_feas: gap * program.slack,
            // The program is scaled already, and has no redundant rows.
            equilibrate_enable: false,
            presolve_enable: false,
            iterative_refinement_enable: refine,
            max_step_fraction,
            linesearch_backtrack_step,
            // By default one short step makes it change to a scaling that then stalls.
            min_switch_step_length: 0.01,
            ..DefaultSettings::default()
        };
        Self { program, settings }
    }

    pub(crate) fn solve(&self) -> Solution {
        self.run(self.settings.max_iter, |_| ())
    }

    /// The iterate after this many iterations. Clarabel shows none while it runs, so this runs it
    /// again from the start.
    pub(crate) fn replay(&self, iterations: u32) -> Solution {
        self.run(iterations, |_| ())
    }

    /// Solves, and holds Clarabel still after each iteration while `pause` runs. Its callback
    /// cannot borrow, so it runs on another thread, and the two take turns.
    pub(crate) fn solve_in_steps(&self, pause: impl FnMut(u32)) -> Solution {
        thread::scope(|scope| {
            // Each send waits for its receiver, so the second waits for the pause to end.
            let (arrive, arrivals) = mpsc::sync_channel(0);
            let take_turns = move |info: &DefaultInfo<f64>| {
                arrive.send(Some(info.iterations)).and_then(|()| arrive.send(None)).is_err()
            };
            let worker = scope.spawn(|| {
                self.run(self.settings.max_iter, |solver| {
                    solver.set_termination_callback(take_turns)
                })
            });
            arrivals.into_iter().flatten().for_each(pause);
            worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
        })
    }

    fn run(&self, max_iter: u32, prepare: impl FnOnce(&mut DefaultSolver<f64>)) -> Solution {
        let Program { cost, matrix, offsets, cones, .. } = self.program;
        let quadratic = CscMatrix::zeros((cost.len(), cost.len()));
        let settings = DefaultSettings { max_iter, ..self.settings.clone() };
        let mut solver = DefaultSolver::new(&quadratic, cost, matrix, offsets, cones, settings)
            .map_err(|error| {
                SolveError::Backend(format!("Clarabel refused the program: {error}"))
            })?;
        prepare(&mut solver);
        // The exponential cone panics on an iterate that rounding has put outside it.
        panic::catch_unwind(AssertUnwindSafe(|| solver.solve()))
            .map_err(|_| SolveError::Numerical("Clarabel panicked".into()))?;
        Ok(solver.solution)
    }
}
