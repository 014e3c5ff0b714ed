//! Sources and sinks.

use super::graph::Graph;
use super::random::Stream;

/// Data reaches about Qmax/σ hops, which is 40 at V = 1000 and degree 6, and 12 at V = 300.
pub(super) const MOST_HOPS: usize = 4;
/// Where the network allows it.
const FEWEST_HOPS: usize = 2;
/// How many nodes the search for the centre starts from, and how many it may add.
const LANDMARKS: usize = 12;

/// `count` flows as (source, sink). No node is a source twice before all have been one.
pub(super) fn pick(graph: &Graph, count: usize, seed: u64) -> Vec<(usize, usize)> {
    let mut sources = graph.senders();
    let flow = |flow: usize| {
        let (turn, nodes) = (flow % sources.len(), sources.len());
        sources.swap(turn, turn + Stream::Source.below(seed, flow, nodes - turn));
        let mut sinks = graph.around(sources[turn], MOST_HOPS);
        let fewest = sinks[sinks.len() - 1].1.min(FEWEST_HOPS);
        sinks.retain(|&(_, hops)| hops >= fewest);
        (sources[turn], sinks[Stream::Sink.below(seed, flow, sinks.len())].0)
    };
    (0..count).map(flow).collect()
}

/// A flow to a central node from every node that has a route to it, in order.
pub(super) fn to_centre(graph: &Graph) -> Vec<(usize, usize)> {
    let (reversed, senders) = (graph.reversed(), graph.senders());
    // Measuring from every node would be quadratic. So nodes are ranked by how many of a few
    // landmarks reach them, and by the hops from the furthest. The node that is truly furthest
    // from the best one then becomes a landmark too.
    let mut ranks = vec![(0, 0); graph.neighbours.len()];
    let step = senders.len().div_ceil(LANDMARKS);
    let mut landmarks: Vec<_> = senders.into_iter().step_by(step).collect();
    let mut best: Vec<(usize, usize)> = Vec::new();
    let cost =
        |routes: &[(usize, usize)]| (-(routes.len() as isize), routes.last().map(|last| last.1));
    for _ in 0..LANDMARKS {
        for (node, hops) in landmarks.drain(..).flat_map(|node| graph.around(node, usize::MAX)) {
            ranks[node] = (ranks[node].0 - 1, ranks[node].1.max(hops));
        }
        let can_receive = (0..ranks.len()).filter(|&node| !reversed.neighbours[node].is_empty());
        let centre = can_receive.min_by_key(|&node| ranks[node]).unwrap_or_default();
        let routes = reversed.around(centre, usize::MAX);
        landmarks.extend(routes.last().map(|&(furthest, _)| furthest));
        if cost(&routes) < cost(&best) {
            best = routes;
        }
    }
    along(&best)
}

/// A flow to the first node of `routes` from each of the others, in order.
pub(super) fn along(routes: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let mut flows: Vec<_> = routes[1..].iter().map(|&(source, _)| (source, routes[0].0)).collect();
    flows.sort_unstable();
    flows
}
