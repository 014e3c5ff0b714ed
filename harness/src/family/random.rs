//! The random numbers of one problem.

use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::geometry::Point;
use super::setup::Refusal;
use super::ziggurat::{Draw, EXPONENTIAL, HALF_NORMAL, Ziggurat};

/// A radio that finds no place in this many draws has no room.
const TRIES: usize = 10_000;

/// A stream of numbers that depends only on the seed and the problem's index.
pub(super) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(super) fn new(seed: u64, index: usize) -> Self {
        let key = SplitMix64::seed_from_u64(seed).next_u64();
        Self(Xoshiro256PlusPlus::seed_from_u64(key ^ index as u64))
    }

    fn unit(&mut self) -> f64 {
        unit(self.0.next_u64())
    }

    pub(super) fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// Uniform in `0..count`.
    pub(super) fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    /// The power gain of Rayleigh fading: exponential, with a mean of 1.
    #[inline]
    pub(super) fn fading(&mut self) -> f64 {
        let mut passed = 0.0;
        loop {
            match self.try_under(&EXPONENTIAL) {
                Draw::Value(value) => return passed + value,
                // The tail of an exponential is an exponential.
                Draw::Tail(start) => passed += start,
                Draw::Rejected => {}
            }
        }
    }

    /// Normal, with a mean of 0.
    pub(super) fn normal(&mut self, deviation: f64) -> f64 {
        let size = loop {
            match self.try_under(&HALF_NORMAL) {
                Draw::Value(value) => break value,
                Draw::Tail(start) => break self.normal_tail(start),
                Draw::Rejected => {}
            }
        };
        deviation * size.copysign(self.uniform(-1.0, 1.0))
    }

    /// By Marsaglia's method.
    fn normal_tail(&mut self, start: f64) -> f64 {
        loop {
            let beyond = self.fading() / start;
            if 2.0 * self.fading() > beyond * beyond {
                return start + beyond;
            }
        }
    }

    #[inline]
    fn try_under(&mut self, ziggurat: &Ziggurat) -> Draw {
        let bits = self.0.next_u64();
        ziggurat.draw(bits as u8, unit(bits), || self.unit())
    }

    /// Uniform in a square around the origin.
    pub(super) fn in_square(&mut self, side: f64) -> Point {
        let x = self.uniform(-0.5, 0.5);
        let y = self.uniform(-0.5, 0.5);
        Point { x, y }.times(side)
    }

    /// Uniform in the unit disc, without its centre.
    pub(super) fn in_unit_disc(&mut self) -> Point {
        loop {
            let point = self.in_square(2.0);
            let square = point.squared_length();
            if 0.0 < square && square < 1.0 {
                return point;
            }
        }
    }

    /// At this distance from `centre`, in any direction.
    pub(super) fn around(&mut self, centre: Point, distance: f64) -> Point {
        let direction = self.in_unit_disc();
        centre.plus(direction.times(distance / direction.squared_length().sqrt()))
    }

    /// Draws points until one is `valid`.
    pub(super) fn until(
        &mut self,
        draw: impl Fn(&mut Self) -> Point,
        valid: impl Fn(Point) -> bool,
    ) -> Result<Point, Refusal> {
        let found = (0..TRIES).map(|_| draw(self)).find(|&point| valid(point));
        found.ok_or("the radios find no room; give a larger `field` or fewer `pairs`")
    }
}

/// Uniform in [0, 1), from the upper 53 bits.
#[inline]
fn unit(bits: u64) -> f64 {
    (bits >> 11) as i64 as f64 / (1_u64 << 53) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Holds the share of draws over each point to the exact one, within four standard errors.
    fn check(draw: fn(&mut Random) -> f64, points: &[f64], exact: fn(f64) -> f64) {
        let mut random = Random::new(1, 0);
        let draws: Vec<_> = (0..400_000).map(|_| draw(&mut random)).collect();
        for &point in points {
            let over = draws.iter().filter(|&&value| value > point).count() as f64;
            let expected = exact(point) * draws.len() as f64;
            let error = (expected * (1.0 - exact(point))).sqrt();
            assert!((over - expected).abs() < 4.0 * error, "{over} over {point}, not {expected}");
        }
    }

    #[test]
    fn fading_and_shadowing_have_their_distributions_into_the_tails() {
        check(Random::fading, &[0.001, 0.05, 0.3, 1.0, 3.0, 7.0, 8.5], |x| (-x).exp());
        let points = [-3.8, -1.0, 0.0, 0.1, 0.5, 2.0, 3.5, 3.8];
        check(|random| random.normal(1.0), &points, |x| 0.5 * libm::erfc(x / 2.0_f64.sqrt()));
    }
}
