//! Reads positions, and makes them fit for a network.

use std::collections::HashMap;
use std::path::Path;

use super::degrees::{self, Coordinates};
use super::site::{RawPositions, Site};
use super::{columns, geojson, separate};
use crate::error::Result;
use crate::number::Decimal;
use crate::table::{self, Purpose, Table};
use crate::text::Text;
use crate::{counted, in_file, quoted};

const MAX_SITES: usize = 100_000;
const MAX_COORDINATE: f64 = 1e12;

/// At least two sites, with different ids, in different places.
#[derive(Debug)]
pub struct Positions {
    pub sites: Vec<Site>,
    /// Which columns were read as what.
    pub about: String,
    pub warnings: Vec<String>,
}

impl Positions {
    pub fn read(
        path: &Path,
        decimal: Option<Decimal>,
        coordinates: Option<Coordinates>,
    ) -> Result<Self> {
        let text = Text::read(path, table::MAX_BYTES)?;
        Self::parse(&path.display().to_string(), &text, decimal, coordinates)
    }

    pub fn parse(
        file: &str,
        text: &Text,
        decimal: Option<Decimal>,
        coordinates: Option<Coordinates>,
    ) -> Result<Self> {
        let mut raw = match text.content.trim_start().starts_with('{') {
            true => geojson::read(file, &text.content)?,
            false => {
                let table = Table::parse(file.to_owned(), text, Purpose::Positions, decimal)?;
                let in_degrees = coordinates.is_some_and(|stated| stated != Coordinates::Plane);
                columns::read(&table, in_degrees)?
            }
        };
        if !(2..=MAX_SITES).contains(&raw.sites.len()) {
            let cause =
                format!("expected from 2 to {MAX_SITES} positions, but found {}", raw.sites.len());
            return Err(in_file(file, cause));
        }
        let (mut ids, (noun, numbers)) = (HashMap::new(), &raw.places);
        for (site, number) in raw.sites.iter().zip(numbers) {
            let place = || format!("{file}, {noun} {number}");
            if let Some(first) = ids.insert(&site.id, number) {
                let cause = format!("duplicate id {}: {noun} {first} has it too", quoted(&site.id));
                return Err(in_file(place(), cause));
            } else if let Some(value) = site.at.iter().find(|value| value.abs() > MAX_COORDINATE) {
                return Err(in_file(place(), format!("{value:?} is beyond ±{MAX_COORDINATE:e}")));
            }
        }
        let mut notes = Vec::from_iter(degrees::convert(file, &mut raw, coordinates)?);
        notes.extend(fill_heights(&mut raw));
        notes.extend(separate::coinciding(&mut raw.sites).map_err(|cause| in_file(file, cause))?);
        let RawPositions { sites, about, mut warnings, .. } = raw;
        warnings.extend(notes.iter().map(|note| format!("{file}: {note}")));
        let has_accents = sites.iter().any(|site| !site.id.is_ascii());
        warnings.extend(text.encoding.caveat(file).filter(|_| has_accents));
        Ok(Self { sites, about, warnings })
    }
}

/// Gives the sites that lack a height the median of the others', and says so.
fn fill_heights(raw: &mut RawPositions) -> Option<String> {
    let first = *raw.without_height.first()?;
    let has_height = |index: &usize| raw.without_height.binary_search(index).is_err();
    let mut heights: Vec<f64> =
        (0..raw.sites.len()).filter(has_height).map(|i| raw.sites[i].at[2]).collect();
    heights.sort_by(f64::total_cmp);
    let median = *heights.get(heights.len() / 2)?;
    raw.without_height.iter().for_each(|&index| raw.sites[index].at[2] = median);
    Some(format!(
        "no height or altitude for {} (the first on {} {}); the median of the others, {median}, was used",
        counted(raw.without_height.len(), "node"),
        raw.places.0,
        raw.places.1[first],
    ))
}
