//! Networks, their constants, and the world that they are drawn in.

use crate::*;

fn id(index: usize) -> NodeId {
    NodeId::new(index)
}

/// Nodes 100 apart on a line, each linked to the next on channel 1, with a flow from end to end.
fn line(count: usize, radio: Radio) -> Network {
    let nodes = (0..count).map(|n| Node::new(n.to_string(), [100.0 * n as f64, 0.0, 0.0]));
    let links = (1..count).map(|n| Link::new(id(n - 1), id(n), 1));
    Network::new(nodes.collect(), links.collect(), vec![Flow::new(id(0), id(count - 1))], radio)
        .unwrap()
}

fn fading(process: Process) -> Vec<f64> {
    let mut radio = Radio::default();
    radio.fading = process;
    let network = line(2, radio);
    (0..100_000).map(|slot| Draws::new(&network, 1, slot).fading(id(0), id(1))).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn the_constants_follow_theorem_1() {
    let system = System::new(line(3, Radio::default()), Control::default()).unwrap();
    let bounds = system.bounds();
    assert_eq!((bounds.turnover, bounds.sigma, bounds.queue), (2.0, 5.0, 603.0));
    assert!((bounds.worst_spend[id(0)] - 2.4).abs() < 1e-12);
    assert!((bounds.battery[id(1)] - 1202.1).abs() < 1e-12);
}

#[test]
fn interferers_are_other_senders_on_the_channel_within_range() {
    let heard = |range| {
        let mut radio = Radio::default();
        radio.interference_range = range;
        let network = line(8, radio);
        network.interferers(LinkId::new(3)).iter().map(|by| by.node.index()).collect::<Vec<_>>()
    };
    // The link is 3 → 4, and node 7 has no link out.
    assert_eq!(heard(None), [0, 1, 2, 5, 6]);
    assert_eq!(heard(Some(200.0)), [2, 5, 6]);
    assert_eq!(heard(Some(0.0)), [0; 0]);
}

#[test]
fn the_spatial_search_finds_the_interferers_that_all_pairs_give() {
    let place = |n: u64| [0, 1, 2].map(|axis| 2000.0 * keyed_uniform(&[n, axis]) - 1000.0);
    let nodes: Vec<_> = (0..200).map(|n| Node::new(n.to_string(), place(n))).collect();
    let links: Vec<_> = (0..400)
        .map(|k| Link::new(id(k % 200), id((k + 1 + k / 200) % 200), k as u32 % 3))
        .collect();
    let mut radio = Radio::default();
    radio.interference_range = Some(450.0);
    let flows = vec![Flow::new(id(0), id(1))];
    let network = Network::new(nodes.clone(), links.clone(), flows, radio).unwrap();
    for (index, link) in network.links().entries() {
        let disturbs = |&node: &NodeId| {
            ![link.from, link.to].contains(&node)
                && nodes[node.index()].distance(&nodes[link.to.index()]) <= 450.0
                && links.iter().any(|own| own.from == node && own.channel == link.channel)
        };
        let found = network.interferers(index).iter().map(|by| by.node);
        assert!(found.eq(network.nodes().ids().filter(disturbs)));
    }
}

#[test]
fn each_process_has_its_mean() {
    let table = Table::new(&[1.0, 9.0, 5.0], &[3.0, 0.0, 1.0]).unwrap();
    for (process, expected) in [
        (Process::Uniform { low: 1.0, high: 2.0 }, 1.5),
        (Process::Table(table), 2.0),
        (Process::Rayleigh { mean: 1.0, max: 2.0 }, 1.0 - 2.0 / 2f64.exp_m1()),
    ] {
        let ((low, high), values) = (process.range(), fading(process));
        assert!((mean(&values) / expected - 1.0).abs() < 0.01);
        assert!(values.iter().all(|value| (low..=high).contains(value)));
    }
}

#[test]
fn a_trace_holds_each_row_and_repeats() {
    let values = fading(Process::Trace(Trace::new(vec![1.0, 2.0, 3.0], 2).unwrap()));
    assert_eq!(values[..8], [1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 1.0, 1.0]);
}

#[test]
fn draws_are_uncorrelated_across_slots_directions_kinds_and_seeds() {
    let network = line(2, Radio::default());
    let series = |seed, lag: u64, draw: fn(&Draws) -> f64| {
        let values: Vec<_> =
            (lag..lag + 50_000).map(|slot| draw(&Draws::new(&network, seed, slot))).collect();
        let centre = mean(&values);
        let spread = mean(&values.iter().map(|x| (x - centre).powi(2)).collect::<Vec<_>>()).sqrt();
        values.iter().map(|x| (x - centre) / spread).collect::<Vec<_>>()
    };
    let all = [
        series(1, 0, |draws| draws.fading(id(0), id(1))),
        series(1, 1, |draws| draws.fading(id(0), id(1))),
        series(2, 0, |draws| draws.fading(id(0), id(1))),
        series(1, 0, |draws| draws.fading(id(1), id(0))),
        series(1, 0, |draws| draws.harvest(id(1))),
        series(1, 0, |draws| draws.price(id(1))),
        series(1, 0, |draws| draws.price(id(0))),
    ];
    for (index, a) in all.iter().enumerate() {
        for b in &all[..index] {
            assert!(mean(&a.iter().zip(b).map(|(a, b)| a * b).collect::<Vec<_>>()).abs() < 0.02);
        }
    }
}
