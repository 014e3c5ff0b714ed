//! The published method for the sum rate of K pairs: Matthiesen, Hellings, Jorswieck and Utschick,
//! "Mixed Monotonic Programming for Fast Global Optimization" (2020).
//!
//! It bisects the longest edge of a box, and bounds each rate with its own power at the top of the
//! box and all others at the bottom. The bottom corner is the candidate answer. This is their
//! fastest variant, which takes the oldest box first. To be quick it compares products of
//! 1 + SINR, and takes logarithms only where a product could overflow.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use easyo_model::PowerProblem;

/// The most links whose factors are multiplied without a logarithm.
const FACTORS: usize = 24;
/// A search with a time limit also stops when its boxes take this many bytes.
const MEMORY: usize = 2 << 30;

/// The best sum rate and the bound on it, in nats, and the number of boxes that were split.
pub(crate) struct Found {
    pub(crate) best: f64,
    pub(crate) bound: f64,
    pub(crate) splits: u64,
}

/// Searches to within `tolerance`, in nats. The problem must be of K pairs with unit weights and
/// no prices.
pub(crate) fn sum_rate<const K: usize>(
    problem: &PowerProblem,
    tolerance: f64,
    time_limit: Option<Duration>,
) -> Found {
    let started = Instant::now();
    let mut own = [0.0; K];
    let mut most = [0.0; K];
    let mut from_sender = vec![[0.0; K]; K];
    for (k, link) in problem.links().enumerate() {
        let scaled = |node: usize, gain: f64| gain * problem.nodes()[node].max_power / link.noise;
        own[k] = scaled(k, link.gain);
        most[k] = link.max_rate.exp();
        for by in link.interference {
            from_sender[by.node.index()][k] = scaled(by.node.index(), by.gain);
        }
    }
    let is_limited = most.iter().any(|most| most.is_finite());
    // A score is the product itself for a few links, and otherwise its logarithm.
    let rate = |score: f64| if K <= FACTORS { score.ln() } else { score };
    let margin = tolerance.exp();
    let with_margin = |score: f64| if K <= FACTORS { score * margin } else { score + tolerance };
    let mut best = f64::from(K <= FACTORS);
    let mut splits = 0_u64;
    // Bisection only makes multiples of powers of two, which single precision holds exactly.
    let mut boxes = VecDeque::from([([0.0_f32; K], [1.0_f32; K], f64::INFINITY)]);
    while let Some((low, high, bound)) = boxes.pop_front() {
        if bound <= with_margin(best) {
            continue;
        }
        splits += 1;
        let width = |k: usize| high[k] - low[k];
        let edge = (1..K).fold(0, |longest, k| if width(k) > width(longest) { k } else { longest });
        let (mut lower_high, mut upper_low) = (high, low);
        lower_high[edge] = 0.5 * (low[edge] + high[edge]);
        upper_low[edge] = lower_high[edge];
        for (low, high) in [(low, lower_high), (upper_low, high)] {
            let mut interference = [1.0; K];
            for (gains, &power) in from_sender.iter().zip(&low) {
                for (sum, gain) in interference.iter_mut().zip(gains) {
                    *sum += gain * f64::from(power);
                }
            }
            let score = |powers: &[f32; K]| -> f64 {
                let factor = |k: usize| {
                    let factor = 1.0 + own[k] * f64::from(powers[k]) / interference[k];
                    if is_limited { factor.min(most[k]) } else { factor }
                };
                let product =
                    |first: usize| (first..K.min(first + FACTORS)).map(factor).product::<f64>();
                if K <= FACTORS {
                    product(0)
                } else {
                    (0..K).step_by(FACTORS).map(|first| product(first).ln()).sum()
                }
            };
            let bound = score(&high);
            if bound > with_margin(best) {
                best = best.max(score(&low));
                boxes.push_back((low, high, bound));
            }
        }
        let must_stop = |limit| started.elapsed() > limit || boxes.len() * 8 * K > MEMORY;
        if splits.is_multiple_of(256) && time_limit.is_some_and(must_stop) {
            break;
        }
    }
    let bound = boxes.iter().map(|open| open.2).fold(with_margin(best), f64::max);
    Found { best: rate(best), bound: rate(bound), splits }
}
