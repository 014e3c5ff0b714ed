//! The search for a Shannon problem's bound, with one budget of effort and a view of its progress.

use std::ops::ControlFlow;

use easyo_model::{GlobalSearch, Goal, PowerProblem};

use crate::{Options, Progress};

/// A search shorter than this is over before anyone could read its bounds.
const BOXES_WORTH_SHOWING: u64 = 10_000;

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
        let (effort, progress) = (self.effort.saturating_sub(self.search.boxes()), &self.progress);
        self.search.run_with(goal, effort, |search| {
            let (boxes, best, bound) =
                (search.boxes(), search.best_objective(), search.upper_bound());
            if boxes >= BOXES_WORTH_SHOWING {
                progress.describe(format!(
                    "{boxes} boxes: the optimum is from {best:.6} to {bound:.6}"
                ));
            }
            progress.advance(0).map_or(ControlFlow::Break(()), ControlFlow::Continue)
        });
    }
}
