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

/// Lists are padded to a multiple of this, which is the most lanes that a vector has.
pub(super) const PADDING: usize = 8;

/// Compiles `body` as a function of its own for the instruction set. Inlining all the work on a box
/// into one function would take the compiler minutes.
macro_rules! apart {
    ($simd:expr, $body:expr) => {
        super::vector::call(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use apart;

#[inline(never)]
pub(super) fn call<S: Simd, T>(simd: S, body: impl FnOnce() -> T) -> T {
    simd.vectorize(body)
}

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
    pub(super) fn mul_add(self, factor: Self, term: Self) -> Self {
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

    #[inline(always)]
    pub(super) fn at_most(self, most: f64) -> Self {
        self.min(Self::splat(self.0, most))
    }

    /// `value` in every lane, for the same instructions.
    #[inline(always)]
    pub(super) fn all(self, value: f64) -> Self {
        Self::splat(self.0, value)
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

    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        self.map_bits(|bits| f64::from_bits(bits).sqrt().to_bits())
    }

    /// Rounds towards zero, to the upper 32 bits that a proof stores of a multiplier.
    #[inline(always)]
    pub(super) fn shortened(self) -> Self {
        self.map_bits(|bits| bits >> 32 << 32)
    }

    /// The logarithm of positive normal numbers within 0.06, read off their bits.
    #[inline(always)]
    pub(super) fn rough_ln(self) -> Self {
        const TWO_TO_12: f64 = 4096.0;
        let octaves = self.map_bits(|bits| bits >> 12 | TWO_TO_12.to_bits()) - (TWO_TO_12 + 1023.0);
        octaves * std::f64::consts::LN_2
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
