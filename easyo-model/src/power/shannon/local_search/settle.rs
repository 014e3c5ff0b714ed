//! A few cheap steps towards the nearest local optimum, on the links that send.

use super::super::point::refill;
use super::window::Window;
use crate::power::dense::{Dense, add_scaled};

/// A link is switched off if its SINR is under this and a step would halve its power.
const FADED_SINR: f64 = 0.1;

/// Powers in a window.
#[derive(Debug, Clone, Default)]
pub(super) struct State {
    pub(super) powers: Vec<f64>,
    /// For each link, what its SINR is worth as a share of what its rate alone would make it. It is
    /// under 1 at a rate limit and over 1 at a least rate.
    pub(super) stakes: Vec<f64>,
    /// The objective, which is −∞ if the powers are not feasible.
    pub(super) value: f64,
}

impl State {
    /// Powers that have not been valued yet.
    pub(super) fn new(powers: Vec<f64>) -> Self {
        Self { stakes: vec![1.0; powers.len()], powers, value: f64::NEG_INFINITY }
    }

    /// Takes the values of `other`, without allocating.
    pub(super) fn copy(&mut self, other: &Self) {
        self.powers.clone_from(&other.powers);
        self.stakes.clone_from(&other.stakes);
        self.value = other.value;
    }
}

/// Repeats p ← W·q/λ, where q = SINR/(1 + SINR) and λ = a + Σ W·q·G/I is what a unit of power
/// costs all links. The step is a factor, so it does not crawl where the noise is negligible.
#[derive(Debug, Clone, Default)]
pub(super) struct Settler {
    /// The positions of the links that send, and the problem and the state of just those.
    sending: Vec<usize>,
    part: Dense,
    state: State,
    /// For each, the power that gives an SINR of 1.
    unit_powers: Vec<f64>,
    /// For each, λ.
    costs: Vec<f64>,
}

impl Settler {
    /// Takes `steps`, makes the powers feasible, and values them. Returns the number of links that
    /// it worked on.
    pub(super) fn settle(&mut self, window: &Window, state: &mut State, steps: u32) -> usize {
        let links = &window.dense.links;
        self.sending.clear();
        self.sending
            .extend((0..links.len()).filter(|&l| state.powers[l] > 0.0 || links[l].min_sinr > 0.0));
        self.part.select(&window.dense, &self.sending);
        self.state.powers.clear();
        self.state.powers.extend(self.sending.iter().map(|&l| state.powers[l]));
        self.state.stakes.clear();
        self.state.stakes.extend(self.sending.iter().map(|&l| state.stakes[l]));

        self.part.fit_to_limits(&mut self.state.powers);
        let is_fixed =
            |own: std::ops::Range<usize>| own.len() == 1 && self.part.links[own.start].on_off;
        if !self.part.senders().all(is_fixed) {
            (0..steps).for_each(|_| self.step());
        }
        for (position, &l) in self.sending.iter().enumerate() {
            state.powers[l] = self.state.powers[position];
            state.stakes[l] = self.state.stakes[position];
        }
        state.value = if !window.has_least_rates() {
            self.part.sum_rate(&self.state.powers)
        } else if window.repair(&mut state.powers) {
            window.dense.sum_rate(&state.powers)
        } else {
            f64::NEG_INFINITY
        };
        self.sending.len()
    }

    fn step(&mut self) {
        let Self { part, state: State { powers, stakes, .. }, unit_powers, costs, .. } = self;
        refill(unit_powers, part.len(), 0.0);
        costs.clear();
        costs.extend(part.links.iter().map(|link| link.price));
        // Scaling all powers by c changes the objective by about −noise_loss/c − spending·c.
        let mut noise_loss = 0.0;
        let mut spending = 0.0;
        for (l, link) in part.links.iter().enumerate() {
            let interference = part.interference(l, powers);
            unit_powers[l] = link.inverse_gain * interference;
            let price =
                stakes[l] * link.weight * powers[l] / ((powers[l] + unit_powers[l]) * interference);
            add_scaled(costs, price, part.row(l));
            noise_loss += price * link.noise;
            spending += link.price * powers[l];
        }
        for (l, link) in part.links.iter().enumerate() {
            let (power, unit) = (powers[l], unit_powers[l]);
            let cost = costs[l].max(f64::MIN_POSITIVE.sqrt());
            let wanted = link.weight * power / ((power + unit) * cost);
            let allowed = wanted.min(link.max_sinr * unit).max(link.min_sinr * unit);
            stakes[l] = if allowed < 1.0 && wanted > 0.0 { allowed / wanted } else { 1.0 };
            let has_faded = power < FADED_SINR * unit && wanted < 0.5 * power;
            powers[l] = if has_faded && !link.on_off { link.min_sinr * unit } else { allowed };
        }
        let loudest = self.part.fit_to_limits(&mut self.state.powers);
        if 0.0 < loudest && loudest < 1.0 && noise_loss > spending {
            let scale = (noise_loss / spending).sqrt().min(loudest.recip());
            self.state.powers.iter_mut().for_each(|power| *power *= scale);
        }
    }
}
