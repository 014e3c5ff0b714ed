//! Random problems of nodes in a plane.

use crate::draft::{Draft, ShortLink};
use crate::random::Random;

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
