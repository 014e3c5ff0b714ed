//! Which nodes are linked.

use std::collections::HashSet;

use crate::input::positions::Site;

/// As in `paper`. The margin σ grows with the largest degree, so data then travels fewer hops.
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
    /// For each node, the nodes that it has a link to, in order.
    pub(super) neighbours: Vec<Vec<usize>>,
    /// The length of every linked pair, rising.
    lengths: Vec<f64>,
}

impl Graph {
    /// Links, in both directions, the shortest of `pairs` that connect all nodes, whatever degree that takes, and then
    /// the shortest others that leave no node over [`MAX_DEGREE`]. The error is the longest pair
    /// that is needed, if it is beyond `range`.
    pub(super) fn new(nodes: usize, mut pairs: Vec<Pair>, range: f64) -> Result<Self, Pair> {
        pairs.sort_unstable_by(|a, b| a.length.total_cmp(&b.length).then(a.ends.cmp(&b.ends)));
        pairs.dedup();
        let mut groups = DisjointSets::new(nodes);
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

    /// Keeps only the links, from one node to another, that `keep` accepts.
    pub(super) fn retain(&mut self, keep: impl Fn(usize, usize) -> bool) {
        for (from, out) in self.neighbours.iter_mut().enumerate() {
            out.retain(|&to| keep(from, to));
        }
    }

    /// The same graph with every link turned round.
    pub(super) fn reversed(&self) -> Self {
        let mut neighbours = vec![Vec::new(); self.neighbours.len()];
        for (from, out) in self.neighbours.iter().enumerate() {
            out.iter().for_each(|&to| neighbours[to].push(from));
        }
        Self { neighbours, lengths: self.lengths.clone() }
    }

    /// The nodes that have a link out.
    pub(super) fn senders(&self) -> Vec<usize> {
        (0..self.neighbours.len()).filter(|&node| !self.neighbours[node].is_empty()).collect()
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

/// Groups of nodes that can be joined. Each node points toward the one that stands for its group.
pub(super) struct DisjointSets(Vec<usize>);

impl DisjointSets {
    /// Each of `nodes` nodes in a group of its own.
    pub(super) fn new(nodes: usize) -> Self {
        Self((0..nodes).collect())
    }

    /// The node that stands for the group of `node`.
    pub(super) fn find(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    /// Joins the groups of both `ends`, and says whether they were apart until now.
    pub(super) fn join(&mut self, ends: [usize; 2]) -> bool {
        let [a, b] = ends.map(|node| self.find(node));
        self.0[a] = b;
        a != b
    }
}
