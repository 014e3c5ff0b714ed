//! The dual function for a finite run, whose last data has not reached its sink.

use easyo_model::{FlowId, IdVec, LinkId, NodeId, State};

use super::dual::{Dual, Prices};
use super::routes::Search;

/// The bound at `prices` on a run of `slots` slots that ended in `end`. The data that is still
/// queued pays only for the way that it has come.
pub(super) fn bound(dual: &Dual, prices: &Prices, end: &State, slots: u64) -> f64 {
    let (system, evaluation) = (dual.system, dual.evaluate(prices));
    let mut sharing = vec![Vec::new(); system.queue_flows().len()];
    system.network().flows().ids().for_each(|flow| sharing[system.queue_index(flow)].push(flow));
    let terms = sharing.iter().map(|flows| {
        let kept = |node: NodeId| end.queue(node, flows[0]).max(0.0) / slots as f64;
        match flows[..] {
            [flow] => one_flow(dual, prices, &evaluation.lengths, flow, kept),
            _ => shared_queue(dual, prices, &evaluation.lengths, flows, kept),
        }
    });
    evaluation.bound - evaluation.flow_terms + terms.sum::<f64>()
}

/// A flow's term, if its data may stay at each node at the rate `kept`. The data fills the nearest
/// queues first, for as long as it is worth the way there.
fn one_flow(
    dual: &Dual,
    prices: &Prices,
    lengths: &IdVec<LinkId, f64>,
    id: FlowId,
    kept: impl Fn(NodeId) -> f64,
) -> f64 {
    let flow = &dual.system.network().flows()[id];
    let (mut rate, mut cost) = (0.0, 0.0);
    for (node, distance) in Search::new(&dual.outgoing, lengths, flow.source) {
        let room = if node == flow.sink { f64::INFINITY } else { kept(node) };
        if room > 0.0 {
            let price = dual.sensing_cost(id, prices) + distance;
            let more = (dual.demand(id, price, kept(flow.source)) - rate).clamp(0.0, room);
            (rate, cost) = (rate + more, cost + price * more);
        }
        if node == flow.sink {
            break;
        }
    }
    dual.utility(id, rate) - cost
}

/// The terms of flows that share their queues, where it is not known whose data is left.
///
/// Let φ(n) be the cost of the cheapest route from n to the sink, cut off at any limit. Data that
/// went from s to n has paid at least φ(s) − φ(n). So each flow is charged φ at its source, and
/// each queue is refunded φ at its node. Every limit gives a bound, and the best of a few is taken.
fn shared_queue(
    dual: &Dual,
    prices: &Prices,
    lengths: &IdVec<LinkId, f64>,
    ids: &[FlowId],
    kept: impl Fn(NodeId) -> f64,
) -> f64 {
    let (network, flows) = (dual.system.network(), dual.system.network().flows());
    let mut distances = network.nodes().map(|_| f64::INFINITY);
    for (node, distance) in Search::new(&dual.incoming, lengths, flows[ids[0]].sink) {
        distances[node] = distance;
    }
    let with_limit = |limit: f64| {
        let charged = ids.iter().map(|&id| {
            let source = flows[id].source;
            let price = dual.sensing_cost(id, prices) + distances[source].min(limit);
            let rate = dual.demand(id, price, kept(source));
            dual.utility(id, rate) - price * rate
        });
        let refunds = distances.entries().map(|(node, distance)| kept(node) * distance.min(limit));
        charged.chain(refunds).sum()
    };
    // No flow senses anything at a price above its first unit's utility.
    let steepest = ids.iter().map(|&id| flows[id].utility.weight).fold(0.0, f64::max);
    let highest = dual.system.control().utility_weight * steepest;
    (0..20).map(|step| with_limit(highest * 0.7_f64.powi(step))).fold(f64::INFINITY, f64::min)
}
