//! Everything that makes a network invalid.

use std::collections::{HashMap, HashSet};

use super::hops;
use crate::error::{ModelError, Place};
use crate::{FlowId, Gains, Network, NodeId};

/// The limit on the queues of all nodes together. This many take 160 MB.
pub(crate) const MAX_QUEUES: usize = 20_000_000;

pub(super) fn validate(network: &Network) -> Result<(), ModelError> {
    network.radio.validate()?;
    nodes(network)?;
    gains(network)?;
    links(network)?;
    flows(network)
}

fn nodes(network: &Network) -> Result<(), ModelError> {
    if network.nodes.is_empty() {
        return Err(Place::Whole.error("nodes", "there are none; a network needs at least two"));
    }
    let count = network.nodes.len();
    let (mut names, mut spots) = (HashMap::with_capacity(count), HashMap::with_capacity(count));
    for (index, node) in network.nodes.iter().enumerate() {
        let (place, name) = (Place::Node(index), &node.name);
        node.validate(place)?;
        if let Some(first) = names.insert(name, index) {
            return Err(
                place.error("id", format!("duplicate id `{name}`: nodes.{first} has it too"))
            );
        }
        // Adding zero turns −0 into 0.
        if network.radio.gains.is_none()
            && let Some(other) = spots.insert(node.at.map(|x| (x + 0.0).to_bits()), name)
        {
            let cause = format!("nodes `{other}` and `{name}` are in the same place; move one");
            return Err(place.error("at", cause));
        }
    }
    Ok(())
}

fn links(network: &Network) -> Result<(), ModelError> {
    let mut pairs = HashMap::with_capacity(network.links.len());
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
    if network.flows.is_empty() {
        return Err(Place::Whole.error("flows", "there are none; give one a source and a sink"));
    }
    for (index, flow) in network.flows.iter().enumerate() {
        let place = Place::Flow(index);
        name(network, place, "source", flow.source)?;
        let sink = name(network, place, "sink", flow.sink)?;
        flow.validate(place)?;
        if flow.source == flow.sink {
            return Err(place.error("sink", format!("node `{sink}` is also the flow's source")));
        }
    }
    let sinks: HashSet<_> = network.flows.iter().map(|flow| flow.sink).collect();
    let queues = network.nodes.len().saturating_mul(sinks.len());
    if queues > MAX_QUEUES {
        let cause = format!("nodes times sinks is {queues}, over the limit of {MAX_QUEUES}");
        return Err(Place::Whole.error("flows", cause));
    }
    let Some(index) = hops::of_flows(network).iter().position(Option::is_none) else {
        return Ok(());
    };
    let flow = &network.flows[FlowId::new(index)];
    let [source, sink] = [flow.source, flow.sink].map(|node| &network.nodes[node].name);
    let cause = format!(
        "node `{sink}` cannot be reached from `{source}`; links are directed, so check that each \
         hop is listed in this direction"
    );
    Err(Place::Flow(index).error("sink", cause))
}

fn gains(network: &Network) -> Result<(), ModelError> {
    let mut pairs = network.radio.gains.iter().flat_map(Gains::iter);
    pairs.try_for_each(|(from, to, _)| name(network, Place::Radio, "gains", from.max(to)).map(drop))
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
