//! `d2d`: device-to-device pairs under the short-range model of ITU-R P.1411, with no fading.
//!
//! It follows Cui, Shen and Yu, whose code is
//! `willtop/Spatial_Deep_Learning_for_Wireless_Scheduling`; its default field is 1000 m. Their SNR
//! gap is folded into the direct gains. Where a receiver falls within a metre of a sender we draw
//! that receiver again, and not the whole layout, so that dense fields can be drawn too.

use std::f64::consts::PI;

use easyo_check::Parameters;

use super::geometry::Point;
use super::radio::{from_db, watts};
use super::random::Random;
use super::setup::{Design, Positions, Refusal, Setup, gains};
use super::{Family, MAX_LINKS};

pub(super) const FAMILY: Family =
    Family { name: "d2d", about: "device-to-device pairs (Cui, Shen and Yu)", design };

// Lengths are in metres.
const SHORTEST_LINK: f64 = 2.0;
const LONGEST_LINK: f64 = 65.0;
const NEAREST_SENDER: f64 = 1.0;
const WAVELENGTH: f64 = 2.998e8 / 2.4e9;
const ANTENNA_HEIGHT: f64 = 1.5;
/// The gain falls as the square of the distance up to here, and as its fourth power beyond.
const BREAKPOINT: f64 = 4.0 * ANTENNA_HEIGHT * ANTENNA_HEIGHT / WAVELENGTH;
/// The model's median loss is this far above its least.
const MEDIAN_LOSS_DB: f64 = 6.0;
const ANTENNA_GAIN_DB: f64 = 2.5;
const SNR_GAP_DB: f64 = 6.0;
const NOISE_DBM_PER_HZ: f64 = -169.0;
const BANDWIDTH_HZ: f64 = 5e6;
const POWER_DBM: f64 = 40.0;

fn design(parameters: &mut Parameters) -> Design {
    let pairs = parameters.integer("pairs", 50, 1..=MAX_LINKS, "the number of links");
    let field = parameters.number("field", 500.0, 10.0..=1e6, "the side of the square, in metres");
    Design::new(pairs, move |random| draw(pairs, field, random))
}

fn draw(pairs: usize, field: f64, random: &mut Random) -> Result<Setup, Refusal> {
    let senders: Vec<_> = (0..pairs).map(|_| random.in_square(field)).collect();
    let valid = |at: Point| {
        at.x.abs().max(at.y.abs()) <= field / 2.0 && at.keeps_away(NEAREST_SENDER, &senders)
    };
    let receiver = |&sender: &Point| {
        let near = |random: &mut Random| {
            let length = random.uniform(SHORTEST_LINK, LONGEST_LINK);
            random.around(sender, length)
        };
        random.until(near, valid)
    };
    let receivers = senders.iter().map(receiver).collect::<Result<Vec<_>, _>>()?;

    let amplitude = WAVELENGTH * WAVELENGTH / (8.0 * PI * ANTENNA_HEIGHT * ANTENNA_HEIGHT);
    let at_breakpoint = amplitude * amplitude * from_db(-MEDIAN_LOSS_DB);
    let mut gain = gains(&receivers, &senders, |square| {
        let nearness = BREAKPOINT * BREAKPOINT / square;
        at_breakpoint * nearness * nearness.min(1.0)
    });
    let direct = from_db(ANTENNA_GAIN_DB - SNR_GAP_DB);
    gain.iter_mut().enumerate().for_each(|(link, row)| row[link] *= direct);
    Ok(Setup {
        gain,
        noise: vec![watts(NOISE_DBM_PER_HZ) * BANDWIDTH_HZ],
        max_power: watts(POWER_DBM),
        positions: Some(Positions::new(&senders, &receivers)),
        ..Setup::default()
    })
}
