//! The built-in scenario `steady`, written out so that this crate needs no YAML reader.

use easyo_model::{
    Capacity, Control, Flow, Link, Network, Node, NodeId, Process, Radio, Supply, System,
};

/// The length of its run.
pub const SLOTS: u64 = 200;

const NODES: [(f64, f64, Supply); 6] = [
    (288.0, 504.0, Supply::Mixed),
    (1885.0, 372.0, Supply::Harvest),
    (3550.0, 412.0, Supply::Grid),
    (77.0, 1797.0, Supply::Mixed),
    (1849.0, 1591.0, Supply::Harvest),
    (3067.0, 1930.0, Supply::Grid),
];

/// For each node, the receiver and the channel of each of its links. Nodes count from 1.
const LINKS: [&[(usize, u32)]; 6] = [
    &[(2, 1), (4, 6), (5, 5)],
    &[(1, 4), (3, 6), (5, 2)],
    &[(2, 5), (6, 1)],
    &[(1, 2), (5, 3)],
    &[(1, 4), (2, 4), (4, 3), (6, 4)],
    &[(3, 5), (5, 6)],
];

/// Six nodes, two flows and nothing random.
pub fn system() -> System {
    with_capacity(Capacity::HighSinr)
}

pub(crate) fn with_capacity(capacity: Capacity) -> System {
    let id = |number: usize| NodeId::new(number - 1);
    let nodes = (1..).zip(NODES).map(|(number, (x, y, supply))| {
        let mut node = Node::new(format!("{number}"), [x, y, 0.0]);
        (node.supply, node.receive_energy) = (supply, 0.04);
        (node.harvest, node.price) = (Process::Constant(0.79), Process::Constant(1.11));
        node
    });
    let links = (1..).zip(LINKS).flat_map(|(from, links)| {
        links.iter().map(move |&(to, channel)| Link::new(id(from), id(to), channel))
    });
    let flows = [(1, 6), (3, 4)].map(|(source, sink)| {
        let mut flow = Flow::new(id(source), id(sink));
        flow.sensing_energy = 0.18;
        flow
    });
    let (mut radio, mut control) = (Radio::default(), Control::default());
    (radio.capacity, radio.max_rate, radio.fading) = (capacity, 2.02, Process::Constant(1.0));
    (control.v, control.utility_weight) = (187.0, 0.66);
    Network::new(nodes.collect(), links.collect(), flows.into(), radio)
        .and_then(|network| System::new(network, control))
        .expect("the values are valid")
}
