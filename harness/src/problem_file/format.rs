//! The `easyo-power/1` format.

use easyo_model::{Interferer, ModelError, NodeId, PowerLink, PowerNode, PowerProblem};
use serde::{Deserialize, Serialize};

pub(super) const KIND: &str = "easyo-power";
pub(super) const FORMAT: &str = "easyo-power/1";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProblemSpec {
    #[serde(default)]
    pub(super) format: String,
    nodes: Vec<NodeSpec>,
    links: Vec<LinkSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) optimum: Option<f64>,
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
    pub(super) fn build(&self) -> Result<PowerProblem, ModelError> {
        let id = |index: u32| NodeId::new(index as usize);
        let nodes = self.nodes.iter().map(|node| PowerNode::new(node.max_power, node.price));
        let heard = self.links.iter().flat_map(|link| &link.interference);
        let heard: Vec<_> = heard.map(|by| Interferer::new(id(by.node), by.gain)).collect();
        let mut rest = heard.as_slice();
        let links = self.links.iter().map(|link| {
            let own;
            (own, rest) = rest.split_at(link.interference.len());
            PowerLink::new(id(link.from), link.weight, link.gain, link.noise, own)
        });
        PowerProblem::new(nodes.collect(), links)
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
            interference: link.interference.iter().map(heard).collect(),
        };
        Self {
            format: FORMAT.to_owned(),
            nodes: problem.nodes().iter().map(node).collect(),
            links: problem.links().map(link).collect(),
            optimum: None,
        }
    }
}
