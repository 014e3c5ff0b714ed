use easyo_model::*;
use easyo_newton::Newton;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// Two grid nodes 300 apart, with one link and one flow.
fn pair(change: impl Fn(&mut Node)) -> System {
    pair_with(|_| (), change)
}

fn pair_with(tune: impl Fn(&mut Radio), change: impl Fn(&mut Node)) -> System {
    let mut radio = Radio::default();
    tune(&mut radio);
    let mut nodes = vec![Node::new("a", [0.0; 3]), Node::new("b", [300.0, 0.0, 0.0])];
    for node in &mut nodes {
        node.supply = Supply::Grid;
        change(node);
    }
    let (a, b) = (NodeId::new(0), NodeId::new(1));
    let (links, flows) = (vec![Link::new(a, b, 1)], vec![Flow::new(a, b)]);
    let mut control = Control::default();
    control.v = 3000.0;
    System::new(Network::new(nodes, links, flows, radio).unwrap(), control).unwrap()
}

/// Runs on from `state`, and returns the mean objective.
fn run(system: &System, state: &mut State, slots: u64) -> f64 {
    let (mut controller, mut solver) = (Controller::new(system, 1), Newton::default());
    let objective = |_| {
        let decisions = controller.decide(state, &mut solver).unwrap();
        state.advance(system, decisions);
        system.control().objective(decisions.utility(system.network()), decisions.cost)
    };
    (0..slots).map(objective).sum::<f64>() / slots as f64
}

#[test]
fn where_capacity_can_exceed_x_two_nodes_settle_further_off_than_theorem_1_b_allows() {
    let system = pair(|_| ());
    let mut state = State::initial(&system);
    run(&system, &mut state, 50_000);
    let (settled, ceiling) = (run(&system, &mut state, 50_000), long_run(&system).unwrap());
    let claimed = system.bounds().claimed_loss;
    assert!((settled - 0.480).abs() < 0.005, "{settled}");
    assert!((ceiling - 0.628).abs() < 0.001, "{ceiling}");
    assert!((claimed - 0.02).abs() < 0.005 && ceiling - settled > 5.0 * claimed, "{claimed}");
}

#[test]
fn where_x_bounds_every_capacity_two_nodes_meet_theorem_1_b() {
    let system = pair_with(|radio| radio.max_rate = 11.0, |_| ());
    let network = system.network();
    assert!((network.gain(0.into()) * 1.1 * 2.0 / network.noise(0.into())).ln() < 11.0);
    let mut state = State::initial(&system);
    run(&system, &mut state, 50_000);
    let short = long_run(&system).unwrap() - run(&system, &mut state, 50_000);
    assert!(short.abs() < 0.005 && short < system.bounds().claimed_loss, "{short}");
}

#[test]
fn under_lean_rules_two_nodes_settle_as_near_as_the_theorem_claims() {
    let guarded = pair(|_| ());
    let mut control = guarded.control().clone();
    control.rules = Rules::Lean;
    let system = System::new(guarded.network().clone(), control).unwrap();
    let objective = run(&system, &mut State::initial(&system), 100_000);
    assert!(long_run(&system).unwrap() - objective <= system.bounds().claimed_loss, "{objective}");
}

#[test]
fn it_matches_ceilings_worked_out_by_hand() {
    // The link is full at a rate of 2. The source spends on sensing and sending, the sink on receiving.
    let spends = [0.2 + 2f64.exp() * 5e-13 * 300f64.powi(4) / 110.0, 0.1];
    let check = |price: Process, slope: f64, cost: &dyn Fn(f64) -> f64| {
        let fading = |radio: &mut Radio| radio.fading = Process::Constant(1.1);
        let system =
            pair_with(fading, |node| (node.price, node.price_slope) = (price.clone(), slope));
        let exact = 0.6 * 3f64.ln() - 0.2 * spends.map(cost).iter().sum::<f64>();
        let excess = long_run(&system).unwrap() - exact;
        assert!((0.0..1e-5).contains(&excess), "{price:?}: {excess}");
    };
    check(Process::Constant(0.7), 0.0, &|g| 0.7 * g);
    check(Process::Constant(0.7), 0.5, &|g| (0.7 + 0.5 * g) * g);
    // It buys 2 units in the cheapest g/2 of the slots.
    check(Process::Uniform { low: 0.5, high: 1.0 }, 0.0, &|g| g * (0.5 + g / 8.0));
    check(Process::Rayleigh { mean: 1.0, max: 50.0 }, 0.0, &|g| g + (2.0 - g) * (-g / 2.0).ln_1p());
    let table = Table::new(&[0.9, 0.1], &[39.0, 1.0]).unwrap();
    check(Process::Table(table), 0.0, &|g| 0.05 * 0.1 + (g - 0.05) * 0.9);
    // It is paid to take more than it needs.
    check(Process::Trace(Trace::new(vec![4.0, -1.0, 3.0, 9.0], 7).unwrap()), 0.0, &|_| -0.5);
}

#[test]
fn fading_counts_with_its_distribution() {
    // Energy is free, and the SINR at full power is 5 times the fade, so the link sets the rate.
    let check = |capacity, fading: Process, rate: f64, allowance: f64| {
        let tune = |radio: &mut Radio| {
            (radio.capacity, radio.fading) = (capacity, fading.clone());
            radio.noise = 100.0 * 2.0 / 300f64.powi(4) / 5.0;
        };
        let system = pair_with(tune, |node| {
            (node.price, node.max_purchase) = (Process::Constant(0.0), 10.0);
        });
        let excess = long_run(&system).unwrap() - 0.6 * rate.ln_1p();
        assert!((0.0..allowance).contains(&excess), "{capacity:?}, {fading:?}: {excess}");
        let drawn = for_run(&system, 1, 50_000, &State::initial(&system)).unwrap();
        assert!((drawn - 0.6 * rate.ln_1p()).abs() < 0.004, "{capacity:?}, {fading:?}: {drawn}");
    };
    let table = || Process::Table(Table::new(&[0.1, 1.0, 9.0], &[1.0, 2.0, 1.0]).unwrap());
    check(Capacity::HighSinr, table(), 0.5 * 5f64.ln() + 0.5, 1e-5);
    check(Capacity::Shannon, table(), 0.25 * 1.5f64.ln() + 0.5 * 6f64.ln() + 0.5, 1e-5);
    // The integrals of ln(5·s)⁺ and of ln(1 + 5·s) from 0 to 1.
    let uniform = || Process::Uniform { low: 0.0, high: 1.0 };
    check(Capacity::HighSinr, uniform(), 5f64.ln() - 0.8, 0.002);
    check(Capacity::Shannon, uniform(), 1.2 * 6f64.ln() - 1.0, 0.002);
    let mean_rate =
        |step: u32| (-5.0 * ((f64::from(step) + 0.5) / 1e4).ln()).ln().clamp(0.0, 2.0) / 1e4;
    let rayleigh = Process::Rayleigh { mean: 1.0, max: 30.0 };
    check(Capacity::HighSinr, rayleigh, (0..10_000).map(mean_rate).sum(), 0.003);
}

#[test]
fn only_queued_data_and_spent_reserves_raise_a_runs_ceiling() {
    let system = pair(|node| {
        (node.supply, node.harvest) = (Supply::Harvest, Process::Constant(0.0));
        node.initial_energy = InitialEnergy::Full;
    });
    let mut end = State::initial(&system);
    assert!(for_run(&system, 1, 200, &end).unwrap() < 1e-5);

    let objective = run(&system, &mut end, 200);
    let ceiling = for_run(&system, 1, 200, &end).unwrap();
    assert!(objective <= ceiling && ceiling < objective + 0.05, "{objective}, {ceiling}");
    // The same objective is impossible for a run that claims to have delivered everything.
    *end.queue_mut(NodeId::new(0), FlowId::new(0)) = 0.0;
    assert!(for_run(&system, 1, 200, &end).unwrap() < objective - 0.05);
}

fn process(least: f64, most: f64) -> impl Strategy<Value = Process> {
    let values = prop::collection::vec(least..most, 2..400);
    (0..5, values).prop_map(move |(kind, values)| match kind {
        0 => Process::Constant(values[0]),
        1 => Process::Uniform { low: values[0].min(values[1]), high: values[0].max(values[1]) },
        2 => Process::Rayleigh { mean: 0.01 + values[0].abs(), max: most },
        3 => Process::Table(Table::new(&values[..2], &[1.0, 3.0]).unwrap()),
        _ => Process::Trace(Trace::new(values, 3).unwrap()),
    })
}

prop_compose! {
    fn node()(
        supply in prop::sample::select(vec![Supply::Harvest, Supply::Grid, Supply::Mixed]),
        (harvest, price) in (process(0.0, 1.0), process(-1.0, 4.0)),
        (slope, noise, power) in (-1.0..1.0, prop::option::of(1e-13..1e-11), 0.1..3.0),
        full in any::<bool>(),
    ) -> Node {
        let mut node = Node::new("", [0.0; 3]);
        (node.supply, node.harvest, node.price) = (supply, harvest, price);
        (node.price_slope, node.noise, node.max_power) = (f64::max(slope, 0.0), noise, power);
        if full {
            node.initial_energy = InitialEnergy::Full;
        }
        node
    }
}

prop_compose! {
    /// Nodes in a row, each linked to the next two.
    fn system()(
        mut nodes in prop::collection::vec(node(), 3..7),
        (spacing, fading, gain) in (100.0..2500.0, process(0.0, 2.0), 0.0..300.0),
        utilities in prop::collection::vec((0.1..3.0, -0.5..3.0), 1..3),
        (v, [literal, shannon, shared]) in (20.0..300.0, any::<[bool; 3]>()),
    ) -> System {
        for (index, node) in nodes.iter_mut().enumerate() {
            (node.name, node.at[0]) = (index.to_string(), spacing * index as f64);
        }
        let last = nodes.len() - 1;
        let ends = (0..last).flat_map(|a| (a + 1..=last.min(a + 2)).map(move |b| (a, b)));
        let mut links: Vec<_> = ends.map(|(a, b)| Link::new(a.into(), b.into(), (a + b) as u32 % 4)).collect();
        links[0].processing_gain = Some(gain);
        let flows = utilities.iter().enumerate().map(|(source, &(weight, alpha))| {
            let mut flow = Flow::new(source.into(), last.into());
            flow.utility = Utility::new(weight, f64::max(alpha, 0.0));
            flow
        });
        let (mut radio, mut control) = (Radio::default(), Control::default());
        (radio.fading, control.v) = (fading, v);
        radio.capacity = if shannon { Capacity::Shannon } else { Capacity::HighSinr };
        control.queues = if shared { Queues::Sink } else { Queues::Flow };
        control.rules = match (literal, v < 160.0) {
            (true, _) => Rules::Literal,
            (false, true) => Rules::Lean,
            (false, false) => Rules::Guarded,
        };
        System::new(Network::new(nodes, links, flows.collect(), radio).unwrap(), control).unwrap()
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_run_passes_its_ceiling(system in system(), slots in prop::sample::select(vec![1, 30, 3000])) {
        let mut end = State::initial(&system);
        let objective = run(&system, &mut end, slots);
        prop_assert!(objective <= for_run(&system, 1, slots, &end).unwrap());
    }

    #[test]
    fn the_bound_meets_the_program_and_many_draws_give_the_same(system in system()) {
        let ceiling = Ceiling::of(&system).unwrap();
        prop_assert!(ceiling.slack < 1e-4, "{ceiling:?}");
        let drawn = for_run(&system, 1, 20_000, &State::initial(&system)).unwrap();
        prop_assert!((drawn - ceiling.value).abs() < 0.03 * (1.0 + ceiling.value), "{drawn}, {ceiling:?}");
    }
}
