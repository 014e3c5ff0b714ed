//! The positions of nodes, from a table or from GeoJSON.

mod columns;
mod degrees;
mod geojson;
mod read;
mod separate;
mod site;

pub use degrees::Coordinates;
pub use read::Positions;
pub use site::Site;

#[cfg(test)]
mod tests;
