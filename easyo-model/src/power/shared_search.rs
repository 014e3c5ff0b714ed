//! The one search of a problem, which `global` and the judge of its answer share.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::{GlobalSearch, Goal, PowerProblem, ProofSink, SearchEnd, SolveError};

/// A search shorter than this is made again for each solve, since one timing of it is too noisy.
const WORTH_REUSING: Duration = Duration::from_millis(20);

/// How far above its bound rounding can take an objective, as a gap. Powers may pass their limits
/// by one part in 10¹², which is worth at most that much of the total weight.
const ROUNDING: f64 = 2e-12;

/// Fails if `bound` is under `objective`, which is that of feasible powers.
#[doc(hidden)]
pub fn check_bound(problem: &PowerProblem, bound: f64, objective: f64) -> Result<(), SolveError> {
    if bound.is_nan() || (objective > bound && problem.gap(bound, objective) < -ROUNDING) {
        return Err(SolveError::FalseBound { objective, bound });
    }
    Ok(())
}

/// Is shown a running search, and says whether it may go on.
type Watcher<'a> = &'a mut dyn FnMut(&GlobalSearch) -> ControlFlow<()>;

/// One problem's [`GlobalSearch`], with the limits on all its runs together. It is made when first
/// needed, and every call must pass the same problem.
#[derive(Debug, Default)]
#[doc(hidden)]
pub struct SharedSearch {
    /// The most boxes. With neither limit, it is [`GlobalSearch::default_effort`].
    pub effort: Option<u64>,
    pub time_limit: Option<Duration>,
    /// The relative gap at which [`close_alone`](Self::close_alone) stops, in place of its `gap`.
    pub relative_tolerance: Option<f64>,
    /// Gets the proof of the shared search's bound, if it is set before the first run.
    pub sink: Option<ProofSink>,
    search: Option<Box<GlobalSearch>>,
    spent: Duration,
    /// The first run, if it had no help.
    first: Option<Closed>,
    reused_time: Duration,
}

/// What a search found with no help from any answer.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct Closed {
    pub end: SearchEnd,
    pub powers: Vec<f64>,
    pub boxes: u64,
    /// Whether the time limit had passed at its end.
    pub timed_out: bool,
    goal: Goal,
    effort: u64,
    time: Duration,
}

impl SharedSearch {
    /// Finds powers within `gap` of the optimum, as a new search would: it gains nothing from
    /// earlier runs or offered powers. `effort` takes the place of the shared limit on boxes.
    ///
    /// The first call runs the shared search itself. If that took long, a later call with the same
    /// arguments gets its result, and its time through [`take_reused_time`](Self::take_reused_time).
    /// A caller that needs `iterates` always gets a real run.
    pub fn close_alone(
        &mut self,
        problem: &PowerProblem,
        gap: f64,
        effort: Option<u64>,
        iterates: bool,
        watcher: Watcher,
    ) -> Result<Closed, SolveError> {
        let relative = self.relative_tolerance.map(|share| Goal::CloseRelative { share });
        let goal = relative.unwrap_or(Goal::Close { gap });
        let effort = effort.unwrap_or_else(|| self.most_boxes(problem));
        if self.search.is_none() {
            let closed = self.close_new(problem, goal, effort, watcher)?;
            return Ok(self.first.insert(closed).clone());
        }
        if let Some(first) = &self.first
            && (first.goal, first.effort) == (goal, effort)
            && first.time >= WORTH_REUSING
            && !iterates
        {
            self.reused_time += first.time;
            return Ok(first.clone());
        }
        let mut apart = Self { time_limit: self.time_limit, ..Self::default() };
        apart.close_new(problem, goal, effort, watcher)
    }

    /// The time of the results that were handed out again since this was last called. It is part
    /// of the time of the backend that got them.
    pub fn take_reused_time(&mut self) -> Duration {
        std::mem::take(&mut self.reused_time)
    }

    /// Offers `powers`, and works on `goal` for at most `boxes` more boxes, within the limits.
    pub fn resume(
        &mut self,
        problem: &PowerProblem,
        powers: Option<&[f64]>,
        goal: Goal,
        boxes: u64,
        watcher: Watcher,
    ) -> Result<SearchEnd, SolveError> {
        let used = self.search.as_ref().map_or(0, |search| search.boxes());
        let left = self.most_boxes(problem).saturating_sub(used);
        if self.search.is_some() && (left == 0 || self.is_out_of_time()) {
            return Ok(SearchEnd::EffortSpent);
        }
        self.run(problem, powers, goal, left.min(boxes), watcher)
    }

    /// The search, once it has run.
    pub fn search(&self) -> Option<&GlobalSearch> {
        self.search.as_deref()
    }

    fn most_boxes(&self, problem: &PowerProblem) -> u64 {
        match (self.effort, self.time_limit) {
            (Some(boxes), _) => boxes,
            (None, Some(_)) => u64::MAX,
            (None, None) => GlobalSearch::default_effort(problem),
        }
    }

    fn is_out_of_time(&self) -> bool {
        self.time_limit.is_some_and(|limit| self.spent >= limit)
    }

    fn new_search(&self, problem: &PowerProblem) -> Result<Box<GlobalSearch>, SolveError> {
        let mut search = GlobalSearch::new(problem)
            .map_err(|error| SolveError::Backend(format!("no search applies: {error}")))?;
        if let Some(sink) = &self.sink {
            search.log_to(sink.clone());
        }
        Ok(Box::new(search))
    }

    fn close_new(
        &mut self,
        problem: &PowerProblem,
        goal: Goal,
        effort: u64,
        watcher: Watcher,
    ) -> Result<Closed, SolveError> {
        let end = self.run(problem, None, goal, effort, watcher)?;
        let search = self.search().expect("it has just run");
        check_bound(problem, search.upper_bound(), search.best_objective())?;
        Ok(Closed {
            end,
            powers: search.best_powers().to_vec(),
            boxes: search.boxes(),
            timed_out: self.is_out_of_time(),
            goal,
            effort,
            time: self.spent,
        })
    }

    fn run(
        &mut self,
        problem: &PowerProblem,
        powers: Option<&[f64]>,
        goal: Goal,
        effort: u64,
        watcher: Watcher,
    ) -> Result<SearchEnd, SolveError> {
        let started = Instant::now();
        let time_left = self.time_limit.map(|limit| limit.saturating_sub(self.spent));
        // Taken out of `self`, a search that panics is dropped, so its bound is never used.
        let mut search = match self.search.take() {
            Some(search) => search,
            None => self.new_search(problem)?,
        };
        if let Some(powers) = powers {
            let _infeasible_powers_are_not_kept = search.offer(powers);
        }
        let end = search.run_with(goal, effort, |search| {
            watcher(search)?;
            let late = time_left.is_some_and(|left| started.elapsed() >= left);
            if late { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        self.search = Some(search);
        self.spent += started.elapsed();
        Ok(end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Capacity, Interferer, NodeId, PowerLink, PowerNode, keyed_uniform};

    const PAIRS: usize = 8;
    const GAP: f64 = 1e-4;

    fn problem() -> PowerProblem {
        let gain = |to: usize, from: usize| 10.0 * keyed_uniform(&[to as u64, from as u64]);
        let heard = |to| {
            let others = (0..PAIRS).filter(|&from| from != to);
            others.map(|from| Interferer::new(NodeId::new(from), gain(to, from) / 9.0)).collect()
        };
        let heard: Vec<Vec<_>> = (0..PAIRS).map(heard).collect();
        let links =
            (0..PAIRS).map(|n| PowerLink::new(NodeId::new(n), 1.0, gain(n, n), 1.0, &heard[n]));
        PowerProblem::with_capacity(Capacity::Shannon, vec![PowerNode::new(1.0, 0.0); PAIRS], links)
            .unwrap()
    }

    fn go_on(_: &GlobalSearch) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn close(shared: &mut SharedSearch, effort: Option<u64>) -> Closed {
        shared.close_alone(&problem(), GAP, effort, false, &mut go_on).unwrap()
    }

    #[test]
    fn judging_the_answer_of_a_closed_search_needs_no_further_box() {
        let mut shared = SharedSearch::default();
        let closed = close(&mut shared, None);
        let goal =
            Goal::Decide { objective: problem().objective(&closed.powers).unwrap(), gap: GAP };
        let end = shared.resume(&problem(), Some(&closed.powers), goal, u64::MAX, &mut go_on);
        assert_eq!((end, shared.search().unwrap().boxes()), (Ok(SearchEnd::Proved), closed.boxes));
    }

    #[test]
    fn a_solve_gains_nothing_from_the_work_on_other_answers() {
        let best = close(&mut SharedSearch::default(), None);
        let mut helped = SharedSearch::default();
        let goal = Goal::Close { gap: GAP };
        helped.resume(&problem(), Some(&best.powers), goal, u64::MAX, &mut go_on).unwrap();
        let [alone, after] = [&mut SharedSearch::default(), &mut helped].map(|s| close(s, Some(1)));
        assert_eq!((after.end, after.powers), (SearchEnd::EffortSpent, alone.powers));
    }

    #[test]
    fn a_long_search_is_made_once_and_its_time_is_charged_again() {
        let mut shared = SharedSearch::default();
        let first = close(&mut shared, None);
        assert_eq!(shared.take_reused_time(), Duration::ZERO);
        shared.first.as_mut().unwrap().time = WORTH_REUSING;
        let again = shared.close_alone(&problem(), GAP, None, false, &mut |_| panic!("it ran"));
        assert_eq!(
            (again.unwrap().powers, shared.take_reused_time()),
            (first.powers, WORTH_REUSING)
        );
        assert_eq!(close(&mut shared, Some(1)).end, SearchEnd::EffortSpent);
    }
}
