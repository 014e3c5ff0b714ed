//! Links for a testbed, chosen from its measured gains.

use std::path::Path;

use super::graph::{Graph, Pair};
use super::plan::{Plan, Propagation, Testbed, names};
use crate::error::{Error, Result};
use crate::input::{counted, in_file, quoted};
use crate::scenario::gains::Measurements;

const USUAL_TRANSMIT_DBM: f64 = 0.0;
const USUAL_NOISE_DBM: f64 = -100.0;
/// The spreading gain of IEEE 802.15.4 at 2.4 GHz: 2 Mchip/s for 250 kbit/s.
pub(super) const PROCESSING_GAIN: f64 = 8.0;

/// The power levels that a table of gains does not give. What is `None` is assumed.
#[derive(Debug, Clone, Copy, Default)]
pub struct Levels {
    pub transmit_dbm: Option<f64>,
    pub noise_dbm: Option<f64>,
}

/// Links the strongest pairs. `notes` receives what was assumed, and `warnings` what was left out.
pub(super) fn plan<'a>(
    file: &Path,
    measured: &'a Measurements,
    levels: Levels,
    notes: &mut Vec<String>,
    warnings: &mut Vec<String>,
) -> Result<Plan<'a>> {
    for (flag, level) in
        [("--transmit-dbm", levels.transmit_dbm), ("--noise-dbm", levels.noise_dbm)]
    {
        if let Some(level) = level.filter(|level| !(-250.0..=100.0).contains(level)) {
            return Err(Error::new(format!("{flag} must be from -250 to 100, but is {level}")));
        }
    }
    // Whole numbers are put in order. Other ids keep the order of the file.
    let mut order: Vec<usize> = (0..measured.ids.len()).collect();
    order.sort_by_key(|&node| measured.ids[node].parse::<u64>().unwrap_or(u64::MAX));
    let ids: Vec<_> = order.iter().map(|&node| measured.ids[node].as_str()).collect();
    let testbed = testbed(measured, &order, levels);
    notes.extend([measured.about.clone(), assumptions(&testbed, levels)]);

    let is_usable = |from: usize, to: usize| {
        let noise = testbed.own_noise_dbm[to].unwrap_or(testbed.noise_dbm);
        testbed.transmit_dbm + 10.0 * testbed.gain(from, to).log10() >= noise
    };
    let listed =
        testbed.gains.iter().enumerate().flat_map(|(a, out)| out.iter().map(move |&(b, _)| (a, b)));
    let pairs = listed.filter(|&(a, b)| is_usable(a, b)).map(|(a, b)| {
        // The loss in dB stands for the length. Pairs that work in one direction only come last.
        let (weaker, penalty) = match is_usable(b, a) {
            true => (testbed.gain(a, b).min(testbed.gain(b, a)), 0.0),
            false => (testbed.gain(a, b), 1000.0),
        };
        Pair { ends: [a.min(b), a.max(b)], length: penalty - 10.0 * weaker.log10() }
    });
    let pairs: Vec<_> = pairs.collect();
    if pairs.is_empty() {
        let assumed = assumptions(&testbed, levels);
        return Err(in_file(
            file.display(),
            format!("no node is heard above the noise; {assumed}"),
        ));
    }
    let mut graph = Graph::new(ids.len(), pairs, f64::INFINITY).expect("the range is unlimited");
    graph.retain(is_usable);

    if !measured.gains.keys().any(|&(from, to)| measured.gains.contains_key(&(to, from))) {
        let text = "no pair is listed in both directions, so every link is one-way; if the gains \
                    hold both ways, add --reverse same";
        warnings.push(text.to_owned());
    }
    let reversed = graph.reversed();
    let is_alone =
        |&node: &usize| graph.neighbours[node].is_empty() && reversed.neighbours[node].is_empty();
    if let alone @ [first, ..] = &Vec::from_iter((0..ids.len()).filter(is_alone))[..] {
        let (count, first) = (counted(alone.len(), "node"), quoted(ids[*first]));
        warnings.push(format!(
            "no link for {count}, such as {first}: no gain to or from it is above the noise"
        ));
    }
    let (name, file) = names(file);
    let about = format!("{} nodes from {file}", ids.len());
    Ok(Plan { name, about, ids, graph, propagation: Propagation::Measured(testbed) })
}

/// The measurements, with the nodes numbered by their place in `order`.
fn testbed(measured: &Measurements, order: &[usize], levels: Levels) -> Testbed {
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, &node)| place[node] = index);
    let mut gains = vec![Vec::new(); order.len()];
    for (&(from, to), &gain) in &measured.gains {
        gains[place[from]].push((place[to], gain));
    }
    gains.iter_mut().for_each(|out| out.sort_unstable_by_key(|&(to, _)| to));
    let own_noise =
        |node| measured.noise_dbm.get(node).copied().filter(|_| levels.noise_dbm.is_none());
    Testbed {
        gains,
        transmit_dbm: levels.transmit_dbm.unwrap_or(USUAL_TRANSMIT_DBM),
        noise_dbm: levels.noise_dbm.unwrap_or(USUAL_NOISE_DBM),
        own_noise_dbm: order.iter().map(own_noise).collect(),
    }
}

fn assumptions(testbed: &Testbed, levels: Levels) -> String {
    let level = |dbm: f64, given: Option<f64>, flag| match given {
        Some(_) => format!("{dbm} dBm (from {flag})"),
        None => format!("assumed to be {dbm} dBm (set {flag})"),
    };
    let usual = level(testbed.noise_dbm, levels.noise_dbm, "--noise-dbm");
    let noise = match testbed.own_noise_dbm.iter().flatten().count() {
        0 => usual,
        count if count == testbed.gains.len() => "each node's own floor, from the file".to_owned(),
        count => format!("from the file for {}, and otherwise {usual}", counted(count, "node")),
    };
    let power = level(testbed.transmit_dbm, levels.transmit_dbm, "--transmit-dbm");
    format!("the transmit power is {power}, and the noise is {noise}")
}
