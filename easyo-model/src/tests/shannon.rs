//! The Shannon problem, its local gap and its search, as a caller sees them.

use std::ops::ControlFlow;

use crate::*;

const EFFORT: u64 = GlobalSearch::DEFAULT_EFFORT;

/// Pairs under Rayleigh fading, with noise 0.01 and a power limit of 1.
fn rayleigh(pairs: usize, max_rate: f64) -> PowerProblem {
    let gain = |to: usize, from: usize| -(1.0 - keyed_uniform(&[to as u64, from as u64])).ln();
    let heard = |to: usize| -> Vec<_> {
        let others = (0..pairs).filter(|&from| from != to);
        others.map(|from| Interferer::new(NodeId::new(from), gain(to, from))).collect()
    };
    let heard: Vec<_> = (0..pairs).map(heard).collect();
    let links = heard.iter().enumerate().map(|(n, heard)| {
        PowerLink::new(NodeId::new(n), 1.0, gain(n, n), 0.01, heard).with_max_rate(max_rate)
    });
    PowerProblem::with_capacity(Capacity::Shannon, vec![PowerNode::new(1.0, 0.0); pairs], links)
        .unwrap()
}

fn one_link(weight: f64, gain: f64, max_rate: f64) -> Result<PowerProblem, ModelError> {
    let link = PowerLink::new(NodeId::new(0), weight, gain, 1.0, &[]).with_max_rate(max_rate);
    PowerProblem::with_capacity(Capacity::Shannon, vec![PowerNode::new(4.0, 1.0)], [link])
}

fn closed(problem: &PowerProblem, gap: f64) -> GlobalSearch {
    let mut search = GlobalSearch::new(problem).unwrap();
    assert_eq!(search.run(Goal::Close { gap }, EFFORT), SearchEnd::Proved);
    assert!(problem.gap(search.upper_bound(), search.best_objective()) <= gap);
    assert_eq!(problem.objective(search.best_powers()), Ok(search.best_objective()));
    search
}

#[test]
fn one_link_has_its_optimum_in_closed_form() {
    let cases = [
        (3.0, 1.0, f64::INFINITY, 3.0 * 3f64.ln() - 2.0),
        (30.0, 1.0, f64::INFINITY, 30.0 * 5f64.ln() - 4.0),
        (3.0, 1.0, 0.5, 1.5 - 0.5f64.exp_m1()),
        (3.0, 1.0, 0.0, 0.0),
        (3.0, 1e-300, 2.0, 0.0),
        (0.0, 1.0, 2.0, 0.0),
        (1.0, 1e99, f64::INFINITY, 1e99f64.ln() - 1.0),
    ];
    for (weight, gain, max_rate, optimum) in cases {
        let search = closed(&one_link(weight, gain, max_rate).unwrap(), 1e-7);
        assert!(search.upper_bound() >= optimum);
        assert!((search.best_objective() - optimum).abs() < 1e-12, "{optimum}");
    }
}

#[test]
fn values_that_would_overflow_are_refused() {
    assert_eq!(one_link(1.0, 1e300, 2.0).unwrap_err().path(), "links.0.gain");
    for max_rate in [-1.0, f64::NAN, f64::NEG_INFINITY] {
        assert_eq!(one_link(1.0, 1.0, max_rate).unwrap_err().path(), "links.0.max_rate");
    }
}

#[test]
fn a_search_refuses_other_capacities_and_infeasible_powers() {
    let problem = one_link(3.0, 1.0, 2.0).unwrap();
    assert_eq!(GlobalSearch::new(&problem.high_sinr()).unwrap_err().path(), "capacity");
    for powers in [&[4.1][..], &[f64::NAN], &[]] {
        assert!(GlobalSearch::new(&problem).unwrap().offer(powers).is_err());
        assert!(LocalGap::default().at(&problem, powers).is_err());
    }
}

#[test]
fn the_local_gap_counts_power_that_is_wasted() {
    // Over the rate limit, and on a link whose limit is zero.
    let wasted = |max_rate| LocalGap::default().at(&one_link(3.0, 1.0, max_rate).unwrap(), &[2.0]);
    assert!((wasted(2f64.ln()).unwrap() - 1.0 / 3.0).abs() < 1e-15);
    assert!((wasted(0.0).unwrap() - 2.0 / 3.0).abs() < 1e-15);
}

#[test]
fn the_high_sinr_certifier_gives_a_true_bound_for_a_shannon_problem() {
    // The high-SINR optimum is negative here.
    let problem = rayleigh(8, f64::INFINITY);
    let best = closed(&problem, 1e-4);
    assert!(
        Certifier::default().upper_bound(&problem, best.best_powers()) >= best.best_objective()
    );
}

#[test]
fn a_decision_falls_on_the_right_side_of_the_gap() {
    for problem in [rayleigh(9, f64::INFINITY), rayleigh(5, 3.0)] {
        let (optimum, weight) = (closed(&problem, 1e-6).best_objective(), problem.total_weight());
        for (shortfall, expected) in [(0.9e-3, SearchEnd::Proved), (1.1e-3, SearchEnd::Refuted)] {
            let goal = Goal::Decide { objective: optimum - shortfall * weight, gap: 1e-3 };
            assert_eq!(GlobalSearch::new(&problem).unwrap().run(goal, EFFORT), expected);
        }
    }
}

#[test]
fn a_search_in_pieces_equals_one_in_one_go() {
    let (problem, goal) = (rayleigh(12, f64::INFINITY), Goal::Close { gap: 1e-4 });
    let (whole, mut search) = (closed(&problem, 1e-4), GlobalSearch::new(&problem).unwrap());
    let (mut bound, mut pieces) = (search.upper_bound(), 0);
    while search.run(goal, 7) == SearchEnd::EffortSpent {
        pieces += 1;
        assert_eq!(search.boxes(), 7 * pieces);
        assert!((whole.best_objective()..=bound).contains(&search.upper_bound()));
        bound = search.upper_bound();
    }
    assert!(pieces > 5);
    assert_eq!((search.boxes(), search.upper_bound()), (whole.boxes(), whole.upper_bound()));
}

#[test]
fn a_finished_search_can_be_tightened() {
    let problem = rayleigh(10, f64::INFINITY);
    let mut search = closed(&problem, 0.1);
    let loose = search.upper_bound();
    assert_eq!(search.run(Goal::Close { gap: 1e-6 }, 1), SearchEnd::EffortSpent);
    assert!(search.upper_bound() <= loose);
    assert_eq!(search.run(Goal::Close { gap: 1e-6 }, EFFORT), SearchEnd::Proved);
    assert!(problem.gap(search.upper_bound(), search.best_objective()) <= 1e-6);
}

#[test]
fn a_gap_under_the_rounding_error_is_never_called_proved() {
    let problem = rayleigh(4, f64::INFINITY);
    for gap in [0.0, -1.0, f64::NAN] {
        let mut search = GlobalSearch::new(&problem).unwrap();
        assert_eq!(search.run(Goal::Close { gap }, EFFORT), SearchEnd::RoundingLimit);
        assert!((0.0..1e-8).contains(&problem.gap(search.upper_bound(), search.best_objective())));
    }
}

#[test]
fn the_callback_sees_progress_and_can_stop_the_search() {
    let mut search = GlobalSearch::new(&rayleigh(60, f64::INFINITY)).unwrap();
    let mut seen = Vec::new();
    let end = search.run_with(Goal::Close { gap: 1e-4 }, EFFORT, |search| {
        seen.push(search.upper_bound() - search.best_objective());
        if search.boxes() > 500 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(end, SearchEnd::Cancelled);
    assert!(search.boxes() < 1000 && seen.len() > 3 && seen.is_sorted_by(|a, b| a >= b));
}
