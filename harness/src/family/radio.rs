//! Decibels, and the loss along a path.

use std::f64::consts::LN_10;

use super::random::Random;

/// The natural logarithm of the ratio that is 1 dB.
const DECIBEL: f64 = LN_10 / 10.0;

pub(super) fn from_db(db: f64) -> f64 {
    libm::exp(DECIBEL * db)
}

pub(super) fn watts(dbm: f64) -> f64 {
    from_db(dbm - 30.0)
}

/// The log-distance model, with log-normal shadowing and Rayleigh fading.
pub(super) struct Path {
    /// The distance at which the loss is `loss_db`.
    pub(super) reference: f64,
    pub(super) loss_db: f64,
    /// The gain falls as the distance to this power.
    pub(super) exponent: f64,
    /// The standard deviation of the shadowing.
    pub(super) shadowing_db: f64,
}

impl Path {
    /// One draw of the power gain.
    pub(super) fn gain(&self, squared_distance: f64, random: &mut Random) -> f64 {
        let log_ratio = 0.5 * libm::log(squared_distance / (self.reference * self.reference));
        let level_db = random.normal(self.shadowing_db) - self.loss_db;
        libm::exp(DECIBEL * level_db - self.exponent * log_ratio) * random.fading()
    }
}
