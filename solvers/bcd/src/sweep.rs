//! One Gauss–Seidel pass over the nodes.

use easyo_model::Totals;

use crate::block::{Block, Victim};

/// The interference terms sorted by the node that causes them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sweep {
    /// Sender n's terms are `terms[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
    terms: Vec<Term>,
    victims: Vec<Victim>,
    disturbances: Vec<f64>,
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
                let inverse_gain = gain.max(crate::FAINTEST).recip();
                self.terms[*start] = Term { row: index, weight: row.weight, gain, inverse_gain };
            }
        }
    }

    /// Gives each node in turn its best level.
    pub(crate) fn run(&mut self, totals: &Totals, floors: &[f64], levels: &mut [f64]) {
        self.disturbances.clear();
        self.disturbances.extend(totals.rows().map(|row| row.disturbance(levels)));
        for (n, (sender, level)) in totals.senders().iter().zip(levels).enumerate() {
            let terms = &self.terms[self.starts[n]..self.starts[n + 1]];
            self.victims.clear();
            self.victims.extend(terms.iter().map(|term| {
                // Rounding must not take away the noise.
                let others = (self.disturbances[term.row] - term.gain * *level).max(1.0);
                self.disturbances[term.row] = others;
                Victim { weight: term.weight, parity: others * term.inverse_gain }
            }));
            let block = Block { weight: sender.weight, price: sender.price, floor: floors[n] };
            *level = block.best_level(*level, &self.victims);
            terms.iter().for_each(|term| self.disturbances[term.row] += term.gain * *level);
        }
    }
}
