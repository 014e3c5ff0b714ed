//! Some senders of a problem as a problem of their own, laid out for vector instructions.
//!
//! The other senders are left out, which only lowers the interference. The units are those of
//! [`Scaled`], and each sender's weights and price are multiplied by its share.

use std::ops::Range;

use pulp::Arch;

use super::super::scaled::{Link, Scaled};
use super::matrix::Matrix;
use super::vector::PADDING;
use crate::PowerProblem;

/// The share of a sender that is in one part only. Shares are whole numbers, so they add exactly.
pub(super) const FULL_SHARE: u16 = 1 << 15;
/// A ratio of power to interference that no link reaches, and whose products stay finite.
const NO_LIMIT: f64 = 1e150;
/// A cost of zero could not be divided by. So small a price moves no objective.
pub(super) const LEAST_PRICE: f64 = 1e-200;

/// A sender in a part.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Member {
    pub(super) node: usize,
    pub(super) share: u16,
}

impl Member {
    pub(super) fn fraction(self) -> f64 {
        f64::from(self.share) / f64::from(FULL_SHARE)
    }

    /// Its share of what its links would earn with full power for free, and no interference.
    pub(super) fn ceiling(self, problem: &Scaled) -> f64 {
        let links = problem.links[problem.links_of(self.node)].iter();
        self.fraction() * links.map(|link| link.value(link.capacity(1.0, 1.0))).sum::<f64>()
    }
}

/// For each link, the ratio p/I that gives a certain SINR. It lies between `below` and `above`.
#[derive(Debug, Clone)]
pub(super) struct Ratios {
    pub(super) below: Vec<f64>,
    pub(super) above: Vec<f64>,
}

impl Ratios {
    /// `None` if no link has an SINR other than `none`.
    fn new(links: &[Link], sinr: fn(&Link) -> f64, none: f64, rounding: f64) -> Option<Self> {
        // p/(v·(I + s·p)) = γ gives p/I = γ·v/(1 − γ·v·s).
        let ratios = |margin: f64| {
            let ratio = |link: &Link| {
                let plain = sinr(link) * link.inverse_gain * margin;
                let room = 1.0 - plain * link.self_gain;
                if room > 0.0 { (plain / room).min(NO_LIMIT) } else { NO_LIMIT }
            };
            padded(links.iter().map(ratio), none.min(NO_LIMIT))
        };
        let is_needed = links.iter().any(|link| sinr(link) != none);
        is_needed.then(|| Self { below: ratios(1.0 - rounding), above: ratios(1.0 + rounding) })
    }
}

/// Lists for links and for senders are padded with silent ones that have no weight.
#[derive(Debug, Clone)]
pub(super) struct Part {
    pub(super) members: Vec<Member>,
    /// For each link, its position in the scaled problem.
    pub(super) origins: Vec<usize>,
    /// For each sender, the positions of its links.
    pub(super) links_of: Vec<Range<usize>>,
    /// Whether a sender's total is a variable apart from its links' powers. Otherwise sender n has
    /// just link n. It is needed for several links, and for an on/off sender with a rate limit,
    /// whose link may use less than the total.
    pub(super) has_totals: bool,
    /// Whether an optimum has a sender at full power unless every link is at its rate limit.
    pub(super) needs_a_full_power: bool,
    /// Whether its boxes are mostly split by power, and not by interference.
    pub(super) splits_power: bool,
    pub(super) weights: Vec<f64>,
    pub(super) inverse_gains: Vec<f64>,
    pub(super) self_gains: Option<Vec<f64>>,
    pub(super) rate_limits: Option<Ratios>,
    pub(super) least_rates: Option<Ratios>,
    /// For each link, 1 if its sender is on/off, and otherwise 0.
    pub(super) on_off: Option<Vec<f64>>,
    pub(super) prices: Vec<f64>,
    /// G, with a row for each link and a column for each sender.
    pub(super) gains: Matrix,
    pub(super) transposed: Matrix,
    /// The objective if every link had full power for free, and no interference.
    pub(super) ceiling: f64,
    /// A bound on the relative rounding error of a sum over its senders or links of products of a
    /// few numbers. Each operation adds at most ε/2, so this has a factor of eight to spare.
    pub(super) rounding: f64,
    pub(super) instructions: Arch,
}

impl Part {
    /// `members` must be senders with a share, in rising order. The gains come from `problem`.
    pub(super) fn new(problem: &PowerProblem, scaled: &Scaled, members: Vec<Member>) -> Self {
        let mut origins = Vec::new();
        let mut links_of = Vec::new();
        let mut links = Vec::new();
        let mut position_of = vec![usize::MAX; scaled.node_count()];
        for (position, member) in members.iter().enumerate() {
            position_of[member.node] = position;
            origins.extend(scaled.links_of(member.node));
            links_of.push(links.len()..origins.len());
            let own = scaled.links[scaled.links_of(member.node)].iter();
            links.extend(own.map(|link| Link { weight: link.weight * member.fraction(), ..*link }));
        }
        let mut entries = Vec::new();
        for (row, link) in links.iter().map(|link| problem.link(link.index)).enumerate() {
            for by in
                link.interference.iter().filter(|by| position_of[by.node.index()] < usize::MAX)
            {
                let gain = by.gain * scaled.max_powers[by.node.index()] / link.noise;
                entries.push((row, position_of[by.node.index()], gain));
            }
        }

        let rows = links.len().next_multiple_of(PADDING);
        let columns = members.len().next_multiple_of(PADDING);
        let rounding = 4.0 * f64::EPSILON * (links.len() + members.len() + 32) as f64;
        let is_on_off = |link: &Link| scaled.on_off[link.sender];
        let has_totals = links.len() > members.len()
            || links.iter().any(|link| is_on_off(link) && link.max_sinr.is_finite());
        let is_free = |link: &Link| scaled.prices[link.sender] == 0.0 && !is_on_off(link);
        let unless_zero = |value: &dyn Fn(&Link) -> f64| {
            links.iter().any(|link| value(link) > 0.0).then(|| padded(links.iter().map(value), 0.0))
        };
        let price = |member: &Member| scaled.prices[member.node] * member.fraction();
        Self {
            origins,
            links_of,
            has_totals,
            needs_a_full_power: !has_totals && links.iter().all(is_free),
            splits_power: has_totals || links.iter().any(is_on_off),
            weights: padded(links.iter().map(|link| link.weight), 0.0),
            inverse_gains: padded(links.iter().map(|link| link.inverse_gain), 1.0),
            self_gains: unless_zero(&|link| link.self_gain),
            rate_limits: Ratios::new(&links, |link| link.max_sinr, f64::INFINITY, rounding),
            least_rates: Ratios::new(&links, |link| link.min_sinr, 0.0, rounding),
            on_off: unless_zero(&|link| f64::from(is_on_off(link))),
            prices: padded(members.iter().map(|member| price(member).max(LEAST_PRICE)), 1.0),
            gains: Matrix::new(rows, columns, entries.iter().copied()),
            transposed: Matrix::new(
                columns,
                rows,
                entries.iter().map(|&(l, n, gain)| (n, l, gain)),
            ),
            ceiling: members.iter().map(|member| member.ceiling(scaled)).sum(),
            members,
            rounding,
            instructions: Arch::new(),
        }
    }

    /// The length of a list for links.
    #[inline(always)]
    pub(super) fn link_places(&self) -> usize {
        self.weights.len()
    }

    /// The length of a list for senders.
    #[inline(always)]
    pub(super) fn sender_places(&self) -> usize {
        self.prices.len()
    }

    #[inline(always)]
    pub(super) fn is_on_off(&self, sender: usize) -> bool {
        let first_link = self.links_of.get(sender).map(|links| links.start);
        self.on_off.as_ref().zip(first_link).is_some_and(|(on_off, link)| on_off[link] > 0.0)
    }

    /// The factors that move a result down and up by more than its rounding error.
    #[inline(always)]
    pub(super) fn outwards(&self) -> (f64, f64) {
        (1.0 - self.rounding, 1.0 + self.rounding)
    }

    /// About the time to examine one box, in nanoseconds.
    pub(super) fn work_per_box(&self) -> u64 {
        let per_link = if self.has_totals { 150 } else { 50 };
        400 + per_link * self.link_places() as u64 + 16 * self.gains.work()
    }
}

fn padded(values: impl Iterator<Item = f64>, padding: f64) -> Vec<f64> {
    let mut list: Vec<_> = values.collect();
    list.resize(list.len().next_multiple_of(PADDING), padding);
    list
}
