//! The bound on Σ W·ln(SINR) − Σ a·P, the sum rate under high-SINR capacity.
//!
//! A step `H` has a power for each link. Let P̂ be the nodes' totals there, and I = noise + Σ G·P̂.
//! Take any κ from 0 to 1 for each node, and let N = noise + Σ (1 − κ)·G·P̂. The shares N/I and
//! κ·G·P̂/I add up to 1, so for all P the concavity of the logarithm gives
//!
//! ```text
//! ln(noise + Σ G·P) ≥ ln I − (N/I)·ln(N/noise) + Σ (κ·G·P̂/I)·ln(P/(κ·P̂)).
//! ```
//!
//! A node whose links have the weight w does best to share P in proportion to their weights. With
//! s = Σ W·G·P̂/I over the links that it disturbs, all that depends on P is then (w − κ·s)·ln P − a·P.
//! That has a maximum if κ·s ≤ w, so κ is the largest number for which this holds.

use std::io::BufRead;

use crate::{Link, Problem, Reader, Result};

/// Powers over their limits by one part in 10¹² gain at most this for each unit of weight.
const POWER_SLACK: f64 = 1e-12;
/// Interference under this share of the noise is left out. That only raises the objective, and
/// keeps every product below far from underflow.
const INAUDIBLE: f64 = 1e-100;

/// A node's P̂, w, s and κ.
#[derive(Clone, Copy, Default)]
struct Sender {
    total: f64,
    weight: f64,
    share: f64,
    kept: f64,
}

/// A sum, with the size to which its rounding error is proportional.
#[derive(Default)]
struct Sum {
    value: f64,
    size: f64,
}

impl Sum {
    /// A relative error in `number` is an absolute one in its logarithm.
    fn add_log(&mut self, factor: f64, number: f64) {
        let term = factor * number.ln();
        self.value += term;
        self.size += term.abs() + factor.abs();
    }
}

/// Without a step, the powers are 0. Of several steps, the last counts.
pub(crate) fn check(problem: &Problem, reader: &mut Reader<impl BufRead>) -> Result<f64> {
    let mut senders = vec![Sender::default(); problem.nodes.len()];
    while reader.step() == b'H' {
        senders.fill(Sender::default());
        for link in &problem.links {
            let power = reader.number()?;
            reader.require(power >= 0.0, "a power is negative")?;
            if link.weight > 0.0 {
                let total = &mut senders[link.from].total;
                *total = (*total + power).min(problem.nodes[link.from].max_power);
            }
        }
        reader.next_step()?;
    }
    let bound = bound(problem, &mut senders);
    reader.require(bound.is_finite(), "the bound is not finite")?;
    Ok(bound)
}

fn bound(problem: &Problem, senders: &mut [Sender]) -> f64 {
    // Twice the relative error of a sum, over the links, of quotients of sums over the nodes.
    let error = f64::EPSILON * (problem.links.len() + problem.nodes.len() + 16) as f64;
    let weighted = problem.links.iter().filter(|link| link.weight > 0.0);
    for link in weighted.clone() {
        senders[link.from].weight += link.weight;
        let interference = disturbance(link, senders, |_| 1.0);
        for &(node, gain) in &link.interference {
            senders[node].share += link.weight * (heard(link, gain, &senders[node]) / interference);
        }
    }
    for sender in senders.iter_mut().filter(|sender| sender.weight > 0.0) {
        sender.kept = (sender.weight / sender.share * (1.0 - 2.0 * error)).min(1.0);
    }

    let mut sum = Sum::default();
    for link in weighted {
        let interference = disturbance(link, senders, |_| 1.0);
        let as_noise = disturbance(link, senders, |sender| 1.0 - sender.kept);
        sum.add_log(link.weight, link.gain);
        sum.add_log(link.weight, link.weight / senders[link.from].weight);
        sum.add_log(-link.weight, interference);
        sum.add_log(link.weight * (as_noise / interference), as_noise / link.noise);
    }
    for (node, sender) in problem.nodes.iter().zip(senders).filter(|pair| pair.1.weight > 0.0) {
        let paid = sender.kept * sender.share;
        if paid > 0.0 {
            sum.add_log(paid, sender.kept);
            sum.add_log(paid, sender.total);
        }
        // The maximum is convex in the slope w − κ·s, so it is largest at one end of that slope's
        // rounding error. `abs` keeps a price of −0 from turning ∞ into −∞.
        let doubt = 2.0 * error * sender.weight;
        let [low, high] = [-doubt, doubt].map(|doubt| {
            let slope = (sender.weight - paid + doubt).max(0.0);
            let best = (slope / node.price.abs()).max(f64::MIN_POSITIVE).min(node.max_power);
            slope * best.ln() - slope.min(node.price * node.max_power)
        });
        sum.value += low.max(high) + POWER_SLACK * sender.weight;
        sum.size += low.max(high).abs() + 3.0 * sender.weight;
    }
    sum.value + 4.0 * error * sum.size
}

/// G·P̂.
fn heard(link: &Link, gain: f64, sender: &Sender) -> f64 {
    let heard = gain * sender.total;
    if heard >= INAUDIBLE * link.noise { heard } else { 0.0 }
}

/// The noise, plus a `part` of each sender's G·P̂.
fn disturbance(link: &Link, senders: &[Sender], part: impl Fn(&Sender) -> f64) -> f64 {
    link.interference.iter().fold(link.noise, |sum, &(node, gain)| {
        sum + part(&senders[node]) * heard(link, gain, &senders[node])
    })
}
