//! The search of the whole problem, with forecasts of whether it can end and how best to branch.

use super::forecast::Forecast;
use super::incumbent::{Incumbent, MOST_GAINS};
use super::log::{Log, Step};
use super::part::{FULL_SHARE, Member, Part};
use super::region::Region;
use super::tree::Tree;
use crate::{PowerProblem, ProofSink};

/// The cover of a proof that it writes to.
const TRACK: u8 = 0;
/// The problem looks closable if what is left is at most this many times all the work so far,
const PATIENCE: f64 = 12.0;
/// or at most this many nanoseconds.
const SHORT_WAIT: f64 = 2e9;
/// Beginning again in a better way pays if what is left is this many times what the tree has done.
const WORTH_A_RESTART: f64 = 40.0;
/// Forecasts are rough, so the other way to branch must look this many times quicker.
const WORTH_A_CHANGE: f64 = 20.0;
/// The first forecast comes after this many nanoseconds of all work, and the next ones whenever
/// that has grown by this factor.
const FIRST_FORECAST: u64 = 3_000_000;
const FORECAST_GROWTH: u64 = 3;
/// Where a box takes this many nanoseconds, a local search from it takes as long as a rung of the
/// ladder. A search that cannot end then makes none.
const COSTLY_BOX: u64 = 50_000;
/// A forecast pauses after this many nanoseconds.
const FORECAST_TURN: u64 = 10_000_000;
/// A forecast examines one box at each depth for this many boxes' worth of work so far,
const BOXES_PER_WIDTH: u64 = 600;
/// but keeps its width within these.
const WIDTHS: (u64, u64) = (8, 400);

#[derive(Debug, Clone, Default)]
pub(super) struct Whole {
    tree: Option<Tree>,
    /// One for the rest of the tree, and then perhaps one for a new tree that branches the other way.
    forecast: Option<Forecast>,
    next_forecast: u64,
    /// The most boxes that may be left if the problem is to look closable.
    bearable: f64,
    looks_hopeless: bool,
    /// How the next tree is to branch, and whether the present one must make way for it.
    looks_ahead: bool,
    branches_the_other_way: bool,
    must_restart: bool,
    /// The boxes of forecasts and of trees that were given up.
    other_boxes: u64,
    work_per_box: u64,
}

impl Whole {
    /// With more gains than this a box takes long, and its matrices much memory.
    pub(super) fn applies_to(problem: &PowerProblem) -> bool {
        problem.interferer_count() <= MOST_GAINS
    }

    /// Examines at most `most_boxes`. `elsewhere` is the work of the other workers so far. Returns
    /// whether it may be interrupted by them, which is not so in the middle of a round.
    pub(super) fn advance(
        &mut self,
        incumbent: &mut Incumbent,
        level: f64,
        most_boxes: u64,
        elsewhere: u64,
        sink: Option<&ProofSink>,
    ) -> bool {
        if self.forecast.is_some() {
            return self.advance_forecast(most_boxes);
        }
        // What an earlier goal let it discard may be too high for this one.
        let is_stale =
            self.tree.as_ref().is_some_and(|tree| tree.level().min(tree.closed()) > level);
        if std::mem::take(&mut self.must_restart) || is_stale {
            self.other_boxes = self.boxes();
            self.tree = None;
        }
        let mut tree = self.tree.take().unwrap_or_else(|| self.new_tree(incumbent, sink));
        let has_ended = tree.advance(level, most_boxes);
        if has_ended {
            if !self.looks_hopeless || self.work_per_box < COSTLY_BOX {
                tree.suggestions().for_each(|powers| incumbent.start_from(powers));
            }
            let all_work = (self.other_boxes + tree.boxes()) * self.work_per_box + elsewhere;
            if all_work >= self.next_forecast.max(FIRST_FORECAST) && !tree.is_finished() {
                self.begin_forecast(&tree, all_work);
            }
        }
        self.tree = Some(tree);
        has_ended
    }

    /// The whole problem is a cover with one group.
    fn new_tree(&mut self, incumbent: &Incumbent, sink: Option<&ProofSink>) -> Tree {
        let mut log = Log::new(sink.is_some());
        log.select(TRACK, 0);
        log.step(Step::NewCover);
        log.flush(sink);
        let scaled = incumbent.scaled();
        let members = scaled.senders().map(|node| Member { node, share: FULL_SHARE }).collect();
        let mut part = Part::new(incumbent.problem(), scaled, members);
        part.splits_power ^= self.branches_the_other_way;
        self.work_per_box = part.work_per_box();
        let mut tree = Tree::new(part, scaled, TRACK, sink.cloned());
        if self.looks_ahead {
            tree.look_ahead();
        }
        tree
    }

    fn begin_forecast(&mut self, tree: &Tree, all_work: u64) {
        self.next_forecast = FORECAST_GROWTH * all_work;
        self.bearable = (PATIENCE * all_work as f64).max(SHORT_WAIT) / self.work_per_box as f64;
        let width = all_work / self.work_per_box / BOXES_PER_WIDTH;
        // A forecast for a large problem would take longer than all the work so far.
        self.looks_hopeless = width == 0;
        self.forecast = (width > 0).then(|| {
            let width = width.clamp(WIDTHS.0, WIDTHS.1) as usize;
            let enough = WORTH_A_CHANGE * self.bearable;
            Forecast::new(
                tree.part.clone(),
                tree.open().cloned().collect(),
                tree.level(),
                width,
                enough,
            )
        });
    }

    fn advance_forecast(&mut self, most_boxes: u64) -> bool {
        let (Some(mut forecast), Some(tree)) = (self.forecast.take(), &self.tree) else {
            return true;
        };
        let (boxes, left) = forecast.advance(most_boxes.min(1 + FORECAST_TURN / self.work_per_box));
        self.other_boxes += boxes;
        let Some(left) = left else {
            self.forecast = Some(forecast);
            return false;
        };
        if forecast.part.splits_power != tree.part.splits_power {
            if left <= forecast.enough {
                self.branches_the_other_way ^= true;
                self.must_restart = true;
                self.looks_hopeless = false;
            }
            return true;
        }
        self.looks_hopeless = left > self.bearable;
        if left > WORTH_A_RESTART * tree.boxes() as f64 {
            self.must_restart =
                !std::mem::replace(&mut self.looks_ahead, true) && !tree.part.splits_power;
            let Forecast { mut part, level, width, enough, .. } = forecast;
            part.splits_power ^= true;
            let root = vec![Region::root(&part)];
            self.forecast =
                Some(Forecast::new(part, root, level, width, left.min(enough) / WORTH_A_CHANGE));
        }
        self.forecast.is_none()
    }

    /// Whether it has searched everything for this level, and so cannot do better.
    pub(super) fn is_exhausted(&self, level: f64) -> bool {
        self.tree.as_ref().is_some_and(|tree| tree.is_finished() && tree.level() <= level)
    }

    pub(super) fn looks_closable(&self) -> bool {
        self.tree.is_some() && !self.looks_hopeless
    }

    pub(super) fn bound(&self) -> f64 {
        self.tree.as_ref().map_or(f64::INFINITY, Tree::bound)
    }

    pub(super) fn boxes(&self) -> u64 {
        self.other_boxes + self.tree.as_ref().map_or(0, Tree::boxes)
    }

    /// About its time so far, in nanoseconds.
    pub(super) fn work(&self) -> u64 {
        self.boxes() * self.work_per_box
    }
}
