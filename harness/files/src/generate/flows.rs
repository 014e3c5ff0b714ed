//! Sources and sinks.

use super::Stream;
use super::graph::Graph;

/// Data reaches about Qmax/σ hops, which is 40 at V = 1000 and degree 6, and 12 at V = 300.
pub(super) const MOST_HOPS: usize = 4;
/// Where the network allows it.
const FEWEST_HOPS: usize = 2;

/// `count` flows as (source, sink). No node is a source twice before all have been one.
pub(super) fn pick(graph: &Graph, count: usize, seed: u64) -> Vec<(usize, usize)> {
    let mut sources: Vec<usize> = (0..graph.neighbours.len()).collect();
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
