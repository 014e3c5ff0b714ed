//! From the file's types to the model's. The model judges the values; this says where they stood.

use easyo_model::{
    Capacity, Control, Flow, InitialEnergy, Link, ModelError, Network, Node, Place, Queues, Radio,
    Rules, Supply, System,
};

use super::cache::Cache;
use super::format::{
    CapacitySpec, Charge, ControlSpec, QueuesSpec, RulesSpec, ScenarioSpec, SupplySpec,
};
use super::gains_key::links_without_gain;
use super::ids::Ids;
use super::processes::Processes;
use super::role::Role;
use crate::input::document::{Fault, NumberOr, Tree};

/// Copies each key that `$spec` gives into `$target`.
macro_rules! take {
    ($target:expr, $spec:expr, $($key:ident),*) => {
        $($target.$key = $spec.$key.map_or($target.$key, Into::into);)*
    };
}

/// Copies what a node, or `defaults.node`, gives into `$node`.
macro_rules! take_node {
    ($node:expr, $spec:expr, $processes:expr, $path:expr) => {
        take!($node, $spec, supply, max_power, receive_energy, max_purchase, price_slope);
        take!($node, $spec, noise, battery);
        $node.initial_energy =
            $spec.initial_energy.as_ref().map_or($node.initial_energy, initial_energy);
        $processes.take(&mut $node.harvest, &$spec.harvest, $path, Role::Harvest)?;
        $processes.take(&mut $node.price, &$spec.price, $path, Role::Price)?;
    };
}

pub(super) fn system(
    spec: ScenarioSpec,
    tree: &Tree,
    processes: &mut Processes,
    cache: &Cache,
) -> Result<System, Fault> {
    let mut radio = Radio::default();
    take!(radio, spec.radio, noise, processing_gain, path_loss_exponent, max_rate, capacity);
    let range = spec.radio.interference_range.map(|range| range.0);
    radio.interference_range = range.filter(|&range| range != f64::INFINITY);
    processes.take(&mut radio.fading, &spec.radio.fading, "radio", Role::Fading)?;

    let needs_positions = spec.radio.gains.is_none() || radio.interference_range.is_some();
    let nodes = nodes(&spec, tree, processes, needs_positions)?;
    let ids = Ids::new(&nodes, tree)?;
    let (links, flows) = (links(&spec, &ids)?, flows(&spec, &ids)?);
    if let Some(gains) = &spec.radio.gains {
        radio.gains = Some(gains.build(tree, &ids, processes, cache)?);
    }
    let control = control(&spec.control);
    // Finding the interferers takes the most memory, so these are freed first.
    drop((ids, spec));
    let network = Network::new(nodes, links, flows, radio).map_err(|error| locate(tree, error))?;
    processes.warnings.extend(links_without_gain(&network));
    System::new(network, control).map_err(|error| locate(tree, error))
}

fn control(spec: &ControlSpec) -> Control {
    let mut control = Control::default();
    take!(control, spec, v, utility_weight, cost_scale, delta, rules, margin, hop_bias, queues);
    control
}

fn nodes(
    spec: &ScenarioSpec,
    tree: &Tree,
    processes: &mut Processes,
    needs_positions: bool,
) -> Result<Vec<Node>, Fault> {
    let mut usual = Node::new("", [0.0; 3]);
    take_node!(usual, spec.defaults.node, processes, "defaults.node");
    let mut nodes = Vec::with_capacity(spec.nodes.len());
    for (index, own) in spec.nodes.iter().enumerate() {
        let (mut node, path) = (usual.clone(), format!("nodes.{index}"));
        node.name.clone_from(&own.id.0);
        node.at = match own.at.as_deref() {
            Some(&[x, y]) => [x, y, 0.0],
            Some(&[x, y, z]) => [x, y, z],
            None if !needs_positions => [0.0; 3],
            None => {
                let cause = "the key `at` is missing; it may be left out only with `radio.gains` \
                             and no `radio.interference_range`";
                return Err(tree.fault(&path, cause));
            }
            Some(at) => {
                let hint = if at.len() > 3 { "; write decimals with a point" } else { "" };
                let cause =
                    format!("expected two or three coordinates, but found {}{hint}", at.len());
                return Err(tree.fault(&format!("{path}.at"), cause));
            }
        };
        take_node!(node, own, processes, &path);
        nodes.push(node);
    }
    Ok(nodes)
}

fn links(spec: &ScenarioSpec, ids: &Ids) -> Result<Vec<Link>, Fault> {
    let mut links = Vec::with_capacity(spec.links.len());
    for (index, own) in spec.links.iter().enumerate() {
        let end = |id, key| ids.find(id, || format!("links.{index}.{key}"));
        let mut link = Link::new(end(&own.from, "from")?, end(&own.to, "to")?, own.channel);
        take!(link, own, processing_gain);
        links.push(link);
    }
    Ok(links)
}

fn flows(spec: &ScenarioSpec, ids: &Ids) -> Result<Vec<Flow>, Fault> {
    let (usual, mut flows) = (&spec.defaults.flow, Vec::new());
    for (index, own) in spec.flows.iter().enumerate() {
        let end = |id, key| ids.find(id, || format!("flows.{index}.{key}"));
        let mut flow = Flow::new(end(&own.source, "source")?, end(&own.sink, "sink")?);
        take!(flow, usual, max_rate, sensing_energy);
        take!(flow, own, max_rate, sensing_energy);
        take!(flow.utility, usual.utility, weight, alpha);
        take!(flow.utility, own.utility, weight, alpha);
        flows.push(flow);
    }
    Ok(flows)
}

/// Puts the model's error where its value was written, which may be under `defaults`.
fn locate(tree: &Tree, error: ModelError) -> Fault {
    let written = |path: &str| tree.at(path).is_some();
    let usual = match error.place {
        Place::Node(_) => Some(format!("defaults.node.{}", error.key)),
        Place::Flow(_) => Some(format!("defaults.flow.{}", error.key)),
        _ => None,
    };
    let path = usual.filter(|usual| !written(&error.path()) && written(usual));
    tree.fault(&path.unwrap_or_else(|| error.path()), error.cause)
}

impl From<RulesSpec> for Rules {
    fn from(spec: RulesSpec) -> Self {
        match spec {
            RulesSpec::Literal => Self::Literal,
            RulesSpec::Guarded => Self::Guarded,
            RulesSpec::Lean => Self::Lean,
        }
    }
}

impl From<QueuesSpec> for Queues {
    fn from(spec: QueuesSpec) -> Self {
        match spec {
            QueuesSpec::Flow => Self::Flow,
            QueuesSpec::Sink => Self::Sink,
        }
    }
}

impl From<CapacitySpec> for Capacity {
    fn from(spec: CapacitySpec) -> Self {
        match spec {
            CapacitySpec::HighSinr => Self::HighSinr,
            CapacitySpec::Shannon => Self::Shannon,
        }
    }
}

impl From<SupplySpec> for Supply {
    fn from(spec: SupplySpec) -> Self {
        match spec {
            SupplySpec::Harvest => Self::Harvest,
            SupplySpec::Grid => Self::Grid,
            SupplySpec::Mixed => Self::Mixed,
        }
    }
}

fn initial_energy(spec: &NumberOr<Charge>) -> InitialEnergy {
    match spec {
        NumberOr::Number(energy) => InitialEnergy::Amount(*energy),
        NumberOr::Other(Charge::Full) => InitialEnergy::Full,
    }
}
