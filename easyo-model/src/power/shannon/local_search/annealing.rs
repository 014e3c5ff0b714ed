//! Simulated annealing over which links of a window send.

use super::settle::{Settler, State};
use super::window::Window;
use crate::keyed_uniform;
use crate::power::dense::Dense;

/// The temperature at the start and at the end of a run, as shares of what a link that sends earns.
const HOT: f64 = 0.15;
const COLD: f64 = 0.01;
/// The steps with which the powers settle after a move.
const SETTLING_STEPS: u32 = 3;
/// The share of the moves that switch a second link.
const TWO_LINKS: f64 = 0.3;
/// How often a link that comes on replaces its strongest rival.
const REPLACES: f64 = 0.6;
/// A link with a least rate counts as off while its SINR is under this many times the least.
const NEAR_LEAST: f64 = 1.5;

/// One run, from hot to cold. It can be stopped after any move.
#[derive(Debug, Clone, Default)]
pub(super) struct Annealing {
    settler: Settler,
    current: State,
    trial: State,
    best: State,
    moves_left: u64,
    temperature: f64,
    /// The factor on the temperature after each move.
    cooling: f64,
    /// The random numbers drawn so far. They depend on nothing else.
    draws: u64,
}

impl Annealing {
    /// Ends the run, and starts the random numbers again.
    pub(super) fn reset(&mut self) {
        self.moves_left = 0;
        self.draws = 0;
    }

    /// Ends the run.
    pub(super) fn stop(&mut self) {
        self.moves_left = 0;
    }

    pub(super) fn begin(&mut self, window: &Window, powers: Vec<f64>, moves: u64) {
        self.current = State::new(powers);
        let sending = self.settler.settle(window, &mut self.current, SETTLING_STEPS);
        self.best.copy(&self.current);
        let links = window.dense.links.iter().zip(&self.current.powers);
        let spending: f64 = links.map(|(link, power)| link.price * power).sum();
        let link_value = (self.current.value + spending).max(0.0) / sending.max(1) as f64;
        self.temperature = HOT * link_value;
        self.cooling = (COLD / HOT).powf((moves as f64).recip());
        self.moves_left = moves;
    }

    pub(super) fn is_running(&self) -> bool {
        self.moves_left > 0
    }

    /// The best powers of this run, if any were feasible.
    pub(super) fn best(&self) -> Option<&[f64]> {
        self.best.value.is_finite().then_some(&self.best.powers)
    }

    /// Tries one move. Returns its work, in about the time of a multiplication.
    pub(super) fn step(&mut self, window: &Window) -> u64 {
        let dense = &window.dense;
        self.trial.copy(&self.current);
        let first = self.pick(dense.len());
        self.switch(dense, first);
        if self.uniform() < TWO_LINKS {
            let second = self.pick(dense.len());
            self.switch(dense, second);
        }
        let sending = self.settler.settle(window, &mut self.trial, SETTLING_STEPS);
        let bearable_loss = -self.temperature * (1.0 - self.uniform()).ln();
        if self.trial.value >= self.current.value - bearable_loss {
            std::mem::swap(&mut self.current, &mut self.trial);
            if self.current.value > self.best.value {
                self.best.copy(&self.current);
            }
        }
        self.temperature *= self.cooling;
        self.moves_left -= 1;
        // Fitted to timings: some passes over the gains between the links that send, and a copy.
        (4 * (sending + 8).pow(2) + 2 * dense.len()) as u64
    }

    /// Switches a link off, or on and perhaps in place of its strongest rival.
    fn switch(&mut self, dense: &Dense, l: usize) {
        self.trial.stakes[l] = 1.0;
        if self.is_on(dense, l) {
            self.trial.powers[l] = 0.0;
            return;
        }
        if self.uniform() < REPLACES
            && let Some(rival) = self.rival(dense, l)
        {
            self.trial.powers[rival] = 0.0;
        }
        // Any SINR from 1 up to that of full power is about as likely.
        let unit = dense.links[l].inverse_gain * dense.interference(l, &self.trial.powers);
        self.trial.powers[l] = unit.min(1.0).powf(self.uniform());
    }

    fn is_on(&self, dense: &Dense, l: usize) -> bool {
        let least = dense.links[l].min_sinr;
        self.trial.powers[l] > 0.0
            && (least == 0.0 || dense.sinr(l, &self.trial.powers) > NEAR_LEAST * least)
    }

    /// The link that is on, and would disturb `l` and be disturbed by it most.
    fn rival(&self, dense: &Dense, l: usize) -> Option<usize> {
        let clash = |k: usize| {
            if dense.links[k].sender == dense.links[l].sender {
                return 1.0;
            }
            dense.row(l)[k]
                * dense.row(k)[l]
                * dense.links[k].inverse_gain
                * dense.links[l].inverse_gain
        };
        let on = (0..dense.len()).filter(|&k| self.is_on(dense, k));
        on.map(|k| (clash(k), k)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, k)| k)
    }

    fn uniform(&mut self) -> f64 {
        self.draws += 1;
        keyed_uniform(&[self.draws])
    }

    /// A random number under `count`.
    pub(super) fn pick(&mut self, count: usize) -> usize {
        ((self.uniform() * count as f64) as usize).min(count - 1)
    }
}
