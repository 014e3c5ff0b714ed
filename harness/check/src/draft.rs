//! A power problem in plain lists, which is easy to write down and to change.

use easyo_model::{Capacity, Interferer, ModelError, NodeId, PowerLink, PowerNode, PowerProblem};

/// The parts of a problem, not yet checked.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Draft {
    pub(crate) capacity: Capacity,
    pub(crate) nodes: Vec<PowerNode>,
    pub(crate) links: Vec<DraftLink>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DraftLink {
    pub(crate) from: usize,
    pub(crate) weight: f64,
    pub(crate) gain: f64,
    pub(crate) noise: f64,
    pub(crate) max_rate: f64,
    pub(crate) interference: Vec<Interferer>,
}

/// A link's sender, weight, gain, and interferers with their gains.
pub(crate) type ShortLink<'a> = (usize, f64, f64, &'a [(usize, f64)]);

impl Draft {
    /// A high-SINR problem from each node's power limit and price, and its links. The noise is 1.
    pub(crate) fn new(nodes: &[(f64, f64)], links: &[ShortLink]) -> Self {
        let node = |&(limit, price): &(f64, f64)| PowerNode::new(limit, price);
        let interferer = |&(node, gain): &(usize, f64)| Interferer::new(NodeId::new(node), gain);
        let link = |&(from, weight, gain, heard): &ShortLink| DraftLink {
            from,
            weight,
            gain,
            noise: 1.0,
            max_rate: f64::INFINITY,
            interference: heard.iter().map(interferer).collect(),
        };
        let (nodes, links) = (nodes.iter().map(node).collect(), links.iter().map(link).collect());
        Self { capacity: Capacity::HighSinr, nodes, links }
    }

    /// The same data under Shannon capacity, with this limit on every link's rate.
    pub(crate) fn shannon(mut self, max_rate: f64) -> Self {
        self.links.iter_mut().for_each(|link| link.max_rate = max_rate);
        Self { capacity: Capacity::Shannon, ..self }
    }

    /// The same problem with weight, power and received signal in other units.
    pub(crate) fn rescaled(mut self, weight: f64, power: f64, signal: f64) -> Self {
        for node in &mut self.nodes {
            *node = PowerNode::new(node.max_power * power, node.price * weight / power);
        }
        for link in &mut self.links {
            (link.weight, link.noise) = (link.weight * weight, link.noise * signal);
            link.gain = link.gain * signal / power;
            link.interference.iter_mut().for_each(|by| by.gain = by.gain * signal / power);
        }
        self
    }

    pub(crate) fn build(&self) -> Result<PowerProblem, ModelError> {
        let links = self.links.iter().map(|link| {
            let from = NodeId::new(link.from);
            PowerLink::new(from, link.weight, link.gain, link.noise, &link.interference)
                .with_max_rate(link.max_rate)
        });
        PowerProblem::with_capacity(self.capacity, self.nodes.clone(), links)
    }
}

impl From<&PowerProblem> for Draft {
    fn from(problem: &PowerProblem) -> Self {
        let link = |link: PowerLink| DraftLink {
            from: link.from.index(),
            weight: link.weight,
            gain: link.gain,
            noise: link.noise,
            max_rate: link.max_rate,
            interference: link.interference.to_vec(),
        };
        let (nodes, links) = (problem.nodes().to_vec(), problem.links().map(link).collect());
        Self { capacity: problem.capacity(), nodes, links }
    }
}
