//! A power problem in plain lists, which is easy to write down and to change.

use easyo_model::{
    Capacity, Interferer, ModelError, NodeId, Objective, PowerLink, PowerNode, PowerProblem,
    ProblemBuilder,
};

use crate::random::Random;

/// The parts of a problem, not yet checked.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Draft {
    pub(crate) capacity: Capacity,
    pub(crate) objective: Objective,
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
    pub(crate) min_rate: f64,
    pub(crate) self_gain: f64,
    pub(crate) interference: Vec<Interferer>,
}

/// A link's sender, weight, gain, and interferers with their gains.
pub(crate) type ShortLink<'a> = (usize, f64, f64, &'a [(usize, f64)]);

impl DraftLink {
    fn new((from, weight, gain, heard): ShortLink) -> Self {
        let interferer = |&(node, gain): &(usize, f64)| Interferer::new(NodeId::new(node), gain);
        let interference = heard.iter().map(interferer).collect();
        Self {
            from,
            weight,
            gain,
            noise: 1.0,
            max_rate: f64::INFINITY,
            min_rate: 0.0,
            self_gain: 0.0,
            interference,
        }
    }
}

impl Draft {
    /// A high-SINR problem from each node's power limit and price, and its links. The noise is 1.
    pub(crate) fn new(nodes: &[(f64, f64)], links: &[ShortLink]) -> Self {
        let node = |&(limit, price): &(f64, f64)| PowerNode::new(limit, price);
        let nodes = nodes.iter().map(node).collect();
        let links = links.iter().copied().map(DraftLink::new).collect();
        Self { nodes, links, ..Self::default() }
    }

    /// Pairs that all disturb each other, under Shannon capacity with Rayleigh fading. Few of them
    /// send at the optimum, so there are many local optima, and yet the best is quickly proved.
    pub(crate) fn rayleigh(pairs: usize, random: &mut Random) -> Self {
        const MEAN_GAIN: f64 = 100.0;
        let mut gain = || -MEAN_GAIN * (-random.uniform()).ln_1p();
        let mut draft = Self::new(&vec![(1.0, 0.0); pairs], &[]);
        for from in 0..pairs {
            let others = (0..pairs).filter(|&node| node != from);
            let heard: Vec<_> = others.map(|node| (node, gain())).collect();
            draft.links.push(DraftLink::new((from, 1.0, gain(), &heard)));
        }
        draft.shannon(f64::INFINITY)
    }

    /// The same data under Shannon capacity, with this limit on every link's rate.
    pub(crate) fn shannon(mut self, max_rate: f64) -> Self {
        self.links.iter_mut().for_each(|link| link.max_rate = max_rate);
        Self { capacity: Capacity::Shannon, ..self }
    }

    /// The same plain problem with weight, power and received signal in other units.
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
        let mut builder = ProblemBuilder::new(self.capacity, self.objective, self.nodes.clone())?;
        for link in &self.links {
            let from = NodeId::new(link.from);
            builder.push(
                PowerLink::new(from, link.weight, link.gain, link.noise, &link.interference)
                    .with_max_rate(link.max_rate)
                    .with_min_rate(link.min_rate)
                    .with_self_gain(link.self_gain),
            )?;
        }
        builder.finish()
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
            min_rate: link.min_rate,
            self_gain: link.self_gain,
            interference: link.interference.to_vec(),
        };
        let (nodes, links) = (problem.nodes().to_vec(), problem.links().map(link).collect());
        Self { capacity: problem.capacity(), objective: problem.objective_kind(), nodes, links }
    }
}
