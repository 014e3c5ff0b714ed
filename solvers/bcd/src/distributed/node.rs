//! One sensor node. Nothing here can name the problem or another node: what a node does not
//! measure reaches it as a message on one of its numbered ports.

use crate::block::{Block, DisturbedLink, MIN_GAIN};

/// The most that a momentum step changes the logarithm of a level.
const MAX_MOMENTUM_STEP: f64 = 0.5;

/// From an interferer to a link that it disturbs: its new level.
#[derive(Debug, Clone, Copy)]
pub(super) struct Announcement {
    sent: u32,
    level: f64,
}

/// From a link to one of its interferers: what that node's power costs the link.
#[derive(Debug, Clone, Copy)]
pub(super) struct Report {
    sent: u32,
    link: DisturbedLink,
}

#[derive(Debug, Clone, Copy)]
struct Link {
    weight: f64,
    /// Noise and announced interference, in units of the noise.
    disturbance: f64,
}

/// An interferer as one of the node's links hears it.
#[derive(Debug, Clone, Copy)]
struct HeardNode {
    link: usize,
    gain: f64,
    latest: Announcement,
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    block: Block,
    level: f64,
    links: Vec<Link>,
    /// Indexed by the port on which that interferer's announcements arrive.
    heard: Vec<HeardNode>,
    /// Indexed by the port to a link that it disturbs: that link's latest report, and the round
    /// in which it was sent.
    disturbed: Vec<DisturbedLink>,
    reported: Vec<u32>,
    /// Its level before and after its last momentum step.
    before_momentum: f64,
    after_momentum: f64,
    /// The cycles since its momentum was last reset to zero.
    cycles_since_restart: f64,
}

impl Default for Node {
    fn default() -> Self {
        let block = Block { weight: 1.0, price: 0.0, floor: f64::MIN_POSITIVE };
        let (links, heard, disturbed, reported) = Default::default();
        Self {
            block,
            level: 1.0,
            links,
            heard,
            disturbed,
            reported,
            before_momentum: 1.0,
            after_momentum: 1.0,
            cycles_since_restart: 0.0,
        }
    }
}

impl Node {
    /// Starts a slot with no links. Only its own last level carries over.
    pub(super) fn begin(&mut self, weight: f64, price: f64) {
        (self.block.weight, self.block.price) = (weight, price);
        self.level = self.level.min(weight / price).max(self.block.floor);
        (self.before_momentum, self.after_momentum, self.cycles_since_restart) =
            (self.level, self.level, 0.0);
        self.links.clear();
        self.heard.clear();
        self.disturbed.clear();
        self.reported.clear();
    }

    /// Adds a link of its own with its interferers' measured gains. Returns the port of the first
    /// interferer; the others follow it.
    pub(super) fn add_link(&mut self, weight: f64, gains: &[f64]) -> usize {
        let (link, first) = (self.links.len(), self.heard.len());
        let latest = Announcement { sent: 0, level: 0.0 };
        self.links.push(Link { weight, disturbance: 1.0 });
        self.heard.extend(gains.iter().map(|&gain| HeardNode { link, gain, latest }));
        first
    }

    /// Opens a port to a link that it disturbs, of which it knows nothing yet.
    pub(super) fn add_disturbed_link(&mut self) {
        self.disturbed.push(DisturbedLink { weight: 0.0, background: 1.0 });
        self.reported.push(0);
    }

    pub(super) fn level(&self) -> f64 {
        self.level
    }

    pub(super) fn announce(&self, round: u32) -> Announcement {
        Announcement { sent: round, level: self.level }
    }

    pub(super) fn report(&self, port: usize, round: u32) -> Report {
        let HeardNode { link, gain, latest } = self.heard[port];
        let Link { weight, disturbance } = self.links[link];
        let others = (disturbance - gain * latest.level).max(1.0);
        Report {
            sent: round,
            link: DisturbedLink { weight, background: others / gain.max(MIN_GAIN) },
        }
    }

    /// A message that a newer one has overtaken is ignored, here and in `take_report`.
    pub(super) fn take_announcement(&mut self, port: usize, message: Announcement) {
        let heard = &mut self.heard[port];
        if message.sent >= heard.latest.sent {
            self.links[heard.link].disturbance += heard.gain * (message.level - heard.latest.level);
            heard.latest = message;
        }
    }

    pub(super) fn take_report(&mut self, port: usize, message: Report) {
        if message.sent >= self.reported[port] {
            (self.reported[port], self.disturbed[port]) = (message.sent, message.link);
        }
    }

    /// The exact block update, as far as its reports tell. An outdated report resets the momentum,
    /// which would otherwise amplify the report's error.
    pub(super) fn update(&mut self, round: u32) {
        self.level = self.block.best_level(self.level, &self.disturbed);
        if self.reported.iter().any(|&sent| sent < round) {
            self.cycles_since_restart = 0.0;
        }
    }

    /// Carries on in the direction of its last cycle, with momentum (Nesterov 1983). The momentum
    /// restarts when the node's own update went the other way (O'Donoghue and Candès 2015).
    pub(super) fn apply_momentum(&mut self) {
        let velocity = (self.level / self.before_momentum).ln();
        if velocity * (self.level - self.after_momentum) < 0.0 {
            self.cycles_since_restart = 0.0;
        }
        let momentum = self.cycles_since_restart / (self.cycles_since_restart + 1.0);
        self.before_momentum = self.level;
        self.level *= (momentum * velocity).clamp(-MAX_MOMENTUM_STEP, MAX_MOMENTUM_STEP).exp();
        self.level = self.level.min(1.0);
        self.after_momentum = self.level;
        self.cycles_since_restart += 1.0;
    }

    /// Adds up each link's disturbance afresh, so that rounding does not pile up.
    pub(super) fn recompute_disturbances(&mut self) {
        self.links.iter_mut().for_each(|link| link.disturbance = 1.0);
        for heard in &self.heard {
            self.links[heard.link].disturbance += heard.gain * heard.latest.level;
        }
    }
}
