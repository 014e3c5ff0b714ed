//! Proportional fairness: Σ W·ln(rate) − Σ a·P.
//!
//! A link's U(s) = W·ln ln(1 + e^s) is concave in s = ln SINR, so Newton's method finds the optimum.
//! For the bound, take any slopes u ≥ 0 and split the objective into Σ (U(s) − u·s) and
//! Σ u·s − Σ a·P. A tangent bounds each term of the first part. The second is a high-SINR problem
//! with weights u, which the [`Certifier`] bounds.

use super::{Known, Method, Rules, Sum, WeightedRate, validate_fairness};
use crate::power::dense::{Barrier, Dense, Utility};
use crate::{Certifier, ModelError, PowerLink, PowerProblem};

/// The gaps at which Newton's method starts and gives up.
const FIRST_ACCURACY: f64 = 1e-1;
const LAST_ACCURACY: f64 = 1e-12;
/// The lowest power that it starts from, as a share of the limit.
const LEAST_START: f64 = 1e-100;
/// Keeps every link in the high-SINR problem, so that its bound is taken at the same powers.
const LEAST_SLOPE: f64 = 1e-30;
/// It goes on to this gap whatever the target, as that takes only a few more steps.
const USUAL_GAP: f64 = 1e-6;
/// One step makes Newton steps until the cubes of their sizes add up to this: 50 for 100 links.
const STEP_WORK: usize = 50_000_000;
/// The relative error of a slope, and of an SINR at powers that are a little over their limits.
const SLOPE_ROUNDING: f64 = 1e-14;
const SINR_ROUNDING: f64 = 4e-12;

pub(super) struct ProportionalFair;

impl Rules for ProportionalFair {
    fn name(&self) -> &'static str {
        "proportional-fair"
    }

    fn validate(&self, problem: &PowerProblem) -> Result<(), ModelError> {
        validate_fairness(self.name(), problem)
    }

    fn value(&self, links: &mut dyn Iterator<Item = WeightedRate>, mut sum: Sum) -> f64 {
        for link in links {
            if link.rate == 0.0 {
                return f64::NEG_INFINITY;
            }
            sum.add(link.weight * link.rate.ln());
        }
        sum.value()
    }

    fn method(&self, problem: &PowerProblem) -> Box<dyn Method> {
        let dense = Dense::new(problem, |link| link.weight > 0.0 || link.min_rate > 0.0);
        Box::new(Newton { dense, barrier: None, steps: 0 })
    }
}

#[derive(Debug, Clone)]
struct Newton {
    dense: Dense,
    barrier: Option<Barrier>,
    steps: u64,
}

impl Method for Newton {
    fn step(&mut self, known: &mut Known, target: f64, most_boxes: u64) -> bool {
        let dense = &self.dense;
        if self.steps == 0 {
            // The best powers if nobody interfered and the SINR were low.
            let start = dense.links.iter().map(|link| match link.price > 2.0 * link.weight {
                true => (link.weight / link.price).max(LEAST_START),
                false => 0.5,
            });
            let start: Vec<_> = start.collect();
            self.barrier = Barrier::new(dense, Utility::LogRate, &start, FIRST_ACCURACY);
        }
        let Some(barrier) = self.barrier.as_mut().filter(|at| at.accuracy() > LAST_ACCURACY) else {
            return false;
        };
        let problem = known.problem.clone();
        let steps = ((STEP_WORK / dense.len().pow(3)).max(1) as u64).min(most_boxes);
        for step in 1..=steps {
            self.steps += 1;
            if barrier.step(dense) || step == steps {
                let powers = dense.unscaled(&problem, barrier.powers());
                known.consider(&powers);
                let mut slopes = vec![0.0; powers.len()];
                let total_weight = problem.total_weight();
                for (link, slope) in dense.links.iter().zip(barrier.slopes()) {
                    slopes[link.origin] = slope.max(LEAST_SLOPE) * total_weight;
                }
                let bound = bound(&problem, &powers, &mut slopes);
                known.prove(bound, b'Q', &[&powers, &slopes]);
                let is_near = problem.gap(known.bound, known.objective) <= USUAL_GAP;
                let is_met = known.bound <= target || !target.is_finite();
                if (is_near && is_met) || barrier.accuracy() <= LAST_ACCURACY {
                    break;
                }
            }
        }
        true
    }

    fn boxes(&self) -> u64 {
        self.steps
    }

    fn boxed_clone(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }
}

/// The bound from tangents at `powers`. It lowers each slope that would make it infinite. It is
/// NaN if a link has no power.
pub(super) fn bound(problem: &PowerProblem, powers: &[f64], slopes: &mut [f64]) -> f64 {
    let mut totals = Vec::new();
    if problem.add_up(powers, &mut totals).is_err() {
        return f64::INFINITY;
    }
    let mut sum = Sum::default();
    let mut weights = vec![0.0; powers.len()];
    for (l, link) in problem.links().enumerate() {
        if link.weight == 0.0 && link.min_rate == 0.0 {
            continue;
        }
        let sinr = link.sinr(powers[l], &totals);
        let max_power = problem.nodes()[link.from.index()].max_power;
        add_tangent(&mut sum, &link, sinr, link.gain * max_power / link.noise, &mut slopes[l]);
        // s is concave in the ln SINR that the link would have without self-interference.
        let without_self = link.gain * powers[l] / link.disturbance(&totals);
        weights[l] = slopes[l] * (sinr / without_self);
        sum.add(slopes[l] * sinr.ln());
        sum.add(-weights[l] * without_self.ln());
    }
    let convex = problem.high_sinr().with_weights(&weights);
    sum.add(Certifier::default().upper_bound(&convex, powers));
    let sizes = slopes.iter().sum::<f64>() + problem.total_weight();
    let rounding = f64::EPSILON * (powers.len() + totals.len() + 32) as f64;
    sum.value() + rounding * (sum.magnitude() + sizes) + SINR_ROUNDING * sizes
}

/// Adds a bound on U(s) − slope·s, from U's tangent at `sinr`. Beyond the rate limit that only
/// falls, so s runs from the least rate to the lower of the limit and `snr`.
fn add_tangent(sum: &mut Sum, link: &PowerLink, sinr: f64, snr: f64, slope: &mut f64) {
    let highest = snr.min(link.max_rate.exp_m1()) * (1.0 + SINR_ROUNDING);
    let lowest = link.least_sinr() * (1.0 - SINR_ROUNDING);
    let at = sinr.min(highest).max(lowest);
    let rate = at.ln_1p();
    let tangent = link.weight * (at / (1.0 + at) / rate);
    let mut rise = (tangent * (1.0 + SLOPE_ROUNDING) - *slope) * (highest / at).ln();
    if lowest > 0.0 {
        rise = rise.max((*slope - tangent * (1.0 - SLOPE_ROUNDING)) * (at / lowest).ln());
    } else if *slope > tangent * (1.0 - 4.0 * SLOPE_ROUNDING) {
        *slope = tangent * (1.0 - 4.0 * SLOPE_ROUNDING);
        rise = 5.0 * SLOPE_ROUNDING * tangent * (highest / at).ln();
    }
    sum.add(link.weight * rate.ln());
    sum.add(-*slope * at.ln());
    sum.add(rise);
}
