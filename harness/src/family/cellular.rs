//! `cellular`: a downlink in hexagonal cells, with the SINR capped at 30 dB.
//!
//! It follows Nasir and Guo, whose code is `sinannasir/Power-Control-asilomar`, and is one slot of
//! their simulation. Each cell gets one user, and the other users fall into random cells.

use easyo_check::Parameters;

use super::geometry::{Point, ROOT_THREE, lattice};
use super::radio::{Path, from_db, watts};
use super::random::Random;
use super::setup::{Design, Positions, Refusal, Setup, by_link, gains};
use super::{Family, MAX_LINKS};

pub(super) const FAMILY: Family =
    Family { name: "cellular", about: "a downlink with rate limits (Nasir and Guo)", design };

/// From one base station to the next, in metres.
const SPACING: f64 = 800.0;
const NEAREST_USER: f64 = 35.0;
const PATH: Path = Path { reference: 1000.0, loss_db: 128.1, exponent: 3.76, shadowing_db: 10.0 };
const NOISE_DBM: f64 = -114.0;
const POWER_DBM: f64 = 38.0;
const MAX_SINR_DB: f64 = 30.0;

fn design(parameters: &mut Parameters) -> Design {
    let cells = parameters.integer("cells", 10, 1..=MAX_LINKS, "the number of base stations");
    let links = parameters.integer("links", 20, 1..=MAX_LINKS, "the users in all cells together");
    let stations = lattice(cells, SPACING);
    Design::new(links, move |random| draw(&stations, links, random))
}

fn draw(stations: &[Point], links: usize, random: &mut Random) -> Result<Setup, Refusal> {
    let cells = stations.len();
    if links < cells {
        return Err("each cell has a user, so `links` must be at least `cells`");
    }
    let cell = |link| if link < cells { link } else { random.below(cells) };
    let cell_of_link: Vec<_> = (0..links).map(cell).collect();
    let in_cell = |offset: Point| {
        let across = offset.x.abs().max(0.5 * (offset.x.abs() + ROOT_THREE * offset.y.abs()));
        across <= SPACING / 2.0 && offset.squared_length() >= NEAREST_USER * NEAREST_USER
    };
    let user = |&cell: &usize| {
        let offset = random.until(|random| random.in_square(2.0 * SPACING / ROOT_THREE), in_cell);
        Ok(stations[cell].plus(offset?))
    };
    let users = cell_of_link.iter().map(user).collect::<Result<Vec<_>, Refusal>>()?;
    let from_stations = gains(&users, stations, |square| PATH.gain(square, random));
    Ok(downlink(stations, &users, &cell_of_link, &from_stations))
}

/// Each link has its own power limit, and the links of one station share their channels.
pub(super) fn downlink(
    stations: &[Point],
    users: &[Point],
    cell_of_link: &[usize],
    from_stations: &[Vec<f64>],
) -> Setup {
    Setup {
        gain: from_stations.iter().map(|row| by_link(row, cell_of_link)).collect(),
        noise: vec![watts(NOISE_DBM)],
        max_power: watts(POWER_DBM),
        max_rate: libm::log1p(from_db(MAX_SINR_DB)),
        positions: Some(Positions::new(&by_link(stations, cell_of_link), users)),
        ..Setup::default()
    }
}
