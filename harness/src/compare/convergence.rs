//! The gap of each iterate of one solve.

use std::time::{Duration, Instant};

use easyo_model::{Observer, PowerSolver};

use super::record::Iterate;
use crate::judge::{Certified, Optimum, Reply};

/// Gaps are rounding error from here down, and a log axis cannot show zero.
pub(super) const SMALLEST_GAP: f64 = 1e-15;

/// The feasible iterates of a solve, ending with its answer.
#[derive(Debug, Clone, Default)]
pub(crate) struct Convergence(pub(super) Vec<Iterate>);

impl Convergence {
    /// Watches `solver` at work, from whatever start it has, until an iterate is within `enough` of
    /// the bound. The clock stands still while an iterate is judged. A failed solve leaves no iterates.
    pub(crate) fn watch(solver: &mut dyn PowerSolver, certified: &Certified, enough: f64) -> Self {
        let Ok(Optimum { bound, .. }) = certified.optimum() else { return Self::default() };
        let problem = &certified.problem;
        let judged = |iteration, time: Duration, powers: &[f64]| {
            let gap = problem.gap(bound, problem.objective(powers).ok()?);
            let seconds = time.as_secs_f64();
            gap.is_finite().then(|| Iterate { iteration, seconds, gap: gap.max(SMALLEST_GAP) })
        };
        let mut trial = vec![0.0; problem.links().len()];
        let mut iterates = Vec::with_capacity(64);
        let (mut due, mut paused) = (0, Duration::ZERO);
        let start = Instant::now();
        let mut listener = |iteration: u32, write: &mut dyn FnMut(&mut [f64])| {
            if iteration >= due {
                let now = Instant::now();
                trial.fill(0.0);
                write(&mut trial);
                let iterate = judged(iteration, now - start - paused, &trial);
                // Steps of 3% keep a few hundred of a million iterations.
                due = match iterate {
                    Some(Iterate { gap, .. }) if gap <= enough => u32::MAX,
                    _ => iteration.saturating_add(1 + iteration / 32),
                };
                iterates.extend(iterate);
                paused += now.elapsed();
            }
        };
        let Reply { powers, solved, .. } = certified.ask(solver, &mut Observer::new(&mut listener));
        let time = start.elapsed() - paused;
        // A backend may report more moves than it counts as iterations.
        let last = iterates.last().map_or(0, |iterate: &Iterate| iterate.iteration);
        let answer = solved.ok().and_then(|end| judged(end.iterations.max(last), time, &powers));
        Self(answer.map_or_else(Vec::new, |answer| [iterates, vec![answer]].concat()))
    }

    /// The time to the answer; infinite if there was none.
    pub(super) fn seconds(&self) -> f64 {
        self.0.last().map_or(f64::INFINITY, |last| last.seconds)
    }

    /// The time until an iterate was first within `tolerance`, and the time from then to the answer.
    pub(super) fn split_at(&self, tolerance: f64) -> Option<[f64; 2]> {
        let accepted = self.0.iter().find(|iterate| iterate.gap <= tolerance)?.seconds;
        Some([accepted, self.seconds() - accepted])
    }

    /// Scales the times to end at `seconds`, since watching slows a solve by spoiling its caches.
    pub(super) fn ending_at(mut self, seconds: f64) -> Self {
        let scale = seconds / self.seconds().max(1e-9);
        self.0.iter_mut().for_each(|iterate| iterate.seconds *= scale);
        self
    }

    pub(crate) fn by_iteration(&self) -> Vec<(f64, f64)> {
        self.0.iter().map(|iterate| (f64::from(iterate.iteration), iterate.gap)).collect()
    }
}
