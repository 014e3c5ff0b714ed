//! A channel for every link.

use super::graph::Graph;
use super::random::Stream;

/// As in `paper`.
pub(super) const CHANNELS: usize = 14;
/// Links further off than this many hops are not consulted, which keeps the time linear.
const HOPS_CONSIDERED: usize = 3;

/// For each node, the receiver and the channel (from 0) of each link out of it.
pub(super) type Links = Vec<Vec<(usize, usize)>>;

/// Gives each link in turn the channel on which it hears, and is heard, the least.
pub(super) fn assign(graph: &Graph, seed: u64, gain: impl Fn(usize, usize) -> f64) -> Links {
    let mut links: Links = vec![Vec::new(); graph.neighbours.len()];
    for from in 0..links.len() {
        let near = graph.around(from, HOPS_CONSIDERED);
        for &to in &graph.neighbours[from] {
            // For each channel: the links on it that share a node with this one, then the interference.
            let mut conflicts = [(0, 0.0); CHANNELS];
            for &(sender, _) in &near {
                for &(receiver, channel) in &links[sender] {
                    if [sender, receiver].iter().any(|end| [from, to].contains(end)) {
                        conflicts[channel].0 += 1;
                    } else {
                        conflicts[channel].1 += gain(sender, to) / gain(from, to)
                            + gain(from, receiver) / gain(sender, receiver);
                    }
                }
            }
            let first = Stream::Channel.below(seed, from, CHANNELS);
            let quieter = |a: usize, b: usize| if conflicts[b] < conflicts[a] { b } else { a };
            let channel = (0..CHANNELS).fold(first, quieter);
            links[from].push((to, channel));
        }
    }
    links
}
