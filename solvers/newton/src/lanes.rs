//! Eight numbers at a time.
//!
//! Everything here is inlined into the one function that `pulp` compiles for each instruction
//! set, where it becomes AVX-512, AVX2 or NEON code as the processor allows.

use std::ops::{Add, Div, Mul, Sub};

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

pub(crate) const WIDTH: usize = 8;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub(crate) [f64; WIDTH]);

pub(crate) const ZERO: Lanes = Lanes::splat(0.0);
pub(crate) const ONE: Lanes = Lanes::splat(1.0);

/// The same memory as single numbers.
#[inline(always)]
pub(crate) fn flat(lanes: &[Lanes]) -> &[f64] {
    bytemuck::cast_slice(lanes)
}

#[inline(always)]
pub(crate) fn flat_mut(lanes: &mut [Lanes]) -> &mut [f64] {
    bytemuck::cast_slice_mut(lanes)
}

/// Makes `buffer` hold `length` copies of `value`, keeping its memory.
#[inline(always)]
pub(crate) fn refill(buffer: &mut Vec<Lanes>, length: usize, value: Lanes) {
    buffer.clear();
    buffer.resize(length, value);
}

/// Σ a·b.
#[inline(always)]
pub(crate) fn dot(a: &[Lanes], b: &[Lanes]) -> f64 {
    let mut sum = ZERO;
    for (&a, &b) in a.iter().zip(b) {
        sum = sum + a * b;
    }
    sum.sum()
}

macro_rules! each_lane {
    (|$i:ident| $value:expr) => {{
        let mut lanes = ZERO;
        for $i in 0..WIDTH {
            lanes.0[$i] = $value;
        }
        lanes
    }};
}

macro_rules! operator {
    ($($trait:ident $method:ident $op:tt),*) => {$(
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // This emits no instruction. It stops the compiler from vectorising a loop over
                // `Lanes` a second time, across iterations, with gathers that triple its cost.
                std::hint::black_box(());
                each_lane!(|i| self.0[i] $op other.0[i])
            }
        }

        impl $trait<f64> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self $op Self::splat(other)
            }
        }
    )*};
}

operator!(Add add +, Sub sub -, Mul mul *, Div div /);

impl Lanes {
    #[inline(always)]
    pub(crate) const fn splat(value: f64) -> Self {
        Self([value; WIDTH])
    }

    /// self − factor·other, in one instruction where the processor has one.
    #[inline(always)]
    pub(crate) fn sub_scaled<S: Simd>(mut self, simd: S, other: Self, factor: f64) -> Self {
        let (parts, factor) = (S::as_simd_f64s(&other.0).0, simd.splat_f64s(factor));
        for (rest, &part) in S::as_mut_simd_f64s(&mut self.0).0.iter_mut().zip(parts) {
            *rest = simd.negate_mul_add_e_f64s(part, factor, *rest);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        each_lane!(|i| self.0[i].sqrt())
    }

    /// `yes` in the lanes where self < limit, and `no` in the others.
    #[inline(always)]
    pub(crate) fn if_below(self, limit: Self, yes: Self, no: Self) -> Self {
        each_lane!(|i| if self.0[i] < limit.0[i] { yes.0[i] } else { no.0[i] })
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        other.if_below(self, self, other)
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        each_lane!(|i| self.0[i].abs())
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        // Opaque, or the compiler splits the vectors that feed this sum into halves and pairs.
        let [a, b, c, d, e, f, g, h] = std::hint::black_box(self).0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    #[inline(always)]
    pub(crate) fn largest(self) -> f64 {
        let larger = |a: f64, b: f64| if a < b { b } else { a };
        let [a, b, c, d, e, f, g, h] = std::hint::black_box(self).0;
        larger(larger(larger(a, e), larger(c, g)), larger(larger(b, f), larger(d, h)))
    }

    /// About e^x − 1 for |x| ≤ 30: the exponent is off by x³/49152, which does not slow Newton's
    /// method. It is the Padé approximant at x/64, squared six times.
    #[inline(always)]
    pub(crate) fn rough_exp_m1(self) -> Self {
        let mut excess = self / (Self::splat(64.0) - self * 0.5);
        for _ in 0..6 {
            excess = excess * (excess + 2.0);
        }
        excess
    }

    /// The logarithm of positive normal numbers, to a few units in the last place.
    #[inline(always)]
    pub(crate) fn ln(self) -> Self {
        // x = 2^k·m with m in [√½, √2). Adding `shift` carries into the exponent from √2 up.
        let (low, two_to_52) = (std::f64::consts::FRAC_1_SQRT_2.to_bits(), (1u64 << 52) as f64);
        let shift = 1f64.to_bits() - low;
        let biased = each_lane!(|i| f64::from_bits(
            self.0[i].to_bits().wrapping_add(shift) >> 52 | two_to_52.to_bits()
        ));
        let m = each_lane!(|i| f64::from_bits(
            (self.0[i].to_bits().wrapping_add(shift) & ((1 << 52) - 1)) + low
        ));
        // ln m = 2·atanh s = 2·(s + s³/3 + s⁵/5 + …), with |s| < 0.172.
        let s = (m - 1.0) / (m + 1.0);
        let (square, mut series) = (s * s, Self::splat(2.0 / 19.0));
        for odd in [17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
            series = series * square + 2.0 / odd;
        }
        (biased - (two_to_52 + 1023.0)) * std::f64::consts::LN_2 + s * series
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_matches_the_standard_one() {
        let near_one = (-50..50).map(|k| 1.0 + f64::from(k) * 1e-9);
        for x in (-9000..9000).map(|k| (f64::from(k) * 0.0731).exp()).chain(near_one) {
            let error = (Lanes::splat(x).ln().0[0] - x.ln()).abs();
            assert!(error <= 4.0 * f64::EPSILON * x.ln().abs(), "at {x}");
        }
    }

    #[test]
    fn the_rough_exponential_is_as_close_as_it_says() {
        for x in (-300..=300).map(|k| f64::from(k) / 10.0) {
            let exponent = Lanes::splat(x).rough_exp_m1().0[0].ln_1p();
            assert!((exponent - x).abs() <= 1.05 * x.abs().powi(3) / 49152.0, "at {x}");
        }
    }
}
