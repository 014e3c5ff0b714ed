//! The parameters that every family has: which problems to draw, and what to ask on them.

use std::ops::Range;

use easyo_check::Parameters;
use easyo_model::{
    Capacity, Interferer, ModelError, NodeId, Objective, PowerLink, PowerNode, PowerProblem,
    ProblemBuilder,
};

use super::setup::Setup;

/// Keeps `first + count` far from overflow.
const MAX_INDEX: usize = 1_000_000_000;

#[derive(Clone)]
pub(crate) struct Common {
    pub(super) indices: Range<usize>,
    pub(super) seed: u64,
    objective: &'static str,
    circuit_power: Option<f64>,
    min_rate: f64,
    on_off: bool,
}

impl Common {
    pub(crate) fn read(parameters: &mut Parameters) -> Self {
        let count = parameters.integer("count", 20, 1..=MAX_INDEX, "how many problems to draw");
        let seed = parameters.integer("seed", 1, .., "another seed gives other problems");
        let about = "how many of the seed's problems to skip";
        let first = parameters.integer("first", 0, 0..=MAX_INDEX, about);
        let about = format!("or {}", Objective::NAMES[1..].join(", "));
        let objective = parameters.choice("objective", "sum-rate", Objective::NAMES, &about);
        let about = "what the network consumes beside its transmit powers, for energy-efficiency";
        let circuit_power = parameters.number("circuit_power", 0.0, 0.0.., about);
        Self {
            indices: first..first + count,
            seed,
            objective,
            circuit_power: (circuit_power > 0.0).then_some(circuit_power),
            min_rate: parameters.number("min_rate", 0.0, 0.0.., "each link's least rate, in nats"),
            on_off: parameters.flag("on_off", false, "each sender is silent or at full power"),
        }
    }

    /// The problem on `setup`, in which each link has a weight of 1 and a sender of its own.
    pub(super) fn pose(&self, setup: &Setup) -> Result<PowerProblem, ModelError> {
        let objective = Objective::named(self.objective, self.circuit_power)?;
        // Only energy efficiency counts what the senders consume.
        let price = if objective.circuit_power().is_some() { 1.0 } else { 0.0 };
        let count = setup.gain.len();
        let nodes = vec![PowerNode::new(setup.max_power, price).with_on_off(self.on_off); count];
        let mut builder = ProblemBuilder::new(Capacity::Shannon, objective, nodes)?;
        builder.reserve(
            setup.gain.iter().flatten().filter(|&&gain| gain > 0.0).count().saturating_sub(count),
        );
        let mut heard = Vec::with_capacity(count);
        for (index, row) in setup.gain.iter().enumerate() {
            let others =
                row.iter().enumerate().filter(|&(node, &gain)| node != index && gain > 0.0);
            heard.clear();
            heard.extend(others.map(|(node, &gain)| Interferer::new(NodeId::new(node), gain)));
            let own = |values: &[f64]| values[index % values.len()];
            let link =
                PowerLink::new(NodeId::new(index), 1.0, row[index], own(&setup.noise), &heard)
                    .with_max_rate(setup.max_rate)
                    .with_min_rate(self.min_rate)
                    .with_self_gain(own(&setup.self_gain));
            builder.push(link)?;
        }
        builder.finish()
    }
}
