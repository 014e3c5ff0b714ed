//! Step 3: which flow wins each link, and with what weight.

use std::hint::select_unpredictable;

use super::{Lean, Standing};
use crate::{FlowId, Link, LinkId, State, System, Transmission};

/// Sets `weighted` to the links whose weight is positive, in the network's order.
pub(super) fn weigh(
    system: &System,
    state: &State,
    standings: &[Standing],
    lean: Option<&Lean>,
    weighted: &mut Vec<Transmission>,
) {
    let (links, sigma) = (system.network().links(), system.bounds().sigma);
    // With a constant number of flows their loop unrolls, which halves the cost of this step.
    macro_rules! unrolled {
        ($($flows:literal)*) => {
            match (lean, system.network().flows().len()) {
                (Some(lean), _) => scan(links, standings, weighted, |link| lean.best_flow(state, link)),
                $((None, $flows) => {
                    let queues = state.queues().as_chunks::<$flows>().0;
                    let queues = &queues[..standings.len()];
                    scan(links, standings, weighted, |link| {
                        best_flow(&queues[link.from.index()], &queues[link.to.index()], sigma)
                    })
                })*
                (None, _) => scan(links, standings, weighted, |link| {
                    best_flow(state.queues_at(link.from), state.queues_at(link.to), sigma)
                }),
            }
        };
    }
    unrolled!(1 2 3 4 5 6 7 8);
}

#[inline(always)]
fn scan(
    links: &[Link],
    standings: &[Standing],
    weighted: &mut Vec<Transmission>,
    best_flow: impl Fn(&Link) -> (f64, FlowId),
) {
    weighted.resize(links.len(), Transmission::new(LinkId::new(0), FlowId::new(0), 0.0));
    let (places, mut count) = (&mut weighted[..], 0);
    for (index, link) in (0..u32::MAX).zip(links) {
        let (sender, receiver) = (standings[link.from.index()], standings[link.to.index()]);
        let (drop, flow) = best_flow(link);
        let weight = drop - receiver.receiving;
        // Always written, and kept only if it has weight: a branch here is hard to predict.
        places[count] = Transmission::new(LinkId::new(index as usize), flow, weight);
        count += usize::from((weight > 0.0) & sender.can_send);
    }
    weighted.truncate(count);
}

/// The largest Q_n − Q_b − σ over the flows. The first flow wins a tie.
#[inline(always)]
fn best_flow(sender: &[f64], receiver: &[f64], sigma: f64) -> (f64, FlowId) {
    let (mut drop, mut flow) = (0.0, 0);
    for (index, (here, there)) in sender.iter().zip(receiver).enumerate() {
        flow = select_unpredictable(here - there > drop, index, flow);
        drop = if here - there > drop { here - there } else { drop };
    }
    (drop - sigma, FlowId::new(flow))
}
