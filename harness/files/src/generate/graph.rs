//! Which nodes are linked. Every link has a twin in the other direction.

use std::collections::HashSet;

use crate::input::positions::Site;

/// As in `paper`. The margin σ grows with the largest degree, and data's reach shrinks with it.
pub(super) const MAX_DEGREE: usize = 6;

/// Two sites that might be linked.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pair {
    pub(super) ends: [usize; 2],
    pub(super) length: f64,
}

impl Pair {
    pub(super) fn new(sites: &[Site], a: usize, b: usize) -> Self {
        Self { ends: [a.min(b), a.max(b)], length: sites[a].squared_distance(&sites[b]).sqrt() }
    }
}

pub(super) struct Graph {
    /// For each node, in order.
    pub(super) neighbours: Vec<Vec<usize>>,
    /// The length of every linked pair, rising.
    lengths: Vec<f64>,
}

impl Graph {
    /// Links the shortest of `pairs` that connect all nodes, whatever degree that takes, and then
    /// the shortest others that leave no node over [`MAX_DEGREE`]. The error is the longest pair
    /// that is needed, if it is beyond `range`.
    pub(super) fn new(nodes: usize, mut pairs: Vec<Pair>, range: f64) -> Result<Self, Pair> {
        pairs.sort_unstable_by(|a, b| a.length.total_cmp(&b.length).then(a.ends.cmp(&b.ends)));
        pairs.dedup();
        let mut groups = Groups((0..nodes).collect());
        let (tree, spare): (Vec<Pair>, Vec<Pair>) =
            pairs.iter().partition(|pair| groups.join(pair.ends));
        if let Some(&gap) = tree.last().filter(|pair| pair.length > range) {
            return Err(gap);
        }
        let mut graph = Self { neighbours: vec![Vec::new(); nodes], lengths: Vec::new() };
        tree.into_iter().for_each(|pair| graph.link(pair));
        for pair in spare.into_iter().take_while(|pair| pair.length <= range) {
            if pair.ends.iter().all(|&end| graph.neighbours[end].len() < MAX_DEGREE) {
                graph.link(pair);
            }
        }
        graph.neighbours.iter_mut().for_each(|list| list.sort_unstable());
        graph.lengths.sort_unstable_by(f64::total_cmp);
        Ok(graph)
    }

    fn link(&mut self, Pair { ends: [a, b], length }: Pair) {
        self.neighbours[a].push(b);
        self.neighbours[b].push(a);
        self.lengths.push(length);
    }

    /// The length that this share of the links do not exceed.
    pub(super) fn length_at(&self, share: f64) -> f64 {
        self.lengths[(share * (self.lengths.len() - 1) as f64).ceil() as usize]
    }

    /// The nodes within `most` hops of `start`, each with its hops, nearest first.
    pub(super) fn around(&self, start: usize, most: usize) -> Vec<(usize, usize)> {
        let (mut found, mut seen, mut next) = (vec![(start, 0)], HashSet::from([start]), 0);
        while let Some(&(node, hops)) = found.get(next).filter(|(_, hops)| *hops < most) {
            let new = self.neighbours[node].iter().filter(|&&other| seen.insert(other));
            found.extend(new.map(|&other| (other, hops + 1)));
            next += 1;
        }
        found
    }
}

/// Disjoint sets: each node points toward the leader of its group.
struct Groups(Vec<usize>);

impl Groups {
    /// Whether the two were in different groups until now.
    fn join(&mut self, ends: [usize; 2]) -> bool {
        let [a, b] = ends.map(|mut node| {
            while self.0[node] != node {
                self.0[node] = self.0[self.0[node]];
                node = self.0[node];
            }
            node
        });
        self.0[a] = b;
        a != b
    }
}
