//! The lean rules: link weights that work with short queues, and no power spent on unused rate.
//!
//! `docs/model.md` gives the reasons, and proves that the bounds on queues and batteries hold.

use std::ops::Range;

use crate::{Capacity, Link, NodeId, PowerProblem, State, System, Transmission};

/// A queue that holds under this share of X is left over from rounding, and gets no link.
const NEGLIGIBLE: f64 = 1e-9;
/// The share of Qmax that the derived margin may take.
const MARGIN_SHARE: f64 = 0.05;

#[derive(Debug, Clone)]
pub(super) struct Lean<'a> {
    system: &'a System,
    margin: f64,
    /// bias·(usable hops to the sink), laid out as `State::queues` is; NaN where there is no
    /// usable route, so that no comparison lets data in or out.
    potentials: Vec<f64>,
    /// The sink of each of a node's queues.
    sinks: Vec<NodeId>,
    /// What each queue of the current sender has not yet given to a link in this slot.
    unsent: Vec<f64>,
    /// The sender and the index of each of the slot's transmissions.
    order: Vec<(NodeId, usize)>,
}

impl<'a> Lean<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let (network, control) = (system.network(), system.control());
        // One slot's transfer moves a queue difference by up to 2X, so a margin of 2X keeps data
        // from being sent straight back. Where queues can be long it grows to σ, or a congested
        // flow would flood every node. A bias of X more sends even the last of a queue onward.
        let (bounds, max_rate) = (system.bounds(), network.radio().max_rate);
        let derived = (MARGIN_SHARE * bounds.queue).min(bounds.sigma).max(2.0 * max_rate);
        let margin = control.margin.unwrap_or(derived);
        let bias = control.hop_bias.unwrap_or(margin + max_rate);

        let sinks: Vec<_> =
            system.queue_flows().iter().map(|&flow| network.flows()[flow].sink).collect();
        let hops = system.hops();
        let potentials = network.nodes().ids().flat_map(|node| {
            hops.iter().map(move |hops| hops[node].map_or(f64::NAN, |hops| bias * f64::from(hops)))
        });
        let (potentials, unsent) = (potentials.collect(), vec![0.0; sinks.len()]);
        Self { system, margin, potentials, sinks, unsent, order: Vec::new() }
    }

    /// The largest Q_n − Q_b + bias·(hops gained) − margin, over the queues that have data at the
    /// sender and room at the receiver, and the position of that queue.
    #[inline]
    pub(super) fn best_queue(&self, state: &State, link: &Link) -> (f64, usize) {
        self.best_among(state, link, 0..self.sinks.len())
    }

    /// The same figure for the one queue at position `queue`; −∞ if it may not use the link.
    pub(super) fn drop_of(&self, state: &State, link: &Link, queue: usize) -> f64 {
        self.best_among(state, link, queue..queue + 1).0
    }

    /// As [`best_queue`](Self::best_queue), with the position counted from the start of `among`.
    #[inline(always)]
    fn best_among(&self, state: &State, link: &Link, among: Range<usize>) -> (f64, usize) {
        let (network, bounds) = (self.system.network(), self.system.bounds());
        let (count, negligible) = (self.sinks.len(), NEGLIGIBLE * network.radio().max_rate);
        let potentials = |node: NodeId| &self.potentials[node.index() * count..][among.clone()];
        let queues = |node: NodeId| &state.queues()[node.index() * count..][among.clone()];
        let queues = queues(link.from).iter().zip(queues(link.to));
        let potentials = potentials(link.from).iter().zip(potentials(link.to));
        let mut best = (f64::NEG_INFINITY, 0);
        for (((index, &sink), (&here, &there)), (from, to)) in
            self.sinks[among.clone()].iter().enumerate().zip(queues).zip(potentials)
        {
            let drop = here - there + (from - to);
            let has_room = there <= bounds.queue - bounds.sigma || sink == link.to;
            if drop > best.0 && here > negligible && has_room {
                best = (drop, index);
            }
        }
        (best.0 - self.margin, best.1)
    }

    /// Whether W·x could exceed a·p on a link even with no interference. One that fails would be
    /// switched off later, after taking a share of its sender's power.
    #[inline]
    pub(super) fn could_be_profitable(
        &self,
        state: &State,
        sent: &Transmission,
        gain: f64,
        price: f64,
    ) -> bool {
        let network = self.system.network();
        let from = network.links()[sent.link].from;
        let (capacity, gain) = (network.radio().capacity, gain / network.noise(sent.link));
        if capacity == Capacity::Shannon {
            // This rate is concave in the power and starts at 0, so the first unit decides.
            return sent.weight * gain > price;
        }
        let power = (sent.weight / price).min(network.nodes()[from].max_power);
        let most = state.queue(from, sent.flow).min(network.radio().max_rate);
        let (rate, power) = rate_and_least_power(capacity, gain * power, power, most);
        sent.weight * rate > price * power
    }

    /// Holds each link to the data that its queue has left, heaviest link first; cuts its power
    /// to what that rate needs; and switches it off unless W·x > a·p. Powers only fall, so no
    /// link hears more than the `totals` that its rate was worked out with.
    pub(super) fn route(
        &mut self,
        state: &State,
        problem: &PowerProblem,
        totals: &[f64],
        transmissions: &mut [Transmission],
    ) {
        let Self { system, unsent, order, .. } = self;
        let max_rate = system.network().radio().max_rate;
        // Only the links of one sender compete for data. Taking the senders in order keeps a large
        // network in the cache, and this sort is a single pass where links are listed that way.
        order.clear();
        order.extend(problem.links().map(|link| link.from).zip(0..));
        order.sort_unstable();
        for links in order.chunk_by_mut(|a, b| a.0 == b.0) {
            let weight = |index: usize| transmissions[index].weight;
            links.sort_unstable_by(|a, b| weight(b.1).total_cmp(&weight(a.1)).then(a.cmp(b)));
            for &(from, index) in &*links {
                let queue = system.queue_index(transmissions[index].flow);
                unsent[queue] = state.queues_at(from)[queue];
            }
            for &(from, index) in &*links {
                let (sent, link) = (&mut transmissions[index], problem.link(index));
                let unsent = &mut unsent[system.queue_index(sent.flow)];
                let sinr = link.gain * sent.power / link.disturbance(totals);
                let (rate, power) = rate_and_least_power(
                    problem.capacity(),
                    sinr,
                    sent.power,
                    unsent.min(max_rate),
                );
                let pays = sent.weight * rate > problem.nodes()[from.index()].price * power;
                (sent.rate, sent.power) = if pays { (rate, power) } else { (0.0, 0.0) };
                *unsent -= sent.rate;
            }
        }
    }
}

/// The rate, up to `most`, that `power` gives at `sinr`, and the least power that gives it.
#[inline]
fn rate_and_least_power(capacity: Capacity, sinr: f64, power: f64, most: f64) -> (f64, f64) {
    let enough = capacity.sinr(most);
    if sinr > enough {
        (most, power * (enough / sinr))
    } else {
        (capacity.rate(sinr).clamp(0.0, most), power)
    }
}
