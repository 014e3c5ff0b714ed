//! Energy efficiency: Σ W·rate / (circuit power + Σ a·P).

use super::{Rules, Sum, WeightedRate};
use crate::PowerProblem;
use crate::error::{ModelError, Place};

pub(super) struct EnergyEfficiency {
    pub(super) circuit_power: f64,
}

impl Rules for EnergyEfficiency {
    fn name(&self) -> &'static str {
        "energy-efficiency"
    }

    fn validate(&self, _: &PowerProblem) -> Result<(), ModelError> {
        Place::Whole.positive("circuit_power", self.circuit_power)
    }

    fn warning(&self, problem: &PowerProblem) -> Option<&'static str> {
        problem.nodes().iter().all(|node| node.price == 0.0).then_some(
            "every price is 0, so sending consumes nothing and energy efficiency is only a sum \
             rate; a node's price is what it consumes for each unit of power that it sends",
        )
    }

    fn value(&self, links: &mut dyn Iterator<Item = WeightedRate>, minus_cost: Sum) -> f64 {
        let mut sum_rate = Sum::default();
        links.for_each(|link| sum_rate.add(link.weight * link.rate));
        sum_rate.value() / (self.circuit_power - minus_cost.value())
    }

    /// The efficiency of one nat on every link, with every node at full power.
    fn gap_unit(&self, problem: &PowerProblem) -> f64 {
        let costs = problem.nodes().iter().map(|node| node.price * node.max_power);
        problem.total_weight() / (self.circuit_power + costs.sum::<f64>())
    }
}
