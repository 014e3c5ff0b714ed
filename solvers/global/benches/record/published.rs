//! The published method for the sum rate of K pairs: Matthiesen, Hellings, Jorswieck and Utschick,
//! "Mixed Monotonic Programming for Fast Global Optimization" (2020).
//!
//! It bisects the longest edge of a box, and bounds each rate with its own power at the top of the
//! box and all others at the bottom. The bottom corner is the candidate answer. This is their
//! fastest variant, which takes the oldest box first. To be quick it compares products of
//! 1 + SINR, and takes no logarithm.

use std::collections::VecDeque;

/// The sum rate in nats to within `tolerance`, and the number of boxes that were split. Gains are
/// over the noise, with a row for each receiver, and every power limit is 1.
pub(crate) fn sum_rate<const K: usize>(gains: &[[f64; K]; K], tolerance: f64) -> (f64, u64) {
    let own: [f64; K] = std::array::from_fn(|k| gains[k][k]);
    let from_sender: [[f64; K]; K] = std::array::from_fn(|sender| {
        std::array::from_fn(|k| if k == sender { 0.0 } else { gains[k][sender] })
    });
    let (mut best, mut splits, margin) = (1.0_f64, 0, tolerance.exp());
    // Bisection only makes multiples of powers of two, which single precision holds exactly.
    let mut boxes = VecDeque::from([([0.0_f32; K], [1.0_f32; K], f64::INFINITY)]);
    while let Some((low, high, bound)) = boxes.pop_front() {
        if bound <= best * margin {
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
            let product = |powers: &[f32; K]| -> f64 {
                (0..K).map(|k| 1.0 + own[k] * f64::from(powers[k]) / interference[k]).product()
            };
            let bound = product(&high);
            if bound > best * margin {
                best = best.max(product(&low));
                boxes.push_back((low, high, bound));
            }
        }
    }
    (best.ln(), splits)
}
