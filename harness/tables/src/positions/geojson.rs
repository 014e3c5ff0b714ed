//! The points of a GeoJSON file.

use std::collections::HashSet;

use serde_json::Value;

use super::columns::{HEIGHT_NAMES, ID_NAMES, spells};
use super::site::{Axes, RawPositions, Site};
use crate::document::json_cause;
use crate::error::Result;
use crate::number::{Decimal, Readings};
use crate::{at_line, counted, in_file, quoted};

/// A point's coordinates, with the feature that holds it and that feature's number from 1.
type Point<'a> = (&'a Value, &'a Value, usize);

pub(super) fn read(file: &str, text: &str) -> Result<RawPositions> {
    let root: Value = serde_json::from_str(text)
        .map_err(|error| at_line(file, error.line(), json_cause(text, &error)))?;
    let features = match (root["features"].as_array(), root["geometries"].as_array()) {
        (Some(list), _) | (_, Some(list)) => &list[..],
        _ if root["type"].is_string() => std::slice::from_ref(&root),
        _ => return Err(in_file(file, "this JSON is not GeoJSON; give GeoJSON points or a table")),
    };
    let (mut points, mut skipped) = (Vec::<Point>::new(), Vec::new());
    for (number, feature) in (1..).zip(features) {
        let geometry = feature.get("geometry").unwrap_or(feature);
        match (geometry["type"].as_str(), &geometry["coordinates"]) {
            (Some("Point"), at) => points.push((at, feature, number)),
            (Some("MultiPoint"), Value::Array(all)) => {
                points.extend(all.iter().map(|at| (at, feature, number)));
            }
            _ => skipped.push(number),
        }
    }
    let keys = points.iter().filter_map(|(_, feature, _)| feature["properties"].as_object());
    let mut seen = HashSet::new();
    let keys: Vec<&str> = keys
        .flat_map(|all| all.keys())
        .map(String::as_str)
        .filter(|key| seen.insert(*key))
        .collect();
    let height_key = HEIGHT_NAMES.iter().find_map(|name| keys.iter().find(|key| spells(key, name)));
    let (id_source, ids) = ids(&points, &keys);

    let (mut sites, mut without_height) = (Vec::new(), Vec::new());
    for (&(at, feature, number), id) in points.iter().zip(ids) {
        let (Some(x), Some(y)) = (value(&at[0]), value(&at[1])) else {
            let cause =
                format!("expected two or three coordinates, but found {}", quoted(&at.to_string()));
            return Err(in_file(format!("{file}, feature {number}"), cause));
        };
        let height = value(&at[2]).or_else(|| value(&feature["properties"][*height_key?]));
        without_height.extend(height.is_none().then_some(sites.len()));
        sites.push(Site { id, at: [x, y, height.unwrap_or(0.0)] });
    }
    // The standard allows only degrees, but older files name other systems.
    let system = root["crs"]["properties"]["name"].as_str().unwrap_or("CRS84");
    let axes = if system.ends_with("CRS84") || system.ends_with(":4326") {
        Axes::Degrees
    } else {
        Axes::XAndY
    };
    let warnings = Vec::from_iter(skipped.first().map(|first| {
        format!(
            "{file}: skipped {} without a point (the first is number {first})",
            counted(skipped.len(), "feature")
        )
    }));
    let places = ("feature", points.iter().map(|&(_, _, number)| number).collect());
    Ok(RawPositions {
        sites,
        places,
        without_height,
        axes,
        about: format!("GeoJSON points{id_source}"),
        warnings,
    })
}

fn value(number: &Value) -> Option<f64> {
    number.as_f64().or_else(|| Readings::of(number.as_str()?)?.under(Decimal::Point))
}

/// Where the ids come from, and the ids: the first property that looks like an id and is different
/// for every point, or else the features' own ids, or else numbers from 1.
fn ids(points: &[Point], keys: &[&str]) -> (String, Vec<String>) {
    let all_different = |id_of: &dyn Fn(&Value) -> &Value| {
        let text = |(_, feature, _): &Point| match id_of(feature) {
            Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        };
        let ids: Vec<String> = points.iter().map(text).collect::<Option<_>>()?;
        (ids.iter().collect::<HashSet<_>>().len() == ids.len()).then_some(ids)
    };
    let named = ID_NAMES.iter().flat_map(|name| keys.iter().filter(move |key| spells(key, name)));
    let suffixed = keys.iter().filter(|key| key.to_lowercase().ends_with("id"));
    let of_property = |key: &&str| {
        let ids = all_different(&|feature| &feature["properties"][*key])?;
        Some((format!(", id: property {}", quoted(key)), ids))
    };
    let numbered = || (1..=points.len()).map(|number| number.to_string()).collect();
    let own = || all_different(&|feature| &feature["id"]).unwrap_or_else(numbered);
    named.chain(suffixed).find_map(of_property).unwrap_or_else(|| (String::new(), own()))
}
