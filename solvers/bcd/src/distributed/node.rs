//! One sensor node. Nothing here can name the problem or another node: what a node does not
//! measure reaches it as a message on one of its numbered ports.

use crate::FAINTEST;
use crate::block::{Block, Victim};

/// The most that coasting changes the logarithm of a level.
const TOP_SPEED: f64 = 0.5;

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
    victim: Victim,
}

#[derive(Debug, Clone, Copy)]
struct Link {
    weight: f64,
    /// Noise and announced interference, in units of the noise.
    disturbance: f64,
}

/// An interferer as one of the node's links hears it.
#[derive(Debug, Clone, Copy)]
struct Heard {
    link: usize,
    gain: f64,
    latest: Announcement,
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    block: Block,
    level: f64,
    links: Vec<Link>,
    /// By listening port.
    heard: Vec<Heard>,
    /// By speaking port: the latest report, and the round in which it was sent.
    victims: Vec<Victim>,
    reported: Vec<u32>,
    /// Its level before and after it last coasted.
    anchor: f64,
    coasted: f64,
    /// The cycles since it last lost its momentum.
    streak: f64,
}

impl Default for Node {
    fn default() -> Self {
        let block = Block { weight: 1.0, price: 0.0, floor: f64::MIN_POSITIVE };
        let (links, heard, victims, reported) = Default::default();
        Self {
            block,
            level: 1.0,
            links,
            heard,
            victims,
            reported,
            anchor: 1.0,
            coasted: 1.0,
            streak: 0.0,
        }
    }
}

impl Node {
    /// Starts a slot with no links. Only its own last level carries over.
    pub(super) fn begin(&mut self, weight: f64, price: f64) {
        (self.block.weight, self.block.price) = (weight, price);
        self.level = self.level.min(weight / price).max(self.block.floor);
        (self.anchor, self.coasted, self.streak) = (self.level, self.level, 0.0);
        self.links.clear();
        self.heard.clear();
        self.victims.clear();
        self.reported.clear();
    }

    /// Adds a link of its own with its interferers' measured gains. Returns the listening port of
    /// the first; the others follow it.
    pub(super) fn add_link(&mut self, weight: f64, gains: &[f64]) -> usize {
        let (link, first) = (self.links.len(), self.heard.len());
        let latest = Announcement { sent: 0, level: 0.0 };
        self.links.push(Link { weight, disturbance: 1.0 });
        self.heard.extend(gains.iter().map(|&gain| Heard { link, gain, latest }));
        first
    }

    /// Opens the next speaking port, to a link that it disturbs, of which it knows nothing yet.
    pub(super) fn add_victim(&mut self) {
        self.victims.push(Victim { weight: 0.0, parity: 1.0 });
        self.reported.push(0);
    }

    pub(super) fn level(&self) -> f64 {
        self.level
    }

    pub(super) fn announce(&self, round: u32) -> Announcement {
        Announcement { sent: round, level: self.level }
    }

    pub(super) fn report(&self, port: usize, round: u32) -> Report {
        let Heard { link, gain, latest } = self.heard[port];
        let Link { weight, disturbance } = self.links[link];
        let others = (disturbance - gain * latest.level).max(1.0);
        Report { sent: round, victim: Victim { weight, parity: others / gain.max(FAINTEST) } }
    }

    /// A message that a newer one has overtaken is ignored, here and in `take_report`.
    pub(super) fn take_announcement(&mut self, port: usize, news: Announcement) {
        let heard = &mut self.heard[port];
        if news.sent >= heard.latest.sent {
            self.links[heard.link].disturbance += heard.gain * (news.level - heard.latest.level);
            heard.latest = news;
        }
    }

    pub(super) fn take_report(&mut self, port: usize, news: Report) {
        if news.sent >= self.reported[port] {
            (self.reported[port], self.victims[port]) = (news.sent, news.victim);
        }
    }

    /// The exact block update, as far as its reports tell. Old reports cost it its momentum, which
    /// would otherwise amplify their errors.
    pub(super) fn update(&mut self, round: u32) {
        self.level = self.block.best_level(self.level, &self.victims);
        if self.reported.iter().any(|&sent| sent < round) {
            self.streak = 0.0;
        }
    }

    /// Carries on in the direction of its last cycle, with momentum (Nesterov 1983). It loses the
    /// momentum when its own update pushed back (O'Donoghue and Candès 2015).
    pub(super) fn coast(&mut self) {
        let velocity = (self.level / self.anchor).ln();
        if velocity * (self.level - self.coasted) < 0.0 {
            self.streak = 0.0;
        }
        let momentum = self.streak / (self.streak + 1.0);
        self.anchor = self.level;
        self.level *= (momentum * velocity).clamp(-TOP_SPEED, TOP_SPEED).exp();
        self.level = self.level.min(1.0);
        self.coasted = self.level;
        self.streak += 1.0;
    }

    /// Adds up each link's disturbance afresh, so that rounding does not pile up.
    pub(super) fn recount(&mut self) {
        self.links.iter_mut().for_each(|link| link.disturbance = 1.0);
        for heard in &self.heard {
            self.links[heard.link].disturbance += heard.gain * heard.latest.level;
        }
    }
}
