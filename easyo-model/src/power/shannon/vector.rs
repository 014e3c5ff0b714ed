//! Arithmetic on as many numbers at a time as the processor allows.
//!
//! Everything here must be inlined into the function that `pulp` compiles for each instruction
//! set. Slices have a length that is a multiple of the number of lanes.

use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;
use pulp::bytemuck::cast_slice_mut;

/// A bound on the error of [`Vector::ln`], beyond that of rounding. The terms that its series
/// leaves out add up to less than 2·s¹⁵/(15·(1 − s²)), and |s| ≤ 3 − √8.
pub(super) const LN_ERROR: f64 = 5e-13;

#[derive(Clone, Copy)]
pub(super) struct Vector<S: Simd>(S, S::f64s);

macro_rules! operators {
    ($($trait:ident $method:ident $instruction:ident),*) => {$(
        impl<S: Simd> $trait for Vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }

        impl<S: Simd> $trait<f64> for Vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(self.0, other))
            }
        }
    )*};
}

operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub(super) fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// The `index`th vector of `numbers`.
    #[inline(always)]
    pub(super) fn load(simd: S, numbers: &[f64], index: usize) -> Self {
        Self(simd, S::as_simd_f64s(numbers).0[index])
    }

    #[inline(always)]
    pub(super) fn store(self, numbers: &mut [f64], index: usize) {
        S::as_mut_simd_f64s(numbers).0[index] = self.1;
    }

    /// self·factor + term, in one instruction where the processor has one.
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(self.1, factor.1, term.1))
    }

    #[inline(always)]
    pub(super) fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub(super) fn at_least(self, least: f64) -> Self {
        self.max(Self::splat(self.0, least))
    }

    /// `yes` in the lanes where self is positive, and `no` in the others.
    #[inline(always)]
    pub(super) fn if_positive(self, yes: Self, no: Self) -> Self {
        let positive = self.0.greater_than_f64s(self.1, self.0.splat_f64s(0.0));
        Self(self.0, self.0.select_f64s(positive, yes.1, no.1))
    }

    #[inline(always)]
    pub(super) fn sum(self) -> f64 {
        self.0.reduce_sum_f64s(self.1)
    }

    #[inline(always)]
    pub(super) fn largest(self) -> f64 {
        self.0.reduce_max_f64s(self.1)
    }

    /// Changes the bits of each lane. The compiler turns the loop into vector instructions.
    #[inline(always)]
    fn map_bits(self, change: impl Fn(u64) -> u64) -> Self {
        let mut vector = [self.1];
        for bits in cast_slice_mut::<_, u64>(&mut vector) {
            *bits = change(*bits);
        }
        Self(self.0, vector[0])
    }

    /// The logarithm of positive normal numbers, within [`LN_ERROR`] and rounding.
    #[inline(always)]
    pub(super) fn ln(self) -> Self {
        use std::f64::consts::{LN_2, SQRT_2};
        const TWO_TO_52: f64 = (1u64 << 52) as f64;
        let simd = self.0;
        // x = 2^k·m with m in [1, 2). The exponent's bits, put into the mantissa of 2⁵², give the
        // number 2⁵² + 1023 + k.
        let m = self.map_bits(|bits| bits & ((1 << 52) - 1) | 1f64.to_bits());
        let k = self.map_bits(|bits| bits >> 52 | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
        // ln(m/√2) = 2·(s + s³/3 + s⁵/5 + …), where s = (m − √2)/(m + √2).
        let s = (m - SQRT_2) / (m + SQRT_2);
        let (square, mut series) = (s * s, Self::splat(simd, 2.0 / 13.0));
        for odd in [11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
            series = series.mul_add(square, Self::splat(simd, 2.0 / odd));
        }
        s.mul_add(series, (k + 0.5) * LN_2)
    }
}

/// A square matrix, stored by columns. Its size is padded with zeros.
#[derive(Debug, Clone)]
pub(super) struct Matrix {
    size: usize,
    entries: Vec<f64>,
    /// The start of each column that takes part in a product, and its factor.
    active: Vec<(usize, f64)>,
}

impl Matrix {
    pub(super) fn zeros(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size], active: vec![(0, 0.0); size] }
    }

    pub(super) fn set(&mut self, row: usize, column: usize, value: f64) {
        self.entries[column * self.size + row] = value;
    }

    /// product = self·factors, for factors that are not negative.
    #[inline(always)]
    pub(super) fn multiply<S: Simd>(&mut self, simd: S, factors: &[f64], product: &mut [f64]) {
        // Deep in a search most factors are zero, in no pattern that a branch could predict.
        let mut count = 0;
        for (column, &factor) in factors.iter().enumerate() {
            self.active[count] = (column * self.size, factor);
            count += usize::from(factor > 0.0);
        }
        let (mut done, vectors) = (0, self.size / S::F64_LANES);
        while done < vectors {
            done += match vectors - done {
                1 => self.multiply_rows::<S, 1>(simd, count, done, product),
                2 => self.multiply_rows::<S, 2>(simd, count, done, product),
                3 => self.multiply_rows::<S, 3>(simd, count, done, product),
                5 => self.multiply_rows::<S, 5>(simd, count, done, product),
                4..8 => self.multiply_rows::<S, 4>(simd, count, done, product),
                _ => self.multiply_rows::<S, 8>(simd, count, done, product),
            };
        }
    }

    /// Computes `N` vectors of the product in registers, and returns `N`.
    #[inline(always)]
    fn multiply_rows<S: Simd, const N: usize>(
        &self,
        simd: S,
        count: usize,
        first: usize,
        product: &mut [f64],
    ) -> usize {
        let mut sums = [Vector::splat(simd, 0.0); N];
        for &(start, factor) in &self.active[..count] {
            let part = &self.entries[start + first * S::F64_LANES..][..N * S::F64_LANES];
            for (k, sum) in sums.iter_mut().enumerate() {
                *sum = Vector::load(simd, part, k).mul_add(Vector::splat(simd, factor), *sum);
            }
        }
        for (k, sum) in sums.into_iter().enumerate() {
            sum.store(product, first + k);
        }
        N
    }
}

#[cfg(test)]
mod tests {
    use pulp::{Arch, Scalar, WithSimd};

    use super::*;

    struct WorstError;

    impl WithSimd for WorstError {
        type Output = f64;

        fn with_simd<S: Simd>(self, simd: S) -> f64 {
            // The series is at its worst next to powers of two.
            let edges = (-3..600).map(|k| 2f64.powi(k)).flat_map(|x| [x, x.next_down()]);
            let others = (-9000..9000).map(|k| (f64::from(k) * 0.0731).exp());
            let errors = edges.chain(others).map(|x| {
                let error = (Vector::splat(simd, x).ln().largest() - x.ln()).abs();
                error - 2.0 * f64::EPSILON * x.ln().abs()
            });
            errors.fold(0.0, f64::max)
        }
    }

    #[test]
    fn the_logarithm_is_within_its_stated_error() {
        for error in [Arch::new().dispatch(WorstError), WorstError.with_simd(Scalar::new())] {
            assert!((0.5 * LN_ERROR..LN_ERROR).contains(&error), "{error:e}");
        }
    }
}
