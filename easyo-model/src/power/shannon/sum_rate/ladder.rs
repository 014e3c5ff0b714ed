//! Bounds from covers of ever larger groups. Each *rung* plans one cover and searches its groups.
//!
//! The work on a group grows quickly with its size, and hardly depends on how near to its optimum
//! it is searched. So each rung searches its groups closely, and the next has larger ones.

use super::super::point::Point;
use super::super::scaled::Scaled;
use super::cover::Cover;
use super::log::{Log, Step};
use super::part::Part;
use super::partition::Ties;
use super::tree::Tree;
use crate::{PowerProblem, ProofSink};

/// The cover of a proof that the ladder writes to.
const TRACK: u8 = 1;
/// The senders in a group of the first rung, if the problem has twice as many.
const FIRST_SIZE: usize = 10;
/// The share of a group's members that the partition gives it. The others are its neighbours.
const CORE_SHARE: f64 = 0.72;
/// A rung aims to take this many times the work of all rungs before it,
const GROWTH: f64 = 1.5;
/// and is given up at this many times that aim.
const PATIENCE: f64 = 6.0;
/// One more member multiplies the work on a group by about e to this power.
const WORK_PER_MEMBER: f64 = 0.3;
/// Planning gets about this share of a rung's work, in at most this many steps.
const PLANNING_SHARE: f64 = 0.25;
const MOST_STEPS: u64 = 400;
/// The time of one step of planning for each member of a group, in nanoseconds.
const STEP_WORK: u64 = 3000;
/// The most partitions from which a rung takes the one that cuts least.
const MOST_PARTITIONS: u64 = 8;
/// The search of a group looks ahead if it is to take more than this many nanoseconds.
const LARGE_GROUP: u64 = 50_000_000;
/// The groups together are searched to within this share of what their cover loses anyway.
const CLOSENESS: f64 = 0.05;
/// A single group loses nothing. It is searched to within this share of the gap so far.
const CLOSENESS_OF_ONE: f64 = 0.4;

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
    rung: Option<Rung>,
    rungs: u64,
    /// The size of the groups of the next rung.
    size: usize,
    /// The boxes, the work in nanoseconds and the lowest bound of the rungs that have ended.
    boxes: u64,
    work: u64,
    bound: Option<f64>,
}

#[derive(Debug, Clone)]
struct Rung {
    ties: Ties,
    cover: Cover,
    /// The work that it aims to take.
    aim: u64,
    /// How far above its best known value each group's bound may be.
    slack: f64,
    /// The search of a group, once the cover is final.
    tree: Option<Tree>,
    /// For each group, its bound so far.
    bounds: Vec<f64>,
    /// The groups that have been searched, their boxes and their work.
    done: usize,
    boxes: u64,
    work: u64,
}

impl Ladder {
    /// Takes one step of planning, or examines at most `most_boxes`. Returns whether it may be
    /// interrupted by other work, which is not so in the middle of a round.
    pub(super) fn advance(&mut self, situation: &Situation, most_boxes: u64) -> bool {
        let Some(rung) = &mut self.rung else {
            self.begin_rung(situation);
            return true;
        };
        let Some(tree) = &mut rung.tree else {
            if rung.cover.improve(situation.scaled, &rung.ties) {
                rung.begin_searching(situation);
            }
            return true;
        };
        let group = &mut rung.cover.groups[rung.done];
        let has_ended = tree.advance(group.best_value() + rung.slack, most_boxes);
        rung.bounds[rung.done] = tree.bound();
        if !has_ended {
            return false;
        }
        tree.suggestions().for_each(|powers| group.polish(Some(powers)));
        if tree.is_finished() {
            rung.boxes += tree.boxes();
            rung.work += tree.work();
            rung.done += 1;
            rung.begin_group(situation);
        }
        if rung.tree.is_none() || rung.search_work() as f64 > PATIENCE * rung.aim as f64 {
            self.end_rung();
        }
        true
    }

    fn begin_rung(&mut self, situation: &Situation) {
        let Situation { scaled, best, .. } = *situation;
        let senders: Vec<_> = scaled.senders().collect();
        if self.rungs == 0 {
            self.size = FIRST_SIZE.min(senders.len().div_ceil(2));
        }
        self.rungs += 1;
        self.size = self.size.min(senders.len());
        let ties = Ties::new(scaled, best);
        let partition_work = ties.work(senders.len());
        let aim = ((GROWTH * self.work as f64) as u64).max(4 * partition_work);
        let planning = (PLANNING_SHARE * aim as f64) as u64;
        let mut count = (senders.len() as f64 / (CORE_SHARE * self.size as f64)).ceil() as usize;
        let mut steps = (planning / (STEP_WORK * (count * self.size) as u64)).min(MOST_STEPS);
        if self.rungs == 1 || self.size == senders.len() {
            count = senders.len().div_ceil(self.size);
            steps = 0;
        }
        let tries = (planning / partition_work / 8).clamp(1, MOST_PARTITIONS);
        let seeds = (0..tries).map(|attempt| self.rungs * MOST_PARTITIONS + attempt);
        let partitions = seeds.map(|seed| ties.partition(&senders, count.min(senders.len()), seed));
        let (partition, _) = partitions.min_by(|a, b| a.1.total_cmp(&b.1)).expect("it tries one");
        self.work += tries * partition_work + 20 * scaled.size() as u64;
        self.rung = Some(Rung {
            ties,
            cover: Cover::new(scaled, partition, best, self.size, steps as u32),
            aim,
            slack: 0.0,
            tree: None,
            bounds: Vec::new(),
            done: 0,
            boxes: 0,
            work: 0,
        });
    }

    /// Chooses the next size from how long this one took.
    fn end_rung(&mut self) {
        (self.boxes, self.work, self.bound) = (self.boxes(), self.work(), Some(self.bound()));
        let Some(rung) = self.rung.take() else { return };
        if rung.tree.is_some() {
            self.size = (self.size - self.size / 10).max(2) - 1;
            return;
        }
        let factor = (1.0 - PLANNING_SHARE) * GROWTH * self.work as f64 / rung.work.max(1) as f64;
        let more = (factor.ln() / WORK_PER_MEMBER).round() as usize;
        self.size += more.min(self.size / 2).max(1);
    }

    pub(super) fn bound(&self) -> f64 {
        let rung = self.rung.as_ref().filter(|rung| !rung.bounds.is_empty());
        let now = rung.map_or(f64::INFINITY, |rung| rung.bounds.iter().sum());
        now.min(self.bound.unwrap_or(f64::INFINITY))
    }

    pub(super) fn boxes(&self) -> u64 {
        let of_rung = |rung: &Rung| rung.boxes + rung.tree.as_ref().map_or(0, Tree::boxes);
        self.boxes + self.rung.as_ref().map_or(0, of_rung)
    }

    /// About its time so far, in nanoseconds.
    pub(super) fn work(&self) -> u64 {
        self.work + self.rung.as_ref().map_or(0, |rung| rung.cover.work() + rung.search_work())
    }
}

impl Rung {
    fn search_work(&self) -> u64 {
        self.work + self.tree.as_ref().map_or(0, Tree::work)
    }

    fn begin_searching(&mut self, situation: &Situation) {
        let Situation { scaled, best_value, bound, target, .. } = *situation;
        let count = self.cover.groups.len();
        let value = self.cover.value();
        let (closeness, above) =
            if count == 1 { (CLOSENESS_OF_ONE, bound) } else { (CLOSENESS, value) };
        let lost = above - best_value.max(value.min(0.0));
        // A cover that can reach the target aims for it, with a little to spare for better powers.
        let to_target = 0.8 * (target - value);
        let slack = if to_target > 0.0 && count > 1 {
            to_target
        } else {
            (closeness * lost).max(to_target)
        };
        self.slack =
            if slack.is_finite() { slack.max(1e-6 * bound.abs()) / count as f64 } else { 0.0 };
        let ceiling =
            |group| self.cover.members(group).iter().map(|member| member.ceiling(scaled)).sum();
        self.bounds = (0..count).map(ceiling).collect();
        let mut log = Log::new(situation.sink.is_some());
        log.select(TRACK, 0);
        log.step(Step::NewCover);
        log.flush(situation.sink);
        self.begin_group(situation);
    }

    fn begin_group(&mut self, situation: &Situation) {
        let Situation { problem, scaled, sink, .. } = *situation;
        self.tree = (self.done < self.bounds.len()).then(|| {
            let part = Part::new(problem, scaled, self.cover.members(self.done));
            let mut tree = Tree::new(part, scaled, TRACK, sink.cloned());
            if self.aim > LARGE_GROUP * self.bounds.len() as u64 {
                tree.look_ahead();
            }
            tree
        });
    }
}
