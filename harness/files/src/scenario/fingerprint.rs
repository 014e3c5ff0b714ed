//! A digest of all that determines a run.

use std::collections::HashMap;
use std::fmt::Debug;
use std::mem::replace;

use easyo_model::{Gains, Process};
use sha2::{Digest, Sha256};

use super::Scenario;

impl Scenario {
    /// The SHA-256, in hex, of the system, the horizon and the seed. It covers the values of
    /// traces and of measured gains, and neither the scenario's name nor how or where anything was
    /// written. It may change between releases.
    pub fn fingerprint(&self) -> String {
        self.digest(self.seed, &mut Fingerprint::default())
    }

    /// The fingerprint of each of `scenarios` with its seed taken as 0. A trace that several of
    /// them share is hashed once.
    #[doc(hidden)]
    pub fn point_fingerprints<'a>(scenarios: impl IntoIterator<Item = &'a Self>) -> Vec<String> {
        let mut digest = Fingerprint::default();
        scenarios.into_iter().map(|scenario| scenario.digest(0, &mut digest)).collect()
    }

    fn digest(&self, seed: u64, digest: &mut Fingerprint) -> String {
        let network = self.system.network();
        digest.add((self.slots, seed, self.system.control()));
        let mut radio = network.radio().clone();
        digest.extract(&mut radio.fading);
        // There may be millions of gains, which `Debug` would be slow to print.
        for (from, to, gain) in radio.gains.take().iter().flat_map(Gains::iter) {
            let words = [from.index() as u64, to.index() as u64, gain.to_bits()];
            digest.all.update(words.map(u64::to_le_bytes).as_flattened());
        }
        digest.add(radio);
        for mut node in network.nodes().iter().cloned() {
            digest.extract(&mut node.harvest);
            digest.extract(&mut node.price);
            digest.add(node);
        }
        network.links().iter().for_each(|link| digest.add(link));
        network.flows().iter().for_each(|flow| digest.add(flow));
        std::mem::take(&mut digest.all)
            .finalize()
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }
}

#[derive(Default)]
struct Fingerprint {
    all: Sha256,
    /// The digest of each trace's values, by their address: thousands of nodes may share them.
    traces: HashMap<*const f64, [u8; 32]>,
}

impl Fingerprint {
    /// `Debug` prints every bit of a float, and every field, even one that is added later.
    fn add(&mut self, part: impl Debug) {
        self.all.update(format!("{part:?}\n"));
    }

    /// Adds `process`, and leaves a constant in its place.
    fn extract(&mut self, process: &mut Process) {
        match replace(process, Process::Constant(0.0)) {
            Process::Trace(trace) => {
                let values = *self.traces.entry(trace.values().as_ptr()).or_insert_with(|| {
                    let bytes = trace.values().iter().map(|value| value.to_le_bytes());
                    bytes.fold(Sha256::new(), Sha256::chain_update).finalize().into()
                });
                self.add((values, trace.period()));
            }
            other => self.add(other),
        }
    }
}
