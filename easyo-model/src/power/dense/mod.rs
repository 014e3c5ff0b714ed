//! A Shannon problem with a full matrix of gains between links, for the methods that work on all
//! its links at once. They find powers and multipliers, and no bound rests on their arithmetic.

mod algebra;
mod barrier;
mod least_powers;

pub(super) use algebra::add_scaled;
use algebra::dot;
pub(super) use barrier::{Barrier, Utility};
pub(super) use least_powers::{LeastPowers, SINR_MARGIN};

use crate::{PowerLink, PowerProblem};

/// A lower gain is raised to this. It still cannot reach any least rate that a problem may hold.
pub(super) const LEAST_GAIN: f64 = 1e-120;

/// A link, in units where its sender's power limit is 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct DenseLink {
    /// Its position in the problem that it came from.
    pub(super) origin: usize,
    pub(super) sender: usize,
    pub(super) on_off: bool,
    pub(super) weight: f64,
    pub(super) price: f64,
    /// The power that gives an SINR of 1 against an interference of 1.
    pub(super) inverse_gain: f64,
    /// Its interference when all links of this problem are silent.
    pub(super) noise: f64,
    /// 0 if it has no least rate.
    pub(super) min_sinr: f64,
    /// Infinite if it has no rate limit.
    pub(super) max_sinr: f64,
}

/// The links of one sender stand together. *Interference* includes the noise and a link's own.
#[derive(Debug, Clone, Default)]
pub(super) struct Dense {
    pub(super) links: Vec<DenseLink>,
    /// Row l has what a unit of each link's power adds to the interference of link l.
    pub(super) gains: Vec<f64>,
}

impl Dense {
    /// The links that are `kept`, in units where each noise is 1. Weights and prices are divided
    /// by ΣW, which must be positive.
    pub(super) fn new(problem: &PowerProblem, kept: impl Fn(&PowerLink) -> bool) -> Self {
        let nodes = problem.nodes();
        let total_weight = problem.total_weight();
        let mut kept: Vec<_> = problem.links().enumerate().filter(|(_, link)| kept(link)).collect();
        kept.sort_by_key(|(_, link)| link.from.index());
        let mut dense = Self::default();
        dense.gains.reserve_exact(kept.len() * kept.len());
        let mut by_node = vec![0.0; nodes.len()];
        for (origin, link) in &kept {
            let sender = link.from.index();
            let loudness = |node: usize, gain: f64| gain * nodes[node].max_power / link.noise;
            let gain = loudness(sender, link.gain).max(LEAST_GAIN);
            let max_sinr = link.max_rate.exp_m1();
            dense.links.push(DenseLink {
                origin: *origin,
                sender,
                on_off: nodes[sender].on_off,
                weight: link.weight / total_weight,
                price: nodes[sender].price * nodes[sender].max_power / total_weight,
                inverse_gain: gain.recip(),
                noise: 1.0,
                min_sinr: link.least_sinr(),
                max_sinr: if max_sinr < gain { max_sinr } else { f64::INFINITY },
            });
            by_node.fill(0.0);
            for by in link.interference {
                by_node[by.node.index()] = loudness(by.node.index(), by.gain);
            }
            dense.gains.extend(kept.iter().map(|(other, from)| {
                if other == origin {
                    loudness(sender, link.self_gain)
                } else {
                    by_node[from.from.index()]
                }
            }));
        }
        dense
    }

    /// Its links' `powers` in the units and the order of the `problem` that it was made from.
    pub(super) fn unscaled(&self, problem: &PowerProblem, powers: &[f64]) -> Vec<f64> {
        let mut unscaled = vec![0.0; problem.links().len()];
        for (link, power) in self.links.iter().zip(powers) {
            unscaled[link.origin] = power * problem.nodes()[link.sender].max_power;
        }
        unscaled
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub(super) fn row(&self, link: usize) -> &[f64] {
        &self.gains[link * self.len()..][..self.len()]
    }

    /// The positions of each sender's links.
    pub(super) fn senders(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let groups = self.links.chunk_by(|a, b| a.sender == b.sender);
        groups.scan(0, |end, group| {
            *end += group.len();
            Some(*end - group.len()..*end)
        })
    }

    /// Becomes the part of `whole` that has the links at `positions`, which must rise.
    pub(super) fn select(&mut self, whole: &Self, positions: &[usize]) {
        self.links.clear();
        self.gains.clear();
        for &position in positions {
            self.links.push(whole.links[position]);
            let row = whole.row(position);
            self.gains.extend(positions.iter().map(|&from| row[from]));
        }
    }

    /// Takes every on/off node as on. It then adds to the noise and costs the same however it
    /// shares its power, so it may as well be free to use less.
    pub(super) fn fix_on_off_nodes(&mut self) {
        let size = self.len();
        let fixed: Vec<_> = self.senders().filter(|own| self.links[own.start].on_off).collect();
        for (l, link) in self.links.iter_mut().enumerate() {
            let row = &mut self.gains[l * size..][..size];
            for own in fixed.iter().filter(|own| !own.contains(&l)) {
                link.noise += row[own.start];
                row[own.clone()].fill(0.0);
            }
            if std::mem::take(&mut link.on_off) {
                link.price = 0.0;
            }
        }
    }

    /// Scales each node down to its limit, and an on/off node that sends up to it. Returns the
    /// highest total.
    pub(super) fn fit_to_limits(&self, powers: &mut [f64]) -> f64 {
        let mut loudest: f64 = 0.0;
        for own in self.senders() {
            let on_off = self.links[own.start].on_off;
            let powers = &mut powers[own];
            let mut total: f64 = powers.iter().sum();
            if total > 1.0 || (on_off && total > 0.0) {
                powers.iter_mut().for_each(|power| *power /= total);
                total = 1.0;
            }
            loudest = loudest.max(total);
        }
        loudest
    }

    #[inline]
    pub(super) fn interference(&self, link: usize, powers: &[f64]) -> f64 {
        self.links[link].noise + dot(self.row(link), powers)
    }

    #[inline]
    pub(super) fn sinr(&self, link: usize, powers: &[f64]) -> f64 {
        powers[link] / (self.links[link].inverse_gain * self.interference(link, powers))
    }

    /// The weighted sum rate, less the cost of power.
    pub(super) fn sum_rate(&self, powers: &[f64]) -> f64 {
        let sending = self.links.iter().enumerate().filter(|&(l, _)| powers[l] > 0.0);
        let terms = sending.map(|(l, link)| {
            link.weight * self.sinr(l, powers).min(link.max_sinr).ln_1p() - link.price * powers[l]
        });
        terms.sum()
    }
}
