//! Step 3: which flow wins each link, and with what weight.

use std::hint::select_unpredictable;

use super::{Lean, Standing};
use crate::{FlowId, IdVec, Link, Network, NodeId, State, System, Transmission};

/// Room for a transmission on every link.
#[derive(Debug, Clone)]
pub(super) struct Scales(Vec<Transmission>);

impl Scales {
    pub(super) fn new(network: &Network) -> Self {
        Self(network.links().ids().map(|id| Transmission::new(id, FlowId::new(0), 0.0)).collect())
    }

    /// The links whose weight is positive, in the network's order.
    pub(super) fn weigh(
        &mut self,
        system: &System,
        state: &State,
        standings: &IdVec<NodeId, Standing>,
        lean: Option<&Lean>,
    ) -> &[Transmission] {
        let (network, queues, sigma) = (system.network(), state.queues(), system.bounds().sigma);
        // With a constant number of flows their loop unrolls, which halves the cost of this step.
        macro_rules! unrolled {
            ($($flows:literal)*) => {
                match (lean, network.flows().len()) {
                    (Some(lean), _) => self.scan(network, standings, |link| lean.best_flow(state, link)),
                    $((None, $flows) => self.scan(network, standings, |link| best_flow(queues, $flows, link, sigma)),)*
                    (None, flows) => self.scan(network, standings, |link| best_flow(queues, flows, link, sigma)),
                }
            };
        }
        unrolled!(1 2 3 4 5 6 7 8)
    }

    #[inline(never)]
    fn scan(
        &mut self,
        network: &Network,
        standings: &[Standing],
        best_flow: impl Fn(&Link) -> (f64, FlowId),
    ) -> &[Transmission] {
        let (weighted, mut count) = (&mut self.0[..], 0);
        for (id, link) in network.links().entries() {
            let (drop, flow) = best_flow(link);
            let weight = drop - standings[link.to.index()].receiving;
            // Always written, and kept only if it has weight: a branch here is hard to predict.
            weighted[count] = Transmission::new(id, flow, weight);
            count += usize::from((weight > 0.0) & standings[link.from.index()].can_send);
        }
        &weighted[..count]
    }
}

/// The largest Q_n − Q_b − σ over the flows. The first flow wins a tie.
#[inline(always)]
fn best_flow(queues: &[f64], flows: usize, link: &Link, sigma: f64) -> (f64, FlowId) {
    let at = |node: NodeId| &queues[node.index() * flows..(node.index() + 1) * flows];
    let (mut drop, mut flow) = (0.0, 0);
    for (index, (here, there)) in at(link.from).iter().zip(at(link.to)).enumerate() {
        flow = select_unpredictable(here - there > drop, index, flow);
        drop = if here - there > drop { here - there } else { drop };
    }
    (drop - sigma, FlowId::new(flow))
}
