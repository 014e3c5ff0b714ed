mod conformance;

use easyo_model::{Certifier, Interferer, NodeId, PowerLink, PowerNode, keyed_uniform};

use super::*;

/// Scattered nodes, from noise-limited to extremely interference-limited, with weights and
/// prices over many powers of ten.
fn harsh(seed: u64, count: usize) -> PowerProblem {
    let mut rolls = 0;
    let mut roll = || {
        rolls += 1;
        keyed_uniform(&[seed, rolls])
    };
    let side = (count as f64).sqrt();
    let spots: Vec<_> = (0..count).map(|_| [side * roll(), side * roll()]).collect();
    let (loudness, free, decades) = (10f64.powf(20.0 * roll() - 4.0), 1.3 * roll(), 15.0 * roll());
    let (range, density) = (1.5 + 3.0 * roll(), roll());
    let mut price = || if roll() < free { 0.0 } else { 10f64.powf(6.0 * roll() - 3.0) };
    let nodes = (0..count).map(|_| PowerNode::new(2.0, price())).collect();
    let mut links = Vec::new();
    for from in (0..count).flat_map(|node| [node; 2]) {
        let [x, y] = spots[from].map(|along| along + 2.0 * roll() - 1.0);
        let distances = spots.iter().map(|spot| (spot[0] - x).hypot(spot[1] - y)).enumerate();
        let near = distances
            .filter(|&(node, distance)| node != from && distance < range && roll() < density);
        let interference: Vec<_> = near
            .map(|(node, distance)| Interferer::new(NodeId::new(node), loudness / distance.powi(4)))
            .collect();
        links.push((NodeId::new(from), 10f64.powf(2.0 - decades * roll()), interference));
    }
    let links = links.iter().map(|(from, weight, interference)| {
        PowerLink::new(*from, *weight, loudness, 1.0, interference)
    });
    PowerProblem::new(nodes, links).unwrap()
}

fn solve(newton: &mut Newton, problem: &PowerProblem) -> (Vec<f64>, Outcome) {
    let mut powers = vec![0.0; problem.links().len()];
    let outcome = newton.solve(problem, &mut powers, &mut Observer::default()).unwrap();
    (powers, outcome)
}

/// Those that this processor has.
fn instruction_sets() -> Vec<Arch> {
    #[cfg(target_arch = "x86_64")]
    let between = pulp::x86::V3::try_new().map(Arch::V3);
    #[cfg(not(target_arch = "x86_64"))]
    let between = None;
    [Arch::Scalar, Arch::new()].into_iter().chain(between).collect()
}

#[test]
fn each_kernel_and_instruction_set_holds_the_gap_from_any_start() {
    // Around each width of the dense kernel, and on into the sparse one.
    let sizes = [2, 7, 8, 9, 20, 25, 33, 41, 49, 64, 65, 150];
    for (count, seed) in sizes.into_iter().flat_map(|count| (0..25).map(move |seed| (count, seed)))
    {
        let (problem, unrelated) = (harsh(seed, count), harsh(!seed, count));
        let mut refiner = Newton { tolerance: 0.0, ..Newton::default() };
        let bound = Certifier::default().upper_bound(&problem, &solve(&mut refiner, &problem).0);
        for instructions in instruction_sets() {
            let mut newton = Newton { instructions, ..Newton::default() };
            for start in ["cold", "from an unrelated problem"] {
                let (powers, outcome) = solve(&mut newton, &problem);
                let gap = problem.gap(bound, problem.objective(&powers).unwrap());
                assert!(
                    gap <= 1e-10 && outcome.converged,
                    "{count} nodes, seed {seed}, {start}: {gap:e}"
                );
                solve(&mut newton, &unrelated);
            }
        }
    }
}

#[test]
fn a_warm_start_at_the_optimum_takes_no_step() {
    let (problem, mut newton) = (harsh(1, 20), Newton::default());
    assert!(solve(&mut newton, &problem).1.iterations > 0);
    assert_eq!(solve(&mut newton, &problem).1.iterations, 0);
}

#[test]
fn the_start_follows_the_weights_and_a_mean_of_past_answers() {
    let load = |weights: [f64; 2]| {
        let links = [0, 1].map(|k| PowerLink::new(NodeId::new(k), weights[k], 1.0, 1.0, &[]));
        let mut data = reduced::Reduced::default();
        data.load(&PowerProblem::new(vec![PowerNode::new(1.0, 0.0); 2], links).unwrap());
        data
    };
    let (even, uneven, mut history) = (load([1.0, 1.0]), load([1.0, 3.0]), History::default());
    let expect = |history: &History, data, expected: [f64; 2]| {
        let mut levels = [lanes::ONE];
        history.suggest(data, &mut levels);
        let errors = levels[0].0.iter().zip(expected).map(|(level, wanted)| level - wanted);
        assert!(errors.map(f64::abs).sum::<f64>() < 1e-15, "{levels:?} for {expected:?}");
    };
    history.fit(2);
    expect(&history, &even, [1.0, 1.0]);
    history.learn(&even, &[lanes::Lanes::splat(0.1)]);
    expect(&history, &uneven, [0.05, 0.15]);
    history.learn(&even, &[lanes::Lanes::splat(0.6)]);
    expect(&history, &even, [0.2, 0.2]);
    history.fit(3);
    expect(&history, &even, [1.0, 1.0]);
}
