//! What a Python policy sees, as the attributes of an `easyo.Observation`.

use easyo::model::{Flow, Node, Observation, System};
use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The attributes that are the same in every slot. All slots share them, so they are read-only.
pub(crate) fn of_network<'py>(py: Python<'py>, system: &System) -> PyResult<Bound<'py, PyDict>> {
    let network = system.network();
    let nodes = network.nodes();
    let links = network.links();
    let of_nodes = |value: fn(&Node) -> f64| fixed(py, nodes.iter().map(value));
    let of_flows = |value: fn(&Flow) -> f64| fixed(py, network.flows().iter().map(value));
    let hops = system.hops();
    let hops_of = |node| hops.iter().map(move |hops| hops[node].map_or(f64::INFINITY, f64::from));
    let disturbed = || {
        links.ids().flat_map(|link| network.interferers(link).iter().map(move |by| (link, by.node)))
    };

    let fields = PyDict::new(py);
    fields.set_item("node_id", Vec::from_iter(nodes.iter().map(|node| &node.name)))?;
    fields.set_item("battery_size", fixed(py, system.bounds().battery.iter().copied()))?;
    fields.set_item("max_purchase", of_nodes(Node::purchase_limit))?;
    fields.set_item("price_slope", of_nodes(|node| node.price_slope))?;
    fields.set_item("max_power", of_nodes(|node| node.max_power))?;
    fields.set_item("receive_energy", of_nodes(|node| node.receive_energy))?;
    fields.set_item("source", indices(py, network.flows().iter().map(|flow| flow.source)))?;
    fields.set_item("sink", indices(py, network.flows().iter().map(|flow| flow.sink)))?;
    fields.set_item("max_source_rate", of_flows(|flow| flow.max_rate))?;
    fields.set_item("sensing_energy", of_flows(|flow| flow.sensing_energy))?;
    fields.set_item("sender", indices(py, links.iter().map(|link| link.from)))?;
    fields.set_item("receiver", indices(py, links.iter().map(|link| link.to)))?;
    fields.set_item("noise", fixed(py, links.ids().map(|link| network.noise(link))))?;
    fields.set_item("max_link_rate", network.radio().max_rate)?;
    fields.set_item("queue_flow", indices(py, system.queue_flows().iter().copied()))?;
    fields.set_item(
        "hops",
        fixed(py, nodes.ids().flat_map(hops_of)).reshape([nodes.len(), hops.len()])?,
    )?;
    fields.set_item("_disturbed", indices(py, disturbed().map(|(link, _)| link)))?;
    fields.set_item("_disturber", indices(py, disturbed().map(|(_, node)| node)))?;
    Ok(fields)
}

/// A copy of the network's `fields`, with those of this slot. Its arrays are the policy's to keep.
pub(crate) fn of_slot<'py>(
    fields: &Bound<'py, PyDict>,
    seen: &Observation,
) -> PyResult<Bound<'py, PyDict>> {
    let py = fields.py();
    let state = seen.state();
    let nodes = seen.system().network().nodes();
    let links = seen.system().network().links();
    let shape = [nodes.len(), seen.system().queue_flows().len()];
    let mut heard = Vec::new();
    links.ids().for_each(|link| heard.extend(seen.interferers(link).map(|by| by.gain)));

    let fields = fields.copy()?;
    fields.set_item(intern!(py, "slot"), state.slot())?;
    fields
        .set_item(intern!(py, "queue"), PyArray1::from_slice(py, state.queues()).reshape(shape)?)?;
    fields.set_item(intern!(py, "battery"), PyArray1::from_slice(py, state.energy()))?;
    fields.set_item(
        intern!(py, "harvest"),
        PyArray1::from_iter(py, nodes.ids().map(|node| seen.harvest(node))),
    )?;
    fields.set_item(
        intern!(py, "price"),
        PyArray1::from_iter(py, nodes.ids().map(|node| seen.price(node))),
    )?;
    fields.set_item(
        intern!(py, "gain"),
        PyArray1::from_iter(py, links.ids().map(|link| seen.gain(link))),
    )?;
    fields.set_item(intern!(py, "_heard"), PyArray1::from_vec(py, heard))?;
    Ok(fields)
}

fn fixed<T: Element>(py: Python<'_>, values: impl Iterator<Item = T>) -> Bound<'_, PyArray1<T>> {
    let array = PyArray1::from_iter(py, values);
    array.readwrite().make_nonwriteable();
    array
}

fn indices(
    py: Python<'_>,
    ids: impl Iterator<Item = impl Into<usize>>,
) -> Bound<'_, PyArray1<isize>> {
    fixed(py, ids.map(|id| id.into() as isize))
}
