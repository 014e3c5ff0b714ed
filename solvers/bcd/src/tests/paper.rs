//! Without acceleration, the iterates are those of the paper's algorithm.

use easyo_model::{Interferer, NodeId, Observer, PowerLink, PowerNode, PowerProblem, PowerSolver};

use crate::{Bcd, DistributedBcd, Order};

const NODES: usize = 3;

/// Three senders with one link each, who all disturb one another.
fn problem() -> PowerProblem {
    let others =
        |n: usize| [1, 2].map(|k| Interferer::new(NodeId::new((n + k) % NODES), 4000.0 / k as f64));
    let heard: Vec<_> = (0..NODES).map(others).collect();
    let link = |n: usize| PowerLink::new(NodeId::new(n), 2.0 + n as f64, 1.0, 1.0, &heard[n]);
    PowerProblem::new(vec![PowerNode::new(2.0, 1.0); NODES], (0..NODES).map(link)).unwrap()
}

fn iterates(mut solver: impl PowerSolver) -> Vec<[f64; NODES]> {
    let mut seen = Vec::new();
    let mut listener = |_, write: &mut dyn FnMut(&mut [f64])| {
        let mut powers = [0.0; NODES];
        write(&mut powers);
        seen.push(powers);
    };
    solver.solve(&problem(), &mut [0.0; NODES], &mut Observer::new(&mut listener)).unwrap();
    seen
}

/// One sweep by the definition: each node in `order` maximises the objective over its own power,
/// here by ternary search.
fn sweep(mut powers: [f64; NODES], order: [usize; NODES]) -> [f64; NODES] {
    let problem = problem();
    for node in order {
        let mut value = |power| {
            powers[node] = power;
            problem.objective(&powers).unwrap()
        };
        let (mut low, mut high) = (0.0, 2.0);
        for _ in 0..60 {
            let (left, right) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
            if value(left) < value(right) { low = left } else { high = right }
        }
        powers[node] = low;
    }
    powers
}

fn follows(pair: &[[f64; NODES]], order: [usize; NODES]) -> bool {
    sweep(pair[0], order).iter().zip(pair[1]).all(|(want, got)| (want / got - 1.0).abs() < 1e-6)
}

#[test]
fn each_cyclic_iterate_is_one_exact_sweep_from_the_last() {
    let plain = iterates(Bcd::default().with_acceleration(false));
    assert!(plain.len() > 20 && plain.windows(2).all(|pair| follows(pair, [0, 1, 2])));
    let accelerated = iterates(Bcd::default());
    assert!(accelerated.len() < plain.len() / 2 && !follows(&accelerated[1..], [0, 1, 2]));
}

#[test]
fn each_random_iterate_is_one_exact_sweep_in_an_order_that_follows_the_seed() {
    let run =
        |seed| iterates(Bcd::default().with_acceleration(false).with_order(Order::Random { seed }));
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let order_of = |pair| orders.into_iter().find(|&order| follows(pair, order)).unwrap();
    let seen = run(1);
    let used: Vec<_> = seen.windows(2).map(order_of).collect();
    assert!(orders.iter().all(|order| used.contains(order)));
    assert!(seen == run(1) && seen != run(2));
}

#[test]
fn by_messages_each_cycle_is_one_exact_sweep() {
    // The first round only announces the start. After it, each node has a round of its own.
    let rounds = iterates(DistributedBcd::default().with_acceleration(false));
    let cycles: Vec<_> = rounds.into_iter().skip(1).step_by(NODES).collect();
    assert!(cycles.len() > 20 && cycles.windows(2).all(|pair| follows(pair, [0, 1, 2])));
}
