//! The constants of Theorem 1.

use std::collections::HashMap;

use crate::error::{ModelError, Place};
use crate::layout::QueueLayout;
use crate::{Control, IdVec, Network, NodeId};

/// The constants of Theorem 1, which size the queues and the batteries.
///
/// l is the largest number of links into or out of a node, β the largest slope of a utility, and R
/// the most that can be sensed into one queue in a slot: the largest rmax, or the largest sum of
/// them where flows share a source and a queue.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// l·X: the most data that one node can send, or receive, in a slot.
    pub turnover: f64,
    /// σ = l·X + R: the most that one queue can gain in a slot.
    pub sigma: f64,
    /// Qmax = w1·β·V + R: the bound on every queue.
    pub queue: f64,
    /// worst_n: the most energy that each node can spend in a slot.
    pub worst_spend: IdVec<NodeId, f64>,
    /// θ_n: the capacity of each battery. It is δ·w1·β·V + worst_n unless the node gives its own.
    pub battery: IdVec<NodeId, f64>,
    /// B̃/V: how far under the optimum part (B) of the theorem allows the objective to be. The
    /// theorem assumes that no link's capacity can exceed X, and batteries of its own size. Most
    /// networks are outside those assumptions, so this figure is reported and not checked.
    pub claimed_loss: f64,
    /// Multiplies θ − E, so that an empty battery has the paper's price whatever its size.
    pub(crate) price_scale: IdVec<NodeId, f64>,
}

impl Bounds {
    pub(crate) fn new(
        network: &Network,
        control: &Control,
        layout: &QueueLayout,
    ) -> Result<Self, ModelError> {
        let (nodes, flows) = (network.nodes(), network.flows());
        let turnover = network.max_degree() as f64 * network.radio().max_rate;
        let mut sensed = HashMap::new();
        for (flow, queue) in flows.iter().zip(layout.queue_of.iter()) {
            *sensed.entry((flow.source, queue)).or_insert(0.0) += flow.max_rate;
        }
        let max_rate = sensed.into_values().fold(0.0, f64::max);
        let beta = flows.iter().map(|flow| flow.utility.weight).fold(0.0, f64::max);
        let sigma = turnover + max_rate;
        // No flow senses into a queue that is this long.
        let sensing_threshold = control.utility_weight * beta * control.v;

        let mut worst_spend = nodes.map(|node| node.max_power + node.receive_energy * turnover);
        for flow in flows.iter() {
            worst_spend[flow.source] += flow.sensing_energy * flow.max_rate;
        }
        refuse_small_batteries(network, &worst_spend)?;
        let sizes = nodes.iter().zip(worst_spend.iter()).map(|(node, &worst)| {
            let derived = control.delta * sensing_threshold + worst;
            let size = node.battery.map_or(derived, |own| own.max(worst));
            (size, if size > 0.0 { derived / size } else { 1.0 })
        });
        let (battery, price_scale): (Vec<_>, Vec<_>) = sizes.unzip();

        // B̃ = N·F·(3/2·(l·X)² + R² + σ·l·X) + Σ ((hmax + gmax)² + worst_n²)/2, with N nodes and F
        // queues at each.
        let per_queue = 1.5 * turnover.powi(2) + max_rate.powi(2) + sigma * turnover;
        let mut drift = (nodes.len() * layout.first_flows.len()) as f64 * per_queue;
        for (id, node) in nodes.entries() {
            let harvest = if node.supply.harvests() { node.harvest.range().1 } else { 0.0 };
            drift += ((harvest + node.purchase_limit()).powi(2) + worst_spend[id].powi(2)) / 2.0;
        }

        Ok(Self {
            turnover,
            sigma,
            queue: sensing_threshold + max_rate,
            worst_spend,
            battery: battery.into(),
            claimed_loss: drift / control.v,
            price_scale: price_scale.into(),
        })
    }
}

/// Of the nodes whose battery is too small, names the one that needs the most. One correction is
/// then enough where many nodes share a size.
fn refuse_small_batteries(network: &Network, worst: &IdVec<NodeId, f64>) -> Result<(), ModelError> {
    // The least size is printed with 13 digits, and must be accepted as printed.
    let too_small = |id: NodeId| {
        let own = network.nodes()[id].battery?;
        (own < worst[id] * (1.0 - 1e-12)).then_some((id, own))
    };
    let neediest =
        worst.ids().filter_map(too_small).min_by(|a, b| worst[b.0].total_cmp(&worst[a.0]));
    let Some((id, own)) = neediest else { return Ok(()) };
    let least: f64 = format!("{:.12e}", worst[id]).parse().unwrap_or(worst[id]);
    let cause = format!(
        "must be at least {least:?}, the most that node `{}` can spend in one slot, but is {own:?}",
        network.nodes()[id].name
    );
    Err(Place::Node(id.index()).error("battery", cause))
}
