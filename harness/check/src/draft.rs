//! A power problem in plain lists, which is easy to write down and to change.

use easyo_model::{
    Capacity, Interferer, ModelError, NodeId, PowerLink, PowerNode, PowerProblem, keyed_uniform,
};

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

/// Successive random numbers that follow from a seed, and are the same in every release.
pub(crate) struct Random {
    seed: u64,
    drawn: u64,
}

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self { seed, drawn: 0 }
    }

    /// Uniform on [0, 1).
    pub(crate) fn uniform(&mut self) -> f64 {
        self.drawn += 1;
        keyed_uniform(&[self.seed, self.drawn])
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// Ten to a power that is uniform between `low` and `high`.
    pub(crate) fn decades(&mut self, low: f64, high: f64) -> f64 {
        10f64.powf(low + (high - low) * self.uniform())
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.uniform() * choices.len() as f64) as usize]
    }
}

/// A kind of random problem: nodes scattered in a square, each with a few links.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub(crate) nodes: usize,
    pub(crate) links_per_node: usize,
    /// The gain over one node spacing, in units of the noise.
    pub(crate) spacing_gain: f64,
    /// The share of the other nodes that disturb a link.
    pub(crate) density: f64,
    /// The share of nodes whose energy is free.
    pub(crate) free: f64,
    /// How many powers of ten the weights span.
    pub(crate) decades: f64,
}

impl Field {
    pub(crate) const PLAIN: Self = Self {
        nodes: 12,
        links_per_node: 3,
        spacing_gain: 100.0,
        density: 0.33,
        free: 0.2,
        decades: 2.0,
    };

    pub(crate) fn draw(self, random: &mut Random) -> Draft {
        let (mut draw, side) = (|| random.uniform(), (self.nodes as f64).sqrt());
        let spots: Vec<_> = (0..self.nodes).map(|_| [draw() * side, draw() * side]).collect();
        let mut price = || if draw() < self.free { 0.0 } else { 0.2 * 1000f64.powf(draw()) };
        let nodes: Vec<_> = (0..self.nodes).map(|_| (2.0, price())).collect();
        let mut links = Vec::new();
        for from in (0..self.nodes).flat_map(|node| std::iter::repeat_n(node, self.links_per_node))
        {
            let [x, y] = spots[from].map(|along| along + 2.0 * draw() - 1.0);
            let gain = |node: usize| {
                self.spacing_gain * (0.2 + (spots[node][0] - x).hypot(spots[node][1] - y)).powi(-4)
            };
            let others = (0..self.nodes).filter(|&node| node != from && draw() < self.density);
            let heard: Vec<_> = others.map(|node| (node, gain(node))).collect();
            let weight =
                if draw() < 0.3 { 0.0 } else { 100.0 * 0.1f64.powf(self.decades * draw()) };
            links.push((from, weight, 100.0 * gain(from), heard));
        }
        let links: Vec<ShortLink> = links.iter().map(|l| (l.0, l.1, l.2, &l.3[..])).collect();
        Draft::new(&nodes, &links)
    }
}
