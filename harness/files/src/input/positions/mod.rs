//! A table of nodes: ids, if it has them, and two or three coordinates.

mod columns;

use std::collections::HashMap;
use std::path::Path;

use super::number::Decimal;
use super::table::{Purpose, Row, Table};
use super::{at_line, quoted};
use crate::error::Result;
use columns::Columns;

/// Linking them takes a time that grows with the square of their number.
const MAX_SITES: usize = 50_000;
const EARTH_RADIUS_METRES: f64 = 6_371_000.0;

#[derive(Debug, Clone, PartialEq)]
pub struct Site {
    pub id: String,
    pub at: [f64; 3],
}

impl Site {
    pub fn squared_distance(&self, other: &Self) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|axis| self.at[axis] - other.at[axis]);
        x * x + y * y + z * z
    }
}

/// At least two sites, with different ids, in different places.
#[derive(Debug)]
pub struct Positions {
    pub sites: Vec<Site>,
    /// Which columns were read as what.
    pub about: String,
    pub warnings: Vec<String>,
}

impl Positions {
    pub fn read(path: &Path, decimal: Option<Decimal>) -> Result<Self> {
        Self::from_table(&Table::read(path, Purpose::Positions, decimal)?)
    }

    pub fn from_table(table: &Table) -> Result<Self> {
        let (rows, mut warnings): (Vec<Row>, _) = (table.records().collect(), table.warnings());
        if !(2..=MAX_SITES).contains(&rows.len()) {
            let cause =
                format!("expected from 2 to {MAX_SITES} positions, but found {}", rows.len());
            return Err(table.error(cause));
        }
        let columns = match Columns::named(table)? {
            Some(columns) => columns,
            None => Columns::in_order(table, &rows, &mut warnings)?,
        };
        let mut sites = columns.sites(table, &rows)?;
        if columns.degrees {
            project(&mut sites);
        }
        check_distinct(table, &rows, &sites)?;
        warnings.extend(
            table
                .encoding
                .caveat(&table.file)
                .filter(|_| sites.iter().any(|site| !site.id.is_ascii())),
        );
        Ok(Self { sites, about: columns.describe(table), warnings })
    }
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

fn check_distinct(table: &Table, rows: &[Row], sites: &[Site]) -> Result<()> {
    let (mut ids, mut places) = (HashMap::new(), HashMap::new());
    for (site, line) in sites.iter().zip(rows.iter().map(|row| row.line())) {
        let id = quoted(&site.id);
        if let Some(first) = ids.insert(&site.id, line) {
            return Err(at_line(
                &table.file,
                line,
                format!("duplicate id {id}: line {first} has it too"),
            ));
        }
        // Adding zero turns −0 into 0.
        if let Some(first) = places.insert(site.at.map(|x| (x + 0.0).to_bits()), line) {
            let cause = format!(
                "node {id} is in the same place as the one on line {first}; move or remove one"
            );
            return Err(at_line(&table.file, line, cause));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests;
