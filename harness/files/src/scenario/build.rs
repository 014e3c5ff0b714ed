//! From the file's types to the model's. The model judges the values; this says where they stood.

use std::collections::HashMap;

use easyo_model::{
    Capacity, Control, Flow, InitialEnergy, Link, ModelError, Network, Node, NodeId, Place, Queues,
    Radio, Rules, Supply, System,
};

use super::format::{
    CapacitySpec, Charge, ControlSpec, QueuesSpec, RulesSpec, ScenarioSpec, SupplySpec,
};
use super::processes::Processes;
use super::role::Role;
use crate::error::suggestion;
use crate::input::document::{Fault, NumberOr, Tree, Word};
use crate::input::quoted;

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
            $spec.initial_energy.as_ref().map_or($node.initial_energy, Into::into);
        $processes.take(&mut $node.harvest, &$spec.harvest, $path, Role::Harvest)?;
        $processes.take(&mut $node.price, &$spec.price, $path, Role::Price)?;
    };
}

pub(super) fn system(
    spec: &ScenarioSpec,
    tree: &Tree,
    processes: &mut Processes,
) -> Result<System, Fault> {
    let mut radio = Radio::default();
    take!(radio, spec.radio, noise, processing_gain, path_loss_exponent, max_rate, capacity);
    let range = spec.radio.interference_range.map(|range| range.0);
    radio.interference_range = range.filter(|&range| range != f64::INFINITY);
    processes.take(&mut radio.fading, &spec.radio.fading, "radio", Role::Fading)?;

    let nodes = nodes(spec, tree, processes)?;
    let ids = Ids::new(&nodes, tree)?;
    let (links, flows) = (links(spec, &ids)?, flows(spec, &ids)?);
    Network::new(nodes, links, flows, radio)
        .and_then(|network| System::new(network, control(&spec.control)))
        .map_err(|error| locate(tree, error))
}

fn control(spec: &ControlSpec) -> Control {
    let mut control = Control::default();
    take!(control, spec, v, utility_weight, cost_scale, delta, rules, margin, hop_bias, queues);
    control
}

fn nodes(spec: &ScenarioSpec, tree: &Tree, processes: &mut Processes) -> Result<Vec<Node>, Fault> {
    let mut usual = Node::new("", [0.0; 3]);
    take_node!(usual, spec.defaults.node, processes, "defaults.node");
    let mut nodes = Vec::with_capacity(spec.nodes.len());
    for (index, own) in spec.nodes.iter().enumerate() {
        let (mut node, path) = (usual.clone(), format!("nodes.{index}"));
        node.name.clone_from(&own.id.0);
        node.at = match own.at[..] {
            [x, y] => [x, y, 0.0],
            [x, y, z] => [x, y, z],
            _ => {
                let hint = if own.at.len() > 3 { "; write decimals with a point" } else { "" };
                let cause =
                    format!("expected two or three coordinates, but found {}{hint}", own.at.len());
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

/// Finds nodes by their ids.
struct Ids<'a> {
    tree: &'a Tree,
    nodes: &'a [Node],
    exact: HashMap<&'a str, NodeId>,
    /// By lower-case id; `None` where that fits several nodes.
    loose: HashMap<String, Option<NodeId>>,
}

impl<'a> Ids<'a> {
    fn new(nodes: &'a [Node], tree: &'a Tree) -> Result<Self, Fault> {
        let (mut exact, mut loose) = (HashMap::new(), HashMap::new());
        for (index, Node { name, .. }) in nodes.iter().enumerate() {
            let id = NodeId::new(index);
            // The model checks this too, but only after links have failed to find the lost id.
            if let Some(first) = exact.insert(name.as_str(), id) {
                let cause =
                    format!("duplicate id {}: nodes.{} has it too", quoted(name), first.index());
                return Err(tree.fault(&format!("nodes.{index}.id"), cause));
            }
            loose.entry(name.to_lowercase()).and_modify(|found| *found = None).or_insert(Some(id));
        }
        Ok(Self { tree, nodes, exact, loose })
    }

    fn find(&self, Word(id): &Word, path: impl Fn() -> String) -> Result<NodeId, Fault> {
        let exact = self.exact.get(id.as_str()).copied();
        exact.or_else(|| *self.loose.get(&id.to_lowercase())?).ok_or_else(|| {
            // One number is no misspelling of another.
            let names = self.nodes.iter().map(|node| node.name.as_str());
            let hint =
                suggestion(id, names.filter(|_| id.len() < 100 && id.parse::<f64>().is_err()));
            self.tree.fault(&path(), format!("there is no node with the id {}{hint}", quoted(id)))
        })
    }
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

impl From<&NumberOr<Charge>> for InitialEnergy {
    fn from(spec: &NumberOr<Charge>) -> Self {
        match spec {
            NumberOr::Number(energy) => Self::Amount(*energy),
            NumberOr::Other(Charge::Full) => Self::Full,
        }
    }
}
