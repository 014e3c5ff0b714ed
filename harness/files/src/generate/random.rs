//! The random choices of a generated scenario.

/// One kind of choice. Each has its own numbers, so that a change to one leaves the others alone.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    X,
    Y,
    Supply,
    Channel,
    Source,
    Sink,
}

impl Stream {
    /// Uniform in [0, 1).
    pub(super) fn uniform(self, seed: u64, index: usize) -> f64 {
        easyo_model::keyed_uniform(&[seed, self as u64, index as u64])
    }

    /// Uniform in `0..count`.
    pub(super) fn below(self, seed: u64, index: usize, count: usize) -> usize {
        (self.uniform(seed, index) * count as f64) as usize
    }
}
