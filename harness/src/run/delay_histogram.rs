//! The amount of data that was delivered after each delay.

use super::summary::Delay;

/// The bins for whole delays of all flows together. This many take 8 MB.
const EXACT_BINS: usize = 1 << 20;

/// Short delays have a bin each. From 2^`bits` slots on, the bins double in width whenever the
/// delay doubles, so a long run needs hardly more of them than a short one.
pub(super) struct Histogram {
    bits: u32,
    amounts: Vec<f64>,
}

impl Histogram {
    /// An empty histogram for one of `flows` flows.
    pub(super) fn one_of(flows: usize) -> Self {
        Self { bits: (EXACT_BINS / flows).clamp(1 << 9, 1 << 17).ilog2(), amounts: Vec::new() }
    }

    /// The delay that a bin stands for.
    fn delay(&self, bin: usize) -> u64 {
        let shift = (bin >> (self.bits - 1)).saturating_sub(1);
        ((bin - (shift << (self.bits - 1))) as u64) << shift
    }

    /// Data with a delay between two bins is split between them, so that its mean is kept.
    pub(super) fn add(&mut self, delay: f64, amount: f64) {
        let shift = (u64::BITS - (delay as u64).leading_zeros()).saturating_sub(self.bits);
        let bin = ((shift as usize) << (self.bits - 1)) + (delay as u64 >> shift) as usize;
        let upper = amount * (delay - self.delay(bin) as f64) / (1_u64 << shift) as f64;
        self.add_to(bin, amount - upper);
        if upper > 0.0 {
            self.add_to(bin + 1, upper);
        }
    }

    fn add_to(&mut self, bin: usize, amount: f64) {
        if self.amounts.len() <= bin {
            self.amounts.resize(bin + 1, 0.0);
        }
        self.amounts[bin] += amount;
    }

    /// Adds the data of `other`, which has the same bins.
    pub(super) fn merge(&mut self, other: &Self) {
        other.amounts.iter().enumerate().for_each(|(bin, &amount)| self.add_to(bin, amount));
    }

    pub(super) fn total(&self) -> f64 {
        self.amounts.iter().fold(0.0, |sum, amount| sum + amount)
    }

    pub(super) fn summary(&self) -> Delay {
        let (total, bins) = (self.total(), self.amounts.iter().enumerate());
        let waited: f64 = bins.map(|(bin, amount)| self.delay(bin) as f64 * amount).sum();
        let mut arrived = 0.0;
        let p95 = self.amounts.iter().position(|amount| {
            arrived += amount;
            arrived >= 0.95 * total
        });
        Delay { mean: (total > 0.0).then(|| waited / total), p95: p95.map(|bin| self.delay(bin)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_and_the_percentile_are_weighted_by_data() {
        let mut histogram = Histogram::one_of(1);
        assert_eq!(histogram.summary(), Delay { mean: None, p95: None });
        for (delay, amount) in [(1.0, 90.0), (2.0, 4.0), (3.0, 2.0), (4.0, 4.0)] {
            histogram.add(delay, amount);
        }
        assert_eq!(histogram.summary(), Delay { mean: Some(1.2), p95: Some(3) });
    }

    #[test]
    fn long_delays_keep_their_mean_in_few_bins() {
        for delay in [511.0, 511.5, 512.0, 513.0, 1023.0, 1e6 + 1.0, 1e12] {
            let mut histogram = Histogram::one_of(10_000);
            histogram.add(delay, 3.0);
            let Delay { mean, p95 } = histogram.summary();
            assert!((mean.unwrap() / delay - 1.0).abs() < 1e-14, "{delay}");
            assert!((p95.unwrap() as f64 / delay - 1.0).abs() < 0.004, "{delay}");
            assert!(histogram.amounts.len() < 10_000);
        }
    }
}
