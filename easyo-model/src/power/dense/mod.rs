//! A Shannon problem with a full matrix of gains between links, for the methods that work on all
//! its links at once. They find powers and multipliers, and no bound rests on their arithmetic.

mod barrier;
mod least_powers;

pub(super) use barrier::{Barrier, Utility};
pub(super) use least_powers::LeastPowers;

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

/// Adds up in four lanes, which the compiler turns into vector instructions.
#[inline]
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let (left, left_rest) = left.as_chunks::<4>();
    let (right, right_rest) = right.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..4 {
            lanes[lane] += left[lane] * right[lane];
        }
    }
    let rest = left_rest.iter().zip(right_rest).fold(0.0, |sum, (a, b)| sum + a * b);
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + rest
}

/// sum += factor·terms.
#[inline]
pub(super) fn add_scaled(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}
