//! The stored form of a power problem, for files and for the `exec:` protocol. It is shared
//! between easyo's own crates, and is not part of the API.
//!
//! A high-SINR problem is written as `easyo-power/1`. Version 2 adds `capacity` and `max_rate`.

use serde::{Deserialize, Serialize};

use crate::{Capacity, Interferer, ModelError, NodeId, PowerLink, PowerNode, PowerProblem};

/// The format's name, without a version.
pub const KIND: &str = "easyo-power";
/// Every version, oldest first.
pub const FORMATS: [&str; 2] = ["easyo-power/1", "easyo-power/2"];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProblemSpec {
    #[serde(default)]
    pub format: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<CapacitySpec>,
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
        let nodes = self.nodes.iter().map(|node| PowerNode::new(node.max_power, node.price));
        let heard = self.links.iter().flat_map(|link| &link.interference);
        let heard: Vec<_> = heard.map(|by| Interferer::new(id(by.node), by.gain)).collect();
        let mut rest = heard.as_slice();
        let links = self.links.iter().map(|link| {
            let own;
            (own, rest) = rest.split_at(link.interference.len());
            PowerLink::new(id(link.from), link.weight, link.gain, link.noise, own)
                .with_max_rate(link.max_rate.unwrap_or(f64::INFINITY))
        });
        let capacity = match self.capacity {
            Some(CapacitySpec::Shannon) => Capacity::Shannon,
            Some(CapacitySpec::HighSinr) | None => Capacity::HighSinr,
        };
        PowerProblem::with_capacity(capacity, nodes.collect(), links)
    }
}

impl From<&PowerProblem> for ProblemSpec {
    fn from(problem: &PowerProblem) -> Self {
        let node = |node: &PowerNode| NodeSpec { max_power: node.max_power, price: node.price };
        let heard =
            |by: &Interferer| InterfererSpec { node: by.node.index() as u32, gain: by.gain };
        let link = |link: PowerLink| LinkSpec {
            from: link.from.index() as u32,
            weight: link.weight,
            gain: link.gain,
            noise: link.noise,
            max_rate: link.max_rate.is_finite().then_some(link.max_rate),
            interference: link.interference.iter().map(heard).collect(),
        };
        let (format, capacity) = match problem.capacity() {
            Capacity::HighSinr => (FORMATS[0], None),
            Capacity::Shannon => (FORMATS[1], Some(CapacitySpec::Shannon)),
        };
        Self {
            format: format.to_owned(),
            capacity,
            nodes: problem.nodes().iter().map(node).collect(),
            links: problem.links().map(link).collect(),
            optimum: None,
            best_known: None,
            cold: false,
        }
    }
}
