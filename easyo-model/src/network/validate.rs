//! Everything that makes a network invalid.

use std::collections::HashMap;

use super::hops::Graph;
use crate::error::{ModelError, Place};
use crate::{Network, NodeId};

/// Each node keeps a queue for each flow; this many take 160 MB.
const MAX_QUEUES: usize = 20_000_000;

pub(super) fn validate(network: &Network) -> Result<(), ModelError> {
    network.radio.validate()?;
    nodes(network)?;
    links(network)?;
    flows(network)
}

fn nodes(network: &Network) -> Result<(), ModelError> {
    if network.nodes.is_empty() {
        return Err(Place::Whole.error("nodes", "there are none; a network needs at least two"));
    }
    let (mut names, mut spots) = (HashMap::new(), HashMap::new());
    for (index, node) in network.nodes.iter().enumerate() {
        let (place, name) = (Place::Node(index), &node.name);
        node.validate(place)?;
        if let Some(first) = names.insert(name, index) {
            return Err(
                place.error("id", format!("duplicate id `{name}`: nodes.{first} has it too"))
            );
        }
        // Adding zero turns −0 into 0.
        if let Some(other) = spots.insert(node.at.map(|x| (x + 0.0).to_bits()), name) {
            let cause = format!("nodes `{other}` and `{name}` are in the same place; move one");
            return Err(place.error("at", cause));
        }
    }
    Ok(())
}

fn links(network: &Network) -> Result<(), ModelError> {
    let mut pairs = HashMap::new();
    for (index, link) in network.links.iter().enumerate() {
        let place = Place::Link(index);
        let from = name(network, place, "from", link.from)?;
        let to = name(network, place, "to", link.to)?;
        place.non_negative("processing_gain", link.processing_gain.unwrap_or(0.0))?;
        if link.from == link.to {
            return Err(place.error("to", format!("the link leads from node `{from}` to itself")));
        }
        if let Some(first) = pairs.insert((link.from, link.to), index) {
            let cause =
                format!("duplicate link from `{from}` to `{to}`: links.{first} is the same");
            return Err(place.error("", cause));
        }
    }
    Ok(())
}

fn flows(network: &Network) -> Result<(), ModelError> {
    let queues = network.nodes.len().saturating_mul(network.flows.len());
    if queues > MAX_QUEUES {
        let cause = format!("nodes times flows is {queues}, over the limit of {MAX_QUEUES}");
        return Err(Place::Whole.error("flows", cause));
    }
    if network.flows.is_empty() {
        return Err(Place::Whole.error("flows", "there are none; give one a source and a sink"));
    }
    let graph = Graph::new(network, |_| true);
    for (index, flow) in network.flows.iter().enumerate() {
        let place = Place::Flow(index);
        let source = name(network, place, "source", flow.source)?;
        let sink = name(network, place, "sink", flow.sink)?;
        flow.validate(place)?;
        if flow.source == flow.sink {
            return Err(place.error("sink", format!("node `{sink}` is also the flow's source")));
        }
        if graph.hops_to(flow.sink)[flow.source].is_none() {
            let cause = format!(
                "node `{sink}` cannot be reached from `{source}`; links are directed, so check \
                 that each hop is listed in this direction"
            );
            return Err(place.error("sink", cause));
        }
    }
    Ok(())
}

fn name<'a>(
    network: &'a Network,
    place: Place,
    key: &'static str,
    id: NodeId,
) -> Result<&'a str, ModelError> {
    let node = network.nodes.get(id.index());
    let missing = || place.error(key, format!("there is no node at index {}", id.index()));
    node.map(|node| node.name.as_str()).ok_or_else(missing)
}
