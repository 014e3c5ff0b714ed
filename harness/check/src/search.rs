//! The search for a Shannon problem's bound, with one budget of effort and a view of its progress.

use easyo_model::{GlobalSearch, Goal, PowerProblem};

use crate::{Options, Progress};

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
        self.run(Goal::Close { gap });
    }

    /// Goes on until `powers` are proved to be within `gap` of the optimum, or proved not to be.
    pub(crate) fn decide(&mut self, powers: &[f64], gap: f64) {
        if let Ok(objective) = self.search.offer(powers) {
            self.run(Goal::Decide { objective, gap });
        }
    }

    /// The best objective found, and the upper bound. Both are true however the search ended.
    pub(crate) fn bounds(&self) -> (f64, f64) {
        (self.search.best_objective(), self.search.upper_bound())
    }

    fn run(&mut self, goal: Goal) {
        let effort = self.effort.saturating_sub(self.search.boxes());
        self.search.run_with(goal, effort, |search| self.progress.report_search(search));
    }
}
