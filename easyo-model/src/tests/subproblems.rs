//! Each closed form reaches the value of its subproblem, solved another way.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, clarabel, variable};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

/// Gives every link a fifth of its sender's limit.
struct Even;

impl PowerSolver for Even {
    fn name(&self) -> &str {
        "even"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        _: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        for (power, link) in powers.iter_mut().zip(problem.links()) {
            *power = problem.nodes()[link.from.index()].max_power / 5.0;
        }
        Ok(Outcome::converged(0))
    }
}

/// Four nodes, all linked on two channels, with one to ten flows; and a state within the bounds.
fn slot(seed: u64, slope: f64) -> (System, State) {
    let mut count = 0;
    let mut draw = || {
        count += 1;
        keyed_uniform(&[seed, count])
    };
    let id = NodeId::new;
    let node = |n: usize| {
        let mut node = Node::new(n.to_string(), [4000.0 * draw(), 4000.0 * draw(), 0.0]);
        node.supply = [Supply::Harvest, Supply::Grid, Supply::Mixed, Supply::Mixed][n];
        (node.price, node.price_slope) = (Process::Uniform { low: -1.0, high: 2.0 }, slope);
        node
    };
    let nodes = (0..4).map(node).collect();
    let pairs = (0..16).map(|k| (k / 4, k % 4)).filter(|(a, b)| a != b);
    let links = pairs.map(|(a, b)| Link::new(id(a), id(b), (a + b) as u32 % 2)).collect();
    let flow = |f: usize| {
        let mut flow = Flow::new(id(f % 4), id((f + 1 + f / 4) % 4));
        flow.utility = Utility::new(0.2 + draw(), [1.0, 0.0, 3.0 * draw()][f % 3]);
        flow
    };
    let flows = (0..=seed as usize % 10).map(flow).collect();
    let network = Network::new(nodes, links, flows, Radio::default()).unwrap();
    let mut control = Control::default();
    (control.v, control.rules) = (5.0 + 100.0 * draw(), Rules::Literal);
    let system = System::new(network, control).unwrap();

    let mut state = State::initial(&system);
    for node in system.network().nodes().ids() {
        // The cube favours full batteries, where room is what limits intake.
        *state.energy_mut(node) = system.bounds().battery[node] * (1.0 - draw().powi(3));
        for (flow, _) in system.network().flows().entries().filter(|(_, flow)| flow.sink != node) {
            *state.queue_mut(node, flow) = system.bounds().queue * draw();
        }
    }
    (system, state)
}

fn price_of_energy(system: &System, state: &State, node: NodeId) -> f64 {
    system.bounds().battery[node] - state.energy()[node]
}

/// The most of Σ values·x, with 0 ≤ x ≤ limits and Σ x ≤ total.
fn linear_program(values_and_limits: &[(f64, f64)], total: f64) -> f64 {
    let mut variables = ProblemVariables::new();
    let x: Vec<_> = values_and_limits
        .iter()
        .map(|&(_, limit)| variables.add(variable().clamp(0.0, limit)))
        .collect();
    let value: Expression =
        x.iter().zip(values_and_limits).map(|(&x, &(value, _))| value * x).sum();
    let problem = variables.maximise(&value).using(clarabel);
    problem.with(x.iter().sum::<Expression>().leq(total)).solve().unwrap().eval(value)
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * (1.0 + a.abs())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn energy_reaches_the_value_of_its_linear_program(seed: u64) {
        let (system, state) = slot(seed, 0.0);
        let decisions = Controller::new(&system, seed).decide(&state, &mut Even).unwrap().clone();
        let draws = Draws::new(system.network(), seed, 0);
        for (id, node) in system.network().nodes().entries() {
            let a = price_of_energy(&system, &state, id);
            let net = a - system.control().v * system.control().cost_weight() * draws.price(id);
            let best = linear_program(&[(a, draws.harvest(id)), (net, node.purchase_limit())], a);
            prop_assert!(close(best, a * decisions.harvest[id] + net * decisions.purchase[id]));
        }
    }

    #[test]
    fn no_purchase_on_a_grid_beats_the_one_chosen_at_a_rising_price(seed: u64, slope in 0.01..2.0) {
        let (system, state) = slot(seed, slope);
        let decisions = Controller::new(&system, seed).decide(&state, &mut Even).unwrap().clone();
        let (draws, control) = (Draws::new(system.network(), seed, 0), system.control());
        for (id, node) in system.network().nodes().entries() {
            let a = price_of_energy(&system, &state, id);
            let value = |e: f64, g: f64| a * (e + g) - control.v * control.cost_weight() * (draws.price(id) + slope * g) * g;
            let chosen = value(decisions.harvest[id], decisions.purchase[id]);
            for g in (0..=200).map(|k| node.purchase_limit().min(a) * f64::from(k) / 200.0) {
                prop_assert!(value(draws.harvest(id).min(a - g), g) <= chosen + 1e-9);
            }
        }
    }

    #[test]
    fn no_source_rate_on_a_grid_beats_the_one_chosen(seed: u64) {
        let (system, state) = slot(seed, 0.0);
        let decisions = Controller::new(&system, seed).decide(&state, &mut Even).unwrap().clone();
        for (id, flow) in system.network().flows().entries() {
            let price = state.queue(flow.source, id) + price_of_energy(&system, &state, flow.source) * flow.sensing_energy;
            let scale = system.control().v * system.control().utility_weight;
            let value = |rate: f64| scale * flow.utility.value(rate) - price * rate;
            for rate in (0..=200).map(|k| flow.max_rate * f64::from(k) / 200.0) {
                prop_assert!(value(rate) <= value(decisions.source_rate[id]) + 1e-9);
            }
        }
    }

    #[test]
    fn routing_reaches_the_value_of_its_linear_program(seed: u64) {
        let (system, state) = slot(seed, 0.0);
        let decisions = Controller::new(&system, seed).decide(&state, &mut Even).unwrap().clone();
        let (network, draws) = (system.network(), Draws::new(system.network(), seed, 0));
        let total_power = |node: NodeId| -> f64 {
            let own = decisions.transmissions.iter().filter(|sent| network.links()[sent.link].from == node);
            own.map(|sent| sent.power).sum()
        };
        for (id, link) in network.links().entries() {
            let toll = price_of_energy(&system, &state, link.to) * 0.05 + system.bounds().sigma;
            let worth = |flow| state.queue(link.from, flow) - state.queue(link.to, flow) - toll;
            let Some(sent) = decisions.transmissions.iter().find(|sent| sent.link == id) else {
                prop_assert!(network.flows().ids().all(|flow| worth(flow) <= 0.0));
                continue;
            };
            let heard = network.interferers(id).iter().map(|by| by.gain * draws.fading(by.node, link.to) * total_power(by.node));
            let sinr = network.gain(id) * draws.fading(link.from, link.to) * sent.power / (network.noise(id) + heard.sum::<f64>());
            let flows: Vec<_> = network.flows().ids().map(|flow| (worth(flow), 2.0)).collect();
            prop_assert!(close(linear_program(&flows, sinr.ln().max(0.0).min(network.radio().max_rate)), worth(sent.flow) * sent.rate));
        }
    }
}
