//! The search for good local optima that `pricing`, `global` and the certificate share.

mod annealing;
mod group;
mod runs;
mod settle;
#[cfg(test)]
mod tests;
mod window;

use annealing::Annealing;
pub(super) use group::GroupSearch;
use settle::{Settler, State};
use window::Window;

use super::local_gap::Response;
use super::point::{Point, refill};
use super::scaled::Scaled;
use super::water::{self, Channel};
use crate::{Observer, PowerProblem};

/// The most sweeps of interference pricing from one start.
const PRICING_SWEEPS: u32 = 300;
/// Pricing has converged when a sweep changes the weighted rates by less than this.
const CONVERGED: f64 = 2e-7;
/// The same, for a start that is only being compared with others.
const ROUGHLY_CONVERGED: f64 = 1e-4;
/// The most sweeps of the ascent that follows pricing.
const ASCENT_SWEEPS: u32 = 200_000;
/// The most senders that each get a restart of their own.
const RESTARTS: usize = 32;
/// Pricing from one start stops after reading about this many gains, however large the problem.
const PRICING_WORK: usize = 40_000_000;
/// The most links that send for which Newton's method is worth its cubic cost.
const NEWTON_LINKS: usize = 128;
/// The steps with which a start settles, where pricing does not apply.
const SETTLING_STEPS: u32 = 20;
/// A start that has settled gets Newton's method if it is within this share of the best value.
const PROMISING: f64 = 0.02;
/// With at most this many links it is so cheap that every start gets it.
const FEW_LINKS: usize = 6;
/// A link counts as at its rate limit from this share of it.
const NEAR_RATE_LIMIT: f64 = 0.9;
/// Local optima are many when interference has silenced more than this share of the weight.
const MANY_SILENCED: f64 = 0.25;

/// Interference pricing, with restarts and annealing. On a problem that is not plain, the steps of
/// `settle` and Newton's method take the place of pricing. It is shared between easyo's own crates, and is not part
/// of the API.
#[doc(hidden)]
#[derive(Debug, Clone, Default)]
pub struct LocalSearch {
    pub(super) problem: Scaled,
    /// The powers being worked on.
    pub(super) point: Point,
    best: Point,
    best_value: f64,
    /// μ: what each link loses for a unit of interference.
    interference_prices: Vec<f64>,
    response: Response,
    channels: Vec<Channel>,
    trial: Vec<f64>,
    sweeps: u32,
    /// Whether pricing applies: the problem has no least rate, self-interference or on/off node.
    is_plain: bool,
    has_least_rates: bool,
    /// Whether the pricing that found the best powers cycled or crawled.
    has_stalled: bool,
    window: Window,
    annealing: Annealing,
    /// The links of all windows that have been annealed.
    annealed_links: usize,
}

impl LocalSearch {
    /// The local gap that [`finish`](Self::finish) reaches.
    pub const TOLERANCE: f64 = 1e-6;

    /// Starts on a new problem, with every node silent.
    pub fn load(&mut self, problem: &PowerProblem) {
        self.problem.load(problem);
        self.point.silence(&self.problem);
        self.best.silence(&self.problem);
        self.is_plain = problem.is_plain();
        self.has_least_rates = problem.has_min_rates();
        self.best_value = if self.has_least_rates { f64::NEG_INFINITY } else { 0.0 };
        self.sweeps = 0;
        self.has_stalled = false;
        self.window.forget();
        self.annealing.reset();
        self.annealed_links = 0;
    }

    /// Finds a first local optimum. If any powers meet the least rates, the best ones then do.
    pub fn climb(&mut self, observer: &mut Observer) {
        if self.is_plain {
            return self.price(CONVERGED, observer);
        }
        // The least powers are feasible if any are.
        self.window.load_whole(&self.problem);
        let mut least = vec![0.0; self.problem.links.len()];
        if self.window.repair(&mut least) {
            self.window.write(&least, &mut self.point);
            self.keep_if_best();
            self.point.powers.fill(1.0);
            self.settle_candidate();
        }
    }

    /// All that `pricing` does: it climbs, looks further where local optima are many, and returns
    /// whether it could [`finish`](Self::finish).
    pub fn solve(&mut self, observer: &mut Observer) -> bool {
        self.climb(observer);
        if self.silenced_share() > 0.0 {
            self.switch_senders(observer);
        }
        // Prices keep weak links quiet. Without them even a few silenced senders leave a choice.
        let is_free = self.problem.prices.iter().all(|&price| price == 0.0);
        if !self.is_plain || self.silenced_share() > if is_free { 0.0 } else { MANY_SILENCED } {
            if self.problem.links.len() <= RESTARTS {
                self.restart_from_lone_senders(observer);
            }
            self.anneal_briefly(observer);
        }
        self.finish()
    }

    /// Settles from the current powers, which need not be feasible, without pricing.
    fn settle_candidate(&mut self) {
        self.use_whole_window();
        let start = State::new(self.window.read(&self.point));
        // At rate limits the steps can lose, so the start itself is a candidate too.
        let [mut state, settled] = [0, SETTLING_STEPS].map(|steps| {
            let mut state = start.clone();
            Settler::default().settle(&self.window, &mut state, steps);
            state
        });
        if settled.value > state.value {
            state = settled;
        }
        if state.value.is_finite() {
            self.window.write(&state.powers, &mut self.point);
            self.keep_if_best();
            let is_promising = state.value > self.best_value - PROMISING * self.best_value.abs();
            if is_promising || state.powers.len() <= FEW_LINKS {
                self.polish(state.powers);
            }
        }
    }

    fn use_whole_window(&mut self) {
        if !self.anneals_whole() {
            self.annealing.stop();
        }
        self.window.load_whole(&self.problem);
    }

    /// Runs Newton's method from feasible powers, one for each link.
    fn polish(&mut self, mut powers: Vec<f64>) {
        if powers.iter().filter(|&&power| power > 0.0).count() <= NEWTON_LINKS {
            self.use_whole_window();
            self.window.polish(&mut powers);
            self.window.write(&powers, &mut self.point);
            self.keep_if_best();
        }
    }

    /// The share of the weight that is on senders which interference has silenced: they would
    /// send if they were alone. Where it is large, local optima are many.
    fn silenced_share(&self) -> f64 {
        let Self { problem, best, .. } = self;
        let silenced = problem.links.iter().filter(|link| {
            best.totals[link.sender] == 0.0
                && link.weight > problem.prices[link.sender] * link.inverse_gain
        });
        silenced.map(|link| link.weight).sum()
    }

    /// Tries to improve the best powers by switching single senders on and off.
    pub fn switch_senders(&mut self, observer: &mut Observer) {
        if !self.is_plain {
            return;
        }
        self.point.copy_powers(&self.best);
        self.point.evaluate(&self.problem);
        if self.switch_while_it_pays() {
            self.price_candidate(observer);
        }
    }

    /// Starts again from each of the most valuable senders, alone. On a large problem that would
    /// take long and gain little, so it does nothing.
    pub fn restart_from_lone_senders(&mut self, observer: &mut Observer) {
        if !self.is_plain || !self.anneals_whole() {
            return;
        }
        self.point.silence(&self.problem);
        let mut senders: Vec<_> = self.problem.senders().map(|node| (0.0, node)).collect();
        senders.iter_mut().for_each(|(gain, node)| *gain = self.gain_of_switching(*node));
        senders.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, node) in senders.iter().take(RESTARTS) {
            self.point.silence(&self.problem);
            self.gain_of_switching(node);
            self.point.set_node(&self.problem, node, &self.trial);
            self.switch_while_it_pays();
            self.price_candidate(observer);
        }
    }

    /// Lets one node after another take its proved gain, until the best powers have a local gap
    /// within [`TOLERANCE`](Self::TOLERANCE). Unlike pricing this cannot cycle, as every move
    /// raises the objective. Returns whether it got there.
    pub fn finish(&mut self) -> bool {
        if !self.is_plain {
            return true;
        }
        if std::mem::take(&mut self.has_stalled)
            && self.anneals_whole()
            && self.is_at_a_rate_limit()
        {
            self.polish(self.best.powers.clone());
        }
        let Self { problem, best, response, .. } = self;
        self.best_value = best.evaluate(problem);
        for _ in 0..ASCENT_SWEEPS {
            let mut moved = false;
            for node in problem.senders() {
                if response.find(problem, best, node) > 0.5 * Self::TOLERANCE {
                    best.set_node(problem, node, &response.powers);
                    moved = true;
                }
            }
            if !moved {
                return true;
            }
            self.best_value = best.evaluate(problem);
            self.sweeps += 1;
        }
        false
    }

    /// Whether a link with the best powers is about at its rate limit. No node may then gain alone
    /// where several gain together.
    fn is_at_a_rate_limit(&mut self) -> bool {
        self.best.evaluate(&self.problem);
        let mut links = self.problem.links.iter().zip(&self.best.capacities);
        links.any(|(link, capacity)| {
            link.max_sinr.is_finite() && *capacity > NEAR_RATE_LIMIT * link.max_rate
        })
    }

    /// Writes the best powers found.
    pub fn write(&self, powers: &mut [f64]) {
        self.best.write(&self.problem, powers);
    }

    /// The sweeps over all nodes since [`load`](Self::load).
    pub fn sweeps(&self) -> u32 {
        self.sweeps
    }

    pub(super) fn best(&self) -> &Point {
        &self.best
    }

    /// The scaled objective of the best powers. It is −∞ until some meet the least rates.
    pub(super) fn best_value(&self) -> f64 {
        self.best_value
    }

    /// Climbs roughly from the current powers, and precisely if they become the best. They need
    /// not meet the least rates, and an on/off node with any power is taken as on.
    pub(super) fn price_candidate(&mut self, observer: &mut Observer) {
        if !self.is_plain {
            return self.settle_candidate();
        }
        let before = self.best_value;
        self.keep_if_best();
        self.price(ROUGHLY_CONVERGED, &mut Observer::default());
        if self.best_value > before {
            self.point.copy_powers(&self.best);
            self.price(CONVERGED, &mut Observer::default());
            observer.record(self.sweeps, |powers| self.write(powers));
        }
    }

    fn keep_if_best(&mut self) {
        let value = self.point.evaluate(&self.problem);
        if value > self.best_value {
            self.best_value = value;
            self.best.copy_powers(&self.point);
        }
    }

    fn price(&mut self, converged: f64, observer: &mut Observer) {
        let Self { problem, point, interference_prices, .. } = self;
        interference_prices.clear();
        interference_prices.extend(problem.links.iter().enumerate().map(|(l, link)| {
            let (power, interference) = (point.powers[l], point.interference[l]);
            let floor = link.inverse_gain * interference;
            let at_limit = power >= 0.999 * link.max_sinr * floor;
            let cost =
                if at_limit { problem.prices[link.sender] } else { link.weight / (power + floor) };
            cost * power / interference
        }));
        let sweeps = PRICING_SWEEPS.min(2 + (PRICING_WORK / (1 + self.problem.size())) as u32);
        let before = self.best_value;
        let mut has_converged = false;
        for sweep in 1..=sweeps {
            let change = self.sweep();
            observer.record(self.sweeps, |powers| self.point.write(&self.problem, powers));
            has_converged = change <= converged;
            if has_converged {
                break;
            }
            // Pricing can cycle, so its last powers need not be its best.
            if sweep > 32 && sweep % 7 == 0 {
                self.keep_if_best();
            }
        }
        self.keep_if_best();
        if converged == CONVERGED || self.best_value > before {
            self.has_stalled = !has_converged;
        }
    }

    /// Each node in turn fills water at its own price plus the prices of the links that it
    /// disturbs. Returns about how much the weighted rates changed.
    fn sweep(&mut self) -> f64 {
        let Self { problem, point, interference_prices, channels, trial, .. } = self;
        let mut change = 0.0;
        for node in problem.senders() {
            let own = problem.links_of(node);
            channels.clear();
            for l in own.clone() {
                point.interference[l] = problem.interference(l, &point.totals);
                channels.push(Channel::new(&problem.links[l], point.interference[l]));
            }
            trial.resize(own.len(), 0.0);
            let cost = problem.prices[node] + problem.victims.dot(node, interference_prices);
            let (level, total) = water::fill(channels, cost.recip(), (0.0, 1.0), trial);
            point.totals[node] = total;
            for ((l, channel), &power) in own.zip(&*channels).zip(&*trial) {
                let before = std::mem::replace(&mut point.powers[l], power);
                change += channel.weight * (power - before).abs() / (power + channel.floor);
                interference_prices[l] =
                    if power > 0.0 { power / (level * point.interference[l]) } else { 0.0 };
            }
        }
        self.sweeps = self.sweeps.saturating_add(1);
        change
    }

    /// Returns whether any sender was switched.
    fn switch_while_it_pays(&mut self) -> bool {
        let mut switched = false;
        loop {
            let mut moved = false;
            for node in 0..self.problem.node_count() {
                if self.gain_of_switching(node) > Self::TOLERANCE {
                    self.point.set_node(&self.problem, node, &self.trial);
                    moved = true;
                }
            }
            self.sweeps = self.sweeps.saturating_add(1);
            if !moved {
                return switched;
            }
            switched = true;
        }
    }

    /// What the objective gains if a node that sends falls silent, or a silent one sends as it
    /// would if it disturbed nobody. Leaves those powers in `trial`.
    fn gain_of_switching(&mut self, node: usize) -> f64 {
        let Self { problem, point, channels, trial, .. } = self;
        let (own, now) = (problem.links_of(node), point.totals[node]);
        refill(trial, own.len(), 0.0);
        let mut total = 0.0;
        if now == 0.0 {
            channels.clear();
            channels.extend(own.map(|l| Channel::new(&problem.links[l], point.interference[l])));
            (_, total) = water::fill(channels, problem.prices[node].recip(), (0.0, 1.0), trial);
        }
        let mut gain = point.own_value_with(problem, node, trial) - point.own_value(problem, node);
        point.totals[node] = total;
        for &(l, cross_gain) in problem.victims.line(node) {
            if point.powers[l] > 0.0 {
                let interference = if now > 0.0 {
                    point.changed_interference(problem, l, -cross_gain * now)
                } else {
                    point.interference[l] + cross_gain * total
                };
                let link = &problem.links[l];
                gain += link.value(link.capacity(point.powers[l], interference))
                    - link.value(point.capacities[l]);
            }
        }
        point.totals[node] = now;
        gain
    }
}
