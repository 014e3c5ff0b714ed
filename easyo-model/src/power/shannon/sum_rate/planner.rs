//! The choice of a cover for a given amount of work.
//!
//! Covers with groups of the same size can differ tenfold in the work of their searches. So this
//! tries several, forecasts the work of each, and keeps the lowest that can be afforded.

use super::cover::Cover;
use super::forecast::Forecast;
use super::ladder::Situation;
use super::part::Part;
use super::partition::Ties;
use super::region::Region;
use crate::keyed_uniform;

/// The senders in a group of the first cover, if the problem has twice as many.
const FIRST_SIZE: usize = 10;
/// With more senders than this the first groups are smaller, so that the default effort covers all.
const MANY_SENDERS: usize = 1500;
const FIRST_SIZE_IF_MANY: usize = 3;
/// The range of the share of a group's members that the partition gives it. The others are its
/// neighbours.
const CORE_SHARES: (f64, f64) = (0.62, 0.85);
/// One more member multiplies the work on a group by about e to this power.
const WORK_PER_MEMBER: f64 = 0.45;
/// Planning takes about this share of the work that is aimed for, and one cover's steps this share.
const PLANNING_SHARE: f64 = 0.3;
const COVER_SHARE: f64 = 0.1;
const MOST_STEPS: u64 = 150;
/// The time of one step for each member of a group, in nanoseconds.
const STEP_WORK: u64 = 3000;
/// A forecast examines one box at each depth for this many boxes that its group may take,
const BOXES_PER_WIDTH: u64 = 4000;
/// but keeps its width within these. It pauses after this many nanoseconds.
const WIDTHS: (u64, u64) = (4, 64);
const FORECAST_TURN: u64 = 10_000_000;
/// The groups together are searched to within this share of what their cover loses anyway.
const CLOSENESS: f64 = 0.06;
/// A single group loses nothing. It is searched to within this share of the gap so far.
const CLOSENESS_OF_ONE: f64 = 0.4;
/// A cover is worth a search if it takes away at least this share of the gap.
pub(super) const WORTHWHILE: f64 = 0.03;

/// A final cover, and how far above its best known value each group's bound may be.
#[derive(Debug, Clone)]
pub(super) struct Plan {
    pub(super) cover: Cover,
    pub(super) slack: f64,
}

impl Plan {
    fn new(cover: Cover, situation: &Situation) -> Self {
        let Situation { best_value, bound, target, .. } = *situation;
        let count = cover.groups.len();
        let value = cover.value();
        let close = match count {
            1 => CLOSENESS_OF_ONE * (bound - value),
            _ => CLOSENESS * (value - best_value),
        };
        // A cover that can reach the target aims for it, with a little to spare for better powers.
        let to_target = 0.8 * (target - value);
        let slack = if to_target > 0.0 && count > 1 { to_target } else { close.max(to_target) };
        let slack = if slack.is_finite() { slack.max(1e-6 * bound.abs()) } else { 0.0 };
        Self { cover, slack: slack / count as f64 }
    }

    /// The bound that it aims for.
    fn bound(&self) -> f64 {
        self.cover.value() + self.slack * self.cover.groups.len() as f64
    }

    pub(super) fn part(&self, group: usize, situation: &Situation) -> Part {
        Part::new(situation.problem, situation.scaled, self.cover.members(group))
    }

    pub(super) fn level(&self, group: usize) -> f64 {
        self.cover.groups[group].best_value() + self.slack
    }
}

#[derive(Debug, Clone, Default)]
enum Stage {
    #[default]
    Idle,
    Improving(Cover),
    /// `predicted` is the work of the groups before this one.
    Forecasting {
        plan: Plan,
        group: usize,
        forecast: Box<Forecast>,
        predicted: f64,
    },
}

#[derive(Debug, Clone, Default)]
pub(super) struct Planner {
    /// The work that a cover's searches may take, and its own work at which planning is to end.
    aim: u64,
    deadline: u64,
    ties: Ties,
    stage: Stage,
    best: Option<Plan>,
    /// The most members of a group in the next cover, and the number of covers tried.
    size: usize,
    tries: u64,
    pub(super) boxes: u64,
    /// About its time so far, in nanoseconds.
    pub(super) work: u64,
}

impl Planner {
    /// Starts to look for a cover whose searches take about `aim` nanoseconds, or as long as
    /// planning is worth. Returns that time.
    pub(super) fn begin(&mut self, situation: &Situation, aim: u64) -> u64 {
        let senders = situation.scaled.senders().count();
        self.ties = Ties::new(situation.scaled, situation.best);
        self.work += 20 * situation.scaled.size() as u64;
        self.aim = aim.max(4 * self.ties.work(senders));
        self.deadline = self.work + (PLANNING_SHARE * self.aim as f64) as u64;
        if self.tries == 0 {
            let size = if senders > MANY_SENDERS { FIRST_SIZE_IF_MANY } else { FIRST_SIZE };
            self.size = size.min(senders.div_ceil(2));
        }
        self.aim
    }

    /// Whether it has done its share of the work. It does up to three times that to find any cover.
    pub(super) fn is_done(&self) -> bool {
        let extra = if self.best.is_some() { 0.0 } else { 2.0 * PLANNING_SHARE * self.aim as f64 };
        matches!(self.stage, Stage::Idle) && self.work >= self.deadline + extra as u64
    }

    pub(super) fn take_best(&mut self) -> Option<Plan> {
        self.best.take()
    }

    /// Takes one step, with at most `most_boxes`. Returns false in the middle of a forecast.
    pub(super) fn advance(&mut self, situation: &Situation, most_boxes: u64) -> bool {
        self.stage = match std::mem::take(&mut self.stage) {
            Stage::Idle => Stage::Improving(self.new_cover(situation)),
            Stage::Improving(cover) => self.improve(cover, situation),
            Stage::Forecasting { plan, group, mut forecast, predicted } => {
                let work_per_box = forecast.part.work_per_box();
                let (boxes, estimate) =
                    forecast.advance(most_boxes.min(1 + FORECAST_TURN / work_per_box));
                self.boxes += boxes;
                self.work += boxes * work_per_box;
                let Some(estimate) = estimate else {
                    self.stage = Stage::Forecasting { plan, group, forecast, predicted };
                    return false;
                };
                self.forecast(
                    plan,
                    group + 1,
                    predicted + estimate * work_per_box as f64,
                    situation,
                )
            }
        };
        true
    }

    fn new_cover(&mut self, situation: &Situation) -> Cover {
        let senders: Vec<_> = situation.scaled.senders().collect();
        self.tries += 1;
        self.size = self.size.clamp(1, senders.len());
        let mut core =
            CORE_SHARES.0 + (CORE_SHARES.1 - CORE_SHARES.0) * keyed_uniform(&[self.tries]);
        let step_work = STEP_WORK as f64 * senders.len() as f64 / core;
        let mut steps = ((COVER_SHARE * self.aim as f64 / step_work) as u64).min(MOST_STEPS);
        if self.tries == 1 || self.size == senders.len() {
            core = 1.0;
            steps = 0;
        }
        let count = (senders.len() as f64 / (core * self.size as f64)).ceil() as usize;
        let partition = self.ties.partition(&senders, count.min(senders.len()), self.tries);
        let cover =
            Cover::new(situation.scaled, partition, situation.best, self.size, steps as u32);
        self.work += self.ties.work(senders.len()) + cover.work();
        cover
    }

    fn improve(&mut self, mut cover: Cover, situation: &Situation) -> Stage {
        let before = cover.work();
        let is_final = cover.improve(situation.scaled, &self.ties);
        self.work += cover.work().saturating_sub(before);
        if !is_final {
            return Stage::Improving(cover);
        }
        let plan = Plan::new(cover, situation);
        let gap = (situation.bound - situation.best_value).min(situation.bound.abs());
        let to_beat = self.best.as_ref().map_or(situation.bound - WORTHWHILE * gap, Plan::bound);
        if plan.bound() < to_beat {
            return self.forecast(plan, 0, 0.0, situation);
        }
        self.size += 1;
        Stage::Idle
    }

    /// Goes on to `group`, or else keeps or drops the plan and chooses the size of the next.
    fn forecast(
        &mut self,
        plan: Plan,
        group: usize,
        predicted: f64,
        situation: &Situation,
    ) -> Stage {
        let aim = self.aim as f64;
        let count = plan.cover.groups.len();
        if group < count && predicted <= aim {
            let part = plan.part(group, situation);
            let boxes = self.aim / part.work_per_box();
            let width = (boxes / count as u64 / BOXES_PER_WIDTH).clamp(WIDTHS.0, WIDTHS.1) as usize;
            let root = vec![Region::root(&part)];
            let forecast = Forecast::new(part, root, plan.level(group), width, 4.0 * boxes as f64);
            return Stage::Forecasting { plan, group, forecast: Box::new(forecast), predicted };
        }
        let in_all = predicted * count as f64 / group as f64;
        let change = (aim / in_all).ln() / WORK_PER_MEMBER;
        if predicted <= aim {
            self.size += (change as usize).min(self.size / 2);
            self.best = Some(plan);
        } else {
            self.size = self.size.saturating_sub((-change as usize).clamp(1, 1 + self.size / 8));
        }
        Stage::Idle
    }
}
