//! The random numbers of one problem.

use easyo_model::keyed_uniform;

use super::geometry::Point;
use super::setup::Refusal;

/// A radio that finds no place in this many draws has no room.
const TRIES: usize = 10_000;

/// A stream of numbers that depends only on the seed and the problem's index.
pub(super) struct Random {
    seed: u64,
    index: u64,
    drawn: u64,
    /// The polar method makes normal numbers two at a time.
    spare_normal: Option<f64>,
}

impl Random {
    pub(super) fn new(seed: u64, index: usize) -> Self {
        Self { seed, index: index as u64, drawn: 0, spare_normal: None }
    }

    /// Uniform in [0, 1).
    fn unit(&mut self) -> f64 {
        self.drawn += 1;
        keyed_uniform(&[self.seed, self.index, self.drawn])
    }

    pub(super) fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// Uniform in `0..count`.
    pub(super) fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    /// The power gain of Rayleigh fading: exponential, with a mean of 1.
    pub(super) fn fading(&mut self) -> f64 {
        libm::log(1.0 - self.unit()).abs()
    }

    /// Normal with a mean of 0, by Marsaglia's polar method.
    pub(super) fn normal(&mut self, deviation: f64) -> f64 {
        let standard = self.spare_normal.take().unwrap_or_else(|| {
            let point = self.in_unit_disc();
            let square = point.squared_length();
            let scale = (-2.0 * libm::log(square) / square).sqrt();
            self.spare_normal = Some(scale * point.y);
            scale * point.x
        });
        deviation * standard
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
