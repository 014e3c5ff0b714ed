//! What is valid in a problem, but probably not what its author meant.

use std::ops::RangeInclusive;

use super::{PowerLink, PowerProblem};

/// The path losses of radio links, in decibels.
const LOSSES: RangeInclusive<f64> = 10.0..=300.0;
/// Linear gains in that range have been divided by the noise, and so give no SNR as high as this.
const IMPLAUSIBLE_SNR: f64 = 1e6;
/// With fewer interference gains than this, all may be over the direct gains by chance.
const ENOUGH_GAINS: usize = 6;

impl PowerProblem {
    /// What whoever posed this problem should be told. The texts are the same for every problem,
    /// so that a batch can show each once.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<String> {
        let decibels = self.gains_look_like_decibels().then_some(
            "the gains look like losses in decibels, but are taken as linear power gains; \
             a loss of x dB is a gain of 10^(-x/10)",
        );
        let of_objective = self.objective.with_rules(|rules| rules.warning(self));
        decibels.into_iter().chain(of_objective).map(str::to_owned).collect()
    }

    /// Whether every gain could be a loss in decibels, and they make little sense otherwise:
    /// either every SNR is huge, or every link hears all other senders better than its own.
    fn gains_look_like_decibels(&self) -> bool {
        let is_loss = |gain: f64| LOSSES.contains(&gain);
        let heard = self.interferers.iter().filter(|by| by.gain > 0.0);
        if self.links.is_empty()
            || !self.links.iter().all(|link| is_loss(link.gain))
            || !heard.clone().all(|by| is_loss(by.gain))
        {
            return false;
        }
        let has_huge_snr = |link: PowerLink| {
            link.gain * self.nodes[link.from.index()].max_power > IMPLAUSIBLE_SNR * link.noise
        };
        let is_drowned = |link: PowerLink| {
            link.interference.iter().all(|by| by.gain == 0.0 || by.gain > link.gain)
        };
        self.links().all(has_huge_snr)
            || (heard.count() >= ENOUGH_GAINS && self.links().all(is_drowned))
    }
}
