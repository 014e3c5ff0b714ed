//! Scenarios made from a node count, a file of positions or a file of measured gains.

mod candidates;
mod channels;
mod flows;
mod graph;
mod kd_tree;
mod lattice;
mod plan;
mod print;
mod random;
mod testbed;

use std::path::Path;

pub use testbed::Levels;

use crate::error::{Error, Result, suggestion};
use crate::input::positions::{Positions, Site};
use crate::input::{counted, in_file, quoted, same_name};
use crate::scenario::gains::Measurements;
use crate::scenario::{MAX_BYTES, Scenario};
use graph::{Graph, Pair};
use plan::{Plan, Propagation, names, round_up};

const MAX_NODES: usize = 100_000;
/// The model's limit on nodes times flows.
const MAX_QUEUES: usize = 20_000_000;
const MAX_FLOWS: usize = 10_000;

/// Where the nodes come from.
#[derive(Debug, Clone, Copy)]
pub enum Source<'a> {
    /// This many, on a square lattice, each moved a little at random.
    Grid(usize),
    /// Positions, with the file that they were read from.
    Positions(&'a Path, &'a Positions),
    /// Measured gains, with the file that they were read from.
    Gains(&'a Path, &'a Measurements, Levels),
}

/// What the user may choose. What is `None` is chosen to suit the network.
#[derive(Debug, Clone, Copy, Default)]
pub struct Choices<'a> {
    /// The longest link.
    pub range: Option<f64>,
    pub flows: Option<usize>,
    /// Every node sends to a central one, in place of a few random flows.
    pub collect: bool,
    /// The id of the node that collects, in place of a central one.
    pub sink: Option<&'a str>,
    pub seed: u64,
}

/// A new scenario, and what its user should know about it.
#[derive(Debug)]
pub struct Generated {
    pub yaml: String,
    /// What was assumed. The YAML has these as comments too.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// The YAML of `nodes` nodes on a perturbed square lattice, of the same density at every size.
pub fn grid(nodes: usize, flows: Option<usize>, seed: u64) -> Result<String> {
    Ok(scenario(Source::Grid(nodes), Choices { flows, seed, ..Choices::default() }, &|_| ())?.yaml)
}

/// The same grid, with every node sending to the central one.
pub fn collection(nodes: usize, seed: u64) -> Result<String> {
    let choices = Choices { collect: true, seed, ..Choices::default() };
    Ok(scenario(Source::Grid(nodes), choices, &|_| ())?.yaml)
}

/// The most times that [`scenario`] reports a step.
pub const STEPS: u64 = 4;

/// Makes a scenario, and calls `progress` with the name of each step as it begins.
pub fn scenario(
    source: Source,
    choices: Choices,
    progress: &dyn Fn(&'static str),
) -> Result<Generated> {
    let (mut notes, mut warnings, lattice_sites) =
        (Vec::new(), Vec::new(), std::cell::OnceCell::new());
    progress("choosing links");
    let (plan, file) = match source {
        Source::Grid(nodes) if !(2..=MAX_NODES).contains(&nodes) => {
            return Err(Error::new(format!(
                "--grid counts nodes, from 2 to {MAX_NODES}, but is {nodes}"
            )));
        }
        Source::Grid(nodes) => {
            let sites = lattice_sites.get_or_init(|| lattice::sites(nodes, choices.seed));
            (on_lattice(sites, choices.range)?, None)
        }
        Source::Positions(file, positions) => {
            (on_positions(file, positions, choices.range)?, Some(file))
        }
        Source::Gains(file, measured, levels) => {
            (testbed::plan(file, measured, levels, &mut notes, &mut warnings)?, Some(file))
        }
    };
    progress("choosing flows");
    let flows = choose_flows(&plan, choices, &mut warnings)?;
    progress("assigning channels");
    let (graph, Choices { collect, seed, .. }) = (&plan.graph, choices);
    let links = match &plan.propagation {
        Propagation::Distance { sites, .. } => {
            channels::assign(graph, seed, |a, b| sites[a].squared_distance(&sites[b]).powi(-2))
        }
        Propagation::Measured(testbed) => channels::assign(graph, seed, |a, b| testbed.gain(a, b)),
    };
    let yaml = print::Draft { plan: &plan, links, flows, collect, seed, notes: &notes }.yaml();
    if let Some(file) = file {
        progress("checking the scenario");
        // The model has the last word on positions that are absurdly close or crowded.
        let loaded = match yaml.len() < MAX_BYTES {
            true => Scenario::from_text("the scenario", &yaml, &[]).map(drop),
            false => Err(Error::new(format!(
                "the scenario would be over the limit of {MAX_BYTES} bytes"
            ))),
        };
        loaded
            .map_err(|error| in_file(file.display(), format!("this makes no network: {error}")))?;
    }
    Ok(Generated { yaml, notes, warnings })
}

fn on_lattice(sites: &[Site], range: Option<f64>) -> Result<Plan<'_>> {
    let (nodes, pairs) = (sites.len(), lattice::pairs(sites, range.is_some()));
    Ok(Plan {
        name: format!("grid-{nodes}"),
        about: format!("{nodes} nodes on a perturbed lattice, {} apart", lattice::SPACING),
        ids: sites.iter().map(|site| site.id.as_str()).collect(),
        graph: Graph::new(nodes, pairs, range.unwrap_or(f64::INFINITY))
            .map_err(|gap| too_short(sites, gap))?,
        propagation: Propagation::Distance {
            sites,
            interference_range: lattice::INTERFERENCE_RANGE,
        },
    })
}

fn on_positions<'a>(file: &Path, positions: &'a Positions, range: Option<f64>) -> Result<Plan<'a>> {
    let Positions { sites, about, .. } = positions;
    let (pairs, widest_gap) = candidates::pairs(sites);
    // With the least range that connects, parts of the network would be joined by single links.
    let range = range.unwrap_or(round_up(1.2 * widest_gap));
    let graph = Graph::new(sites.len(), pairs, range).map_err(|gap| too_short(sites, gap))?;
    // Beyond this, a sender is heard at under a hundredth of most links' own signal.
    let interference_range = round_up(3.2 * graph.length_at(0.9));
    let (name, file) = names(file);
    Ok(Plan {
        name,
        about: format!("{} nodes from {file} ({about}), linked within {range}", sites.len()),
        ids: sites.iter().map(|site| site.id.as_str()).collect(),
        graph,
        propagation: Propagation::Distance { sites, interference_range },
    })
}

fn choose_flows(
    plan: &Plan,
    choices: Choices,
    warnings: &mut Vec<String>,
) -> Result<Vec<(usize, usize)>> {
    let nodes = plan.ids.len();
    if choices.collect {
        let flows = match choices.sink {
            Some(id) => to_named_sink(plan, id)?,
            None => flows::to_centre(&plan.graph),
        };
        if flows.len() + 1 < nodes {
            let (count, sink) =
                (counted(nodes - 1 - flows.len(), "node"), quoted(plan.ids[flows[0].1]));
            warnings.push(format!(
                "no flow from {count}: no route leads from there to the sink {sink}"
            ));
        }
        return Ok(flows);
    }
    let (count, most) =
        (choices.flows.unwrap_or((nodes / 3).clamp(1, 6)), MAX_FLOWS.min(MAX_QUEUES / nodes));
    if !(1..=most).contains(&count) {
        let cause = format!("--flows must be from 1 to {most} for {nodes} nodes, but is {count}");
        return Err(Error::new(cause));
    }
    Ok(flows::pick(&plan.graph, count, choices.seed))
}

fn to_named_sink(plan: &Plan, id: &str) -> Result<Vec<(usize, usize)>> {
    let exact = plan.ids.iter().position(|known| *known == id);
    let Some(sink) = exact.or_else(|| plan.ids.iter().position(|known| same_name(known, id)))
    else {
        let hint = suggestion(id, plan.ids.iter().copied());
        let first = quoted(plan.ids[0]);
        return Err(Error::new(format!(
            "--sink: no node has the id {} (the first is {first}){hint}",
            quoted(id)
        )));
    };
    let flows = flows::along(&plan.graph.reversed().around(sink, usize::MAX));
    if flows.is_empty() {
        return Err(Error::new(format!("--sink: no link leads to {}", quoted(id))));
    }
    Ok(flows)
}

fn too_short(sites: &[Site], gap: Pair) -> Error {
    let [a, b] = gap.ends.map(|end| &sites[end].id);
    Error::new(format!(
        "--range is too short to connect the network: it cannot join `{a}` and `{b}`; \
         give at least {}, or leave it out",
        round_up(gap.length)
    ))
}

#[cfg(test)]
mod tests;
