//! `ad-hoc`: scattered pairs with almost no noise.
//!
//! It follows Chowdhury et al., whose code is `ArCho48/Unrolled-WMMSE`. They keep one layout for
//! all their samples, and we draw a new one for each problem.

use easyo_check::Parameters;

use super::radio::from_db;
use super::setup::{Design, Positions, Setup, gains};
use super::{Family, MAX_LINKS};

pub(super) const FAMILY: Family = Family {
    name: "ad-hoc",
    about: "scattered pairs with almost no noise (Chowdhury et al.)",
    design,
};

/// The amplitude falls as the distance to this power.
const AMPLITUDE_EXPONENT: f64 = 2.2;
/// The mean square of a Rayleigh amplitude whose scale is 1.
const MEAN_FADING: f64 = 2.0;
const NOISE_DB: f64 = -91.0;

fn design(parameters: &mut Parameters) -> Design {
    let pairs = parameters.integer("pairs", 20, 1..=MAX_LINKS, "the number of links");
    let field = 2.0 * pairs as f64;
    let neighbourhood = 0.5 * pairs as f64;
    Design::new(pairs, move |random| {
        let senders: Vec<_> = (0..pairs).map(|_| random.in_square(field)).collect();
        let receivers: Vec<_> =
            senders.iter().map(|sender| sender.plus(random.in_square(neighbourhood))).collect();
        let gain = gains(&receivers, &senders, |square| {
            libm::exp(-AMPLITUDE_EXPONENT * libm::log(square)) * MEAN_FADING * random.fading()
        });
        let positions = Some(Positions::new(&senders, &receivers));
        Ok(Setup { gain, noise: vec![from_db(NOISE_DB)], positions, ..Setup::default() })
    })
}
