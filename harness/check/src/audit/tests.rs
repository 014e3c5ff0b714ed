//! Each check fails on the fault that it is there to catch.

use easyo_model::*;
use easyo_newton::Newton;

use super::breach::Subject;
use super::limits::Limits;
use super::{Auditor, Breach, Check, Evidence};
use crate::steady;

/// One slot of a run, to be tampered with.
#[derive(Clone)]
struct Slot {
    before: State,
    decisions: Decisions,
    after: State,
    delivered: f64,
}

impl Slot {
    fn breaches(&self, system: &System) -> Vec<Breach> {
        let Self { before, decisions, after, delivered } = self;
        let evidence = Evidence { before, decisions, after, delivered: *delivered };
        Auditor::new(system, 1).check(evidence).to_vec()
    }

    fn checks(&self, system: &System) -> Vec<Check> {
        self.breaches(system).iter().map(|breach| breach.check).collect()
    }

    /// The slot with its books balanced again, so that only the decisions can be at fault.
    fn rebooked(mut self, system: &System) -> Self {
        self.after.clone_from(&self.before);
        self.delivered = self.after.advance(system, &self.decisions);
        self
    }
}

fn slots(system: &System) -> impl Iterator<Item = Slot> {
    let (mut controller, mut state) = (Controller::new(system, 1), State::initial(system));
    let mut solver = Newton::default();
    std::iter::repeat_with(move || {
        let (before, decisions) = (state.clone(), controller.decide(&state, &mut solver).unwrap());
        let delivered = state.advance(system, decisions);
        Slot { before, decisions: decisions.clone(), after: state.clone(), delivered }
    })
}

/// `steady` with changes.
fn steady_with(change: impl Fn(&mut [Node], &mut Vec<Flow>, &mut Radio, &mut Control)) -> System {
    let system = steady::system();
    let (network, mut control) = (system.network(), system.control().clone());
    let (mut nodes, mut flows) = (network.nodes().to_vec(), network.flows().to_vec());
    let mut radio = network.radio().clone();
    change(&mut nodes, &mut flows, &mut radio, &mut control);
    let network = Network::new(nodes, network.links().to_vec(), flows, radio).unwrap();
    System::new(network, control).unwrap()
}

fn node(index: usize) -> NodeId {
    NodeId::new(index)
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(near && found.len() == expected.len(), "{found:?}");
}

#[test]
fn the_limits_match_those_worked_out_by_hand() {
    for (queues, sensed, first_flows) in
        [(Queues::Flow, 3.0, &[0, 1, 2, 3][..]), (Queues::Sink, 3.5, &[0, 1][..])]
    {
        let system = steady_with(|nodes, flows, _, control| {
            (nodes[1].battery, control.queues, control.delta) = (Some(9.0), queues, 3.0);
            flows.extend([Flow::new(node(0), node(5)), Flow::new(node(1), node(5))]);
            (flows[2].max_rate, flows[1].utility.weight) = (0.5, 1.5);
        });
        let limits = Limits::derive(system.network(), system.control());
        // The fifth node has four links out, X = 2.02, and w1·β·V = 0.66·1.5·187 = 185.13.
        let found = [limits.node_rate, limits.queue_growth, limits.queue];
        assert_near(&found, &[8.08, 8.08 + sensed, 185.13 + sensed]);
        assert_near(&(*limits.spending)[..4], &[2.9132, 2.6232, 2.8632, 2.3232]);
        assert_near(&(*limits.battery)[..3], &[558.3032, 9.0, 558.2532]);
        assert!(limits.first_flows.iter().map(|flow| flow.index()).eq(first_flows.iter().copied()));
        assert!(slots(&system).take(300).all(|slot| slot.breaches(&system).is_empty()));
    }
}

#[test]
fn the_largest_degree_may_be_that_of_links_in() {
    let nodes = (0..4).map(|index| Node::new(index.to_string(), [f64::from(index); 3])).collect();
    let links = (1..4).map(|from| Link::new(node(from), node(0), 1)).collect();
    let flows = vec![Flow::new(node(1), node(0))];
    let network = Network::new(nodes, links, flows, Radio::default()).unwrap();
    assert_near(&[Limits::derive(&network, &Control::default()).node_rate], &[6.0]);
}

#[test]
fn a_wrong_bound_in_the_controller_is_caught() {
    type Fault = (&'static str, fn(&mut Bounds), Option<Check>);
    let faults: [Fault; 5] = [
        ("l·X", |bounds| bounds.turnover += 1e-9, None),
        ("Qmax", |bounds| bounds.queue *= 2.0, None),
        ("σ", |bounds| bounds.sigma = 0.0, Some(Check::SendingQueue)),
        ("worst spending", |bounds| bounds.worst_spend[node(0)] = 0.0, Some(Check::Reserve)),
        ("θ", |bounds| bounds.battery[node(1)] *= 2.0, Some(Check::BatteryFull)),
    ];
    for (name, spoil, consequence) in faults {
        let mut system = steady_with(|nodes, _, _, _| nodes[1].harvest = Process::Constant(9.0));
        spoil(system.bounds_mut());
        let (mut auditor, mut failed) = (Auditor::new(&system, 1), Vec::new());
        for Slot { before, decisions, after, delivered } in slots(&system).take(200) {
            let evidence =
                Evidence { before: &before, decisions: &decisions, after: &after, delivered };
            failed.extend(auditor.check(evidence).iter().map(|breach| breach.check));
        }
        let stated = |check: &&Check| matches!(check, Check::StatedBound(_));
        assert!(matches!(failed[0], Check::StatedBound(text) if text.ends_with(name)), "{name}");
        assert_eq!(failed.iter().filter(stated).count(), 1, "{name}");
        // The slots are held to the audit's own bounds, so what the wrong one causes fails too.
        assert!(consequence.is_none_or(|check| failed.contains(&check)), "{name}: {failed:?}");
    }
}

/// A slot of `system` in which a relay sends data of the second flow, with that relay and the
/// position of its transmission.
fn busy_slot(system: &System) -> (Slot, NodeId, usize) {
    let relay = node(4);
    let relays = |sent: &Transmission| {
        let from = system.network().links()[sent.link].from;
        from == relay && sent.flow.index() == 1 && sent.rate > 0.1
    };
    let found = slots(system).take(2000).skip(300).find_map(|slot| {
        let index = slot.decisions.transmissions.iter().position(relays)?;
        Some((slot, relay, index))
    });
    found.unwrap()
}

#[test]
fn books_that_do_not_balance_are_caught() {
    let system = steady_with(|nodes, _, _, _| nodes[2].price_slope = 0.3);
    let ((honest, relay, _), flow) = (busy_slot(&system), FlowId::new(1));
    let found = |tamper: &dyn Fn(&mut Slot)| {
        let mut slot = honest.clone();
        tamper(&mut slot);
        Vec::from_iter(slot.breaches(&system).iter().map(|breach| (breach.check, breach.subject)))
    };
    assert_eq!(found(&|_| ()), []);
    for sign in [-1.0, 1.0] {
        let (queue, battery) = (honest.after.queue(relay, flow), honest.after.energy()[relay]);
        assert_eq!(
            found(&|slot| *slot.after.queue_mut(relay, flow) += sign * 1e-11 * queue),
            [(Check::DataConserved, Subject::Queue(relay, flow))]
        );
        assert_eq!(
            found(&|slot| *slot.after.energy_mut(relay) += sign * 1e-11 * battery),
            [(Check::EnergyConserved, Subject::Node(relay))]
        );
        let whole = |check| [(check, Subject::Network)];
        assert_eq!(found(&|slot| slot.delivered += sign * 1e-10), whole(Check::DataConserved));
        assert_eq!(found(&|slot| slot.decisions.cost += sign * 1e-10), whole(Check::Cost));
        // Rounding alone is no fault.
        assert_eq!(found(&|slot| *slot.after.queue_mut(relay, flow) += sign * 1e-12 * queue), []);
        assert_eq!(found(&|slot| *slot.after.energy_mut(relay) += sign * 1e-12 * battery), []);
    }
    let lost = found(&|slot| *slot.after.queue_mut(relay, flow) = f64::NAN);
    assert!(lost.contains(&(Check::QueueBound, Subject::Queue(relay, flow))));
}

#[test]
fn each_limit_is_enforced_even_when_the_books_balance() {
    let system = steady::system();
    let ((honest, relay, sent), flow) = (busy_slot(&system), FlowId::new(1));
    // Qmax is 126.42, l·X is 8.08, and the relay's worst spending and θ are 2.3232 and 249.1632.
    type Fault<'a> = &'a dyn Fn(&mut Slot);
    let faults: [(Check, Fault); 17] = [
        (Check::QueueBound, &|s| *s.before.queue_mut(relay, flow) = 140.0),
        (Check::QueueBound, &|s| *s.before.queue_mut(node(3), flow) = -1e-6),
        (Check::BatteryEmpty, &|s| *s.before.energy_mut(relay) = -1.0),
        (Check::BatteryFull, &|s| {
            *s.before.energy_mut(relay) = 249.164 - s.decisions.harvest[relay]
        }),
        (Check::Reserve, &|s| *s.before.energy_mut(relay) = 2.323),
        (Check::Overdraft, &|s| *s.before.energy_mut(relay) = 0.0),
        (Check::SendingQueue, &|s| *s.before.queue_mut(relay, flow) = 8.079),
        (Check::DataAvailable, &|s| *s.before.queue_mut(relay, flow) = 1e-3),
        (Check::SourceRate, &|s| s.decisions.source_rate[flow] = 3.000_001),
        (Check::SourceRate, &|s| s.decisions.source_rate[flow] = -1e-9),
        (Check::PowerLimit, &|s| s.decisions.transmissions[sent].power = 2.000_001),
        (Check::PowerLimit, &|s| s.decisions.transmissions[sent].power = -1e-9),
        (Check::LinkRate, &|s| s.decisions.transmissions[sent].rate = 2.020_001),
        (Check::LinkRate, &|s| s.decisions.transmissions[sent].rate = -1e-9),
        (Check::LinkOrder, &|s| {
            s.decisions.transmissions.insert(sent, s.decisions.transmissions[sent])
        }),
        // The third node cannot harvest, and the second cannot buy.
        (Check::Harvest, &|s| s.decisions.harvest[node(2)] = 1e-6),
        (Check::Purchase, &|s| s.decisions.purchase[node(1)] = 1e-6),
    ];
    for (index, (check, tamper)) in faults.into_iter().enumerate() {
        let mut slot = honest.clone();
        tamper(&mut slot);
        assert!(
            slot.rebooked(&system).checks(&system).contains(&check),
            "fault {index}: {check:?}"
        );
    }

    // At the limits themselves nothing is wrong.
    let mut slot = honest.clone();
    (*slot.before.queue_mut(relay, flow), *slot.before.energy_mut(relay)) = (8.08, 2.3232);
    assert_eq!(slot.rebooked(&system).checks(&system), []);
}

#[test]
fn a_queue_may_not_send_data_that_arrives_in_the_same_slot() {
    let system = steady_with(|_, _, _, control| control.rules = Rules::Lean);
    let (source, flow) = (node(0), FlowId::new(0));
    let sends = |slot: &Slot| {
        let own = |sent: &&Transmission| {
            sent.flow == flow && system.network().links()[sent.link].from == source
        };
        slot.decisions.transmissions.iter().filter(own).map(|sent| sent.rate).sum::<f64>()
    };
    let mut slot = slots(&system).take(2000).find(|slot| sends(slot) > 0.1).unwrap();
    let short = sends(&slot) - 0.01;
    // The books balance: the queue ends with what it held, less what it sent, plus what it gained.
    *slot.after.queue_mut(source, flow) += short - slot.before.queue(source, flow);
    *slot.before.queue_mut(source, flow) = short;
    assert_eq!(slot.checks(&system), [Check::DataAvailable]);
}

#[test]
fn any_rate_above_a_links_capacity_is_caught() {
    for (capacity, noise) in [Capacity::HighSinr, Capacity::Shannon].into_iter().zip([5e-13, 1e-14])
    {
        let system = steady_with(|nodes, _, radio, _| {
            nodes.iter_mut().for_each(|node| node.initial_energy = InitialEnergy::Full);
            (radio.capacity, radio.noise, radio.max_rate) = (capacity, noise, 3.0);
            radio.fading = Process::Uniform { low: 0.3, high: 3.0 };
        });
        let mut tried = [0, 0];
        for honest in slots(&system).take(400) {
            assert_eq!(honest.checks(&system), []);
            // Under these rules every link carries exactly its capacity.
            for (index, sent) in honest.decisions.transmissions.iter().enumerate() {
                let mut slot = honest.clone();
                slot.decisions.transmissions[index].rate += 2e-11;
                assert_eq!(slot.rebooked(&system).checks(&system), [Check::LinkRate], "{sent:?}");
                tried[usize::from(sent.rate == 3.0)] += 1;
            }
        }
        assert!(tried.iter().all(|&count| count > 50), "under and at X: {tried:?}");
    }
}

#[test]
fn only_literal_rules_are_excused_and_only_for_batteries() {
    let battery = [Check::BatteryEmpty, Check::Reserve, Check::Overdraft];
    assert!(battery.iter().all(|check| check.is_waived_by(Rules::Literal)));
    assert!(!battery.iter().any(|check| check.is_waived_by(Rules::Guarded)));
    assert!(!battery.iter().any(|check| check.is_waived_by(Rules::Lean)));
    assert!(!Check::BatteryFull.is_waived_by(Rules::Literal));
}

#[test]
fn a_breach_is_described_with_its_slot_its_place_and_both_numbers() {
    let system = steady::system();
    let describe = |check, subject, value| {
        Breach { slot: 7, check, subject, value, bound: 2.0 }.describe(system.network()).to_string()
    };
    assert_eq!(
        describe(Check::QueueBound, Subject::Queue(node(4), FlowId::new(1)), 3.0),
        "slot 7, node 5, flow 3 → 4: queue is 3.0, over the bound 2.0 (Theorem 1 A)"
    );
    assert_eq!(
        describe(Check::LinkRate, Subject::Link(LinkId::new(1)), 2.5),
        "slot 7, node 1, link to 4: link rate is 2.5, over the bound 2.0 (link capacity)"
    );
    assert_eq!(
        describe(Check::Reserve, Subject::Node(node(2)), 1.0),
        "slot 7, node 3: battery of a node that spends is 1.0, under the bound 2.0 (Theorem 1 C)"
    );
}
