use easyo_check::{Backend, conformance, stress};
use easyo_model::*;

use crate::{FullPower, Greedy, RandomPower};

/// Thirty pairs with prices, self-interference and rate limits.
fn pairs(seed: u64, on_off: bool) -> PowerProblem {
    let draw = |a: usize, b: usize| keyed_uniform(&[seed, a as u64, b as u64]);
    let heard = |link| -> Vec<_> {
        let others = (0..30).filter(|&node| node != link);
        others.map(|node| Interferer::new(NodeId::new(node), draw(link, node).powi(20))).collect()
    };
    let heard: Vec<_> = (0..30).map(heard).collect();
    let links = heard.iter().enumerate().map(|(k, heard)| {
        PowerLink::new(NodeId::new(k), 0.5 + draw(k, 99), draw(k, k), 0.01, heard)
            .with_self_gain(0.01)
            .with_max_rate(3.0)
    });
    let nodes = vec![PowerNode::new(2.0, 0.1).with_on_off(on_off); 30];
    PowerProblem::with_capacity(Capacity::Shannon, nodes, links).unwrap()
}

fn answer(mut solver: impl PowerSolver, problem: &PowerProblem) -> Vec<f64> {
    let mut powers = vec![0.0; problem.links().len()];
    solver.solve(problem, &mut powers, &mut Observer::default()).unwrap();
    powers
}

#[test]
fn each_conforms_and_passes_random_problems() {
    let backends = [
        Backend::new("", || FullPower),
        Backend::new("", || RandomPower::new(1)),
        Backend::new("", || Greedy),
    ];
    for backend in &backends {
        conformance::run(backend).unwrap();
        stress::run(backend).unwrap();
    }
}

#[test]
fn random_powers_are_uniform_and_follow_from_the_seed_and_the_problem() {
    let drawn = |seed, problem| answer(RandomPower::new(seed), &pairs(problem, false));
    assert_eq!(drawn(1, 0), drawn(1, 0));
    assert!(drawn(1, 0) != drawn(2, 0) && drawn(1, 0) != drawn(1, 1));
    let all: Vec<_> = (0..40).flat_map(|problem| drawn(1, problem)).collect();
    for (level, share) in [(0.5, 0.25), (1.5, 0.75)] {
        let under = all.iter().filter(|&&power| power < level).count();
        assert!((under as f64 / all.len() as f64 - share).abs() < 0.05);
    }
    let tossed = answer(RandomPower::new(1), &pairs(0, true));
    assert!(tossed.contains(&0.0) && tossed.contains(&2.0));
    assert!(pairs(0, true).objective(&tossed).is_ok());
}

#[test]
fn greedy_keeps_a_link_exactly_when_the_whole_objective_rises() {
    for seed in 0..10 {
        let problem = pairs(seed, true);
        let value = |powers: &[f64]| problem.objective(powers).unwrap();
        let with = |powers: &[f64], link: usize| {
            let mut powers = powers.to_vec();
            powers[link] = 2.0;
            powers
        };
        let alone = |link| value(&with(&[0.0; 30], link));
        let mut order: Vec<_> = (0..30).collect();
        order.sort_by(|&a, &b| alone(b).total_cmp(&alone(a)));
        let expected = order.into_iter().fold(vec![0.0; 30], |powers, link| {
            let more = with(&powers, link);
            if value(&more) > value(&powers) { more } else { powers }
        });
        assert!(expected.contains(&0.0));
        assert_eq!(answer(Greedy, &problem), expected);
    }
}
