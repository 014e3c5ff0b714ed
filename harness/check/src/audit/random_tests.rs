//! The audit finds nothing wrong with the controller on random networks, whatever the backend does.

use easyo_model::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Auditor, Evidence};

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
    let mut nodes: Vec<_> = (0..count).map(node).collect();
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
    let mut flows: Vec<_> = (0..3).map(flow).collect();
    // Two flows with the same ends, which may share a queue.
    flows.push(flows[0].clone());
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
    control.queues = dice.pick(&[Queues::Flow, Queues::Sink]);
    if dice.roll() < 0.3 {
        let pairs = (0..count * count).map(|k| (k / count, k % count)).filter(|(a, b)| a != b);
        let gains = pairs.map(|(a, b)| (a.into(), b.into(), dice.pick(&[0.0, 1e-14, 1e-11, 1e-8])));
        radio.gains = Some(Gains::new(gains).unwrap());
    }
    let build = |nodes: &[Node]| {
        let network = Network::new(nodes.into(), links.clone(), flows.clone(), radio.clone());
        System::new(network.unwrap(), control.clone()).unwrap()
    };
    let worst = build(&nodes).bounds().worst_spend.clone();
    for (node, worst) in nodes.iter_mut().zip(worst.iter()) {
        node.battery = dice.pick(&[None, None, None, Some(*worst), Some(3.0 * worst), Some(1e4)]);
    }
    build(&nodes)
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

impl Dice {
    /// Leaves the decision to the rules, or makes it with values from `value`.
    fn choice<T>(&mut self, count: usize, value: impl Fn(&mut Self) -> T) -> Choice<T> {
        match self.pick(&[0, 1, 2, 2]) {
            0 => Choice::Rules,
            1 => Choice::All(value(self)),
            _ => Choice::Each((0..count).map(|_| value(self)).collect()),
        }
    }

    fn action(&mut self, network: &Network) -> Action {
        let amount = |dice: &mut Self| {
            let some = 3.0 * dice.roll();
            dice.pick(&[some, some, some, 0.0, -0.0, -1.0, 5e-324, 1e-300, 1e300, f64::INFINITY])
        };
        let flows: Vec<_> = network.flows().ids().map(Some).chain([None]).collect();
        let mut action = Action::default();
        action.purchase = self.choice(network.nodes().len(), amount);
        action.source_rate = self.choice(network.flows().len(), amount);
        action.flow = self.choice(network.links().len(), |dice| dice.pick(&flows));
        action.power = self.choice(network.links().len(), amount);
        action
    }
}

/// The cuts in a run of a random network under a random policy, in which every physical check held.
fn steered_run(seed: u64, rules: Rules) -> Cuts {
    let system = random_system(&mut Dice(seed, 0), rules);
    let mut controller = Controller::new(&system, seed);
    let mut auditor = Auditor::new(&system, seed);
    let mut after = State::initial(&system);
    let mut dice = Dice(!seed, 0);
    auditor.drop_theorem();
    for slot in 0..100 {
        let mut action = dice.action(system.network());
        if slot == 0 {
            action.source_rate = Choice::All(1.0);
        }
        let before = &after.clone();
        let decisions = controller.decide_with(before, &action, &mut dice).unwrap();
        let delivered = after.advance(&system, decisions);
        assert_eq!(auditor.check(Evidence { before, decisions, after: &after, delivered }), []);
        assert!(after.energy().iter().all(|&energy| energy >= 0.0), "{after:?}");
    }
    controller.cuts().unwrap()
}

#[test]
fn no_policy_makes_energy_or_data_from_nothing() {
    for rules in [Rules::Literal, Rules::Guarded, Rules::Lean] {
        let all = (0..200).map(|seed| steered_run(seed, rules));
        let cut = all.filter(|cuts| cuts.limit > 0 && cuts.energy > 0 && cuts.data > 0);
        assert!(cut.count() >= 60, "{rules:?}");
    }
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
            audited_run(seed, rules, &mut easyo_newton::Newton::default());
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
