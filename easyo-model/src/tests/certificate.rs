//! The certificate never lies under a feasible objective, whatever it is given.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

const NODES: usize = 5;

fn decades(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low..high).prop_map(|exponent| 10f64.powf(exponent))
}

fn or_zero(values: impl Strategy<Value = f64>) -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 1 => Just(-0.0), 6 => values]
}

fn or_subnormal(values: impl Strategy<Value = f64>) -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(5e-324), 1 => Just(1e-310), 14 => or_zero(values)]
}

fn problems() -> impl Strategy<Value = PowerProblem> {
    let node = || (decades(-3.0, 3.0), or_subnormal(decades(-3.0, 3.0)));
    let gains = prop::collection::vec(or_subnormal(decades(-6.0, 12.0)), NODES);
    let link =
        (0..NODES, or_zero(decades(-6.0, 3.0)), decades(-3.0, 12.0), decades(-3.0, 3.0), gains);
    (prop::collection::vec(node(), NODES), prop::collection::vec(link, 1..8)).prop_map(
        |(nodes, links)| {
            let heard = |from: usize, gains: &[f64]| -> Vec<_> {
                (0..NODES)
                    .filter(|&n| n != from)
                    .map(|n| Interferer::new(NodeId::new(n), gains[n]))
                    .collect()
            };
            let heard: Vec<_> = links.iter().map(|link| heard(link.0, &link.4)).collect();
            let links = links.iter().zip(&heard);
            PowerProblem::new(
                nodes.into_iter().map(|(limit, price)| PowerNode::new(limit, price)).collect(),
                links.map(|(l, heard)| PowerLink::new(NodeId::new(l.0), l.1, l.2, l.3, heard)),
            )
            .unwrap()
        },
    )
}

/// Good powers, from `rounds` of the fixed-point map: only a good answer can expose a bad bound.
fn improved(problem: &PowerProblem, rounds: usize) -> Vec<f64> {
    let mut totals = Totals::default();
    totals.load(problem);
    let mut levels = vec![1.0; totals.senders().len()];
    for _ in 0..rounds {
        let mut costs: Vec<_> = totals.senders().iter().map(|sender| sender.price).collect();
        for row in totals.rows() {
            for (&sender, gain) in row.senders.iter().zip(row.gains) {
                costs[sender as usize] += row.weight * gain / row.disturbance(&levels);
            }
        }
        levels = totals
            .senders()
            .iter()
            .zip(costs)
            .map(|(s, cost)| (s.weight / cost).min(1.0))
            .collect();
    }
    let mut powers = vec![0.0; problem.links().len()];
    totals.split(&levels, &mut powers);
    powers
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_feasible_objective_is_above_the_bound(
        problem in problems(),
        wild in prop::collection::vec(prop_oneof![decades(-12.0, 4.0), prop::num::f64::ANY], 0..9),
        rounds in 0..20usize,
    ) {
        let (best, rough) = (improved(&problem, 300), improved(&problem, rounds));
        for hint in [&wild, &rough, &best] {
            let bound = Certifier::default().upper_bound(&problem, hint);
            prop_assert!(bound.is_finite());
            for powers in [&rough, &best] {
                prop_assert!(problem.objective(powers).unwrap() <= bound);
            }
        }
    }
}

fn one_link(price: f64) -> PowerProblem {
    let link = PowerLink::new(NodeId::new(0), 12.0, 50.0, 2.0, &[]);
    PowerProblem::new(vec![PowerNode::new(2.0, price)], [link]).unwrap()
}

#[test]
fn the_bound_is_the_optimum_of_one_link() {
    for (price, power) in [(40.0, 0.3), (1.0, 2.0f64)] {
        let optimum = 12.0 * (25.0 * power).ln() - price * power;
        let bound = Certifier::default().upper_bound(&one_link(price), &[1.0]);
        assert!((0.0..1e-12).contains(&(bound - optimum)), "{bound} against {optimum}");
    }
}

#[test]
fn infeasible_powers_have_no_objective() {
    let problem = one_link(1.0);
    assert!(matches!(problem.objective(&[]), Err(Infeasible::Length { .. })));
    assert!(matches!(problem.objective(&[f64::NAN]), Err(Infeasible::Power { .. })));
    assert!(matches!(problem.objective(&[-1e-30]), Err(Infeasible::Power { .. })));
    assert!(matches!(problem.objective(&[2.0 + 1e-10]), Err(Infeasible::OverLimit { .. })));
    assert_eq!(problem.objective(&[0.0]), Ok(f64::NEG_INFINITY));
}

#[test]
fn the_bound_is_tight_where_a_sender_disturbs_a_link() {
    let (first, second) = (NodeId::new(0), NodeId::new(1));
    let interference = [Interferer::new(second, 10.0)];
    let links = [
        PowerLink::new(first, 4.0, 1.0, 1.0, &interference),
        PowerLink::new(second, 1.0, 1.0, 1.0, &[]),
    ];
    let nodes = vec![PowerNode::new(1.0, 8.0), PowerNode::new(1.0, 0.0)];
    let problem = PowerProblem::new(nodes, links).unwrap();
    let optimum = problem.objective(&[0.5, 1.0 / 30.0]).unwrap();
    // At full power the second sender's share is above its weight. Scaled down, it is the optimal one.
    for hint in [[0.5, 1.0 / 30.0], [0.5, 1.0]] {
        let excess = Certifier::default().upper_bound(&problem, &hint) - optimum;
        assert!((0.0..1e-12).contains(&excess), "{hint:?}: {excess}");
    }
}
