//! The random inputs: fading, harvest and prices, as a function of the seed, the slot and the node.

use crate::{Interferer, Network, NodeId};

/// The fading, the harvest and the prices of one slot.
///
/// Each value is computed on demand from the seed, the slot and the node or pair. Asking for
/// fewer values, or in another order, changes none of them.
#[derive(Debug, Clone, Copy)]
pub struct Draws<'a> {
    network: &'a Network,
    slot: u64,
    fading: u64,
    harvest: u64,
    price: u64,
    /// The fading's least value and its width, where a draw maps to it along a straight line.
    fading_line: Option<(f64, f64)>,
}

impl<'a> Draws<'a> {
    /// The draws of `slot` for `seed`.
    #[inline]
    pub fn new(network: &'a Network, seed: u64, slot: u64) -> Self {
        let slot_key = child(child(0, seed), slot);
        let [fading, harvest, price] = [0, 1, 2].map(|stream| child(slot_key, stream));
        let fading_line = network.radio().fading.line(slot);
        Self { network, slot, fading, harvest, price, fading_line }
    }

    /// The factor on the path gain from `from` to `to`.
    #[inline(always)]
    pub fn fading(&self, from: NodeId, to: NodeId) -> f64 {
        // The pair's index is from·2³² + to. Taken apart, it leaves less to do for each `from`.
        let start = self.fading.wrapping_add((to.index() as u64 + 1).wrapping_mul(GAMMA));
        let bits = mix(start.wrapping_add((from.index() as u64).wrapping_mul(GAMMA << 32)));
        match self.fading_line {
            Some((low, width)) => low + width * UNIT * whole(bits),
            None => self.network.radio().fading.sample(self.slot, unit(bits)),
        }
    }

    /// Multiplies each interferer's gain by the fading from it to its receiver. In one flat loop
    /// the draws become vector instructions, with the same results.
    pub(crate) fn fade(self, interferers: &mut [Interferer], receivers: &[NodeId]) {
        struct Fade<'a>(Draws<'a>, &'a mut [Interferer], &'a [NodeId]);

        impl pulp::WithSimd for Fade<'_> {
            type Output = ();

            #[inline(always)]
            fn with_simd<S: pulp::Simd>(self, _: S) {
                let Self(draws, interferers, receivers) = self;
                for (by, &to) in interferers.iter_mut().zip(receivers) {
                    // No problem may hold a gain of −0.
                    by.gain = (by.gain * draws.fading(by.node, to)).abs();
                }
            }
        }
        pulp::Arch::new().dispatch(Fade(self, interferers, receivers));
    }

    /// The energy that `node` could harvest (h); zero if it has no harvester.
    #[inline]
    pub fn harvest(&self, node: NodeId) -> f64 {
        let uniform = || unit(child(self.harvest, node.index() as u64));
        let node = &self.network.nodes()[node];
        if node.supply.harvests() { node.harvest.sample(self.slot, uniform()) } else { 0.0 }
    }

    /// The price of the first unit that `node` buys (s).
    #[inline]
    pub fn price(&self, node: NodeId) -> f64 {
        let uniform = unit(child(self.price, node.index() as u64));
        self.network.nodes()[node].price.sample(self.slot, uniform)
    }
}

/// A number uniform in [0, 1) that depends on `keys` alone, on every platform and in every release.
pub fn keyed_uniform(keys: &[u64]) -> f64 {
    unit(keys.iter().fold(u64::MAX, |key, &index| child(key, index)))
}

/// Output number `index` of the SplitMix64 generator seeded with `key` (Steele, Lea and Flood,
/// 2014). It can be reached without making the outputs before it, which is why it is used here.
#[inline]
fn child(key: u64, index: u64) -> u64 {
    mix(key.wrapping_add(index.wrapping_add(1).wrapping_mul(GAMMA)))
}

const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline]
fn mix(z: u64) -> u64 {
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

#[inline]
fn unit(bits: u64) -> f64 {
    whole(bits) * UNIT
}

const UNIT: f64 = 1.0 / (1u64 << 53) as f64;

/// A whole number under 2⁵³.
#[inline]
fn whole(bits: u64) -> f64 {
    (bits >> 11) as i64 as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Flow, Link, Node, Process, Radio};

    #[test]
    fn fading_is_the_same_in_bulk_alone_and_by_its_definition() {
        let (a, b) = (NodeId::new(0), NodeId::new(1));
        let rayleigh = Process::Rayleigh { mean: 1.0, max: 5.0 };
        for fading in [Radio::default().fading, Process::Constant(0.7), rayleigh] {
            let nodes = vec![Node::new("a", [0.0; 3]), Node::new("b", [1.0; 3])];
            let radio = Radio { fading: fading.clone(), ..Radio::default() };
            let (links, flows) = (vec![Link::new(a, b, 1)], vec![Flow::new(a, b)]);
            let network = Network::new(nodes, links, flows, radio).unwrap();
            let draws = Draws::new(&network, 3, 7);

            let receivers: Vec<_> = (0..50).map(|k| NodeId::new(k * k)).collect();
            let mut heard: Vec<_> = (0..50).map(|k| Interferer::new(NodeId::new(k), 1.0)).collect();
            draws.fade(&mut heard, &receivers);
            for (by, to) in heard.into_iter().zip(receivers) {
                let pair = (by.node.index() as u64) << 32 | to.index() as u64;
                let defined = fading.sample(7, unit(child(draws.fading, pair)));
                assert_eq!([by.gain, draws.fading(by.node, to)], [defined; 2]);
            }
        }
    }
}
