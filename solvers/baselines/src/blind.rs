//! The baselines that take no notice of the channel.

use easyo_model::{
    Feature, Features, Observer, Outcome, PowerProblem, PowerSolver, Promise, SolveError,
    keyed_uniform,
};

use crate::feasible_under_shannon;

const SUPPORTED: [Feature; 5] = [
    Feature::MaxMin,
    Feature::ProportionalFair,
    Feature::EnergyEfficiency,
    Feature::OnOff,
    Feature::SelfGain,
];

/// `full-power`: every node sends at its limit.
#[derive(Debug, Clone, Copy, Default)]
pub struct FullPower;

impl PowerSolver for FullPower {
    fn name(&self) -> &str {
        "full-power"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        _: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        send(problem, powers, |_| 1.0);
        Ok(Outcome::converged(0))
    }

    fn promise(&self) -> Promise {
        Promise::Feasible
    }

    fn promise_on(&self, problem: &PowerProblem) -> Option<Promise> {
        feasible_under_shannon(problem)
    }

    fn supports(&mut self) -> Features {
        Features::from_iter(SUPPORTED)
    }
}

/// `random-power`: each node's power is uniform up to its limit, and an on/off node tosses a coin.
///
/// The draws depend on the seed and the problem alone, so a problem gets the same answer each time.
#[derive(Debug, Clone, Copy)]
pub struct RandomPower {
    seed: u64,
}

impl RandomPower {
    /// With this seed.
    pub fn new(seed: u64) -> Self {
        Self { seed }
    }
}

impl PowerSolver for RandomPower {
    fn name(&self) -> &str {
        "random-power"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        _: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let key = problem.links().fold(0, |key: u64, link| key.wrapping_add(link.gain.to_bits()));
        send(problem, powers, |node| {
            let level = 1.0 - keyed_uniform(&[self.seed, key, node as u64]);
            if problem.nodes()[node].on_off { level.round() } else { level }
        });
        Ok(Outcome::converged(0))
    }

    fn promise(&self) -> Promise {
        Promise::Feasible
    }

    fn promise_on(&self, problem: &PowerProblem) -> Option<Promise> {
        feasible_under_shannon(problem)
    }

    fn supports(&mut self) -> Features {
        Features::from_iter(SUPPORTED)
    }
}

/// Each node splits this `level` of its limit equally among its links with weight.
fn send(problem: &PowerProblem, powers: &mut [f64], level: impl Fn(usize) -> f64) {
    let mut counts = vec![0.0; problem.nodes().len()];
    let weighted = problem.links().enumerate().filter(|(_, link)| link.weight > 0.0);
    weighted.clone().for_each(|(_, link)| counts[link.from.index()] += 1.0);
    for (index, link) in weighted {
        let node = link.from.index();
        powers[index] = level(node) * problem.nodes()[node].max_power / counts[node];
    }
}
