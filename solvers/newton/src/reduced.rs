//! The problem in levels u = P/Pmax and free of units, as `easyo_model::Totals` describes it.
//!
//! `Totals` keeps its own copy of the gains. Here they go straight from the problem into a kernel,
//! since making that copy would take a sixth of a small solve.

use std::hint::select_unpredictable;

use easyo_model::PowerProblem;

use crate::lanes::{Lanes, WIDTH, ZERO, flat_mut, refill};

/// Vectors are padded with zeros. The padding of the senders so rests at level 1 with no gradient.
#[derive(Debug, Clone, Default)]
pub(crate) struct Reduced {
    /// w_n/ΣW for each sender.
    pub(crate) weights: Vec<Lanes>,
    /// a_n·Pmax_n/ΣW for each sender.
    pub(crate) prices: Vec<Lanes>,
    /// W_l/ΣW for each row, that is, each link with weight.
    pub(crate) link_weights: Vec<Lanes>,
    /// The node of each sender.
    pub(crate) senders: Vec<u32>,
    rows: Vec<WeightedLink>,
    node_totals: Vec<NodeTotal>,
}

#[derive(Debug, Clone, Copy, Default)]
struct WeightedLink {
    link: u32,
    sender: u32,
    /// Its power at level 1.
    full_power: f64,
}

/// One for each node; all zero if it does not send.
#[derive(Debug, Clone, Copy, Default)]
struct NodeTotal {
    weight: f64,
    max_power: f64,
    sender: u32,
}

impl Reduced {
    #[inline(always)]
    pub(crate) fn load(&mut self, problem: &PowerProblem) {
        self.node_totals.clear();
        self.node_totals.resize(problem.nodes().len(), NodeTotal::default());
        self.rows.resize(problem.links().len(), WeightedLink::default());
        let (node_totals, rows, mut count) = (&mut self.node_totals[..], &mut self.rows[..], 0);
        let mut total = 0.0;
        for (index, link) in problem.links().enumerate() {
            node_totals[link.from.index()].weight += link.weight;
            total += link.weight;
            // Always written, and kept only if it has weight: a branch here is hard to predict.
            rows[count].link = index as u32;
            count += usize::from(link.weight > 0.0);
        }
        self.rows.truncate(count);
        let unit = total.recip();

        self.senders.clear();
        refill(&mut self.weights, node_totals.len().div_ceil(WIDTH), ZERO);
        refill(&mut self.prices, self.weights.len(), ZERO);
        let (weights, prices) = (flat_mut(&mut self.weights), flat_mut(&mut self.prices));
        for (index, (node, node_total)) in problem.nodes().iter().zip(&mut *node_totals).enumerate()
        {
            if node_total.weight > 0.0 {
                let sender = self.senders.len();
                (node_total.sender, node_total.max_power) = (sender as u32, node.max_power);
                weights[sender] = node_total.weight * unit;
                prices[sender] = node.price * node.max_power * unit;
                self.senders.push(index as u32);
            }
        }
        self.weights.truncate(self.senders.len().div_ceil(WIDTH));
        self.prices.truncate(self.weights.len());

        refill(&mut self.link_weights, count.div_ceil(WIDTH), ZERO);
        for (row, weight) in self.rows.iter_mut().zip(flat_mut(&mut self.link_weights)) {
            let link = problem.link(row.link as usize);
            let owner = node_totals[link.from.index()];
            *weight = link.weight * unit;
            row.sender = owner.sender;
            row.full_power = owner.max_power * (link.weight / owner.weight);
        }
    }

    /// For each row, each of its interferers' place among the senders, and its gain
    /// G_la·Pmax_a/noise_l. One that does not send comes with no gain, as the row's own sender,
    /// whose place is never a real interferer's.
    #[inline(always)]
    pub(crate) fn gains<'a>(
        &'a self,
        problem: &'a PowerProblem,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = (usize, f64)>> {
        let node_totals = &self.node_totals[..];
        self.rows.iter().map(move |row| {
            let link = problem.link(row.link as usize);
            let per_noise = link.noise.recip();
            link.interference.iter().map(move |by| {
                let NodeTotal { sender, max_power, .. } = node_totals[by.node.index()];
                let sender = select_unpredictable(max_power > 0.0, sender, row.sender);
                (sender as usize, by.gain * max_power * per_noise)
            })
        })
    }

    /// Splits each sender's power over its links, in proportion to their weights.
    #[inline]
    pub(crate) fn split(&self, levels: &[f64], powers: &mut [f64]) {
        for row in &self.rows {
            powers[row.link as usize] = row.full_power * levels[row.sender as usize];
        }
    }
}
