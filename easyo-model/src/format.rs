//! The stored form of a power problem, for files and for the `exec:` protocol. It is shared
//! between easyo's own crates, and is not part of the API.
//!
//! A high-SINR problem is written as `easyo-power/1`. Version 2 adds `capacity` and `max_rate`.
//! Version 3 adds `objective`, `circuit_power`, `min_rate`, `self_gain` and `on_off`. A problem is
//! written in the oldest version that holds it.

use serde::{Deserialize, Serialize};

use crate::{
    Capacity, Interferer, ModelError, NodeId, Objective, PowerLink, PowerNode, PowerProblem,
    ProblemBuilder,
};

/// The format's name, without a version.
pub const KIND: &str = "easyo-power";
/// Every version, oldest first.
pub const FORMATS: [&str; 3] = ["easyo-power/1", "easyo-power/2", "easyo-power/3"];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProblemSpec {
    #[serde(default)]
    pub format: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<CapacitySpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    circuit_power: Option<f64>,
    nodes: Vec<NodeSpec>,
    links: Vec<LinkSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimum: Option<f64>,
    /// A value that some feasible powers reach.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best_known: Option<f64>,
    /// In a sequence that is solved warm, whether the solver is reset before this problem.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cold: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum CapacitySpec {
    HighSinr,
    Shannon,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct NodeSpec {
    max_power: f64,
    price: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    on_off: Option<bool>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct LinkSpec {
    from: u32,
    weight: f64,
    gain: f64,
    noise: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    self_gain: Option<f64>,
    #[serde(default)]
    interference: Vec<InterfererSpec>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct InterfererSpec {
    node: u32,
    gain: f64,
}

impl ProblemSpec {
    pub fn build(&self) -> Result<PowerProblem, ModelError> {
        let id = |index: u32| NodeId::new(index as usize);
        let capacity = match self.capacity {
            Some(CapacitySpec::Shannon) => Capacity::Shannon,
            Some(CapacitySpec::HighSinr) | None => Capacity::HighSinr,
        };
        let name = self.objective.as_deref().unwrap_or(Objective::SumRate.name());
        let objective = Objective::named(name, self.circuit_power)?;
        let nodes = self.nodes.iter().map(|node| {
            PowerNode::new(node.max_power, node.price).with_on_off(node.on_off == Some(true))
        });
        let mut builder = ProblemBuilder::new(capacity, objective, nodes.collect())?;
        builder.reserve(self.links.iter().map(|link| link.interference.len()).sum());
        let mut heard = Vec::new();
        for link in &self.links {
            heard.clear();
            heard.extend(link.interference.iter().map(|by| Interferer::new(id(by.node), by.gain)));
            builder.push(
                PowerLink::new(id(link.from), link.weight, link.gain, link.noise, &heard)
                    .with_max_rate(link.max_rate.unwrap_or(f64::INFINITY))
                    .with_min_rate(link.min_rate.unwrap_or(0.0))
                    .with_self_gain(link.self_gain.unwrap_or(0.0)),
            )?;
        }
        builder.finish()
    }
}

impl From<&PowerProblem> for ProblemSpec {
    fn from(problem: &PowerProblem) -> Self {
        let node = |node: &PowerNode| NodeSpec {
            max_power: node.max_power,
            price: node.price,
            on_off: node.on_off.then_some(true),
        };
        let heard =
            |by: &Interferer| InterfererSpec { node: by.node.index() as u32, gain: by.gain };
        let link = |link: PowerLink| LinkSpec {
            from: link.from.index() as u32,
            weight: link.weight,
            gain: link.gain,
            noise: link.noise,
            max_rate: link.max_rate.is_finite().then_some(link.max_rate),
            min_rate: (link.min_rate > 0.0).then_some(link.min_rate),
            self_gain: (link.self_gain > 0.0).then_some(link.self_gain),
            interference: link.interference.iter().map(heard).collect(),
        };
        let (format, capacity) = match problem.capacity() {
            Capacity::HighSinr => (FORMATS[0], None),
            Capacity::Shannon if problem.is_plain() => (FORMATS[1], Some(CapacitySpec::Shannon)),
            Capacity::Shannon => (FORMATS[2], Some(CapacitySpec::Shannon)),
        };
        let objective = problem.objective_kind();
        Self {
            format: format.to_owned(),
            capacity,
            objective: (objective != Objective::SumRate).then(|| objective.name().to_owned()),
            circuit_power: objective.circuit_power(),
            nodes: problem.nodes().iter().map(node).collect(),
            links: problem.links().map(link).collect(),
            optimum: None,
            best_known: None,
            cold: false,
        }
    }
}
