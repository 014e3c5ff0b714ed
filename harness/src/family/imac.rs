//! `imac`: the interfering multiple-access channel, an uplink from users to their base stations.
//!
//! It follows `Generate_IMAC_function.m` of Sun et al., in `Haoran-S/TSP-DNN`, who also test on 20
//! cells of 4 users. Our cells are those of the lattice that are nearest the origin.

use easyo_check::Parameters;

use super::geometry::{ROOT_THREE, lattice};
use super::radio::Path;
use super::setup::{Design, Positions, Setup, by_link, gains};
use super::{Family, MAX_LINKS};

pub(super) const FAMILY: Family =
    Family { name: "imac", about: "an uplink in a few cells (Sun et al.)", design };

/// From one base station to the next, in metres.
const SPACING: f64 = 200.0;
const RADIUS: f64 = SPACING / ROOT_THREE;
const PATH: Path = Path { reference: SPACING, loss_db: 0.0, exponent: 3.0, shadowing_db: 8.0 };

fn design(parameters: &mut Parameters) -> Design {
    let cells = parameters.integer("cells", 3, 1..=MAX_LINKS, "the number of base stations");
    let each = parameters.integer("users", 8, 1..=MAX_LINKS, "the users in each cell");
    let stations = lattice(cells, SPACING);
    Design::new(cells * each, move |random| {
        let cell_of_link: Vec<_> = (0..cells * each).map(|link| link / each).collect();
        let receivers = by_link(&stations, &cell_of_link);
        let users: Vec<_> =
            receivers.iter().map(|at| at.plus(random.in_unit_disc().times(RADIUS))).collect();
        let at_stations = gains(&stations, &users, |square| PATH.gain(square, random));
        Ok(Setup {
            gain: by_link(&at_stations, &cell_of_link),
            positions: Some(Positions::new(&users, &receivers)),
            ..Setup::default()
        })
    })
}
