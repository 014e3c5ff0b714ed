//! Problems made for the conformance cases.

use easyo_model::{Interferer, NodeId, PowerLink, PowerNode, PowerProblem, keyed_uniform};

/// A link's sender, weight, gain, and interferers with their gains. The noise is 1.
pub(super) type Link<'a> = (usize, f64, f64, &'a [(usize, f64)]);

/// A problem from each node's power limit and price, and its links.
pub(super) fn written(nodes: &[(f64, f64)], links: &[Link]) -> PowerProblem {
    let interferer = |&(node, gain): &(usize, f64)| Interferer::new(NodeId::new(node), gain);
    let heard: Vec<Vec<_>> =
        links.iter().map(|link| link.3.iter().map(interferer).collect()).collect();
    let links = links.iter().zip(&heard);
    PowerProblem::new(
        nodes.iter().map(|&(limit, price)| PowerNode::new(limit, price)).collect(),
        links.map(|(link, heard)| PowerLink::new(NodeId::new(link.0), link.1, link.2, 1.0, heard)),
    )
    .expect("the suite's problems are valid")
}

/// A kind of random problem.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub(super) nodes: usize,
    /// The gain over one node spacing, in units of the noise.
    pub(super) loudness: f64,
    /// The share of nodes whose energy is free.
    pub(super) free: f64,
    /// How many powers of ten the weights span.
    pub(super) decades: f64,
}

impl Field {
    pub(super) const PLAIN: Self = Self { nodes: 12, loudness: 100.0, free: 0.2, decades: 2.0 };

    /// Nodes scattered in a square, each with up to three links that a third of the others disturb.
    pub(super) fn draw(self, seed: u64) -> PowerProblem {
        let mut count = 0;
        let mut draw = || {
            count += 1;
            keyed_uniform(&[seed, count])
        };
        let side = (self.nodes as f64).sqrt();
        let spots: Vec<_> = (0..self.nodes).map(|_| [draw() * side, draw() * side]).collect();
        let mut price = || if draw() < self.free { 0.0 } else { 0.2 * 1000f64.powf(draw()) };
        let nodes: Vec<_> = (0..self.nodes).map(|_| (2.0, price())).collect();
        let mut links = Vec::new();
        for from in (0..self.nodes).flat_map(|node| [node; 3]) {
            let [x, y] = spots[from].map(|along| along + 2.0 * draw() - 1.0);
            let gain = |node: usize| {
                self.loudness * (0.2 + (spots[node][0] - x).hypot(spots[node][1] - y)).powi(-4)
            };
            let others = (0..self.nodes).filter(|&node| node != from && draw() < 0.33);
            let heard: Vec<_> = others.map(|node| (node, gain(node))).collect();
            let weight =
                if draw() < 0.3 { 0.0 } else { 100.0 * 0.1f64.powf(self.decades * draw()) };
            links.push((from, weight, 100.0 * gain(from), heard));
        }
        let links: Vec<Link> = links.iter().map(|l| (l.0, l.1, l.2, &l.3[..])).collect();
        written(&nodes, &links)
    }
}

/// The same problem with weight, power and received signal in other units.
pub(super) fn rescaled(
    problem: &PowerProblem,
    weight: f64,
    power: f64,
    signal: f64,
) -> PowerProblem {
    let node =
        |node: &PowerNode| PowerNode::new(node.max_power * power, node.price * weight / power);
    let interferer = |by: &Interferer| Interferer::new(by.node, by.gain * signal / power);
    let heard: Vec<Vec<_>> =
        problem.links().map(|link| link.interference.iter().map(interferer).collect()).collect();
    let links = problem.links().zip(&heard).map(|(link, heard)| {
        let gain = link.gain * signal / power;
        PowerLink::new(link.from, link.weight * weight, gain, link.noise * signal, heard)
    });
    PowerProblem::new(problem.nodes().iter().map(node).collect(), links)
        .expect("the units are within range")
}
