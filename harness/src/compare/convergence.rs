//! The gap of each iterate of one solve.

use std::time::{Duration, Instant};

use easyo_model::{Observer, PowerSolver};

use crate::judge::Certified;

/// Gaps are rounding error from here down, and a log axis cannot show zero.
pub(super) const SMALLEST_GAP: f64 = 1e-15;

#[derive(Debug, Clone, Copy)]
struct Iterate {
    iteration: u32,
    seconds: f64,
    gap: f64,
}

/// The feasible iterates of a solve from a cold start, ending with its answer.
#[derive(Debug, Clone, Default)]
pub(crate) struct Convergence(Vec<Iterate>);

impl Convergence {
    /// Watches `solver` at work. The clock stands still while an iterate is judged. A solve that
    /// fails leaves no iterates.
    pub(crate) fn watch(solver: &mut dyn PowerSolver, certified: &Certified) -> Self {
        let (problem, bound) = (&certified.problem, certified.optimum().1);
        let judged = |iteration, time: Duration, powers: &[f64]| {
            let gap = problem.gap(bound, problem.objective(powers).ok()?).max(SMALLEST_GAP);
            Some(Iterate { iteration, seconds: time.as_secs_f64(), gap })
        };
        let mut powers = vec![0.0; problem.links().len()];
        let (mut trial, mut iterates) = (powers.clone(), Vec::new());
        let (mut due, mut paused) = (0, Duration::ZERO);
        solver.reset();
        let start = Instant::now();
        let mut listener = |iteration: u32, write: &mut dyn FnMut(&mut [f64])| {
            if iteration >= due {
                let now = Instant::now();
                // Steps of 3% keep a few hundred of a million iterations.
                due = iteration.saturating_add(1 + iteration / 32);
                trial.fill(0.0);
                write(&mut trial);
                iterates.extend(judged(iteration, now - start - paused, &trial));
                paused += now.elapsed();
            }
        };
        let solved = solver.solve(problem, &mut powers, &mut Observer::new(&mut listener));
        let time = start.elapsed() - paused;
        let Ok(outcome) = solved else { return Self::default() };
        iterates.retain(|iterate| iterate.iteration < outcome.iterations);
        iterates.extend(judged(outcome.iterations, time, &powers));
        Self(iterates)
    }

    /// The time to the answer; infinite if there was none.
    pub(super) fn seconds(&self) -> f64 {
        self.0.last().map_or(f64::INFINITY, |last| last.seconds)
    }

    /// Scales the times to end at `seconds`. Watching slows a solve, by spoiling its caches.
    pub(super) fn end_at(&mut self, seconds: f64) {
        let scale = seconds / self.seconds();
        self.0.iter_mut().for_each(|iterate| iterate.seconds *= scale);
    }

    pub(crate) fn by_iteration(&self) -> Vec<(f64, f64)> {
        self.0.iter().map(|iterate| (f64::from(iterate.iteration), iterate.gap)).collect()
    }

    pub(super) fn by_time(&self) -> Vec<(f64, f64)> {
        self.0.iter().map(|iterate| (iterate.seconds, iterate.gap)).collect()
    }
}
