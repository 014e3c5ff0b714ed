//! The power problem reduced to one unknown for each sending node.

use crate::{NodeId, PowerProblem};

/// A node with at least one weighted link.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sender {
    /// Which node it is. Key a warm start by this, since positions change between problems.
    pub node: NodeId,
    /// w_n/ΣW, which is positive.
    pub weight: f64,
    /// a_n·Pmax_n/ΣW.
    pub price: f64,
}

impl Sender {
    /// Its best level if it disturbed nobody. The optimum is never above this.
    #[inline]
    pub fn selfish_level(&self) -> f64 {
        (self.weight / self.price).min(1.0)
    }
}

/// A row of the matrix of interference gains: a weighted link that some sender disturbs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Row<'a> {
    /// The position of its own sender in [`Totals::senders`].
    pub owner: usize,
    /// W_l/ΣW.
    pub weight: f64,
    /// The positions of its interferers in [`Totals::senders`].
    pub senders: &'a [u32],
    /// G_la·Pmax_a/noise_l for each of them, all positive.
    pub gains: &'a [f64],
}

impl Row<'_> {
    /// 1 + Σ_a gain_a·level_a: noise plus interference, in units of the noise.
    #[inline]
    pub fn disturbance(&self, levels: &[f64]) -> f64 {
        let heard = self.senders.iter().zip(self.gains);
        heard.fold(1.0, |sum, (&sender, gain)| sum + gain * levels[sender as usize])
    }
}

/// The high-SINR problem with one unknown for each sending node, free of units.
///
/// A node does best to split its total P_n over its links in proportion to their weights. With
/// the *levels* u_n = P_n/Pmax_n as unknowns, what remains is
///
/// ```text
/// maximise   Σ_n (weight_n·ln u_n − price_n·u_n) − Σ_l weight_l·ln(1 + Σ_a gain_la·u_a)
/// subject to 0 < u ≤ 1
/// ```
///
/// This is concave in ln u. It is divided by ΣW, so the difference of two values is a gap. Keep
/// one `Totals` and [`load`](Self::load) each problem into it, so that its memory is reused.
#[derive(Debug, Clone, Default)]
pub struct Totals {
    senders: Vec<Sender>,
    summaries: Vec<NodeSummary>,
    /// For each row: its owner, its weight, and its span of `columns` and `gains`.
    rows: Vec<(u32, f64, usize, usize)>,
    columns: Vec<u32>,
    gains: Vec<f64>,
    /// For each weighted link: its index, its sender's position, and its power at level 1.
    splits: Vec<(usize, u32, f64)>,
}

/// What loading needs to know of a node. All zero if the node does not send.
#[derive(Debug, Clone, Copy, Default)]
struct NodeSummary {
    /// w_n.
    weight: f64,
    max_power: f64,
    /// Its position in `senders`.
    position: u32,
}

impl Totals {
    /// Replaces the contents with the reduction of `problem`.
    pub fn load(&mut self, problem: &PowerProblem) {
        self.summaries.clear();
        self.summaries.resize(problem.nodes().len(), NodeSummary::default());
        let summaries = &mut self.summaries[..];
        problem.links().for_each(|link| summaries[link.from.index()].weight += link.weight);
        let unit = summaries.iter().map(|summary| summary.weight).sum::<f64>().recip();

        self.senders.clear();
        for (index, (node, summary)) in problem.nodes().iter().zip(&mut *summaries).enumerate() {
            if summary.weight > 0.0 {
                (summary.position, summary.max_power) = (self.senders.len() as u32, node.max_power);
                let (weight, price) = (summary.weight * unit, node.price * node.max_power * unit);
                self.senders.push(Sender { node: NodeId::new(index), weight, price });
            }
        }

        self.rows.clear();
        self.splits.clear();
        self.columns.resize(self.columns.len().max(problem.interferer_count()), 0);
        self.gains.resize(self.columns.len(), 0.0);
        let (columns, mut end) = (&mut self.columns[..], 0);
        let gains = &mut self.gains[..columns.len()];
        for (index, link) in problem.links().enumerate().filter(|(_, link)| link.weight > 0.0) {
            let (owner, first) = (summaries[link.from.index()], end);
            let share = link.weight / owner.weight;
            self.splits.push((index, owner.position, owner.max_power * share));
            let per_noise = link.noise.recip();
            for by in link.interference {
                let NodeSummary { position, max_power, .. } = summaries[by.node.index()];
                let gain = by.gain * max_power * per_noise;
                // Always written, and kept only if it counts: a branch here is hard to predict.
                (columns[end], gains[end]) = (position, gain);
                end += usize::from(gain > 0.0);
            }
            if end > first {
                self.rows.push((owner.position, link.weight * unit, first, end));
            }
        }
    }

    /// The sending nodes, in the order of their levels.
    #[inline]
    pub fn senders(&self) -> &[Sender] {
        &self.senders
    }

    /// The weighted links that some sender disturbs.
    #[inline]
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|&(owner, weight, first, end)| Row {
            owner: owner as usize,
            weight,
            senders: &self.columns[first..end],
            gains: &self.gains[first..end],
        })
    }

    /// The reduced objective at `levels`.
    pub fn value(&self, levels: &[f64]) -> f64 {
        let own = self.senders.iter().zip(levels).map(|(s, u)| s.weight * u.ln() - s.price * u);
        let interference = self.rows().map(|row| row.weight * row.disturbance(levels).ln());
        own.sum::<f64>() - interference.sum::<f64>()
    }

    /// Writes the power of each weighted link, given a level in (0, 1] for each sender.
    #[inline]
    pub fn split(&self, levels: &[f64], powers: &mut [f64]) {
        for &(link, sender, full_power) in &self.splits {
            powers[link] = full_power * levels[sender as usize];
        }
    }
}
