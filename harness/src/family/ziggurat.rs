//! Exponential and normal numbers by the ziggurat method of Marsaglia and Tsang (2000).
//!
//! `rand_distr` has the same method, but its rare cases use the platform's logarithm, and its
//! numbers may change between releases.

use std::sync::LazyLock;

const LAYERS: usize = 256;

/// A falling density on x ≥ 0, covered by horizontal layers of equal area.
pub(super) struct Ziggurat {
    density: fn(f64) -> f64,
    /// The width of each layer from the bottom up, and then 0. The first includes the tail.
    widths: [f64; LAYERS + 1],
}

/// What one try gave.
pub(super) enum Draw {
    Value(f64),
    /// The number lies in the tail, which starts here.
    Tail(f64),
    Rejected,
}

// The last two arguments of each are the published ones for 256 layers.
pub(super) static EXPONENTIAL: LazyLock<Ziggurat> = LazyLock::new(|| {
    Ziggurat::new(
        |x| libm::exp(-x),
        |y| -libm::log(y),
        7.697_117_470_131_05,
        0.003_949_659_822_581_557,
    )
});
pub(super) static HALF_NORMAL: LazyLock<Ziggurat> = LazyLock::new(|| {
    let inverse = |y| (-2.0 * libm::log(y)).sqrt();
    Ziggurat::new(|x| libm::exp(-0.5 * x * x), inverse, 3.654_152_885_361_009, 0.004_928_673_233_99)
});

impl Ziggurat {
    fn new(density: fn(f64) -> f64, inverse: fn(f64) -> f64, tail: f64, area: f64) -> Self {
        let mut widths = [0.0; LAYERS + 1];
        widths[0] = area / density(tail);
        widths[1] = tail;
        for layer in 2..LAYERS {
            let below = widths[layer - 1];
            widths[layer] = inverse(density(below) + area / below);
        }
        Self { density, widths }
    }

    /// Tries the point at the share `across` of a `layer`. Few tries need the share `up` it.
    #[inline]
    pub(super) fn draw(&self, layer: u8, across: f64, up: impl FnOnce() -> f64) -> Draw {
        let width = self.widths[usize::from(layer)];
        let next_width = self.widths[usize::from(layer) + 1];
        let x = across * width;
        if x < next_width {
            return Draw::Value(x);
        } else if layer == 0 {
            return Draw::Tail(next_width);
        }
        let bottom = (self.density)(width);
        let height = bottom + up() * ((self.density)(next_width) - bottom);
        if height < (self.density)(x) { Draw::Value(x) } else { Draw::Rejected }
    }
}
