//! Giving a plain Shannon problem another objective, or constraints.

use easyo_model::{Feature, Features, Objective};

use crate::draft::Draft;
use crate::random::Random;

/// A link that can have no higher SNR or rate than this is left out of fairness and least rates.
const NEGLIGIBLE: f64 = 1e-9;
/// The share of the links or nodes that get a constraint. The first that can have it always does.
const CONSTRAINED: f64 = 0.7;

impl Draft {
    /// The same network with `features`, of which at most one is an objective. Some powers meet
    /// all its constraints, unless the result is no valid problem.
    pub(crate) fn extended(mut self, features: Features, random: &mut Random) -> Self {
        if features.contains(Feature::SelfGain) {
            for link in chosen(self.links.iter_mut(), random) {
                link.self_gain = link.gain * random.decades(-3.0, 0.0);
            }
        }
        if features.contains(Feature::OnOff) {
            chosen(self.nodes.iter_mut(), random).into_iter().for_each(|node| node.on_off = true);
        }
        if features.contains(Feature::MinRate) {
            self.add_min_rates(random);
        }
        if features.contains(Feature::MaxMin) {
            self.nodes.iter_mut().for_each(|node| node.price = 0.0);
            self.make_fair(Objective::MaxMin);
        } else if features.contains(Feature::ProportionalFair) {
            self.make_fair(Objective::ProportionalFair);
        } else if features.contains(Feature::EnergyEfficiency) {
            let full_cost: f64 = self.nodes.iter().map(|node| node.price * node.max_power).sum();
            let scale = if full_cost > NEGLIGIBLE { full_cost } else { 1.0 };
            let circuit_power = scale * random.decades(-2.0, 1.0);
            self.objective = Objective::EnergyEfficiency { circuit_power };
        }
        self
    }

    fn make_fair(&mut self, objective: Objective) {
        self.objective = objective;
        for link in &mut self.links {
            if link.gain * self.nodes[link.from].max_power < NEGLIGIBLE * link.noise {
                link.weight = 0.0;
            }
        }
    }

    /// Asks for less than the rates of some feasible powers.
    fn add_min_rates(&mut self, random: &mut Random) {
        let shares = self.nodes.iter().map(|node| if node.on_off { 1.0 } else { random.uniform() });
        let shares: Vec<_> = shares.collect();
        let power = |from: usize| {
            let links = self.links.iter().filter(|link| link.from == from).count();
            shares[from] * self.nodes[from].max_power / links as f64
        };
        let powers: Vec<_> = self.links.iter().map(|link| power(link.from)).collect();
        let Ok(Ok(rates)) = self.build().map(|problem| problem.rates(&powers)) else { return };
        let served = self.links.iter_mut().zip(rates).filter(|&(_, rate)| rate > NEGLIGIBLE);
        for (link, rate) in chosen(served, random) {
            link.min_rate = rate * random.pick(&[0.1, 0.5, 0.9]);
        }
    }
}

fn chosen<T>(mut items: impl Iterator<Item = T>, random: &mut Random) -> Vec<T> {
    items.next().into_iter().chain(items.filter(|_| random.chance(CONSTRAINED))).collect()
}
