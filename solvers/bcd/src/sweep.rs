//! One pass over the nodes, which updates each in turn.

use easyo_model::{Totals, keyed_uniform};

use crate::block::{Block, DisturbedLink, MIN_GAIN};

/// The order in which a sweep updates the nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Order {
    /// The order of the problem's nodes, in every sweep (Gauss–Seidel).
    #[default]
    Cyclic,
    /// A new random permutation in each sweep.
    Random {
        /// The same seed gives the same permutations.
        seed: u64,
    },
}

/// The interference terms sorted by the node that causes them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sweep {
    /// Sender n's terms are `terms[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
    terms: Vec<Term>,
    disturbed: Vec<DisturbedLink>,
    disturbances: Vec<f64>,
    /// The senders, in the order of their updates.
    sequence: Vec<usize>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Term {
    row: usize,
    weight: f64,
    gain: f64,
    inverse_gain: f64,
}

impl Sweep {
    pub(crate) fn load(&mut self, totals: &Totals) {
        self.sequence.clear();
        self.sequence.extend(0..totals.senders().len());
        // A counting sort. Filling each node's span from its end leaves `starts` at the starts.
        self.starts.clear();
        self.starts.resize(totals.senders().len() + 1, 0);
        totals.rows().flat_map(|row| row.senders).for_each(|&n| self.starts[n as usize] += 1);
        let mut count = 0;
        for start in &mut self.starts {
            count += *start;
            *start = count;
        }
        self.terms.resize(count, Term::default());
        for (index, row) in totals.rows().enumerate() {
            for (&sender, &gain) in row.senders.iter().zip(row.gains) {
                let start = &mut self.starts[sender as usize];
                *start -= 1;
                let inverse_gain = gain.max(MIN_GAIN).recip();
                self.terms[*start] = Term { row: index, weight: row.weight, gain, inverse_gain };
            }
        }
    }

    /// Shuffles the order of the updates (Fisher–Yates), for the sweep with this number.
    pub(crate) fn shuffle(&mut self, seed: u64, sweep: u32) {
        for last in (1..self.sequence.len()).rev() {
            let draw = keyed_uniform(&[seed, sweep.into(), last as u64]);
            self.sequence.swap(last, ((draw * (last + 1) as f64) as usize).min(last));
        }
    }

    /// Gives each node in turn its best level.
    pub(crate) fn run(&mut self, totals: &Totals, floors: &[f64], levels: &mut [f64]) {
        self.disturbances.clear();
        self.disturbances.extend(totals.rows().map(|row| row.disturbance(levels)));
        for &n in &self.sequence {
            let (sender, level) = (&totals.senders()[n], &mut levels[n]);
            let terms = &self.terms[self.starts[n]..self.starts[n + 1]];
            self.disturbed.clear();
            self.disturbed.extend(terms.iter().map(|term| {
                // Rounding must not take away the noise.
                let others = (self.disturbances[term.row] - term.gain * *level).max(1.0);
                self.disturbances[term.row] = others;
                DisturbedLink { weight: term.weight, background: others * term.inverse_gain }
            }));
            let block = Block { weight: sender.weight, price: sender.price, floor: floors[n] };
            *level = block.best_level(*level, &self.disturbed);
            terms.iter().for_each(|term| self.disturbances[term.row] += term.gain * *level);
        }
    }
}
