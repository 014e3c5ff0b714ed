//! Powers that were worked out in single precision, as neural networks do.

use easyo_model::PowerProblem;

/// The share by which a sum of a few `f32` powers may miss a limit.
const F32_ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

/// Scales a node's powers to its limit where they miss it only by the rounding of `f32`: where they
/// pass it, or fall short of it at an on/off node. Each of that node's powers must be an `f32`
/// value, or that share of the limit.
#[doc(hidden)]
pub fn forgive_f32_rounding(problem: &PowerProblem, powers: &mut [f64]) {
    // It is NaN for a node with a power of any other kind.
    let mut totals = vec![0.0; problem.nodes().len()];
    for (link, &power) in problem.links().zip(&*powers) {
        let limit = problem.nodes()[link.from.index()].max_power;
        let is_f32 = power == single(power) || power == single(power / limit) * limit;
        totals[link.from.index()] += if is_f32 { power } else { f64::NAN };
    }
    for (link, power) in problem.links().zip(powers) {
        let node = problem.nodes()[link.from.index()];
        let total = totals[link.from.index()];
        let excess = total - node.max_power;
        let misses = excess > 0.0 || (excess < 0.0 && node.on_off);
        if misses && excess.abs() <= F32_ROUNDING * node.max_power {
            *power = *power / total * node.max_power;
        }
    }
}

fn single(value: f64) -> f64 {
    f64::from(value as f32)
}
