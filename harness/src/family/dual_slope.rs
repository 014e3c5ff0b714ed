//! `dual-slope`: pairs whose path loss steepens beyond 100 m, with shadowing and fading.
//!
//! It follows Naderializadeh et al., whose code is `navid-naderi/StateAugmented_RRM_GNN`. Their
//! fixed density is `field` = 1000·√(`pairs`/20). Here receiver i always belongs to sender i, and
//! the fading is one independent draw.

use easyo_check::Parameters;

use super::geometry::Point;
use super::radio::{from_db, watts};
use super::random::Random;
use super::setup::{Design, Positions, Refusal, Setup, gains};
use super::{Family, MAX_LINKS};

pub(super) const FAMILY: Family = Family {
    name: "dual-slope",
    about: "pairs with shadowing and fading (Naderializadeh et al.)",
    design,
};

// Lengths are in metres.
const BETWEEN_SENDERS: f64 = 35.0;
const NEAREST_SENDER: f64 = 10.0;
const LONGEST_LINK: f64 = 50.0;
/// The gain falls as the square of the distance up to here, and as its fourth power beyond.
const BREAKPOINT: f64 = 100.0;
const LOSS_AT_A_METRE_DB: f64 = 39.0;
const SHADOWING_DB: f64 = 7.0;
const NOISE_DBM_PER_HZ: f64 = -174.0;
const BANDWIDTH_HZ: f64 = 1e7;
const POWER_DBM: f64 = 10.0;

fn design(parameters: &mut Parameters) -> Design {
    let pairs = parameters.integer("pairs", 6, 1..=MAX_LINKS, "the number of links");
    let field = parameters.number("field", 500.0, 10.0..=1e6, "the side of the square, in metres");
    Design::new(pairs, move |random| draw(pairs, field, random))
}

fn draw(pairs: usize, field: f64, random: &mut Random) -> Result<Setup, Refusal> {
    let mut senders = Vec::with_capacity(pairs);
    while senders.len() < pairs {
        let apart = |at: Point| at.keeps_away(BETWEEN_SENDERS, &senders);
        senders.push(random.until(|random| random.in_square(field), apart)?);
    }
    let receiver = |&sender: &Point| {
        let near = |random: &mut Random| sender.plus(random.in_unit_disc().times(LONGEST_LINK));
        random.until(near, |at| at.keeps_away(NEAREST_SENDER, &senders))
    };
    let receivers = senders.iter().map(receiver).collect::<Result<Vec<_>, _>>()?;
    let gain = gains(&receivers, &senders, |square| {
        let slopes = (BREAKPOINT * BREAKPOINT / square).min(1.0) / square;
        slopes * from_db(random.normal(SHADOWING_DB) - LOSS_AT_A_METRE_DB) * random.fading()
    });
    Ok(Setup {
        gain,
        noise: vec![watts(NOISE_DBM_PER_HZ) * BANDWIDTH_HZ],
        max_power: watts(POWER_DBM),
        positions: Some(Positions::new(&senders, &receivers)),
        ..Setup::default()
    })
}
