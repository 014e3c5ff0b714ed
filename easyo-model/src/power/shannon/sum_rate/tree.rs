//! The order of boxes: a depth-first search of one part, on several stacks at once.
//!
//! The search goes in *rounds*. In a round each stack examines a fixed number of boxes against the
//! same level, with no news from the others. So the result is the same on any number of threads,
//! and wherever the search is paused.

use super::super::scaled::Scaled;
use super::examiner::Examiner;
use super::log::{Log, Step};
use super::lookahead::{self, Threshold};
use super::part::Part;
use super::region::{Region, Split};
use super::threads;
use crate::ProofSink;

/// The number of stacks, which is the most cores that a search can use.
const STACKS: usize = 64;
/// A search has one more stack for each so many nanoseconds of its work so far.
const WORK_PER_STACK: u64 = 1_000_000;
/// The longest round, in nanoseconds of all cores together.
const LONGEST_ROUND: u64 = 60_000_000;
/// The boxes of all stacks hold about this many links at each depth at most, which bounds memory.
const MOST_LINKS: usize = 20_000;

#[derive(Debug, Clone)]
struct Stack {
    /// The oldest box comes first. Those from `open` on are only memory to reuse.
    regions: Vec<Region>,
    open: usize,
    examiner: Examiner,
    log: Log,
    /// The boxes that it may still examine in this round, and in this call.
    quota: u64,
    allowed: u64,
    boxes: u64,
    /// The splits of this round, and those of them that looked ahead.
    splits: u64,
    looks: u64,
    /// The highest bound of anything that it has discarded.
    closed: f64,
    /// The depth of the deepest box that stayed open in this round, and powers from that box.
    deepest: Option<u32>,
    suggestion: Vec<f64>,
}

impl Stack {
    fn new(part: &Part, is_logged: bool) -> Self {
        Self {
            regions: Vec::new(),
            open: 0,
            examiner: Examiner::new(part),
            log: Log::new(is_logged),
            quota: 0,
            allowed: 0,
            boxes: 0,
            splits: 0,
            looks: 0,
            closed: f64::NEG_INFINITY,
            deepest: None,
            suggestion: Vec::new(),
        }
    }

    fn push(&mut self, region: Region) {
        self.regions.insert(self.open, region);
        self.open += 1;
    }

    fn search(&mut self, part: &Part, level: f64, threshold: Threshold) {
        while self.open > 0 && self.allowed > 0 {
            if self.regions.len() == self.open {
                self.regions.push(Region::default());
            }
            let [region, lower, ..] = &mut self.regions[self.open - 1..] else { return };
            let mut split = None;
            if region.bound > level {
                self.boxes += 1;
                self.quota -= 1;
                self.allowed -= 1;
                let examined = self.examiner.examine(part, region, level, &mut self.log);
                split = examined.split;
                if examined.trimmed {
                    self.closed = self.closed.max(level);
                }
            }
            if region.bound > level {
                // A box too small to split may be far better than the best powers known.
                let depth = if split.is_some() { region.depth } else { u32::MAX };
                if Some(depth) > self.deepest {
                    self.deepest = Some(depth);
                    self.examiner.suggest(part, region, &mut self.suggestion);
                }
                if split.is_none() {
                    self.quota = 0;
                    self.allowed = 0;
                }
            }
            if let Some(mut split) = split {
                self.splits += 1;
                if matches!(split, Split::Interference { .. })
                    && threshold.is_passed(region.bound, level)
                {
                    self.looks += 1;
                    split = lookahead::best_split(&mut self.examiner, part, region, level, split);
                }
                self.log.split(split);
                region.split(split, lower);
                #[cfg(test)]
                super::faults::after_split(lower);
                self.open += 1;
            } else {
                self.log.step(Step::Close);
                self.closed = self.closed.max(region.bound);
                self.open -= 1;
            }
        }
        if self.open == 0 {
            self.quota = 0;
        }
    }
}

/// A search that lowers the bound on a part to a level. The level may rise between rounds.
#[derive(Debug, Clone)]
pub(super) struct Tree {
    pub(super) part: Part,
    stacks: Vec<Stack>,
    level: f64,
    threshold: Threshold,
    work_per_box: u64,
    /// Which of a proof's two covers it belongs to.
    track: u8,
    sink: Option<ProofSink>,
}

impl Tree {
    pub(super) fn new(part: Part, problem: &Scaled, track: u8, sink: Option<ProofSink>) -> Self {
        let mut first = Stack::new(&part, sink.is_some());
        first.push(Region::root(&part));
        first.log.select(track, 0);
        first.log.group(&part, problem);
        first.log.flush(sink.as_ref());
        let work_per_box = part.work_per_box();
        Self {
            part,
            stacks: vec![first],
            level: f64::NEG_INFINITY,
            threshold: Threshold::NEVER,
            work_per_box,
            track,
            sink,
        }
    }

    /// Makes it choose its first splits with care, which pays if the tree is large.
    pub(super) fn look_ahead(&mut self) {
        self.threshold = Threshold::FIRST;
    }

    /// Examines at most `most_boxes`, and no more than are left of the round. A round that begins
    /// takes `level` as its own. Returns whether the round has ended.
    pub(super) fn advance(&mut self, level: f64, most_boxes: u64) -> bool {
        if !self.is_in_a_round() {
            self.begin_round(level);
        }
        let mut left = most_boxes;
        for (index, stack) in self.stacks.iter_mut().enumerate() {
            stack.allowed = stack.quota.min(left);
            left -= stack.allowed;
            if stack.allowed > 0 {
                stack.log.select(self.track, index);
            }
        }
        let work = (most_boxes - left) * self.work_per_box;
        threads::for_each(&mut self.stacks, work, |stack| {
            stack.search(&self.part, self.level, self.threshold)
        });
        self.stacks.iter_mut().for_each(|stack| stack.log.flush(self.sink.as_ref()));
        !self.is_in_a_round()
    }

    fn is_in_a_round(&self) -> bool {
        self.stacks.iter().any(|stack| stack.quota > 0)
    }

    /// Gives each idle stack the oldest box of all, which is likely to be the most work.
    fn begin_round(&mut self, level: f64) {
        self.level = level;
        let looks = self.stacks.iter_mut().map(|stack| std::mem::take(&mut stack.looks)).sum();
        let splits = self.stacks.iter_mut().map(|stack| std::mem::take(&mut stack.splits)).sum();
        self.threshold.adjust(looks, splits);
        let mut log = Log::new(self.sink.is_some());
        log.select(self.track, 0);
        log.level(level);
        let wanted = (self.work() / WORK_PER_STACK) as usize;
        while self.stacks.len() < wanted.min(STACKS).min(MOST_LINKS / self.part.link_places()) {
            self.stacks.push(Stack::new(&self.part, self.sink.is_some()));
        }
        for idle in 0..self.stacks.len() {
            let givers = self.stacks.iter().enumerate().filter(|(_, stack)| stack.open > 1);
            if self.stacks[idle].open == 0
                && let Some((giver, _)) = givers.min_by_key(|(_, stack)| stack.regions[0].depth)
            {
                log.select(self.track, idle);
                log.take_from(giver);
                self.stacks[giver].open -= 1;
                let region = self.stacks[giver].regions.remove(0);
                // The box takes the place of a spare one, or memory would grow with each move.
                self.stacks[idle].regions.pop();
                self.stacks[idle].push(region);
            }
        }
        log.flush(self.sink.as_ref());
        // Short first rounds let better powers raise the level before much is searched.
        let boxes = (self.boxes() / 2).min(LONGEST_ROUND / self.work_per_box);
        let quota = (boxes / self.stacks.len() as u64).max(1);
        for stack in &mut self.stacks {
            stack.quota = if stack.open > 0 { quota } else { 0 };
            stack.deepest = None;
        }
    }

    /// Powers for the part's links from the last round: those of boxes too small to split, or else
    /// those of the deepest box. If any powers are above the level, the search goes deep near them.
    pub(super) fn suggestions(&self) -> impl Iterator<Item = &[f64]> {
        let deepest = self.stacks.iter().filter_map(|stack| stack.deepest).max();
        let stacks =
            self.stacks.iter().filter(move |stack| deepest.is_some() && stack.deepest == deepest);
        let count = if deepest == Some(u32::MAX) { STACKS } else { 1 };
        stacks.take(count).map(|stack| &stack.suggestion[..self.part.origins.len()])
    }

    /// The boxes that are still open.
    pub(super) fn open(&self) -> impl Iterator<Item = &Region> {
        self.stacks.iter().flat_map(|stack| &stack.regions[..stack.open])
    }

    pub(super) fn is_finished(&self) -> bool {
        self.open().next().is_none()
    }

    /// The highest bound of anything that has been discarded.
    pub(super) fn closed(&self) -> f64 {
        self.stacks.iter().map(|stack| stack.closed).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The highest level of any round so far, as long as levels only rise.
    pub(super) fn level(&self) -> f64 {
        self.level
    }

    /// A bound on the part's optimum.
    pub(super) fn bound(&self) -> f64 {
        self.open().map(|region| region.bound).fold(self.closed(), f64::max).min(self.part.ceiling)
    }

    pub(super) fn boxes(&self) -> u64 {
        self.stacks.iter().map(|stack| stack.boxes).sum()
    }

    /// About its time so far, in nanoseconds.
    pub(super) fn work(&self) -> u64 {
        self.boxes() * self.work_per_box
    }
}
