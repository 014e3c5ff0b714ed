use easyo_model::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Auditor, Check, Evidence};
use crate::judge::reference;
use easyo_files::Scenario;

/// A slot of `paper`, to be tampered with.
#[derive(Clone)]
struct Tampered {
    before: State,
    decisions: Decisions,
    after: State,
    delivered: f64,
    /// The sender and the flow of the first transmission.
    node: NodeId,
    flow: FlowId,
}

#[test]
fn each_check_catches_its_fault() {
    let system = Scenario::load("paper").unwrap().system;
    let (mut controller, mut after) = (Controller::new(&system, 1), State::initial(&system));
    let (mut before, mut delivered, mut solver) = (after.clone(), 0.0, reference());
    for _ in 0..1500 {
        before.clone_from(&after);
        delivered = after.advance(&system, controller.decide(&before, &mut solver).unwrap());
    }
    let decisions = controller.decisions().clone();
    let Transmission { link, flow, .. } = decisions.transmissions[0];
    let node = system.network().links()[link].from;
    let honest = Tampered { before, decisions, after, delivered, node, flow };
    let caught = |tamper: fn(&mut Tampered)| -> Vec<Check> {
        let mut slot = honest.clone();
        tamper(&mut slot);
        let Tampered { before, decisions, after, delivered, .. } = &slot;
        let evidence = Evidence { before, decisions, after, delivered: *delivered };
        Auditor::new(&system, 1).check(evidence).iter().map(|breach| breach.check).collect()
    };

    assert_eq!(caught(|_| ()), []);
    assert_eq!(caught(|s| *s.after.queue_mut(s.node, s.flow) -= 1e-8), [Check::DataConserved]);
    assert_eq!(caught(|s| s.delivered += 1e-8), [Check::DataConserved]);
    assert_eq!(caught(|s| *s.after.energy_mut(s.node) += 1e-7), [Check::EnergyConserved]);
    assert_eq!(caught(|s| s.decisions.cost -= 1e-8), [Check::Cost]);
    type Fault = (Check, fn(&mut Tampered));
    let faults: [Fault; 16] = [
        (Check::QueueBound, |s| *s.after.queue_mut(s.node, s.flow) = 603.001),
        (Check::QueueBound, |s| *s.after.queue_mut(s.node, s.flow) = -1e-6),
        (Check::QueueBound, |s| *s.after.queue_mut(s.node, s.flow) = f64::NAN),
        (Check::BatteryEmpty, |s| *s.after.energy_mut(s.node) = -1e-6),
        (Check::BatteryFull, |s| *s.after.energy_mut(s.node) = 1203.0),
        (Check::Reserve, |s| *s.before.energy_mut(s.node) = 2.59),
        (Check::Overdraft, |s| *s.before.energy_mut(s.node) = 0.0),
        (Check::SendingQueue, |s| *s.before.queue_mut(s.node, s.flow) = 11.99),
        (Check::DataAvailable, |s| *s.before.queue_mut(s.node, s.flow) = 1e-3),
        (Check::SourceRate, |s| s.decisions.source_rate[s.flow] = 3.000_001),
        (Check::PowerLimit, |s| s.decisions.transmissions[0].power = 2.000_001),
        (Check::PowerLimit, |s| s.decisions.transmissions[0].power = -1e-9),
        (Check::LinkRate, |s| s.decisions.transmissions[0].rate = 2.000_001),
        (Check::LinkRate, |s| s.decisions.transmissions[0].power *= 1e-6),
        // The first node is on the grid only, and the second harvests only.
        (Check::Harvest, |s| s.decisions.harvest[NodeId::new(0)] = 1e-6),
        (Check::Purchase, |s| s.decisions.purchase[NodeId::new(1)] = 1e-6),
    ];
    for (index, (check, tamper)) in faults.into_iter().enumerate() {
        assert!(caught(tamper).contains(&check), "fault {index} did not fail {check:?}");
    }
}

/// Successive numbers in [0, 1).
struct Dice(u64, u64);

impl Dice {
    fn roll(&mut self) -> f64 {
        self.1 += 1;
        keyed_uniform(&[self.0, self.1])
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[(self.roll() * choices.len() as f64) as usize].clone()
    }
}

/// Feasible, and as poor as can be: any share of the limit, all of it and none included.
impl PowerSolver for Dice {
    fn name(&self) -> &str {
        "dice"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        _: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let mut left: Vec<_> = problem.nodes().iter().map(|node| node.max_power).collect();
        for (power, link) in powers.iter_mut().zip(problem.links()) {
            let some = self.roll();
            *power = left[link.from.index()] * self.pick(&[0.0, 1e-9, some, some, 1.0]);
            left[link.from.index()] -= *power;
        }
        Ok(Outcome::converged(0))
    }
}

fn random_system(dice: &mut Dice, rules: Rules) -> System {
    let (count, side) = (dice.pick(&[2, 3, 5, 9]), dice.pick(&[3.0, 1000.0, 5000.0]));
    let node = |n: usize| {
        let mut node = Node::new(n.to_string(), [side * dice.roll(), side * dice.roll(), 0.0]);
        node.supply = dice.pick(&[Supply::Harvest, Supply::Grid, Supply::Mixed]);
        node.max_power = dice.pick(&[0.0, 0.3, 2.0, 2.0, 2.0, 9.0]);
        node.receive_energy = dice.pick(&[0.0, 0.05, 0.5]);
        node.harvest = Process::Uniform { low: 0.0, high: dice.pick(&[0.1, 2.0, 50.0]) };
        node.price = Process::Uniform { low: -0.5, high: 2.0 };
        node.price_slope = dice.pick(&[0.0, 0.3]);
        node.initial_energy = dice.pick(&[InitialEnergy::Amount(0.0), InitialEnergy::Full]);
        node
    };
    let nodes = (0..count).map(node).collect();
    let mut links = Vec::new();
    for (a, b) in (0..count * count).map(|k| (k / count, k % count)).filter(|(a, b)| a != b) {
        // A ring gives every flow a route.
        if b == (a + 1) % count || dice.roll() < 0.3 {
            links.push(Link::new(NodeId::new(a), NodeId::new(b), dice.pick(&[1, 2, 3])));
        }
    }
    let flow = |f: usize| {
        let hops = 1 + (dice.roll() * (count - 1) as f64) as usize;
        let mut flow = Flow::new(NodeId::new(f % count), NodeId::new((f + hops) % count));
        (flow.max_rate, flow.sensing_energy) =
            (0.1 + 5.0 * dice.roll(), dice.pick(&[0.0, 0.1, 1.0]));
        flow.utility = Utility::new(0.2 + 2.0 * dice.roll(), dice.pick(&[0.0, 0.5, 1.0, 3.0]));
        flow
    };
    let flows = (0..3).map(flow).collect();
    let mut radio = Radio::default();
    radio.max_rate = dice.pick(&[0.3, 2.0, 6.0]);
    radio.fading = dice.pick(&[
        Process::Rayleigh { mean: 1.0, max: 5.0 },
        Process::Table(Table::new(&[0.0, 1.0], &[1.0, 3.0]).unwrap()),
    ]);
    let mut control = Control::default();
    (control.v, control.rules) = (dice.pick(&[0.5, 10.0, 40.0, 200.0]), rules);
    (control.utility_weight, control.delta) = (dice.pick(&[0.2, 0.6, 1.0]), dice.pick(&[0.1, 2.0]));
    control.margin = dice.pick(&[None, None, Some(0.0)]);
    control.hop_bias = dice.pick(&[None, None, Some(0.0), Some(500.0)]);
    radio.capacity = dice.pick(&[Capacity::HighSinr, Capacity::Shannon]);
    System::new(Network::new(nodes, links, flows, radio).unwrap(), control).unwrap()
}

/// The data delivered in a run of a random network, in which every check held.
fn audited_run(seed: u64, rules: Rules, solver: &mut dyn PowerSolver) -> f64 {
    let system = random_system(&mut Dice(seed, 0), rules);
    let (mut controller, mut auditor) =
        (Controller::new(&system, seed), Auditor::new(&system, seed));
    let (mut after, mut total) = (State::initial(&system), 0.0);
    for _ in 0..300 {
        let before = &after.clone();
        let decisions = controller.decide(before, solver).unwrap();
        let delivered = after.advance(&system, decisions);
        let breaches = auditor.check(Evidence { before, decisions, after: &after, delivered });
        assert_eq!(breaches.iter().find(|breach| !breach.check.is_waived_by(rules)), None);
        total += delivered;
    }
    total
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_bounds_hold_on_random_networks_under_any_feasible_backend(seed: u64) {
        for rules in [Rules::Literal, Rules::Guarded, Rules::Lean] {
            audited_run(seed, rules, &mut Dice(!seed, 0));
            audited_run(seed, rules, &mut reference());
        }
    }
}

#[test]
fn the_random_networks_are_not_idle() {
    for rules in [Rules::Guarded, Rules::Lean] {
        let busy = (0..100).filter(|&seed| audited_run(seed, rules, &mut Dice(!seed, 0)) > 10.0);
        assert!(busy.count() >= 30, "{rules:?}");
    }
}
