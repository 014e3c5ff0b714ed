//! A valid network, with its path gains and interferers worked out once.

mod gains;
mod hops;
mod interferers;
mod parts;
mod paths;
mod validate;

pub use gains::Gains;
pub use parts::{Flow, InitialEnergy, Link, Node, Radio, Supply};

pub(crate) use hops::Graph;
pub(crate) use paths::Path;
pub(crate) use validate::MAX_QUEUES;

use crate::{FlowId, IdVec, Interferer, LinkId, ModelError, NodeId, Process};
use paths::Paths;

/// Nodes, links and flows that are known to make sense together.
#[derive(Debug, Clone)]
pub struct Network {
    nodes: IdVec<NodeId, Node>,
    links: IdVec<LinkId, Link>,
    flows: IdVec<FlowId, Flow>,
    radio: Radio,
    paths: Paths,
}

impl Network {
    /// Checks every value and every reference, and that each flow has a route.
    pub fn new(
        nodes: Vec<Node>,
        links: Vec<Link>,
        flows: Vec<Flow>,
        radio: Radio,
    ) -> Result<Self, ModelError> {
        let (nodes, links, flows) = (nodes.into(), links.into(), flows.into());
        let mut network = Self { nodes, links, flows, radio, paths: Paths::default() };
        validate::validate(&network)?;
        network.paths = Paths::new(&network)?;
        Ok(network)
    }

    /// The nodes.
    #[inline]
    pub fn nodes(&self) -> &IdVec<NodeId, Node> {
        &self.nodes
    }

    /// The links.
    #[inline]
    pub fn links(&self) -> &IdVec<LinkId, Link> {
        &self.links
    }

    /// The flows.
    #[inline]
    pub fn flows(&self) -> &IdVec<FlowId, Flow> {
        &self.flows
    }

    /// What all links share.
    #[inline]
    pub fn radio(&self) -> &Radio {
        &self.radio
    }

    /// The gain of `link` before fading: K times distance^(−exponent), or times the measured gain.
    #[inline]
    pub fn gain(&self, link: LinkId) -> f64 {
        self.path(link).gain
    }

    /// The noise at the receiver of `link`.
    #[inline]
    pub fn noise(&self, link: LinkId) -> f64 {
        self.path(link).noise
    }

    /// The nodes that can disturb `link`, in order, each with its path gain before fading.
    #[inline]
    pub fn interferers(&self, link: LinkId) -> &[Interferer] {
        let [first, end] = self.path(link).span;
        &self.paths.interferers[first as usize..end as usize]
    }

    #[inline]
    pub(crate) fn path(&self, link: LinkId) -> &Path {
        &self.paths.links[link]
    }

    /// Whether `link` has a positive rate at full power, in the best fade and with no interference.
    pub fn can_carry_data(&self, link: LinkId) -> bool {
        let power = self.nodes[self.links[link].from].max_power;
        let signal = self.gain(link) * self.radio.fading.range().1 * power;
        signal > self.radio.capacity.sinr(0.0) * self.noise(link)
    }

    /// A copy in which each recorded series is uniform over its range, if there is such a series.
    pub(crate) fn without_traces(&self) -> Option<Self> {
        let is_trace = |process: &Process| matches!(process, Process::Trace(_));
        let has_trace = |node: &Node| is_trace(&node.harvest) || is_trace(&node.price);
        if !is_trace(&self.radio.fading) && !self.nodes.iter().any(has_trace) {
            return None;
        }
        let mut copy = self.clone();
        let of_nodes = copy.nodes.iter_mut().flat_map(|node| [&mut node.harvest, &mut node.price]);
        for process in of_nodes.chain([&mut copy.radio.fading]).filter(|process| is_trace(process))
        {
            let (low, high) = process.range();
            *process = Process::Uniform { low, high };
        }
        Some(copy)
    }

    /// For each flow, the fewest links from its source to its sink.
    pub fn flow_hops(&self) -> IdVec<FlowId, usize> {
        // Every flow has a route, or the network would not exist.
        hops::of_flows(self).map(|hops| hops.unwrap_or(0) as usize)
    }

    /// l: the largest in- or out-degree.
    pub(crate) fn max_degree(&self) -> usize {
        let mut degrees = self.nodes.map(|_| [0, 0]);
        for link in self.links.iter() {
            degrees[link.from][0] += 1;
            degrees[link.to][1] += 1;
        }
        degrees.iter().flatten().copied().max().unwrap_or(0)
    }
}
