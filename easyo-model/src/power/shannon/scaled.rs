//! A Shannon problem without units, stored for sweeps over its nodes.

use std::ops::Range;

use crate::PowerProblem;

/// A link is left out if its weight times min(1, gain, rate limit) is below this. No rate is over
/// 710, so such a link adds less than 1e-17 to any objective.
const NEGLIGIBLE: f64 = 1e-20;

/// A link that can add to the objective.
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
}

impl Link {
    /// The rate before its limit is applied.
    #[inline]
    pub(super) fn capacity(&self, power: f64, interference: f64) -> f64 {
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

        self.unsorted.clear();
        let (mut max_rate, mut limit) = (f64::INFINITY, f64::INFINITY);
        for (index, link) in problem.links().enumerate().filter(|(_, link)| link.weight > 0.0) {
            let (sender, weight) = (link.from.index(), link.weight * unit);
            let gain = link.gain * self.max_powers[sender] / link.noise;
            if link.max_rate != max_rate {
                (max_rate, limit) = (link.max_rate, link.max_rate.exp_m1());
            }
            if weight * gain.min(max_rate).min(1.0) >= NEGLIGIBLE {
                let max_sinr = if limit < gain { limit } else { f64::INFINITY };
                let inverse_gain = gain.recip();
                self.unsorted.push(Link {
                    index,
                    sender,
                    weight,
                    inverse_gain,
                    max_sinr,
                    max_rate,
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

    /// Whether every optimum has a node at its power limit. That is so when power is free and no
    /// rate is limited, since raising all powers in proportion then raises every rate.
    pub(super) fn needs_a_full_power(&self) -> bool {
        self.links
            .iter()
            .all(|link| link.max_sinr == f64::INFINITY && self.prices[link.sender] == 0.0)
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
