//! The distribution of a link's fading, rounded up to a few values.
//!
//! A better fade never lowers what a link can achieve, so rounding up keeps the ceiling a bound.

use std::rc::Rc;

/// Fades that lie close together.
#[derive(Clone, Copy, Default)]
pub(super) struct Band {
    /// The best of them.
    pub(super) top: f64,
    /// Their share of the slots.
    pub(super) share: f64,
}

/// Sorts fades into bands. The bands are narrower for deep fades, where the rate changes fastest.
#[derive(Clone)]
pub(super) struct Histogram {
    low: f64,
    /// The band of a fade is the square root of this times its height above `low`.
    scale: f64,
    bands: Vec<Band>,
}

impl Histogram {
    /// For fades from `low` to `high`.
    pub(super) fn new((low, high): (f64, f64), bands: usize) -> Self {
        let scale = if high > low { (bands * bands) as f64 / (high - low) } else { 0.0 };
        Self { low, scale, bands: vec![Band::default(); bands] }
    }

    #[inline]
    pub(super) fn add(&mut self, fade: f64, share: f64) {
        let index = (((fade - self.low) * self.scale).sqrt() as usize).min(self.bands.len() - 1);
        let band = &mut self.bands[index];
        (band.top, band.share) = (band.top.max(fade), band.share + share);
    }

    /// The bands that occur, from the best fade down.
    pub(super) fn finish(self) -> Rc<[Band]> {
        self.bands.into_iter().rev().filter(|band| band.share > 0.0).collect()
    }
}
