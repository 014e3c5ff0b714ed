//! Scenarios made from a node count or from a file of positions.

mod channels;
mod flows;
mod graph;
mod lattice;
mod print;
mod survey;

use std::path::Path;

use crate::error::{Error, Result};
use crate::input::in_file;
use crate::input::positions::{Positions, Site};
use crate::scenario::Scenario;
use graph::{Graph, Pair};

const MAX_GRID_NODES: usize = 100_000;
/// The model's limit on nodes times flows.
const MAX_QUEUES: usize = 20_000_000;
const MAX_FLOWS: usize = 10_000;

/// What the user may choose. What is `None` is chosen to suit the network.
#[derive(Debug, Clone, Copy)]
pub struct Choices {
    /// The longest link.
    pub range: Option<f64>,
    pub flows: Option<usize>,
    pub seed: u64,
}

/// Keeps apart the random choices that one seed makes.
#[derive(Clone, Copy)]
enum Stream {
    Across,
    Along,
    Supply,
    Channel,
    Source,
    Sink,
}

impl Stream {
    /// Uniform in [0, 1).
    fn uniform(self, seed: u64, index: usize) -> f64 {
        easyo_model::keyed_uniform(&[seed, self as u64, index as u64])
    }

    /// Uniform in `0..count`.
    fn below(self, seed: u64, index: usize, count: usize) -> usize {
        (self.uniform(seed, index) * count as f64) as usize
    }
}

/// Nodes and their links: all that a grid and a file of positions decide differently.
struct Plan<'a> {
    name: String,
    /// Where the nodes came from, for the first comment.
    about: String,
    sites: &'a [Site],
    graph: Graph,
    interference_range: f64,
}

/// The YAML of `nodes` nodes on a shaken square lattice, of the same density at every size.
pub fn grid(nodes: usize, flows: Option<usize>, seed: u64) -> Result<String> {
    grid_with(nodes, Choices { range: None, flows, seed })
}

/// [`grid`], with every choice open.
pub fn grid_with(nodes: usize, choices: Choices) -> Result<String> {
    if !(2..=MAX_GRID_NODES).contains(&nodes) {
        let cause = format!("--grid counts nodes, from 2 to {MAX_GRID_NODES}, but is {nodes}");
        return Err(Error(cause));
    }
    let sites = lattice::sites(nodes, choices.seed);
    let pairs = lattice::pairs(&sites, choices.range.is_some());
    let plan = Plan {
        name: format!("grid-{nodes}"),
        about: format!("{nodes} nodes on a shaken lattice, {} apart", lattice::SPACING),
        sites: &sites,
        graph: Graph::new(nodes, pairs, choices.range.unwrap_or(f64::INFINITY))
            .map_err(|gap| too_short(&sites, gap))?,
        interference_range: lattice::INTERFERENCE_RANGE,
    };
    finish(&plan, choices)
}

/// The YAML of a network on `positions`, which were read from `file`.
pub fn placed(file: &Path, positions: &Positions, choices: Choices) -> Result<String> {
    let sites = &positions.sites;
    let (pairs, widest_gap) = survey::pairs(sites);
    // The least range that connects would leave the network hanging by single links.
    let range = choices.range.unwrap_or(round_up(1.2 * widest_gap));
    let graph = Graph::new(sites.len(), pairs, range).map_err(|gap| too_short(sites, gap))?;
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let plan = Plan {
        name: file.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        about: format!(
            "{} nodes from {name} ({}), linked within {range}",
            sites.len(),
            positions.about
        ),
        sites,
        // From here on, a sender is heard at under a hundredth of most links' own signal.
        interference_range: round_up(3.2 * graph.length_at(0.9)),
        graph,
    };
    let yaml = finish(&plan, choices)?;
    // The model has the last word on positions that are absurdly close or crowded.
    match Scenario::from_text("the scenario", &yaml, &[]) {
        Ok(_) => Ok(yaml),
        Err(error) => {
            Err(in_file(file.display(), format!("these positions make no network: {error}")))
        }
    }
}

fn finish(plan: &Plan, choices: Choices) -> Result<String> {
    let (nodes, seed) = (plan.sites.len(), choices.seed);
    let (count, most) =
        (choices.flows.unwrap_or((nodes / 3).clamp(1, 6)), MAX_FLOWS.min(MAX_QUEUES / nodes));
    if !(1..=most).contains(&count) {
        let cause = format!("--flows must be from 1 to {most} for {nodes} nodes, but is {count}");
        return Err(Error(cause));
    }
    let links = channels::assign(plan.sites, &plan.graph, seed);
    Ok(print::yaml(plan, &links, &flows::pick(&plan.graph, count, seed), seed))
}

fn too_short(sites: &[Site], gap: Pair) -> Error {
    let [a, b] = gap.ends.map(|end| &sites[end].id);
    Error(format!(
        "--range is too short to connect the network: it cannot join `{a}` and `{b}`; \
         give at least {}, or leave it out",
        round_up(gap.length)
    ))
}

/// The next number of three significant digits.
fn round_up(value: f64) -> f64 {
    let rounded = |value: f64| format!("{value:.2e}").parse().unwrap_or(value);
    let last_digit = 10f64.powf(value.log10().floor() - 2.0);
    if rounded(value) >= value { rounded(value) } else { rounded(rounded(value) + last_digit) }
}

#[cfg(test)]
mod tests;
