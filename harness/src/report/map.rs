//! A network seen from above.

use easyo_model::{Network, NodeId, Supply};

use super::{Axis, Ink, Plot, Series};

pub(super) const SUPPLIES: [Supply; 3] = [Supply::Harvest, Supply::Grid, Supply::Mixed];
/// Past this many nodes their names would hide the map.
const MOST_NAMED: usize = 60;

/// The nodes by supply, the links, and an arrow from each flow's source to its sink.
pub(crate) fn map(network: &Network) -> Plot {
    let nodes = network.nodes();
    let at = |node: NodeId| (nodes[node].at[0], nodes[node].at[1]);
    let mut pairs: Vec<_> =
        network.links().iter().map(|l| [l.from.min(l.to), l.from.max(l.to)]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let links = Series::line("link", Ink::FAINT, pairs.into_iter().flatten().map(at));
    let ends = network.flows().iter().flat_map(|flow| [flow.source, flow.sink]);
    let flows = Series::line("flow", Ink::nth(3), ends.map(at));
    let supplies = SUPPLIES.into_iter().zip([2, 1, 0]).filter_map(|(supply, ink)| {
        let own: Vec<_> = nodes.ids().filter(|&node| nodes[node].supply == supply).collect();
        let named = own.iter().filter(|_| nodes.len() <= MOST_NAMED);
        let series = Series::line(supply.name(), Ink::nth(ink), own.iter().copied().map(at));
        (!own.is_empty())
            .then(|| series.markers().notes(named.map(|&node| nodes[node].name.clone())))
    });
    Plot::new("map", "The network", Axis::linear("x"), Axis::linear("y"))
        .true_to_scale()
        .with([links.strokes(), flows.arrows()])
        .with(supplies)
}
