//! Feasible powers of a scaled problem, with what follows from them.

use super::scaled::Scaled;

/// A link with more interferers than this has its interference updated, and not added up again.
const MANY_INTERFERERS: usize = 32;
/// An update that leaves less than this share has lost too much to rounding.
const CANCELLED: f64 = 1e-2;

#[derive(Debug, Clone, Default)]
pub(super) struct Point {
    /// For each link.
    pub(super) powers: Vec<f64>,
    /// For each node.
    pub(super) totals: Vec<f64>,
    /// For each link, as of the last [`evaluate`](Self::evaluate).
    pub(super) interference: Vec<f64>,
    /// For each link, ln(1 + SINR) as of the last [`evaluate`](Self::evaluate).
    pub(super) capacities: Vec<f64>,
}

impl Point {
    /// Sets every power to zero.
    pub(super) fn silence(&mut self, problem: &Scaled) {
        let links = problem.links.len();
        refill(&mut self.powers, links, 0.0);
        refill(&mut self.totals, problem.node_count(), 0.0);
        refill(&mut self.interference, links, 1.0);
        refill(&mut self.capacities, links, 0.0);
    }

    /// Takes the powers of `other`, without allocating.
    pub(super) fn copy_powers(&mut self, other: &Self) {
        self.powers.clone_from(&other.powers);
        self.totals.clone_from(&other.totals);
    }

    /// Brings interference and capacities up to date, and returns the objective.
    pub(super) fn evaluate(&mut self, problem: &Scaled) -> f64 {
        let mut objective = 0.0;
        for (l, link) in problem.links.iter().enumerate() {
            self.update_link(problem, l);
            objective += link.value(self.capacities[l]);
        }
        let costs = problem.prices.iter().zip(&self.totals).map(|(price, total)| price * total);
        objective - costs.sum::<f64>()
    }

    /// Gives one node new powers, and updates the links that this affects.
    pub(super) fn set_node(&mut self, problem: &Scaled, node: usize, powers: &[f64]) {
        self.powers[problem.links_of(node)].copy_from_slice(powers);
        let before = std::mem::replace(&mut self.totals[node], powers.iter().sum());
        problem.links_of(node).for_each(|l| self.update_link(problem, l));
        for &(l, gain) in problem.victims.line(node) {
            let interference =
                self.changed_interference(problem, l, gain * (self.totals[node] - before));
            self.interference[l] = interference;
            self.capacities[l] = problem.links[l].capacity(self.powers[l], interference);
        }
    }

    /// The interference at link `l`, where the totals have since added `change` to it.
    #[inline]
    pub(super) fn changed_interference(&self, problem: &Scaled, l: usize, change: f64) -> f64 {
        let updated = self.interference[l] + change;
        if problem.interferers.line(l).len() > MANY_INTERFERERS
            && updated > CANCELLED * self.interference[l]
        {
            return updated.max(1.0);
        }
        problem.interference(l, &self.totals)
    }

    /// What link `l` loses for a unit of interference, if it has no rate limit.
    pub(super) fn interference_price(&self, problem: &Scaled, l: usize) -> f64 {
        let link = &problem.links[l];
        let interference = self.interference[l] + link.self_gain * self.powers[l];
        let unit_power = link.inverse_gain * interference;
        link.weight * self.powers[l] / ((self.powers[l] + unit_power) * interference)
    }

    #[inline]
    fn update_link(&mut self, problem: &Scaled, l: usize) {
        self.interference[l] = problem.interference(l, &self.totals);
        self.capacities[l] = problem.links[l].capacity(self.powers[l], self.interference[l]);
    }

    /// What a node's own links add to the objective, less the cost of its power.
    pub(super) fn own_value(&self, problem: &Scaled, node: usize) -> f64 {
        let values = problem.links_of(node).map(|l| problem.links[l].value(self.capacities[l]));
        values.sum::<f64>() - problem.prices[node] * self.totals[node]
    }

    /// The same if it sent with `powers` instead.
    pub(super) fn own_value_with(&self, problem: &Scaled, node: usize, powers: &[f64]) -> f64 {
        let values = problem.links_of(node).zip(powers).map(|(l, &power)| {
            let link = &problem.links[l];
            link.value(link.capacity(power, self.interference[l])) - problem.prices[node] * power
        });
        values.sum()
    }

    /// Writes the powers in the units and the order of the original problem.
    pub(super) fn write(&self, problem: &Scaled, powers: &mut [f64]) {
        powers.fill(0.0);
        for (link, power) in problem.links.iter().zip(&self.powers) {
            powers[link.index] = power * problem.max_powers[link.sender];
        }
    }
}

/// Makes `buffer` hold `length` copies of `value`, keeping its memory.
pub(super) fn refill<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) {
    buffer.clear();
    buffer.resize(length, value);
}
