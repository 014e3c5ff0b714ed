//! `cell-grid`: a downlink in rows of hexagonal cells, in which two rings of cells interfere.
//!
//! It follows Meng et al., whose code is `mengxiaomao/PA_TWC`. We shadow by 8 dB, where their code
//! draws 34.7 dB. The noise, the power and the cap on the SINR are those of `cellular`.

use easyo_check::Parameters;

use super::cellular::downlink;
use super::geometry::{Point, ROOT_THREE};
use super::radio::Path;
use super::random::Random;
use super::setup::{Design, Setup};
use super::{Family, MAX_LINKS};

pub(super) const FAMILY: Family =
    Family { name: "cell-grid", about: "a larger downlink with rate limits (Meng et al.)", design };

/// Half the distance from one base station to the next, in metres.
const RADIUS: f64 = 1000.0;
const NEAREST_USER: f64 = 10.0;
/// Just beyond the farthest station of the second ring.
const REACH: f64 = 4.001 * RADIUS;
const PATH: Path = Path { reference: 1000.0, loss_db: 120.9, exponent: 3.76, shadowing_db: 8.0 };

fn design(parameters: &mut Parameters) -> Design {
    let side = parameters.integer("side", 5, 1..=MAX_LINKS.isqrt(), "the cells along each side");
    let each = parameters.integer("users", 4, 1..=MAX_LINKS, "the users in each cell");
    let station = |cell: usize| {
        let (row, column) = (cell / side, cell % side);
        Point { x: (2 * column + row % 2) as f64, y: ROOT_THREE * row as f64 }.times(RADIUS)
    };
    let stations: Vec<_> = (0..side * side).map(station).collect();
    Design::new(stations.len() * each, move |random| Ok(draw(&stations, each, random)))
}

fn draw(stations: &[Point], each: usize, random: &mut Random) -> Setup {
    let cell_of_link: Vec<_> = (0..stations.len() * each).map(|link| link / each).collect();
    let user = |&cell: &usize| {
        let distance = random.uniform(NEAREST_USER, RADIUS);
        random.around(stations[cell], distance)
    };
    let users: Vec<_> = cell_of_link.iter().map(user).collect();
    let row = |(user, &own): (&Point, &usize)| {
        let gain = |&station: &Point| match stations[own].squared_distance(station) <= REACH * REACH
        {
            true => PATH.gain(user.squared_distance(station), random),
            false => 0.0,
        };
        stations.iter().map(gain).collect()
    };
    let from_stations: Vec<_> = users.iter().zip(&cell_of_link).map(row).collect();
    downlink(stations, &users, &cell_of_link, &from_stations)
}
