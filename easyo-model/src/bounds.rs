//! The constants of Theorem 1.

use crate::{Control, IdVec, Network, NodeId};

/// The constants of Theorem 1, which size the queues and the batteries.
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
    /// θ_n = δ·w1·β·V + worst_n: the capacity of each battery.
    pub battery: IdVec<NodeId, f64>,
    /// B̃/V: how far under the optimum part (B) of the theorem allows the objective to be.
    /// The claim does not survive the clamping of link rates, so nothing is checked against it.
    pub claimed_loss: f64,
}

impl Bounds {
    pub(crate) fn new(network: &Network, control: &Control) -> Self {
        let (nodes, flows) = (network.nodes(), network.flows());
        let turnover = network.max_degree() as f64 * network.radio().max_rate;
        let max_rate = flows.iter().map(|flow| flow.max_rate).fold(0.0, f64::max);
        let beta = flows.iter().map(|flow| flow.utility.weight).fold(0.0, f64::max);
        let sigma = turnover + max_rate;
        let pressure = control.utility_weight * beta * control.v;

        let mut worst_spend = nodes.map(|node| node.max_power + node.receive_energy * turnover);
        for flow in flows.iter() {
            worst_spend[flow.source] += flow.sensing_energy * flow.max_rate;
        }

        // B̃ = N·F·(3/2·(l·X)² + R² + σ·l·X) + Σ ((hmax + gmax)² + worst_n²)/2
        let per_queue = 1.5 * turnover.powi(2) + max_rate.powi(2) + sigma * turnover;
        let mut drift = (nodes.len() * flows.len()) as f64 * per_queue;
        for (id, node) in nodes.entries() {
            let harvest = if node.supply.harvests() { node.harvest.range().1 } else { 0.0 };
            drift += ((harvest + node.purchase_limit()).powi(2) + worst_spend[id].powi(2)) / 2.0;
        }

        Self {
            turnover,
            sigma,
            queue: pressure + max_rate,
            battery: worst_spend.map(|worst| control.delta * pressure + worst),
            worst_spend,
            claimed_loss: drift / control.v,
        }
    }
}
