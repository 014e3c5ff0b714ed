//! What a power problem accepts, and what powers are worth in it.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

const FREE: PowerNode = PowerNode { max_power: 2.0, price: 0.0, on_off: false };
const PRICED: PowerNode = PowerNode { price: 0.25, ..FREE };
const EFFICIENCY: Objective = Objective::EnergyEfficiency { circuit_power: 3.0 };

/// Two pairs with weights 2 and 3. At powers of 1 and 2 their SINRs are 4 and 7.
fn pairs(
    objective: Objective,
    node: PowerNode,
    change_first: impl Fn(PowerLink) -> PowerLink,
) -> Result<PowerProblem, ModelError> {
    let [a, b] = [0, 1].map(NodeId::new);
    let heard = [[Interferer::new(b, 1.0)], [Interferer::new(a, 1.0)]];
    let first = change_first(PowerLink::new(a, 2.0, 12.0, 1.0, &heard[0]));
    let second = PowerLink::new(b, 3.0, 7.0, 1.0, &heard[1]);
    PowerProblem::with_objective(objective, vec![node; 2], [first, second])
}

#[test]
fn each_objective_has_its_value_and_its_unit() {
    let [first, second] = [5f64.ln(), 8f64.ln()];
    let sum_rate = 2.0 * first + 3.0 * second;
    let cases = [
        (Objective::SumRate, PRICED, sum_rate - 0.75, 5.0),
        (Objective::MaxMin, FREE, 2.0 * first, 2.0),
        (Objective::ProportionalFair, PRICED, 2.0 * first.ln() + 3.0 * second.ln() - 0.75, 5.0),
        (EFFICIENCY, PRICED, sum_rate / 3.75, 1.25),
    ];
    for ((objective, node, value, unit), name) in cases.into_iter().zip(Objective::NAMES) {
        let problem = pairs(objective, node, |link| link).unwrap();
        assert!((problem.objective(&[1.0, 2.0]).unwrap() - value).abs() < 1e-14, "{name}");
        assert_eq!(problem.gap_unit(), unit);
        assert_eq!(Objective::named(name, objective.circuit_power()), Ok(objective));
        assert!(problem.high_sinr().is_plain());
    }
    let fair = pairs(Objective::ProportionalFair, FREE, |link| link).unwrap();
    assert_eq!(fair.objective(&[0.0, 2.0]), Ok(f64::NEG_INFINITY));
}

#[test]
fn a_link_disturbs_itself_through_its_self_gain() {
    let problem = pairs(Objective::SumRate, FREE, |link| link.with_self_gain(3.0)).unwrap();
    assert_eq!(problem.sinrs(&[1.0, 2.0]).unwrap(), [2.0, 7.0]);
    assert_eq!(problem.rates(&[1.0, 2.0]).unwrap(), [2f64.ln_1p(), 7f64.ln_1p()]);
}

#[test]
fn powers_must_meet_least_rates_and_be_on_or_off() {
    let floor = pairs(Objective::SumRate, FREE, |link| link.with_min_rate(5f64.ln())).unwrap();
    assert!(floor.objective(&[1.0 - 1e-10, 2.0]).is_ok());
    let under = floor.objective(&[1.0 - 1e-8, 2.0]);
    assert!(matches!(under, Err(Infeasible::UnderMinRate { link: 0, .. })));

    let binary = pairs(Objective::SumRate, FREE.with_on_off(true), |link| link).unwrap();
    assert!(binary.objective(&[-0.0, 2.0 - 1e-13]).is_ok());
    for power in [1e-300, 2.0 - 1e-9] {
        let between = binary.objective(&[0.0, power]);
        assert!(matches!(between, Err(Infeasible::NeitherOnNorOff { node: 1, .. })));
    }
}

#[test]
fn what_has_no_sound_meaning_is_refused() {
    use Objective::*;
    let cases = [
        (pairs(MaxMin, PRICED, |link| link), "nodes.0.price"),
        (pairs(MaxMin, FREE.with_on_off(true), |link| link), "nodes.0.on_off"),
        (pairs(MaxMin, FREE, |link| PowerLink { gain: 0.0, ..link }), "links.0.weight"),
        (pairs(ProportionalFair, FREE, |link| link.with_max_rate(0.0)), "links.0.weight"),
        (pairs(EnergyEfficiency { circuit_power: 0.0 }, PRICED, |link| link), "circuit_power"),
        (pairs(SumRate, FREE, |l| l.with_min_rate(2.0).with_max_rate(1.0)), "links.0.min_rate"),
        (pairs(SumRate, FREE, |link| link.with_min_rate(f64::NAN)), "links.0.min_rate"),
        (pairs(SumRate, FREE, |link| link.with_min_rate(1e6)), "links.0.min_rate"),
        (pairs(SumRate, FREE, |link| link.with_self_gain(-1.0)), "links.0.self_gain"),
    ];
    for (problem, path) in cases {
        assert_eq!(problem.unwrap_err().path(), path);
    }
    let link = PowerLink::new(NodeId::new(0), 1.0, 1.0, 1.0, &[]);
    let under_high_sinr = [
        (FREE.with_on_off(true), link),
        (FREE, link.with_min_rate(1.0)),
        (FREE, link.with_self_gain(1.0)),
    ];
    for (node, link) in under_high_sinr {
        assert!(PowerProblem::new(vec![node], [link]).unwrap_err().cause.contains("shannon"));
    }
}

#[test]
fn a_refill_leaves_clones_as_they_were_and_drops_the_sign_of_zero() {
    let original = pairs(Objective::SumRate, FREE, |link| link).unwrap();
    let mut problem = original.clone();
    assert!(std::ptr::eq(problem.link(0).interference, original.link(0).interference));
    let mut refill = problem.restart(Capacity::Shannon, [PowerNode::new(-0.0, -0.0)].into_iter());
    refill.push(PowerLink::new(NodeId::new(0), -0.0, -0.0, 1.0, &[]).with_max_rate(-0.0));
    assert!(!format!("{problem:?}").contains("-0.0"));
    assert_eq!(original, pairs(Objective::SumRate, FREE, |link| link).unwrap());
}

/// Zeros of both signs, subnormal numbers if they are allowed, and ordinary values.
fn awkward(subnormal: f64) -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 2 => Just(-0.0), 1 => Just(subnormal), 6 => 0.1..30.0]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn zeros_and_subnormal_numbers_lead_to_no_false_bound(
        nodes in [(awkward(1.0), awkward(5e-324)), (awkward(1.0), awkward(1e-310))],
        links in prop::array::uniform2((awkward(1.0), awkward(1e-310), awkward(5e-324), awkward(3.0))),
    ) {
        let heard = [0, 1].map(|l| [Interferer::new(NodeId::new(1 - l), links[l].2)]);
        let links = [0, 1].map(|l| {
            let (weight, gain, _, max_rate) = links[l];
            PowerLink::new(NodeId::new(l), weight, 30.0 * gain, 1.0, &heard[l])
                .with_max_rate(max_rate)
                .with_min_rate(-0.0)
                .with_self_gain(-0.0)
        });
        let nodes = nodes.map(|(max_power, price)| PowerNode::new(max_power, price));
        let problem = PowerProblem::with_capacity(Capacity::Shannon, nodes.into(), links).unwrap();
        let text = format!("{problem:?}");
        prop_assert!(!text.contains("-0.0"));

        let mut search = GlobalSearch::new(&problem).unwrap();
        search.run(Goal::Close { gap: 1e-4 }, 2000);
        for step in 0..21 * 21 {
            let level = |step: i32| (f64::from(step) / 20.0).powi(3);
            let powers = [level(step / 21) * nodes[0].max_power, level(step % 21) * nodes[1].max_power];
            prop_assert!(problem.objective(&powers).unwrap() <= search.upper_bound());
        }
    }
}

#[test]
fn a_price_of_negative_zero_is_a_price_of_zero() {
    let [a, b] = [0, 1].map(NodeId::new);
    let heard = [[Interferer::new(b, 10.0)], [Interferer::new(a, 10.0)]];
    let links = [
        PowerLink::new(a, 1.0, 10.0, 1.0, &heard[0]).with_max_rate(3.0),
        PowerLink::new(b, 1.0, 1000.0, 1.0, &heard[1]).with_max_rate(6.0),
    ];
    let nodes = vec![PowerNode::new(1.0, -0.0); 2];
    let problem = PowerProblem::with_capacity(Capacity::Shannon, nodes, links).unwrap();
    let mut search = GlobalSearch::new(&problem).unwrap();
    search.run(Goal::Close { gap: 1e-6 }, GlobalSearch::DEFAULT_EFFORT);
    assert!((search.upper_bound() - 6.1266).abs() < 1e-4, "{}", search.upper_bound());
}
