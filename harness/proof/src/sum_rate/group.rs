//! A group's own problem: some senders with some of their links, and only their interference.
//!
//! Its *optimum* means one of least total power. Lowering the power of a link that is over its rate
//! limit loses nothing, so no link of the optimum is. In a group *with totals*, a sender's total is
//! a variable apart from its links' powers, and an on/off sender's links may use less than the
//! total. Otherwise sender n has just link n, and the rate limit of an on/off sender is dropped.
//! All of this only admits more powers or raises their objective.

use std::io::BufRead;
use std::ops::Range;

use super::gains::Gains;
use crate::{Problem, Reader, Result};

pub(super) const FULL_SHARE: u32 = 1 << 15;
/// A ratio of power to interference that no link reaches.
const NO_LIMIT: f64 = 1e150;

pub(super) struct Sender {
    pub(super) node: usize,
    pub(super) share: u32,
    pub(super) links: Range<usize>,
    pub(super) price: f64,
    /// Whether the price was 0 before it was scaled.
    pub(super) is_free: bool,
    pub(super) on_off: bool,
    /// The links that it disturbs, each with G.
    pub(super) victims: Gains,
}

/// With power p and noise plus interference I, it earns W·ln(1 + p/(v·(I + s·p))).
pub(super) struct Link {
    /// Its position in the problem, and its sender's in the group.
    pub(super) origin: usize,
    pub(super) sender: usize,
    /// W, v and s.
    pub(super) weight: f64,
    pub(super) inverse_gain: f64,
    pub(super) self_gain: f64,
    /// The ratio p/I at its rate limit and at its least rate.
    pub(super) limit: Ratio,
    pub(super) least: Ratio,
    /// The senders that disturb it, each with G.
    pub(super) heard: Gains,
}

/// A number that lies between these two.
pub(super) struct Ratio {
    pub(super) below: f64,
    pub(super) above: f64,
}

pub(super) struct Group {
    pub(super) has_totals: bool,
    pub(super) senders: Vec<Sender>,
    pub(super) links: Vec<Link>,
    /// The most that its links can earn.
    pub(super) ceiling: f64,
    /// These factors move a result outwards by four times the rounding error of a sum, over the
    /// senders or the links, of products of a few numbers.
    pub(super) down: f64,
    pub(super) up: f64,
}

impl Group {
    /// `unit` is the ΣW of the problem.
    pub(super) fn read(
        problem: &Problem,
        unit: f64,
        reader: &mut Reader<impl BufRead>,
    ) -> Result<Self> {
        let has_totals = reader.bytes()? != [0];
        let mut senders: Vec<Sender> = Vec::new();
        let mut origins = Vec::new();
        for sender in 0..reader.index(problem.nodes.len() + 1)? {
            let node = reader.index(problem.nodes.len())?;
            reader.require(
                senders.last().is_none_or(|last| last.node < node),
                "the nodes do not rise",
            )?;
            let share = u32::from(u16::from_le_bytes(reader.bytes()?));
            let count = reader.index(problem.links.len() + 1)?;
            reader.require(share > 0 && count > 0, "a sender has no share or no link")?;
            reader.require(has_totals || count == 1, "a sender with several links needs totals")?;
            let links = origins.len()..origins.len() + count;
            for _ in 0..count {
                let origin = reader.index(problem.links.len())?;
                reader.require(problem.links[origin].from == node, "a link has another sender")?;
                reader
                    .require(origins.last() < Some(&(sender, origin)), "the links do not rise")?;
                origins.push((sender, origin));
            }
            let crate::Node { max_power, price, on_off } = problem.nodes[node];
            let is_free = price == 0.0;
            let price = price * max_power / unit * fraction(share);
            senders.push(Sender {
                node,
                share,
                links,
                price,
                is_free,
                on_off,
                victims: Gains::default(),
            });
        }

        let rounding = 2.0 * f64::EPSILON * (origins.len() + senders.len() + 32) as f64;
        let (down, up) = (1.0 - rounding, 1.0 + rounding);
        let mut group = Self { has_totals, senders, links: Vec::new(), ceiling: 0.0, down, up };
        origins
            .into_iter()
            .for_each(|(sender, origin)| group.add_link(problem, unit, sender, origin));
        Ok(group)
    }

    fn add_link(&mut self, problem: &Problem, unit: f64, sender: usize, origin: usize) {
        let link = &problem.links[origin];
        let scaled = |node: usize, gain: f64| gain * problem.nodes[node].max_power / link.noise;
        // Raising a weight or a gain keeps the bound true, and these keep both far from underflow.
        let weight = (link.weight / unit).max(1e-20) * fraction(self.senders[sender].share);
        let gain = scaled(link.from, link.gain).max(1e-120);
        let self_gain = scaled(link.from, link.self_gain);
        let is_binary = self.senders[sender].on_off && !self.has_totals;
        let is_limited = link.max_rate.exp_m1() < gain && !is_binary;
        let max_rate = if is_limited { link.max_rate } else { f64::INFINITY };
        self.ceiling += weight * (gain / (1.0 + self_gain)).ln_1p().min(max_rate);

        // An SINR of γ needs p/I = γ·v/(1 − γ·v·s), and cannot be had if γ·v·s ≥ 1.
        let ratio = |sinr: f64| {
            let [below, above] = [self.down, self.up].map(|margin| {
                let plain = sinr / gain * margin;
                let room = 1.0 - plain * self_gain;
                if room > 0.0 { (plain / room).min(NO_LIMIT) } else { NO_LIMIT }
            });
            Ratio { below, above }
        };
        let (limit, least) = (ratio(max_rate.exp_m1()), ratio(link.least_sinr()));
        let mut heard = Gains::default();
        for &(node, gain) in &link.interference {
            if let Ok(other) = self.senders.binary_search_by_key(&node, |sender| sender.node) {
                heard.add(other, scaled(node, gain));
                self.senders[other].victims.add(self.links.len(), scaled(node, gain));
            }
        }
        let inverse_gain = gain.recip();
        self.links.push(Link {
            origin,
            sender,
            weight,
            inverse_gain,
            self_gain,
            limit,
            least,
            heard,
        });
    }

    /// Sets `sums` to 1 + Σ G·P for each link.
    pub(super) fn interference(&self, totals: impl Iterator<Item = f64>, sums: &mut Vec<f64>) {
        sums.clear();
        sums.resize(Gains::padded(self.links.len()), 1.0);
        for (sender, total) in self.senders.iter().zip(totals).filter(|pair| pair.1 > 0.0) {
            sender.victims.add_to(sums, total);
        }
    }

    /// Sets `costs` to a + Σ μ·G for each sender, given μ for each link.
    pub(super) fn costs(&self, prices: &[f64], costs: &mut Vec<f64>) {
        costs.clear();
        costs.extend(self.senders.iter().map(|sender| sender.price));
        costs.resize(Gains::padded(self.senders.len()), 0.0);
        for (link, price) in self.links.iter().zip(prices).filter(|pair| *pair.1 > 0.0) {
            link.heard.add_to(costs, *price);
        }
    }
}

fn fraction(share: u32) -> f64 {
    f64::from(share) / f64::from(FULL_SHARE)
}
