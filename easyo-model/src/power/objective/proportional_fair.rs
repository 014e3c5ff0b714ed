//! Proportional fairness: Σ W·ln(rate) − Σ a·P.

use super::{Rules, Sum, WeightedRate, validate_fairness};
use crate::{ModelError, PowerProblem};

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
}
