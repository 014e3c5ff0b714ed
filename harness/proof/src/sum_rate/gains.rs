//! One row or column of the matrix of gains.

const BLOCK: usize = 8;

/// Only the blocks of eight places that hold a gain are stored, each with its number. The lists
/// that it works on must be [`padded`](Self::padded) to whole blocks.
#[derive(Default)]
pub(super) struct Gains(Vec<(usize, [f64; BLOCK])>);

impl Gains {
    pub(super) fn padded(length: usize) -> usize {
        length.next_multiple_of(BLOCK)
    }

    pub(super) fn add(&mut self, place: usize, gain: f64) {
        if self.0.last().is_none_or(|last| last.0 != place / BLOCK) {
            self.0.push((place / BLOCK, [0.0; BLOCK]));
        }
        let last = self.0.len() - 1;
        self.0[last].1[place % BLOCK] += gain;
    }

    /// sums += factor·gains.
    pub(super) fn add_to(&self, sums: &mut [f64], factor: f64) {
        let (blocks, _) = sums.as_chunks_mut::<BLOCK>();
        for (block, gains) in &self.0 {
            blocks[*block].iter_mut().zip(gains).for_each(|(sum, gain)| *sum += gain * factor);
        }
    }

    /// The largest of gain·factor over the places.
    pub(super) fn largest_product(&self, factors: &[f64]) -> f64 {
        let (blocks, _) = factors.as_chunks::<BLOCK>();
        let mut largest = [0.0; BLOCK];
        for (block, gains) in &self.0 {
            for ((most, gain), factor) in largest.iter_mut().zip(gains).zip(&blocks[*block]) {
                *most = if gain * factor > *most { gain * factor } else { *most };
            }
        }
        largest.into_iter().fold(0.0, f64::max)
    }
}
