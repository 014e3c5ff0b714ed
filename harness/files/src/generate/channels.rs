//! A channel for every link.

use super::Stream;
use super::graph::Graph;
use crate::input::positions::Site;

/// As in `paper`.
pub(super) const CHANNELS: usize = 14;
/// Links further off than this many hops are not consulted, which keeps the time linear.
const EARSHOT: usize = 3;

/// For each node, the receiver and the channel (from 0) of each link out of it.
pub(super) type Links = Vec<Vec<(usize, usize)>>;

/// Gives each link in turn the channel on which it hears, and is heard, the least.
pub(super) fn assign(sites: &[Site], graph: &Graph, seed: u64) -> Links {
    let mut links: Links = vec![Vec::new(); sites.len()];
    let gain = |from: usize, to: usize| sites[from].squared_distance(&sites[to]).powi(-2);
    for from in 0..sites.len() {
        let near = graph.around(from, EARSHOT);
        for &to in &graph.neighbours[from] {
            // For each channel: the links on it that share a node with this one, then the noise.
            let mut trouble = [(0, 0.0); CHANNELS];
            for &(sender, _) in &near {
                for &(receiver, channel) in &links[sender] {
                    if [sender, receiver].iter().any(|end| [from, to].contains(end)) {
                        trouble[channel].0 += 1;
                    } else {
                        trouble[channel].1 += gain(sender, to) / gain(from, to)
                            + gain(from, receiver) / gain(sender, receiver);
                    }
                }
            }
            let first = Stream::Channel.below(seed, from, CHANNELS);
            let quieter = |a: usize, b: usize| if trouble[b] < trouble[a] { b } else { a };
            let channel = (0..CHANNELS).fold(first, quieter);
            links[from].push((to, channel));
        }
    }
    links
}
