//! The warm start.

use crate::lanes::{Lanes, ONE, WIDTH, ZERO, flat_mut};
use crate::reduced::Reduced;

/// The share of the latest solve in each running mean.
const SMOOTHING: f64 = 0.2;
/// Stands for a node that has not sent yet. It starts as if it disturbed nobody.
const UNKNOWN: f64 = f64::INFINITY;

/// For each node, a running mean of its best level for each unit of weight.
///
/// Weights jump from slot to slot, and the cost of a node's power moves around a steady value. So
/// this is nearer the next optimum than the last level is, and saves an eighth of the steps.
#[derive(Debug, Clone, Default)]
pub(crate) struct History {
    means: Vec<f64>,
}

impl History {
    pub(crate) fn forget(&mut self) {
        self.means.clear();
    }

    /// Forgets a network of another size.
    pub(crate) fn fit(&mut self, nodes: usize) {
        if self.means.len() != nodes {
            self.forget();
            self.means.resize(nodes, UNKNOWN);
        }
    }

    /// Sets each sender's level to its best guess.
    #[inline(always)]
    pub(crate) fn suggest(&self, data: &Reduced, levels: &mut [Lanes]) {
        for (level, &node) in flat_mut(levels).iter_mut().zip(&data.senders) {
            *level = self.means[node as usize];
        }
        // No optimum is above the level that a sender would take if it disturbed nobody.
        for (b, level) in levels.iter_mut().enumerate() {
            let (weight, price) = (data.weights[b], data.prices[b]);
            let alone = weight.if_below(price, weight / price, ONE);
            *level = ZERO.if_below(weight, *level * weight, ONE).min(alone);
        }
    }

    /// Takes in the optimal `levels`.
    #[inline(always)]
    pub(crate) fn learn(&mut self, data: &Reduced, levels: &[Lanes]) {
        let blocks = data.senders.chunks(WIDTH).zip(levels).zip(&data.weights);
        for ((nodes, &level), &weight) in blocks {
            for (&node, latest) in nodes.iter().zip((level / weight).0) {
                let mean = &mut self.means[node as usize];
                *mean =
                    if *mean == UNKNOWN { latest } else { *mean + SMOOTHING * (latest - *mean) };
            }
        }
    }
}
