//! The gains of a part, and their products with lists that are mostly zeros.

use pulp::Simd;

use super::vector::{Vector, apart};

/// A matrix is stored in full unless it has this many times more places than entries.
const SPARSE_FROM: usize = 24;
/// With at most this many vectors to multiply, skipping the zero factors takes longer than using them.
const FEW_VECTORS: usize = 128;

/// A matrix without negative entries, stored by columns.
#[derive(Debug, Clone)]
pub(super) enum Matrix {
    Dense { rows: usize, entries: Vec<f64> },
    Sparse { columns: Vec<Vec<(usize, f64)>> },
}

impl Matrix {
    /// `entries` has the row, the column and the value of each.
    pub(super) fn new(
        rows: usize,
        columns: usize,
        entries: impl ExactSizeIterator<Item = (usize, usize, f64)>,
    ) -> Self {
        if rows * columns <= SPARSE_FROM * (entries.len() + rows + columns) {
            let mut dense = vec![0.0; rows * columns];
            entries.for_each(|(row, column, value)| dense[column * rows + row] = value);
            return Self::Dense { rows, entries: dense };
        }
        let mut columns = vec![Vec::new(); columns];
        entries.for_each(|(row, column, value)| columns[column].push((row, value)));
        Self::Sparse { columns }
    }

    /// About the time of a product, in nanoseconds.
    pub(super) fn work(&self) -> u64 {
        match self {
            Self::Dense { entries, .. } => entries.len() as u64 / 20,
            Self::Sparse { columns } => columns.iter().map(|column| 2 + column.len() as u64).sum(),
        }
    }

    /// product = self·factors, for factors that are not negative.
    #[inline(always)]
    pub(super) fn multiply<S: Simd>(&self, simd: S, factors: &[f64], product: &mut [f64]) {
        apart!(simd, self.fold::<S, false>(simd, factors, product));
    }

    /// The same with the largest term of each row in place of the sum.
    #[inline(always)]
    pub(super) fn largest_terms<S: Simd>(&self, simd: S, factors: &[f64], largest: &mut [f64]) {
        apart!(simd, self.fold::<S, true>(simd, factors, largest));
    }

    #[inline(always)]
    fn fold<S: Simd, const LARGEST: bool>(&self, simd: S, factors: &[f64], result: &mut [f64]) {
        match self {
            Self::Dense { rows, entries } => {
                let block = Block { rows: *rows, entries, factors };
                let vectors = rows / S::F64_LANES;
                let mut done = 0;
                while done < vectors {
                    done += match vectors - done {
                        1 => block.fold::<S, 1, LARGEST>(simd, done, result),
                        2 => block.fold::<S, 2, LARGEST>(simd, done, result),
                        3 => block.fold::<S, 3, LARGEST>(simd, done, result),
                        4 | 7 => block.fold::<S, 4, LARGEST>(simd, done, result),
                        5 => block.fold::<S, 5, LARGEST>(simd, done, result),
                        6 => block.fold::<S, 6, LARGEST>(simd, done, result),
                        _ => block.fold::<S, 8, LARGEST>(simd, done, result),
                    };
                }
            }
            Self::Sparse { columns } => {
                result.fill(0.0);
                for (column, &factor) in columns.iter().zip(factors).filter(|pair| *pair.1 > 0.0) {
                    for &(row, value) in column {
                        let term = value * factor;
                        result[row] =
                            if LARGEST { result[row].max(term) } else { result[row] + term };
                    }
                }
            }
        }
    }
}

struct Block<'a> {
    rows: usize,
    entries: &'a [f64],
    factors: &'a [f64],
}

impl Block<'_> {
    /// Computes `N` vectors of the result in registers, and returns `N`.
    #[inline(always)]
    fn fold<S: Simd, const N: usize, const LARGEST: bool>(
        &self,
        simd: S,
        first: usize,
        result: &mut [f64],
    ) -> usize {
        let mut sums = [Vector::splat(simd, 0.0); N];
        if self.factors.len() * N <= FEW_VECTORS {
            // Two sums that do not wait for each other.
            let mut odd_sums = sums;
            let columns = self.entries.chunks_exact(2 * self.rows);
            for (both, &[even, odd]) in columns.zip(self.factors.as_chunks().0) {
                add::<S, N, LARGEST>(simd, &mut sums, &both[first * S::F64_LANES..], even);
                add::<S, N, LARGEST>(
                    simd,
                    &mut odd_sums,
                    &both[self.rows + first * S::F64_LANES..],
                    odd,
                );
            }
            for (sum, odd) in sums.iter_mut().zip(odd_sums) {
                *sum = if LARGEST { sum.max(odd) } else { *sum + odd };
            }
        } else {
            for (chunk, factors) in self.factors.chunks(64).enumerate() {
                // Deep in a search most factors are zero, in no pattern that a branch could predict.
                let mut positive = positive_bits(factors);
                while positive != 0 {
                    let column = 64 * chunk + positive.trailing_zeros() as usize;
                    positive &= positive - 1;
                    let entries = &self.entries[column * self.rows + first * S::F64_LANES..];
                    add::<S, N, LARGEST>(simd, &mut sums, entries, self.factors[column]);
                }
            }
        }
        for (k, sum) in sums.into_iter().enumerate() {
            sum.store(result, first + k);
        }
        N
    }
}

/// Adds the first `N` vectors of `entries` times `factor`.
#[inline(always)]
fn add<S: Simd, const N: usize, const LARGEST: bool>(
    simd: S,
    sums: &mut [Vector<S>; N],
    entries: &[f64],
    factor: f64,
) {
    let entries = &entries[..N * S::F64_LANES];
    let factor = Vector::splat(simd, factor);
    for (k, sum) in sums.iter_mut().enumerate() {
        let entry = Vector::load(simd, entries, k);
        *sum = if LARGEST { sum.max(entry * factor) } else { entry.mul_add(factor, *sum) };
    }
}

/// Bit k is set if the k-th of at most 64 numbers is positive. Their count is a multiple of 8.
#[inline(always)]
pub(super) fn positive_bits(numbers: &[f64]) -> u64 {
    let mut bits = 0;
    for (byte, eight) in numbers.as_chunks::<8>().0.iter().enumerate() {
        let mut set = 0_u8;
        for (bit, &number) in eight.iter().enumerate() {
            set |= u8::from(number > 0.0) << bit;
        }
        bits |= u64::from(set) << (8 * byte);
    }
    bits
}
