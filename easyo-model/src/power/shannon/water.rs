//! Water-filling: how a node shares power among its links when a unit of power costs 1/level.

use super::scaled::Link;

/// A cap that no link reaches, since a node's total is at most 1. It keeps every power finite.
const NO_CAP: f64 = 2.0;

/// A link as water-filling sees it. It takes clamp(weight·level − floor, 0, cap).
#[derive(Debug, Clone, Copy)]
pub(super) struct Channel {
    pub(super) weight: f64,
    pub(super) floor: f64,
    pub(super) cap: f64,
}

impl Channel {
    #[inline]
    pub(super) fn new(link: &Link, interference: f64) -> Self {
        let floor = link.inverse_gain * interference;
        Self { weight: link.weight, floor, cap: (link.max_sinr * floor).min(NO_CAP) }
    }

    #[inline]
    pub(super) fn power(&self, level: f64) -> f64 {
        (self.weight * level - self.floor).max(0.0).min(self.cap)
    }
}

/// The power that the channels take together.
#[inline]
pub(super) fn demand(channels: &[Channel], level: f64) -> f64 {
    channels.iter().map(|channel| channel.power(level)).sum()
}

/// The level at which the channels take `total`. Infinite if their caps add up to less.
pub(super) fn level_for(channels: &[Channel], total: f64) -> f64 {
    let capacity: f64 = channels.iter().map(|channel| channel.cap).sum();
    if capacity < total {
        return f64::INFINITY;
    }
    if let [only] = channels {
        return (total + only.floor) / only.weight;
    }
    // Demand is linear between the levels at which a channel starts or is full.
    let (mut below, mut above) = ((0.0, 0.0), (f64::INFINITY, capacity));
    for channel in channels {
        for corner in [channel.floor, channel.floor + channel.cap] {
            let level = corner / channel.weight;
            if below.0 < level && level < above.0 {
                let taken = demand(channels, level);
                *(if taken <= total { &mut below } else { &mut above }) = (level, taken);
            }
        }
    }
    if above.0 == f64::INFINITY {
        return below.0 * (1.0 + 4.0 * f64::EPSILON);
    }
    below.0 + (above.0 - below.0) * ((total - below.1) / (above.1 - below.1))
}

/// Writes the powers at `level`, or at the nearest level where their sum is in `least..=most`.
/// Returns the level used and the sum.
#[inline]
pub(super) fn fill(
    channels: &[Channel],
    level: f64,
    (least, most): (f64, f64),
    powers: &mut [f64],
) -> (f64, f64) {
    let mut pour = |level: f64| {
        let each = channels.iter().zip(&mut *powers);
        each.fold(0.0, |sum, (channel, power)| {
            *power = channel.power(level);
            sum + *power
        })
    };
    let wanted = pour(level);
    if (least..=most).contains(&wanted) {
        return (level, wanted);
    }
    let total = wanted.max(least).min(most);
    let level = level_for(channels, total);
    let poured = pour(level);
    if poured == 0.0 || level == f64::INFINITY {
        return (level, poured);
    }
    // At a low SINR the subtraction of the floor loses digits, so the sum needs correcting.
    powers.iter_mut().for_each(|power| *power = *power / poured * total);
    (level, total)
}
