//! Step 3: which flow wins each link, and with what weight.

use std::hint::select_unpredictable;

use super::lean::Lean;
use super::status::NodeStatus;
use crate::{Choice, FlowId, Link, LinkId, Queues, State, System, Transmission};

/// Sets `weighted` to the links whose weight is positive, in the network's order.
pub(super) fn weigh(
    system: &System,
    state: &State,
    statuses: &[NodeStatus],
    lean: Option<&Lean>,
    weighted: &mut Vec<Transmission>,
) {
    let (links, sigma) = (system.network().links(), system.bounds().sigma);
    // With a constant number of queues their loop unrolls, which halves the cost of this step.
    macro_rules! unrolled {
        ($($flows:literal)*) => {
            match (lean, system.queue_flows().len()) {
                (Some(lean), _) => scan(links, statuses, weighted, |link| lean.best_queue(state, link)),
                $((None, $flows) => {
                    let queues = state.queues().as_chunks::<$flows>().0;
                    let queues = &queues[..statuses.len()];
                    scan(links, statuses, weighted, |link| {
                        best_queue(&queues[link.from.index()], &queues[link.to.index()], sigma)
                    })
                })*
                (None, _) => scan(links, statuses, weighted, |link| {
                    best_queue(state.queues_at(link.from), state.queues_at(link.to), sigma)
                }),
            }
        };
    }
    unrolled!(1 2 3 4 5 6 7 8);
    // `scan` names a flow by the position of its queue, which is right only if none is shared.
    if system.control().queues != Queues::Flow {
        weighted.iter_mut().for_each(|sent| sent.flow = system.queue_flows()[sent.flow.index()]);
    }
}

/// Sets `listed` to the links to which a policy has given a flow, as yet without weight.
pub(super) fn list_chosen(
    system: &System,
    chosen: &Choice<Option<FlowId>>,
    listed: &mut Vec<Transmission>,
) {
    listed.clear();
    listed.extend(system.network().links().ids().filter_map(|link| {
        let queue = system.queue_index(chosen.get(link.index()).flatten()?);
        Some(Transmission::new(link, system.queue_flows()[queue], 0.0))
    }));
}

/// Gives each of `listed` the weight of its own flow, and keeps those whose weight is positive.
pub(super) fn weigh_listed(
    system: &System,
    state: &State,
    statuses: &[NodeStatus],
    lean: Option<&Lean>,
    listed: &mut Vec<Transmission>,
) {
    listed.retain_mut(|sent| {
        let link = &system.network().links()[sent.link];
        let drop = match lean {
            Some(lean) => lean.drop_of(state, link, system.queue_index(sent.flow)),
            None => {
                let difference =
                    state.queue(link.from, sent.flow) - state.queue(link.to, sent.flow);
                difference - system.bounds().sigma
            }
        };
        sent.weight = drop - statuses[link.to.index()].receive_cost;
        sent.weight > 0.0 && statuses[link.from.index()].can_send
    });
}

#[inline(always)]
fn scan(
    links: &[Link],
    statuses: &[NodeStatus],
    weighted: &mut Vec<Transmission>,
    best_queue: impl Fn(&Link) -> (f64, usize),
) {
    weighted.resize(links.len(), Transmission::new(LinkId::new(0), FlowId::new(0), 0.0));
    let (places, mut count) = (&mut weighted[..], 0);
    for (index, link) in (0..u32::MAX).zip(links) {
        let (sender, receiver) = (statuses[link.from.index()], statuses[link.to.index()]);
        let (drop, queue) = best_queue(link);
        let weight = drop - receiver.receive_cost;
        // Always written, and kept only if it has weight: a branch here is hard to predict.
        places[count] = Transmission::new(LinkId::new(index as usize), FlowId::new(queue), weight);
        count += usize::from((weight > 0.0) & sender.can_send);
    }
    weighted.truncate(count);
}

/// The largest Q_n − Q_b − σ over the queues, and the position of that queue. The first wins a tie.
#[inline(always)]
fn best_queue(sender: &[f64], receiver: &[f64], sigma: f64) -> (f64, usize) {
    let (mut drop, mut best) = (0.0, 0);
    for (index, (here, there)) in sender.iter().zip(receiver).enumerate() {
        best = select_unpredictable(here - there > drop, index, best);
        drop = if here - there > drop { here - there } else { drop };
    }
    (drop - sigma, best)
}
