//! Measured gains, batteries of a given size, and queues that flows share.

use crate::*;

fn id(index: usize) -> NodeId {
    NodeId::new(index)
}

/// Four nodes on a line, each linked to the next, and a flow from each of `sources` to the last.
fn line(
    sources: &[usize],
    radio: Radio,
    change: impl Fn(&mut Node),
) -> Result<Network, ModelError> {
    let mut nodes: Vec<_> =
        (0..4).map(|n| Node::new(n.to_string(), [100.0 * f64::from(n), 0.0, 0.0])).collect();
    nodes.iter_mut().for_each(change);
    let links = (1..4).map(|n| Link::new(id(n - 1), id(n), 1)).collect();
    let flows = sources.iter().map(|&source| Flow::new(id(source), id(3))).collect();
    Network::new(nodes, links, flows, radio)
}

/// Sends nothing.
struct Silent;

impl PowerSolver for Silent {
    fn name(&self) -> &str {
        "silent"
    }

    fn solve(
        &mut self,
        _: &PowerProblem,
        _: &mut [f64],
        _: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        Ok(Outcome::converged(0))
    }
}

#[test]
fn measured_gains_replace_distances_for_links_and_interferers() {
    let measured = |pairs: &[(usize, usize, f64)]| {
        let mut radio = Radio::default();
        radio.gains = Some(Gains::new(pairs.iter().map(|&(a, b, gain)| (id(a), id(b), gain)))?);
        line(&[0], radio, |node| node.at = [0.0; 3])
    };
    let network = measured(&[(0, 1, 1e-6), (2, 3, 1e-7), (0, 3, 1e-9), (3, 1, 1e-5)]).unwrap();
    let gains: Vec<_> = network.links().ids().map(|link| network.gain(link)).collect();
    assert_eq!(gains, [100.0 * 1e-6, 0.0, 100.0 * 1e-7]);
    // Node 1 has no gain to node 3, and node 3 has no link to send on.
    assert_eq!(network.interferers(LinkId::new(2)), [Interferer::new(id(0), 1e-9)]);
    assert_eq!(network.interferers(LinkId::new(0)), []);

    for bad in [&[(0, 0, 1.0)][..], &[(0, 9, 1.0)], &[(0, 1, -1.0)], &[(0, 1, 1.0), (0, 1, 1.0)]] {
        assert_eq!(measured(bad).unwrap_err().path(), "radio.gains");
    }
}

#[test]
fn the_price_of_energy_has_the_same_range_whatever_the_batterys_size() {
    let price = |rules, battery: Option<f64>, charge: f64| {
        let network = line(&[0], Radio::default(), |node| node.battery = battery).unwrap();
        let mut control = Control::default();
        control.rules = rules;
        let system = System::new(network, control).unwrap();
        let mut state = State::initial(&system);
        *state.energy_mut(id(1)) = charge * system.bounds().battery[id(1)];
        let mut controller = Controller::new(&system, 1);
        controller.decide(&state, &mut Silent).unwrap();
        controller.problem().nodes()[1].price
    };
    assert!((price(Rules::Guarded, Some(10.0), 0.0) - 1202.1).abs() < 1e-9);
    for rules in [Rules::Guarded, Rules::Lean] {
        for (battery, charge) in [(10.0, 0.0), (10.0, 0.4), (1e6, 0.4), (10.0, 1.0)] {
            assert!(
                (price(rules, Some(battery), charge) - price(rules, None, charge)).abs() < 1e-9
            );
        }
    }
}

#[test]
fn a_battery_that_cannot_pay_for_a_slot_is_refused_with_the_least_that_can() {
    let system = |battery| {
        let network = line(&[1], Radio::default(), |node| node.battery = Some(battery))?;
        System::new(network, Control::default())
    };
    let message = system(1.0).unwrap_err().to_string();
    assert!(message.starts_with("nodes.1.battery: must be at least 2.4, "), "{message}");
    assert!(system(2.4).is_ok() && system(2.399_999).is_err() && system(f64::NAN).is_err());
}

#[test]
fn flows_to_one_sink_can_share_a_queue() {
    let mut control = Control::default();
    control.queues = Queues::Sink;
    let system = System::new(line(&[0, 1, 1], Radio::default(), |_| ()).unwrap(), control).unwrap();
    // Two flows sense into the queue of node 1.
    assert_eq!((system.bounds().sigma, system.bounds().queue), (8.0, 606.0));
    assert_eq!(system.queue_flows(), [FlowId::new(0)]);

    let mut state = State::initial(&system);
    *state.queue_mut(id(2), FlowId::new(2)) = 5.0;
    assert_eq!(state.queue(id(2), FlowId::new(1)), 5.0);
    assert_eq!(state.queues(), [0.0, 0.0, 5.0, 0.0]);
}
