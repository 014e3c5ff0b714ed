//! Max-min fairness: the least W·rate among the links with weight.

use super::{Rules, Sum, WeightedRate, validate_fairness};
use crate::PowerProblem;
use crate::error::{ModelError, Place};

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
}
