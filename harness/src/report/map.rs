//! A network seen from above.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use easyo_model::{Network, NodeId, Supply};

use super::{Axis, Plot, Series, Style};

pub(super) const SUPPLIES: [Supply; 3] = [Supply::Harvest, Supply::Grid, Supply::Mixed];
/// Past this many nodes their names would hide the map.
const MOST_NAMED: usize = 60;

/// Past this many flows their arrows would, and only the sinks are marked.
const MOST_ARROWS: usize = 100;

/// The nodes by supply, the links, and an arrow from each flow's source to its sink. Nodes with
/// measured gains may have no positions, and then stand on a circle.
pub(crate) fn map(network: &Network) -> Plot {
    let nodes = network.nodes();
    // A node without a position is at the origin, where no two with positions can be.
    let is_placed = nodes.iter().filter(|node| node.at == [0.0; 3]).count() < 2;
    let at = |node: NodeId| {
        let angle = TAU * node.index() as f64 / nodes.len() as f64;
        if is_placed { (nodes[node].at[0], nodes[node].at[1]) } else { angle.sin_cos() }
    };
    let mut pairs: Vec<_> =
        network.links().iter().map(|l| [l.from.min(l.to), l.from.max(l.to)]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let links = Series::line("link", Style::FAINT, pairs.into_iter().flatten().map(at));
    let (arrows, sinks) = if network.flows().len() <= MOST_ARROWS {
        let ends = network.flows().iter().flat_map(|flow| [flow.source, flow.sink]);
        (Some(Series::line("flow", Style::nth(3), ends.map(at)).arrows()), None)
    } else {
        let sinks: BTreeSet<_> = network.flows().iter().map(|flow| flow.sink).collect();
        (None, Some(Series::line("sink", Style::nth(3), sinks.into_iter().map(at)).markers()))
    };
    let supplies = SUPPLIES.into_iter().zip([2, 1, 0]).filter_map(|(supply, ink)| {
        let own: Vec<_> = nodes.ids().filter(|&node| nodes[node].supply == supply).collect();
        let named = own.iter().filter(|_| nodes.len() <= MOST_NAMED);
        let series = Series::line(supply.name(), Style::nth(ink), own.iter().copied().map(at));
        (!own.is_empty())
            .then(|| series.markers().notes(named.map(|&node| nodes[node].name.clone())))
    });
    let across =
        if is_placed { "x" } else { "the nodes have no positions, so they are drawn on a circle" };
    Plot::new("map", "the network", Axis::linear(across), Axis::linear("y"))
        .true_to_scale()
        .with([links.strokes()])
        .with(arrows)
        .with(supplies)
        .with(sinks)
}
