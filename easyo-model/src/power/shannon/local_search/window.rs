//! A part of a problem, with the rest held still.

use super::super::point::{Point, refill};
use super::super::scaled::Scaled;
use crate::power::dense::{Barrier, Dense, DenseLink, LeastPowers, Utility};

/// The accuracies, in the scaled objective, at which Newton's method starts and stops. It starts
/// low enough to stay with the local optimum that it was given.
const FIRST_ACCURACY: f64 = 1e-3;
const LAST_ACCURACY: f64 = 1e-10;
/// In a window of at most this many links, it also tries the silent ones, from this SINR.
const FEW_LINKS: usize = 16;
const WAKING_SINR: f64 = 1e-2;
/// A link that it leaves under this SINR is on its way to silence.
const SILENT_SINR: f64 = 1e-8;

/// Some senders' links, as a problem of their own. The other senders add to the noise, and what
/// their links lose is charged as a price. Up to rate limits that price is never too low, since a
/// rate is convex in the interference.
#[derive(Debug, Clone, Default)]
pub(super) struct Window {
    pub(super) dense: Dense,
    /// Present if any link has a least rate.
    least_powers: Option<LeastPowers>,
    /// Whether it holds all senders, and so is the same at any point.
    is_whole: bool,
}

impl Window {
    pub(super) fn forget(&mut self) {
        self.is_whole = false;
    }

    pub(super) fn load_whole(&mut self, problem: &Scaled) {
        if !self.is_whole {
            self.load_alone(problem, &vec![true; problem.node_count()]);
            self.is_whole = true;
        }
    }

    /// Takes some senders, with all others silent.
    pub(super) fn load_alone(&mut self, problem: &Scaled, inside: &[bool]) {
        let mut silence = Point::default();
        silence.silence(problem);
        self.load(problem, &silence, inside);
    }

    /// Takes the senders nearest to `centre`, until it has about `links`. `point` must have been
    /// evaluated.
    pub(super) fn load_around(
        &mut self,
        problem: &Scaled,
        point: &Point,
        centre: usize,
        links: usize,
    ) {
        let mut nearness = vec![0.0; problem.node_count()];
        for &(node, gain) in problem.links_of(centre).flat_map(|l| problem.interferers.line(l)) {
            nearness[node] += gain;
        }
        for &(l, gain) in problem.victims.line(centre) {
            nearness[problem.links[l].sender] += gain;
        }
        nearness[centre] = f64::INFINITY;
        let mut near: Vec<_> = problem.senders().filter(|&node| nearness[node] > 0.0).collect();
        near.sort_by(|&a, &b| nearness[b].total_cmp(&nearness[a]));
        let mut inside = vec![false; problem.node_count()];
        let mut taken = 0;
        for node in near {
            inside[node] = taken < links;
            taken += problem.links_of(node).len();
        }
        self.load(problem, point, &inside);
        self.is_whole = false;
    }

    fn load(&mut self, problem: &Scaled, point: &Point, inside: &[bool]) {
        let Dense { links, gains } = &mut self.dense;
        let outside_prices = problem.links.iter().enumerate().map(|(l, link)| {
            if inside[link.sender] { 0.0 } else { point.interference_price(problem, l) }
        });
        let outside_prices: Vec<_> = outside_prices.collect();
        links.clear();
        for (origin, link) in problem.links.iter().enumerate() {
            let sender = link.sender;
            if inside[sender] {
                links.push(DenseLink {
                    origin,
                    sender,
                    on_off: problem.on_off[sender],
                    weight: link.weight,
                    price: problem.prices[sender] + problem.victims.dot(sender, &outside_prices),
                    inverse_gain: link.inverse_gain,
                    noise: 1.0,
                    min_sinr: link.min_sinr,
                    max_sinr: link.max_sinr,
                });
            }
        }
        let senders: Vec<_> = links.iter().map(|link| link.sender).collect();
        let mut by_node = Vec::new();
        gains.clear();
        for (position, link) in links.iter_mut().enumerate() {
            refill(&mut by_node, inside.len(), 0.0);
            for &(node, gain) in problem.interferers.line(link.origin) {
                by_node[node] = gain;
                link.noise += if inside[node] { 0.0 } else { gain * point.totals[node] };
            }
            gains.extend(senders.iter().map(|&node| by_node[node]));
            gains[position * senders.len() + position] = problem.links[link.origin].self_gain;
        }
        let has_least_rates = links.iter().any(|link| link.min_sinr > 0.0);
        self.least_powers = has_least_rates.then(|| LeastPowers::for_least_rates(&self.dense));
    }

    pub(super) fn has_least_rates(&self) -> bool {
        self.least_powers.is_some()
    }

    /// Makes powers meet the least rates, if it can. They must meet the other constraints.
    pub(super) fn repair(&self, powers: &mut [f64]) -> bool {
        self.least_powers.as_ref().is_none_or(|least| least.repair(&self.dense, powers))
    }

    /// Moves feasible `powers` to the local optimum near them, with the same on/off nodes on.
    pub(super) fn polish(&self, powers: &mut [f64]) {
        let dense = &self.dense;
        if dense.senders().all(|own| own.len() == 1 && dense.links[own.start].on_off) {
            return;
        }
        let mut polished = powers.to_vec();
        for own in dense.senders().filter(|_| dense.len() <= FEW_LINKS) {
            let may_send = !dense.links[own.start].on_off || own.clone().any(|l| powers[l] > 0.0);
            for l in own.filter(|&l| may_send && powers[l] == 0.0) {
                let unit = dense.links[l].inverse_gain * dense.interference(l, powers);
                polished[l] = WAKING_SINR * unit.min(1.0);
            }
        }
        let sending: Vec<_> = (0..powers.len()).filter(|&l| polished[l] > 0.0).collect();
        let mut part = Dense::default();
        part.select(dense, &sending);
        part.fix_on_off_nodes();
        let start: Vec<_> = sending.iter().map(|&l| polished[l]).collect();
        let Some(mut newton) = Barrier::new(&part, Utility::Rate, &start, FIRST_ACCURACY) else {
            return;
        };
        while newton.accuracy() > LAST_ACCURACY {
            newton.step(&part);
        }
        for (position, &l) in sending.iter().enumerate() {
            let is_silent = part.sinr(position, newton.powers()) < SILENT_SINR;
            polished[l] = if is_silent { 0.0 } else { newton.powers()[position] };
        }
        dense.fit_to_limits(&mut polished);
        if self.repair(&mut polished)
            && self.dense.sum_rate(&polished) > self.dense.sum_rate(powers)
        {
            powers.copy_from_slice(&polished);
        }
    }

    /// The powers that its links have at `point`.
    pub(super) fn read(&self, point: &Point) -> Vec<f64> {
        self.dense.links.iter().map(|link| point.powers[link.origin]).collect()
    }

    /// Gives its links these powers at `point`.
    pub(super) fn write(&self, powers: &[f64], point: &mut Point) {
        self.dense.links.iter().for_each(|link| point.totals[link.sender] = 0.0);
        for (link, &power) in self.dense.links.iter().zip(powers) {
            point.powers[link.origin] = power;
            point.totals[link.sender] += power;
        }
    }
}
