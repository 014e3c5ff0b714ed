//! Max-min fairness: the least W·rate among the links with weight.
//!
//! A value of t asks each link for the SINR e^(t/W) − 1. The least powers either give all links
//! that, or yield the multipliers that refute it, as for least rates. So bisection finds the optimum.

use super::least_rates::{TARGET_SLACK, refutation};
use super::{Known, Method, Rules, Sum, WeightedRate, validate_fairness};
use crate::error::{ModelError, Place};
use crate::power::dense::{Dense, LeastPowers, SINR_MARGIN};
use crate::{PowerLink, PowerProblem};

/// Bisection ends when its two values are this near, relatively.
const FINEST: f64 = 2e-10;
/// Until a value has been reached, each trial is this share of the last.
const DESCENT: f64 = 1.0 / 16.0;
/// One step makes trials until the cubes of their sizes add up to this: 50 trials of 100 links.
const STEP_WORK: usize = 50_000_000;

pub(super) struct MaxMin;

impl Rules for MaxMin {
    fn name(&self) -> &'static str {
        "max-min"
    }

    fn validate(&self, problem: &PowerProblem) -> Result<(), ModelError> {
        if let Some(index) = problem.nodes().iter().position(|node| node.price > 0.0) {
            let cause = "must be 0 under max-min, whose value is one link's rate and has no costs";
            return Err(Place::Node(index).error("price", cause));
        }
        validate_fairness(self.name(), problem)
    }

    fn value(&self, links: &mut dyn Iterator<Item = WeightedRate>, _: Sum) -> f64 {
        links.map(|link| link.weight * link.rate).fold(f64::INFINITY, f64::min)
    }

    /// The least weight, so that a gap is in nats on the link that needs the highest rate.
    fn gap_unit(&self, problem: &PowerProblem) -> f64 {
        let weights = problem.links().map(|link| link.weight);
        weights.filter(|&weight| weight > 0.0).fold(f64::INFINITY, f64::min)
    }

    fn method(&self, problem: &PowerProblem) -> Box<dyn Method> {
        let dense = Dense::new(problem, |link| link.weight > 0.0 || link.min_rate > 0.0);
        Box::new(Bisection { dense, reached: 0.0, missed: f64::INFINITY, trials: 0 })
    }
}

#[derive(Debug, Clone)]
struct Bisection {
    dense: Dense,
    /// The highest value that was reached, and the lowest that was not.
    reached: f64,
    missed: f64,
    trials: u64,
}

/// The SINR that `link` needs for an objective of `value`, or for its least rate times `factor`.
fn target(link: &PowerLink, value: f64, factor: f64) -> f64 {
    let for_value = if link.weight > 0.0 { (value / link.weight).exp_m1() } else { 0.0 };
    for_value.max(link.least_sinr() * factor)
}

impl Bisection {
    fn least_powers(&self, problem: &PowerProblem, value: f64, factor: f64) -> LeastPowers {
        let link = |l: usize| problem.link(self.dense.links[l].origin);
        LeastPowers::new(&self.dense, |l| target(&link(l), value, factor))
    }

    fn try_value(&mut self, known: &mut Known, value: f64) {
        let problem = known.problem.clone();
        let mut least = self.least_powers(&problem, value, 1.0 + SINR_MARGIN);
        let mut powers = vec![0.0; self.dense.len()];
        if least.repair(&self.dense, &mut powers) {
            // Power is free, and raising all of it in proportion raises every rate.
            let loudest = self.dense.fit_to_limits(&mut powers);
            powers.iter_mut().for_each(|power| *power /= loudest);
            known.consider(&self.dense.unscaled(&problem, &powers));
            self.reached = value;
            return;
        }
        self.missed = value;
        if problem.has_min_rates() {
            least = self.least_powers(&problem, value, 1.0 - TARGET_SLACK);
        }
        let bound = value * (1.0 + TARGET_SLACK);
        let refuted = refutation(&problem, &self.dense, &least, |link| target(link, bound, 1.0));
        if let Some(multipliers) = refuted {
            known.prove(bound, b'X', &[&[bound], &multipliers]);
        }
    }
}

impl Method for Bisection {
    fn step(&mut self, known: &mut Known, _: f64, most_boxes: u64) -> bool {
        let before = self.trials;
        let trials = (STEP_WORK / self.dense.len().pow(3)).max(1) as u64;
        while self.trials - before < trials.min(most_boxes) {
            let low = self.reached.max(known.objective);
            let high = self.missed.min(known.bound);
            if high <= low * (1.0 + FINEST) || high < f64::MIN_POSITIVE {
                return self.trials > before;
            }
            // The first trial is the ceiling, which is the optimum if a rate limit decides.
            let value = match self.trials {
                0 => high * (1.0 - TARGET_SLACK),
                _ if low > 0.0 => low.sqrt() * high.sqrt(),
                _ => DESCENT * high,
            };
            self.try_value(known, value);
            self.trials += 1;
        }
        true
    }

    fn boxes(&self) -> u64 {
        self.trials
    }

    fn boxed_clone(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }
}
