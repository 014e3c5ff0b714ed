//! The search for the best weighted sum rate, with a proved bound on it.
//!
//! Three workers take turns. One searches the whole problem by branch and bound, and closes it if
//! any can. The ladder gives bounds from groups of senders in the meantime. Annealing improves the
//! powers. Turns go by counted work and never by the clock, so a result repeats exactly.
//!
//! | job | files |
//! |---|---|
//! | the arithmetic that a bound rests on | `part`, `term`, `narrowing`, `relaxation`, `vector`, `matrix` |
//! | the work on one box | `examiner`, with `multipliers`, `branching` and `lookahead` |
//! | the order of boxes | `tree`, `threads`, `forecast` |
//! | groups | `ladder`, `planner`, `cover`, `group`, `partition` |
//! | the proof, which `easyo-proof` checks | `log` |

mod branching;
mod cover;
mod examiner;
#[cfg(test)]
mod faults;
mod forecast;
mod group;
mod incumbent;
mod ladder;
mod log;
mod lookahead;
mod matrix;
mod multipliers;
mod narrowing;
mod part;
mod partition;
mod planner;
mod region;
mod relaxation;
mod term;
#[cfg(test)]
mod tests;
mod threads;
mod tree;
mod vector;
mod whole;

use incumbent::Incumbent;
use ladder::{Ladder, Situation};
use whole::Whole;

use crate::{Infeasible, PowerProblem, ProofSink};

/// The whole problem is searched alone for this many nanoseconds, which closes the easy ones.
const HEAD_START: u64 = 4_000_000;
/// The shares of the work that go to the whole problem, the ladder and annealing: while the whole
/// problem looks closable, and while it does not.
const SHARES_IF_CLOSABLE: [f64; 3] = [0.9, 0.06, 0.04];
const SHARES_OTHERWISE: [f64; 3] = [0.03, 0.57, 0.4];
/// Annealing rarely finds more after this many nanoseconds for each link and each of up to a hundred
/// others. Its share then falls to this one.
const ANNEALING_PER_PAIR: u64 = 12_000;
const LATE_ANNEALING_SHARE: f64 = 0.02;
/// The shortest and the longest turn of annealing, in nanoseconds.
const ANNEALING_TURN: (u64, u64) = (300_000, 30_000_000);
/// After this many fruitless rungs in a row, each further one halves the ladder's share.
const BEARABLE_FAILURES: u32 = 2;
/// Restarts are costly, so they wait until this many boxes have not closed the problem.
const BOXES_BEFORE_RESTARTS: u64 = 24;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Worker {
    Whole,
    Ladder,
    Annealing,
}

/// It works on a problem whose objective is the sum rate.
#[derive(Debug, Clone)]
pub(in crate::power) struct SumRateSearch {
    incumbent: Incumbent,
    whole: Whole,
    ladder: Ladder,
    annealing_work: u64,
    /// The worker that has not finished its turn.
    interrupted: Option<Worker>,
    /// How many of the first local searches have run.
    starts: u32,
    /// The lowest bound so far. It and all other values inside are those of the scaled problem.
    bound: f64,
    total_weight: f64,
    /// How far the scaled problem's optimum can be under the original's.
    scaling_error: f64,
    sink: Option<ProofSink>,
}

impl SumRateSearch {
    pub(in crate::power) fn new(problem: &PowerProblem) -> Self {
        let incumbent = Incumbent::new(problem);
        let scaled = incumbent.scaled();
        let ceiling = scaled.ceiling();
        // Scaling rounds the data and leaves out negligible links, and feasible powers may be
        // off their limits by one part in 10¹².
        let left_out = 1e-17 * problem.links().len() as f64;
        let rounding = scaled.rounding() + if problem.has_on_off() { 2e-12 } else { 0.0 };
        Self {
            scaling_error: 2e-12 + left_out + rounding * (1.0 + 2.0 * ceiling),
            incumbent,
            whole: Whole::default(),
            ladder: Ladder::default(),
            annealing_work: 0,
            interrupted: None,
            starts: 0,
            bound: ceiling,
            total_weight: problem.total_weight(),
            sink: None,
        }
    }

    /// Writes the steps of a proof to `sink`. The search must not have begun.
    pub(in crate::power) fn log_to(&mut self, sink: ProofSink) {
        self.sink = Some(sink);
    }

    /// Returns the objective of `powers`, and keeps them if they are the best so far.
    pub(in crate::power) fn offer(&mut self, powers: &[f64]) -> Result<f64, Infeasible> {
        self.incumbent.offer(powers)
    }

    /// −∞ while no feasible powers are known.
    pub(in crate::power) fn best_objective(&self) -> f64 {
        self.incumbent.objective
    }

    pub(in crate::power) fn best_powers(&self) -> &[f64] {
        &self.incumbent.powers
    }

    /// −∞ once it is proved that no powers are feasible.
    pub(in crate::power) fn upper_bound(&self) -> f64 {
        if self.bound == f64::NEG_INFINITY {
            return self.bound;
        }
        (self.bound + self.error_at(self.bound)) * self.total_weight
    }

    pub(in crate::power) fn boxes(&self) -> u64 {
        self.whole.boxes() + self.ladder.boxes()
    }

    /// Finds a first local optimum, unless it has done so.
    pub(in crate::power) fn start(&mut self) {
        if self.starts == 0 {
            self.starts = 1;
            self.incumbent.improve(|local, observer| local.climb(observer));
        }
    }

    /// Works towards an upper bound of `target`, for some milliseconds and at most `most_boxes`.
    /// Returns false if rounding leaves nothing to do.
    pub(in crate::power) fn step(&mut self, target: f64, most_boxes: u64) -> bool {
        self.start();
        let level = self.level(target);
        if self.bound <= level || self.whole.is_exhausted(level) {
            return false;
        }
        let worker = self.interrupted.unwrap_or_else(|| self.next_worker());
        let has_finished = match worker {
            Worker::Whole => {
                let elsewhere = self.ladder.work() + self.annealing_work;
                self.whole.advance(
                    &mut self.incumbent,
                    level,
                    most_boxes,
                    elsewhere,
                    self.sink.as_ref(),
                )
            }
            Worker::Ladder => {
                let situation = Situation {
                    problem: self.incumbent.problem(),
                    scaled: self.incumbent.scaled(),
                    best: &self.incumbent.point,
                    best_value: self.incumbent.objective / self.total_weight,
                    bound: self.bound,
                    target: level,
                    sink: self.sink.as_ref(),
                };
                let has_finished = self.ladder.advance(&situation, most_boxes);
                if let Some(powers) = self.ladder.found.take() {
                    self.incumbent.start_from(&powers);
                }
                has_finished
            }
            Worker::Annealing => {
                let work = (self.annealing_work / 4).clamp(ANNEALING_TURN.0, ANNEALING_TURN.1);
                self.annealing_work += work;
                self.incumbent.improve(|local, _| _ = local.anneal(work));
                true
            }
        };
        self.interrupted = (!has_finished).then_some(worker);
        self.bound = self.bound.min(self.whole.bound()).min(self.ladder.bound());
        if has_finished && self.bound > level {
            self.try_other_starts();
        }
        true
    }

    fn try_other_starts(&mut self) {
        if self.starts == 1 {
            self.starts = 2;
            self.incumbent.improve(|local, observer| local.switch_senders(observer));
        } else if self.starts == 2 && self.boxes() >= BOXES_BEFORE_RESTARTS {
            self.starts = 3;
            self.incumbent.improve(|local, observer| local.restart_from_lone_senders(observer));
        }
    }

    /// The worker that is furthest behind its share.
    fn next_worker(&self) -> Worker {
        let can_search_whole = Whole::applies_to(self.incumbent.problem());
        if can_search_whole && self.whole.work() < HEAD_START {
            return Worker::Whole;
        }
        let mut shares =
            if self.whole.looks_closable() { SHARES_IF_CLOSABLE } else { SHARES_OTHERWISE };
        let links = self.incumbent.scaled().links.len() as u64;
        if self.annealing_work > ANNEALING_PER_PAIR * links * links.min(100) {
            shares[2] = LATE_ANNEALING_SHARE;
        }
        if self.ladder.failures > BEARABLE_FAILURES {
            shares[1] /= f64::from(self.ladder.failures - BEARABLE_FAILURES).exp2();
        }
        let whole = if can_search_whole { self.whole.work() } else { u64::MAX };
        let works = [whole, self.ladder.work(), self.annealing_work];
        let used = |worker: &Worker| works[*worker as usize] as f64 / shares[*worker as usize];
        let workers = [Worker::Whole, Worker::Annealing, Worker::Ladder].into_iter();
        workers.min_by(|a, b| used(a).total_cmp(&used(b))).unwrap_or(Worker::Whole)
    }

    /// A negative objective is mostly costs, which have their own rounding.
    fn error_at(&self, value: f64) -> f64 {
        self.scaling_error * (1.0 + (-value).max(0.0))
    }

    /// The scaled bound at which a box may be discarded.
    fn level(&self, target: f64) -> f64 {
        let best = self.incumbent.objective / self.total_weight;
        let target = target / self.total_weight;
        let finest = if best.is_finite() { best + 100.0 * self.error_at(best) } else { best };
        // `max` passes over the NaN of a target that is not a number.
        (target - 2.0 * self.error_at(target)).max(finest)
    }
}
