//! Moves apart nodes that are in the same place, where the gain between them would be infinite.

use std::collections::HashMap;

use super::site::Site;
use crate::{counted, quoted};

/// How far a node is moved, as a share of the usual distance to a nearest neighbour. Much less,
/// and a sender would drown every signal at the receiver beside it.
const SHARE: f64 = 0.05;
/// How many sites are looked at to learn that distance.
const SAMPLE: usize = 100;
/// Points that each turn by this angle fill a disc evenly.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

/// Leaves the first site of each place where it is, and puts the others on a spiral around it.
/// Returns a warning if any was moved. The error is its cause.
pub(super) fn coinciding(sites: &mut [Site]) -> Result<Option<String>, String> {
    // Adding zero turns −0 into 0.
    let key = |at: [f64; 3]| at.map(|value| (value + 0.0).to_bits());
    // For each place, the first site there and how many spots around it have been tried.
    let (mut places, mut repeats) = (HashMap::new(), Vec::new());
    for (index, site) in sites.iter().enumerate() {
        let (first, _) = *places.entry(key(site.at)).or_insert((index, 0_u32));
        repeats.extend((first != index).then_some((index, first)));
    }
    let Some(&(moved, kept)) = repeats.first() else { return Ok(None) };
    let distance = usual_distance(sites).ok_or("all the nodes are in the same place")? * SHARE;
    let distance: f64 = format!("{distance:.1e}").parse().unwrap_or(distance);
    let per_unit = 10_f64.powf(3.0 - distance.log10().floor());
    for &(index, first) in &repeats {
        let centre = sites[first].at;
        let mut next_spot = |places: &mut HashMap<_, (usize, u32)>| {
            let tried = &mut places.entry(key(centre)).or_default().1;
            *tried += 1;
            let (radius, angle) =
                (distance * f64::from(*tried).sqrt(), GOLDEN_ANGLE * f64::from(*tried - 1));
            let along =
                |start: f64, share: f64| ((start + radius * share) * per_unit).round() / per_unit;
            sites[index].at =
                [along(centre[0], angle.cos()), along(centre[1], angle.sin()), centre[2]];
            let spot = key(sites[index].at);
            places.entry(spot).or_insert((index, 0)).0 == index
        };
        if !(0..100).any(|_| next_spot(&mut places)) {
            return Err("the nodes are too close together to tell apart".to_owned());
        }
    }
    Ok(Some(format!(
        "moved {} by about {distance}, each from the same place as another node (the first is {}, from that of {})",
        counted(repeats.len(), "node"),
        quoted(&sites[moved].id),
        quoted(&sites[kept].id),
    )))
}

/// The median distance from a site to the nearest other place.
fn usual_distance(sites: &[Site]) -> Option<f64> {
    let nearest = |site: &Site| {
        let distances = sites.iter().map(|other| site.squared_distance(other));
        distances.filter(|&squared| squared > 0.0).reduce(f64::min)
    };
    let mut distances: Vec<f64> =
        sites.iter().step_by(sites.len() / SAMPLE + 1).filter_map(nearest).collect();
    distances.sort_by(f64::total_cmp);
    distances.get(distances.len() / 2).map(|squared| squared.sqrt())
}
