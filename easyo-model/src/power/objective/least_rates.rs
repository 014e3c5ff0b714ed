//! Least rates: powers that meet them, or the proof that none do.
//!
//! "SINR ≥ γ" is gain·p − γ·(noise + Σ G·P + self_gain·p) ≥ 0, which is linear in the powers. If no
//! powers meet all such constraints, then by Farkas' lemma none meet some weighted sum of them, and
//! that is easy to check.

use super::search::Known;
use crate::power::dense::{Dense, LeastPowers};
use crate::{PowerLink, PowerProblem};

/// Multipliers come from targets that are lower by this share. The terms that should cancel are
/// then negative beyond rounding.
pub(super) const TARGET_SLACK: f64 = 1e-10;
/// Covers the rounding of an SINR, and powers that are off their limits by one part in 10¹².
const ROUNDING: f64 = 4e-12;
/// More than all that underflow can take from a sum.
const UNDERFLOW: f64 = 1e-290;

/// Offers the least powers that meet the least rates, or proves that there are none.
pub(super) fn settle(known: &mut Known) {
    let problem = known.problem.clone();
    let dense = Dense::new(&problem, |link| link.min_rate > 0.0);
    let mut powers = vec![0.0; dense.len()];
    if LeastPowers::for_least_rates(&dense).repair(&dense, &mut powers) {
        return known.consider(&dense.unscaled(&problem, &powers));
    }
    let lowered = |l: usize| dense.links[l].min_sinr * (1.0 - TARGET_SLACK);
    let least = LeastPowers::new(&dense, lowered);
    if let Some(multipliers) = refutation(&problem, &dense, &least, PowerLink::least_sinr) {
        known.prove(f64::NEG_INFINITY, b'U', &[&multipliers]);
    }
}

/// A multiplier for each link of `problem`, if those of `least` prove that no feasible powers give
/// every link its `target` SINR.
pub(super) fn refutation<'a>(
    problem: &'a PowerProblem,
    dense: &Dense,
    least: &LeastPowers,
    target: impl Fn(&PowerLink<'a>) -> f64,
) -> Option<Vec<f64>> {
    let mut multipliers = vec![0.0; problem.links().len()];
    for (link, multiplier) in dense.links.iter().zip(least.multipliers(dense)) {
        multipliers[link.origin] = (multiplier * link.inverse_gain).max(0.0);
    }
    let largest = multipliers.iter().fold(0.0, |most: f64, &multiplier| most.max(multiplier));
    multipliers.iter_mut().for_each(|multiplier| *multiplier /= largest);
    let are_numbers = multipliers.iter().all(|multiplier| multiplier.is_finite());
    (are_numbers && refutes(problem, &multipliers, target)).then_some(multipliers)
}

/// Whether the sum of the constraints, each over its noise and times its multiplier, is negative
/// for all feasible powers. A node does best to give all its power to the link that adds most.
fn refutes<'a>(
    problem: &'a PowerProblem,
    multipliers: &[f64],
    target: impl Fn(&PowerLink<'a>) -> f64,
) -> bool {
    let nodes = problem.nodes();
    let rounding = ROUNDING + f64::EPSILON * (multipliers.len() + nodes.len()) as f64;
    // For each node at full power: the most that it adds to the sum, and what it takes from it.
    let mut adds = vec![0.0_f64; nodes.len()];
    let mut takes = vec![0.0; nodes.len()];
    let mut is_on = vec![false; nodes.len()];
    let mut losses = 0.0;
    for (link, &multiplier) in problem.links().zip(multipliers) {
        let sender = link.from.index();
        let loudness = |node: usize, gain: f64| gain * nodes[node].max_power / link.noise;
        let target = target(&link) * (1.0 - rounding);
        is_on[sender] |= nodes[sender].on_off && target > 0.0;
        let signal = loudness(sender, link.gain) * (1.0 + rounding);
        let added = multiplier * (signal - target * loudness(sender, link.self_gain));
        adds[sender] = adds[sender].max(added);
        for by in link.interference {
            takes[by.node.index()] += multiplier * (target * loudness(by.node.index(), by.gain));
        }
        losses += multiplier * target;
    }
    let mut gains = UNDERFLOW;
    for node in (0..nodes.len()).filter(|&node| is_on[node] || adds[node] > takes[node]) {
        let net = adds[node] - takes[node];
        gains += net.max(0.0);
        losses += (-net).max(0.0);
    }
    gains * (1.0 + rounding) < losses
}
