//! `gaussian`: the Gaussian interference channel, in which every gain has Rayleigh fading.
//!
//! It follows Sun et al., whose code is `Haoran-S/TSP-DNN`. They test on 10, 20 and 30 pairs at
//! 0 dB. Other papers take 10 or 20 dB. `cross_db` is our addition.

use easyo_check::Parameters;

use super::radio::from_db;
use super::setup::{Design, Setup};
use super::{Family, MAX_LINKS};

pub(super) const FAMILY: Family =
    Family { name: "gaussian", about: "Rayleigh fading with no geometry (Sun et al.)", design };

fn design(parameters: &mut Parameters) -> Design {
    let pairs = parameters.integer("pairs", 10, 1..=MAX_LINKS, "the number of links");
    let about = "a link's mean signal over the noise, at full power";
    let noise = from_db(-parameters.number("snr_db", 0.0, -300.0..=300.0, about));
    let about = "the mean cross gain over the mean direct gain";
    let cross = from_db(parameters.number("cross_db", 0.0, -300.0..=300.0, about));
    Design::new(pairs, move |random| {
        let row = |receiver| {
            let mean = |sender| if sender == receiver { 1.0 } else { cross };
            (0..pairs).map(|sender| mean(sender) * random.fading()).collect()
        };
        Ok(Setup { gain: (0..pairs).map(row).collect(), noise: vec![noise], ..Setup::default() })
    })
}
