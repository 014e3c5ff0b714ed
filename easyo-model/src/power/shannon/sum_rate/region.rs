//! A box, which the code calls a region because `box` is a keyword, and how one is split.

use super::part::{LEAST_PRICE, Part};

/// Intervals for the powers and the interference of a part, with the multipliers of its last bound.
///
/// A power's high end under 1 says that the power is not 1, however near to 1 it is.
#[derive(Debug, Clone, Default)]
pub(super) struct Region {
    /// For each link, the interval of its power.
    pub(super) low: Vec<f64>,
    pub(super) high: Vec<f64>,
    /// For each link, the interval of its noise plus the interference from other senders.
    pub(super) quiet: Vec<f64>,
    pub(super) loud: Vec<f64>,
    /// For each sender, the interval of its total, if the part has totals.
    pub(super) total_low: Vec<f64>,
    pub(super) total_high: Vec<f64>,
    /// For each link, μ ≥ 0: what it is paid for a unit of interference.
    pub(super) multipliers: Vec<f64>,
    /// For each link, λ > 0: what it pays for a unit of power.
    pub(super) costs: Vec<f64>,
    /// For each link, where the relaxation puts its interference, from 0 at quiet to 1 at loud.
    pub(super) positions: Vec<f64>,
    /// If the box holds the optimum, the optimum is at most this.
    pub(super) bound: f64,
    /// The number of splits that led to it.
    pub(super) depth: u32,
}

/// A way to cut a box in two.
#[derive(Debug, Clone, Copy)]
pub(super) enum Split {
    Interference {
        link: usize,
        at: f64,
    },
    Power {
        sender: usize,
        at: f64,
    },
    /// Into the sender being under its power limit, and at it.
    FullPower {
        sender: usize,
    },
}

impl Region {
    /// The box of all feasible powers.
    pub(super) fn root(part: &Part) -> Self {
        let for_links = |value: f64| vec![value; part.link_places()];
        let ones =
            |count: usize, places: usize| (0..places).map(|k| f64::from(k < count)).collect();
        let totals = if part.has_totals { part.sender_places() } else { 0 };
        let mut costs = for_links(LEAST_PRICE);
        for (links, &price) in part.links_of.iter().zip(&part.prices) {
            costs[links.clone()].fill(price);
        }
        Self {
            low: for_links(0.0),
            high: ones(part.origins.len(), part.link_places()),
            quiet: for_links(1.0),
            loud: for_links(1e150),
            total_low: vec![0.0; totals],
            total_high: ones(part.members.len(), totals),
            multipliers: for_links(0.0),
            costs,
            positions: for_links(0.5),
            bound: part.ceiling,
            depth: 0,
        }
    }

    /// The low and the high ends of the senders' totals.
    #[inline(always)]
    pub(super) fn totals(&self) -> (&[f64], &[f64]) {
        if self.total_low.is_empty() {
            (&self.low, &self.high)
        } else {
            (&self.total_low, &self.total_high)
        }
    }

    #[inline(always)]
    pub(super) fn totals_mut(&mut self) -> (&mut [f64], &mut [f64]) {
        if self.total_low.is_empty() {
            (&mut self.low, &mut self.high)
        } else {
            (&mut self.total_low, &mut self.total_high)
        }
    }

    /// Becomes the upper half, and makes `lower` the lower half, reusing its memory.
    pub(super) fn split(&mut self, split: Split, lower: &mut Self) {
        self.depth += 1;
        lower.low.clone_from(&self.low);
        lower.high.clone_from(&self.high);
        lower.quiet.clone_from(&self.quiet);
        lower.loud.clone_from(&self.loud);
        lower.total_low.clone_from(&self.total_low);
        lower.total_high.clone_from(&self.total_high);
        lower.multipliers.clone_from(&self.multipliers);
        lower.costs.clone_from(&self.costs);
        lower.positions.clone_from(&self.positions);
        lower.bound = self.bound;
        lower.depth = self.depth;
        match split {
            Split::Interference { link, at } => {
                lower.loud[link] = at;
                self.quiet[link] = at;
            }
            Split::Power { sender, at } => {
                lower.totals_mut().1[sender] = at;
                self.totals_mut().0[sender] = at;
            }
            Split::FullPower { sender } => {
                lower.high[sender] = 1f64.next_down();
                self.low[sender] = 1.0;
            }
        }
    }
}
