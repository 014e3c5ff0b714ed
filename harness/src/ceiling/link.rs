//! A link's mean rate against its mean power, with no interference.

use std::f64::consts::E;
use std::rc::Rc;

use easyo_model::{Capacity, LinkId, Network};

use super::fading::Band;

/// A way to use a link, in means over slots.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Sending {
    pub(super) power: f64,
    pub(super) rate: f64,
}

pub(super) struct LinkCurve {
    capacity: Capacity,
    /// The SINR for each unit of power, before fading.
    gain: f64,
    /// The SINR at which the rate reaches X.
    saturating: f64,
    max_power: f64,
    /// From the best fade down.
    fades: Rc<[Band]>,
    /// The least energy that a unit of data can take. Infinite if the link can carry nothing.
    pub(super) least_energy: f64,
}

impl LinkCurve {
    pub(super) fn new(network: &Network, link: LinkId, fades: Rc<[Band]>) -> Self {
        let (capacity, gain) = (network.radio().capacity, network.gain(link) / network.noise(link));
        let saturating = capacity.sinr(network.radio().max_rate);
        let max_power = network.nodes()[network.links()[link].from].max_power;
        let best_gain = gain * fades.first().map_or(0.0, |band| band.top);
        // ln(g·p)/p is largest at p = e/g, and ln(1 + g·p)/p as p falls to 0.
        let power = max_power.min(saturating.min(E) / best_gain);
        let least_energy = match capacity.rate(best_gain * power) {
            rate if rate > 0.0 && capacity == Capacity::Shannon => best_gain.recip(),
            rate if rate > 0.0 => power / rate,
            _ => f64::INFINITY,
        };
        Self { capacity, gain, saturating, max_power, fades, least_energy }
    }

    /// The powers that maximise `ratio`·rate − power, chosen apart for each fade. This is the point
    /// of the curve where its tangent has the slope 1/`ratio`.
    pub(super) fn best(&self, ratio: f64) -> Sending {
        let mut mean = Sending::default();
        for band in self.fades.iter() {
            let gain = self.gain * band.top;
            let unlimited =
                if self.capacity == Capacity::Shannon { ratio - gain.recip() } else { ratio };
            let power = unlimited.min(self.max_power).min(self.saturating / gain);
            let rate = self.capacity.rate(gain * power);
            // If silence is better in this fade, it is better in all deeper ones.
            if !(power > 0.0 && ratio * rate > power) {
                break;
            }
            mean.power += band.share * power;
            mean.rate += band.share * rate;
        }
        mean
    }
}
