//! The search for a Shannon problem's bound, with one budget of effort and a view of its progress.

use easyo_model::{GlobalSearch, Goal, PowerProblem, SearchEnd};

use crate::{Options, Progress};

/// The work spent on the bound beside powers that are already refuted, as boxes times the
/// problem's links and interferers. It closes most problems of 20 pairs, and takes under 0.1 s.
const WORK_AFTER_REFUTING: usize = 1_000_000;

#[derive(Debug)]
pub(crate) struct BoundSearch {
    search: GlobalSearch,
    effort: u64,
    progress: Progress,
}

impl BoundSearch {
    /// `None` for a high-SINR problem, which needs no search.
    pub(crate) fn new(problem: &PowerProblem, options: &Options) -> Option<Self> {
        if problem.capacity() == easyo_model::Capacity::HighSinr {
            return None;
        }
        let search = GlobalSearch::new(problem).expect("it takes every Shannon problem");
        let effort = options.effort.unwrap_or(GlobalSearch::DEFAULT_EFFORT);
        Some(Self { search, effort, progress: options.progress.clone() })
    }

    /// Goes on until the optimum is known to within `gap`.
    pub(crate) fn close(&mut self, gap: f64) {
        self.run(Goal::Close { gap }, u64::MAX);
    }

    /// Goes on until `powers` are proved to be within `gap` of the optimum, or proved not to be.
    pub(crate) fn decide(&mut self, powers: &[f64], gap: f64) {
        let Ok(objective) = self.search.offer(powers) else { return };
        if self.run(Goal::Decide { objective, gap }, u64::MAX) == SearchEnd::Refuted {
            // Any better powers refute, so the bound may still say nothing of how poor these are.
            let size: usize = self.search.problem().links().map(|l| 1 + l.interference.len()).sum();
            self.run(Goal::Close { gap }, (WORK_AFTER_REFUTING / size) as u64);
        }
    }

    /// The best objective found, and the upper bound. Both are true however the search ended.
    pub(crate) fn bounds(&self) -> (f64, f64) {
        (self.search.best_objective(), self.search.upper_bound())
    }

    fn run(&mut self, goal: Goal, most_boxes: u64) -> SearchEnd {
        let effort = self.effort.saturating_sub(self.search.boxes()).min(most_boxes);
        self.search.run_with(goal, effort, |search| self.progress.report_search(search))
    }
}
