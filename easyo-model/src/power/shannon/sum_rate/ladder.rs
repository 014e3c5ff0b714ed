//! Bounds from covers of ever larger groups. Each *rung* plans one cover and searches its groups.
//!
//! The work on a group grows quickly with its size, and hardly depends on how near to its optimum
//! it is searched. So each rung searches its groups closely, and the next has larger ones.

use super::super::point::Point;
use super::super::scaled::Scaled;
use super::log::{Log, Step};
use super::planner::{Plan, Planner, WORTHWHILE};
use super::tree::Tree;
use crate::{PowerProblem, ProofSink};

/// The cover of a proof that the ladder writes to.
const TRACK: u8 = 1;
/// A rung's searches aim to take this many times the work of all rungs before it,
const GROWTH: f64 = 1.0;
/// and are given up at this many times that aim.
const PATIENCE: u64 = 5;
/// Among this many groups some are far harder than the forecast said, and each matters little. A
/// group's slack then doubles at this many times its share of the work, and goes on growing.
const MANY_GROUPS: usize = 16;
const BEARABLE_OVERRUN: f64 = 2.0;
/// The search of a group looks ahead if it may take more than this many nanoseconds.
const LARGE_GROUP: u64 = 50_000_000;

/// What the ladder is working for, in scaled units.
pub(super) struct Situation<'a> {
    pub(super) problem: &'a PowerProblem,
    pub(super) scaled: &'a Scaled,
    /// The best powers known, evaluated, and their objective.
    pub(super) best: &'a Point,
    pub(super) best_value: f64,
    pub(super) bound: f64,
    pub(super) target: f64,
    pub(super) sink: Option<&'a ProofSink>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Ladder {
    planner: Planner,
    is_planning: bool,
    rung: Option<Rung>,
    /// The work that this rung aims for, and the bound at its start.
    aim: u64,
    bound_before: f64,
    /// The number of rungs in a row that have hardly lowered the bound.
    pub(super) failures: u32,
    /// The boxes, the work in nanoseconds and the lowest bound of the searches that have ended.
    boxes: u64,
    work: u64,
    bound: Option<f64>,
    /// Powers for all links that a cover of one group has found.
    pub(super) found: Option<Vec<f64>>,
}

#[derive(Debug, Clone)]
struct Rung {
    plan: Plan,
    /// For each group, its bound so far.
    bounds: Vec<f64>,
    /// The group being searched, and its search.
    group: usize,
    tree: Tree,
    /// The ladder's work at which the rung is given up.
    deadline: u64,
}

impl Ladder {
    /// Takes one step, with at most `most_boxes`. Returns whether it may be interrupted by other
    /// work, which is not so in the middle of a round.
    pub(super) fn advance(&mut self, situation: &Situation, most_boxes: u64) -> bool {
        if let Some(rung) = self.rung.take() {
            return self.search(rung, situation, most_boxes);
        } else if !self.is_planning {
            self.is_planning = true;
            self.bound_before = situation.bound;
            self.aim = self.planner.begin(situation, (GROWTH * self.work() as f64) as u64);
        } else if !self.planner.is_done() {
            return self.planner.advance(situation, most_boxes);
        } else {
            self.is_planning = false;
            match self.planner.take_best() {
                Some(plan) => self.begin_rung(plan, situation),
                None => self.failures += 1,
            }
        }
        true
    }

    fn begin_rung(&mut self, plan: Plan, situation: &Situation) {
        let mut log = Log::new(situation.sink.is_some());
        log.select(TRACK, 0);
        log.step(Step::NewCover);
        log.flush(situation.sink);
        let ceiling = |group| {
            plan.cover.members(group).iter().map(|member| member.ceiling(situation.scaled)).sum()
        };
        let bounds = (0..plan.cover.groups.len()).map(ceiling).collect();
        let tree = self.new_tree(&plan, 0, situation);
        let deadline = self.work() + PATIENCE * self.aim;
        self.rung = Some(Rung { plan, bounds, group: 0, tree, deadline });
    }

    fn new_tree(&self, plan: &Plan, group: usize, situation: &Situation) -> Tree {
        let part = plan.part(group, situation);
        let mut tree = Tree::new(part, situation.scaled, TRACK, situation.sink.cloned());
        if self.aim > LARGE_GROUP * plan.cover.groups.len() as u64 {
            tree.look_ahead();
        }
        tree
    }

    fn search(&mut self, mut rung: Rung, situation: &Situation, most_boxes: u64) -> bool {
        let before = rung.tree.boxes();
        let mut level = rung.plan.level(rung.group);
        if rung.bounds.len() >= MANY_GROUPS {
            let overrun = rung.tree.work() as f64 * rung.bounds.len() as f64 / self.aim as f64;
            level += rung.plan.slack * (overrun / BEARABLE_OVERRUN).powi(2);
        }
        let has_ended = rung.tree.advance(level, most_boxes);
        self.boxes += rung.tree.boxes() - before;
        self.work += (rung.tree.boxes() - before) * rung.tree.part.work_per_box();
        rung.bounds[rung.group] = rung.tree.bound();
        let bound = self.bound().min(rung.bounds.iter().sum());
        self.bound = Some(bound);
        if has_ended {
            let group = &mut rung.plan.cover.groups[rung.group];
            let before = group.work;
            rung.tree.suggestions().for_each(|powers| group.polish(Some(powers)));
            self.work += group.work - before;
            let is_last = rung.group + 1 == rung.bounds.len();
            if is_last && rung.tree.is_finished() || self.work() > rung.deadline {
                self.found = group.best_powers().filter(|_| rung.bounds.len() == 1);
                let gap = (self.bound_before - situation.best_value).min(self.bound_before.abs());
                let has_paid = bound < self.bound_before - WORTHWHILE * gap;
                self.failures = if has_paid { 0 } else { self.failures + 1 };
                return true;
            } else if rung.tree.is_finished() {
                rung.group += 1;
                rung.tree = self.new_tree(&rung.plan, rung.group, situation);
            }
        }
        self.rung = Some(rung);
        has_ended
    }

    pub(super) fn bound(&self) -> f64 {
        self.bound.unwrap_or(f64::INFINITY)
    }

    pub(super) fn boxes(&self) -> u64 {
        self.boxes + self.planner.boxes
    }

    /// About its time so far, in nanoseconds.
    pub(super) fn work(&self) -> u64 {
        self.work + self.planner.work
    }
}
