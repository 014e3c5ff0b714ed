//! The proof that no feasible answer gives every link a target SINR γ.
//!
//! Such an answer would have gain·p − γ·(noise + Σ G·P + self_gain·p) ≥ 0 on each link, and so in any
//! sum of these with multipliers that are not negative. That sum is linear. A node makes it largest
//! by giving all its power to the link that adds most, or else by silence. If even then the sum is
//! negative, there is no such answer.

use std::io::BufRead;

use crate::{Link, Problem, Reader, Result};

/// Covers powers that are off their limits by one part in 10¹², and the rounding of an SINR.
const SLACK: f64 = 3e-12;
/// A higher target is lowered to this, so that nothing overflows.
const HIGHEST_TARGET: f64 = 1e150;
/// More than all that underflow can take from a sum.
const UNDERFLOW: f64 = 1e-295;

/// Reads the step `U`, if there is one, and returns whether it was there. It proves that no answer
/// meets the least rates.
pub(crate) fn check(problem: &Problem, reader: &mut Reader<impl BufRead>) -> Result<bool> {
    let is_there = reader.step() == b'U';
    if is_there {
        refute(problem, reader, |_| 0.0)?;
    }
    Ok(is_there)
}

/// Reads a multiplier for each link, and fails unless they refute the higher of each link's
/// `target` and the SINR of its least rate. It goes on to the next step.
pub(crate) fn refute(
    problem: &Problem,
    reader: &mut Reader<impl BufRead>,
    target: impl Fn(&Link) -> f64,
) -> Result<()> {
    let nodes = &problem.nodes;
    let error = SLACK + f64::EPSILON * (problem.links.len() + nodes.len()) as f64;
    let mut best_link = vec![0.0_f64; nodes.len()];
    let mut harm = vec![0.0; nodes.len()];
    let mut must_send = vec![false; nodes.len()];
    let mut negative = 0.0;
    for link in &problem.links {
        let multiplier = reader.number()?;
        reader.require((0.0..=1.0).contains(&multiplier), "a multiplier is out of range")?;
        let least = link.min_rate.exp_m1() * (1.0 - 1e-9);
        let target = target(link).max(least).min(HIGHEST_TARGET) * (1.0 - error);
        let at_full_power = |node: usize, gain: f64| gain * nodes[node].max_power / link.noise;
        let own = at_full_power(link.from, link.gain) * (1.0 + error)
            - target * at_full_power(link.from, link.self_gain);
        best_link[link.from] = best_link[link.from].max(multiplier * own);
        // An on/off node cannot be silent if one of its links needs any power.
        must_send[link.from] |= nodes[link.from].on_off && target > 0.0;
        for &(node, gain) in &link.interference {
            harm[node] += multiplier * (target * at_full_power(node, gain));
        }
        negative += multiplier * target;
    }
    let mut positive = UNDERFLOW;
    for node in 0..nodes.len() {
        let net = best_link[node] - harm[node];
        if net > 0.0 {
            positive += net;
        } else if must_send[node] {
            negative -= net;
        }
    }
    reader.require(positive * (1.0 + error) < negative, "the multipliers refute nothing")?;
    reader.next_step()
}
