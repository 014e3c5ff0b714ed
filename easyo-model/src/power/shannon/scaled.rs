//! A Shannon problem without units, stored for sweeps over its nodes.

use std::ops::Range;

use crate::PowerProblem;
use crate::power::dense::LEAST_GAIN;

/// A link is left out if its weight times min(1, gain, rate limit) is below this. No rate is over
/// 710, so such a link adds less than 1e-17 to any objective.
const NEGLIGIBLE: f64 = 1e-20;
/// Covers the rounding of an SINR, and powers that are over their limits by one part in 10¹².
const SINR_ROUNDING: f64 = 1e-11;

/// A link that can add to the objective, or that has a least rate.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Link {
    /// Its position in the original problem.
    pub(super) index: usize,
    pub(super) sender: usize,
    pub(super) weight: f64,
    /// The power that gives an SINR of 1 when nobody interferes.
    pub(super) inverse_gain: f64,
    /// The SINR at which it reaches its rate limit. Infinite if it never can.
    pub(super) max_sinr: f64,
    pub(super) max_rate: f64,
    /// No feasible powers give it a lower SINR. It is 0 if the link has no least rate.
    pub(super) min_sinr: f64,
    /// What each unit of its own power adds to its interference.
    pub(super) self_gain: f64,
}

impl Link {
    /// The rate before its limit is applied. `interference` is without the link's own.
    #[inline]
    pub(super) fn capacity(&self, power: f64, interference: f64) -> f64 {
        let interference = interference + self.self_gain * power;
        if power > 0.0 { (power / (self.inverse_gain * interference)).ln_1p() } else { 0.0 }
    }

    /// Its term of the objective, given its capacity.
    #[inline]
    pub(super) fn value(&self, capacity: f64) -> f64 {
        self.weight * capacity.min(self.max_rate)
    }
}

/// A sparse matrix, stored one line after another.
#[derive(Debug, Clone, Default)]
pub(super) struct Sparse {
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

impl Sparse {
    /// The position and the value of each entry in one line.
    #[inline]
    pub(super) fn line(&self, line: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[line]..self.starts[line + 1]]
    }

    #[inline]
    pub(super) fn dot(&self, line: usize, vector: &[f64]) -> f64 {
        self.line(line).iter().fold(0.0, |sum, &(at, value)| sum + value * vector[at])
    }

    fn transpose_of(&mut self, other: &Self, lines: usize) {
        group_starts(&mut self.starts, lines, other.entries.iter().map(|entry| entry.0));
        self.entries.resize(other.entries.len(), (0, 0.0));
        for line in 0..other.starts.len() - 1 {
            for &(at, value) in other.line(line) {
                self.entries[take_place(&mut self.starts, at)] = (line, value);
            }
        }
    }
}

/// The problem in units where ΣW, each power limit and each link's noise are 1.
///
/// A difference of objectives is then a gap. *Interference* includes the noise, so it is at least
/// 1. Nodes keep their numbers, and links are sorted by sender.
#[derive(Debug, Clone, Default)]
pub(super) struct Scaled {
    pub(super) prices: Vec<f64>,
    pub(super) links: Vec<Link>,
    /// For each link, the nodes that disturb it, with their gains.
    pub(super) interferers: Sparse,
    /// For each node, the links that it disturbs, with its gains.
    pub(super) victims: Sparse,
    pub(super) max_powers: Vec<f64>,
    /// For each node, whether its total must be 0 or 1.
    pub(super) on_off: Vec<bool>,
    first_links: Vec<usize>,
    unsorted: Vec<Link>,
}

impl Scaled {
    pub(super) fn load(&mut self, problem: &PowerProblem) {
        let (nodes, total_weight) = (problem.nodes(), problem.total_weight());
        let unit = if total_weight > 0.0 { total_weight.recip() } else { 0.0 };
        self.prices.clear();
        self.prices.extend(nodes.iter().map(|node| node.price * node.max_power * unit));
        self.max_powers.clear();
        self.max_powers.extend(nodes.iter().map(|node| node.max_power));
        self.on_off.clear();
        self.on_off.extend(nodes.iter().map(|node| node.on_off));

        self.unsorted.clear();
        let (mut max_rate, mut limit) = (f64::INFINITY, f64::INFINITY);
        for (index, link) in problem.links().enumerate() {
            let sender = link.from.index();
            let mut weight = link.weight * unit;
            let mut gain = link.gain * self.max_powers[sender] / link.noise;
            let mut min_sinr = 0.0;
            if link.min_rate > 0.0 {
                weight = weight.max(NEGLIGIBLE);
                gain = gain.max(LEAST_GAIN);
                min_sinr = link.least_sinr() * (1.0 - SINR_ROUNDING);
            }
            if link.max_rate != max_rate {
                (max_rate, limit) = (link.max_rate, link.max_rate.exp_m1());
            }
            if min_sinr > 0.0 || weight * gain.min(max_rate).min(1.0) >= NEGLIGIBLE {
                let max_sinr = if limit < gain { limit } else { f64::INFINITY };
                let inverse_gain = gain.recip();
                self.unsorted.push(Link {
                    index,
                    sender,
                    weight,
                    inverse_gain,
                    max_sinr,
                    max_rate,
                    min_sinr,
                    self_gain: link.self_gain * self.max_powers[sender] / link.noise,
                });
            }
        }
        let senders = self.unsorted.iter().map(|link| link.sender);
        group_starts(&mut self.first_links, nodes.len(), senders);
        self.links.resize(self.unsorted.len(), Link::default());
        for link in &self.unsorted {
            self.links[take_place(&mut self.first_links, link.sender)] = *link;
        }

        let Sparse { starts, entries } = &mut self.interferers;
        starts.clear();
        entries.clear();
        starts.push(0);
        for link in self.links.iter().map(|link| problem.link(link.index)) {
            let per_noise = link.noise.recip();
            for by in link.interference {
                let gain = by.gain * self.max_powers[by.node.index()] * per_noise;
                if gain > 0.0 {
                    entries.push((by.node.index(), gain));
                }
            }
            starts.push(entries.len());
        }
        self.victims.transpose_of(&self.interferers, nodes.len());
    }

    #[inline]
    pub(super) fn node_count(&self) -> usize {
        self.prices.len()
    }

    /// The positions of a node's links.
    #[inline]
    pub(super) fn links_of(&self, node: usize) -> Range<usize> {
        self.first_links[node]..self.first_links[node + 1]
    }

    /// The nodes that have links.
    #[inline]
    pub(super) fn senders(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.node_count()).filter(|&node| !self.links_of(node).is_empty())
    }

    /// Noise plus interference at a link, given each node's total power.
    #[inline]
    pub(super) fn interference(&self, link: usize, totals: &[f64]) -> f64 {
        1.0 + self.interferers.dot(link, totals)
    }

    /// The number of links, nodes and gains, which is about the work of one sweep.
    pub(super) fn size(&self) -> usize {
        self.links.len() + self.node_count() + self.interferers.entries.len()
    }

    /// A bound on the relative rounding error of a sum over nodes or links of products of a few
    /// numbers. Each operation adds at most ε/2, so this has a factor of eight to spare.
    #[inline]
    pub(super) fn rounding(&self) -> f64 {
        4.0 * f64::EPSILON * (self.links.len() + self.node_count() + 32) as f64
    }

    /// The objective if every link had its sender's full power for free, and no interference.
    pub(super) fn ceiling(&self) -> f64 {
        self.links.iter().map(|link| link.value(link.capacity(1.0, 1.0))).sum()
    }
}

/// The first half of a counting sort. [`take_place`] then gives each item's position, and once
/// all are placed, group k is at `starts[k]..starts[k + 1]`.
fn group_starts(starts: &mut Vec<usize>, groups: usize, keys: impl Iterator<Item = usize>) {
    starts.clear();
    starts.resize(groups + 2, 0);
    keys.for_each(|key| starts[key + 2] += 1);
    for group in 2..groups + 2 {
        starts[group] += starts[group - 1];
    }
}

#[inline]
fn take_place(starts: &mut [usize], key: usize) -> usize {
    starts[key + 1] += 1;
    starts[key + 1] - 1
}
