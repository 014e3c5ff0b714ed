//! Longitude and latitude: whether coordinates are these, and what they are in metres.

use super::site::{Axes, RawPositions, Site};
use crate::error::Result;
use crate::in_file;

const EARTH_RADIUS_METRES: f64 = 6_371_000.0;

/// What the first two coordinates of a position are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum Coordinates {
    /// Lengths, which are used as they are
    Plane,
    /// Degrees: x is the longitude, and y the latitude
    LonLat,
    /// Degrees: x is the latitude, and y the longitude
    LatLon,
}

/// Turns the positions into metres if they are degrees. Returns a warning if that is a guess.
pub(super) fn convert(
    file: &str,
    raw: &mut RawPositions,
    stated: Option<Coordinates>,
) -> Result<Option<String>> {
    let (coordinates, warning) = match (stated, raw.axes) {
        (Some(Coordinates::Plane), _) | (None, Axes::Lengths) => (Coordinates::Plane, None),
        (_, Axes::Degrees) => (Coordinates::LonLat, None),
        (Some(stated), _) => (stated, None),
        (None, axes) => guess(&raw.sites, axes).map_err(|cause| in_file(file, cause))?,
    };
    if coordinates == Coordinates::Plane {
        return Ok(warning);
    }
    for (Site { at, .. }, number) in raw.sites.iter_mut().zip(&raw.places.1) {
        if coordinates == Coordinates::LatLon {
            at.swap(0, 1);
        }
        for (name, value, most) in [("longitude", at[0], 360.0), ("latitude", at[1], 90.0)] {
            if value.abs() > most {
                let place = format!("{file}, {} {number}", raw.places.0);
                return Err(in_file(place, format!("the {name} {value} is beyond ±{most}")));
            }
        }
    }
    project(&mut raw.sites);
    raw.about += "; degrees turned into metres";
    Ok(warning)
}

/// Degrees have many decimals, and lie close together and far from 0. The error is its cause.
fn guess(sites: &[Site], axes: Axes) -> Result<(Coordinates, Option<String>), String> {
    let [x, y] = [0, 1].map(|axis| {
        let values = sites.iter().map(|site| site.at[axis]);
        let (least, most) = values.fold((f64::MAX, f64::MIN), |(a, b), v| (a.min(v), b.max(v)));
        (most - least, least.abs().max(most.abs()))
    });
    let (extent, farthest) = (x.0.max(y.0), x.1.max(y.1));
    let is_fine = |value: &f64| ((value * 100.0).round() - value * 100.0).abs() > 1e-6;
    let fine = sites.iter().filter(|site| site.at[..2].iter().any(is_fine)).count();
    let could_be =
        2 * fine >= sites.len() && farthest <= 180.0 && x.1.min(y.1) <= 90.0 && farthest > 1.0;
    let flag = "`--coordinates lon-lat`, `lat-lon` or `plane`";
    if !could_be || farthest < 4.0 * extent || extent > 15.0 {
        return Ok((Coordinates::Plane, None));
    } else if extent > 1.0 {
        let warning = format!(
            "the coordinates were taken as lengths, but may be degrees; say which with {flag}"
        );
        return Ok((Coordinates::Plane, Some(warning)));
    }
    let (coordinates, order) = match axes {
        _ if y.1 > 90.0 => (Coordinates::LatLon, "latitude and longitude"),
        Axes::Unnamed if x.1 <= 90.0 => {
            return Err(format!(
                "are these coordinates degrees, and which is the latitude? Say so with {flag}"
            ));
        }
        _ => (Coordinates::LonLat, "longitude and latitude"),
    };
    let warning = format!(
        "the coordinates look like degrees, and were taken as {order}; if they are not, give {flag}"
    );
    Ok((coordinates, Some(warning)))
}

/// Turns longitude and latitude into metres east and north of the first site, on the plane that
/// touches the Earth there.
fn project(sites: &mut [Site]) {
    let [east0, north0] = [0, 1].map(|axis| sites[0].at[axis].to_radians());
    for Site { at, .. } in sites {
        let (east, north) = (at[0].to_radians() - east0, at[1].to_radians());
        let x = north.cos() * east.sin();
        let y = north0.cos() * north.sin() - north0.sin() * north.cos() * east.cos();
        [at[0], at[1]] =
            [x, y].map(|along| (1e3 * EARTH_RADIUS_METRES * along).round() / 1e3 + 0.0);
    }
}
