//! Each objective's search, against enumeration, the spectral radius and the checker of proofs.

use crate::power::testing::{Kind, Recording, for_checker, grid_optimum, small_problems};
use crate::*;

const EFFICIENCY: Objective = Objective::EnergyEfficiency { circuit_power: 0.8 };
const FAIR: [Objective; 2] = [Objective::MaxMin, Objective::ProportionalFair];

fn recorded(problem: &PowerProblem) -> (GlobalSearch, Recording) {
    let recording = Recording::default();
    let mut search = GlobalSearch::new(problem).unwrap();
    search.log_to(recording.sink());
    (search, recording)
}

fn assert_is_proved(search: &GlobalSearch, recording: &Recording) {
    let problem = search.problem();
    let checked = recording.check(problem).unwrap();
    let reported = search.upper_bound();
    let allowed = 1e-7 * reported.abs() + 1e-9 * problem.gap_unit();
    let is_near = checked == reported || (checked - reported).abs() <= allowed;
    assert!(
        is_near && checked >= search.best_objective(),
        "{checked} for {reported} in {problem:?}"
    );
}

/// No bound at any stage is under the grid's best point, and the search closes at or above it.
fn agrees_with_enumeration(objective: Objective, gap: f64) {
    let mut without_solution = 0;
    for problem in small_problems(objective) {
        let grid = grid_optimum(&problem);
        let (mut search, recording) = recorded(&problem);
        let mut end = SearchEnd::EffortSpent;
        for effort in [0, 1, 1, 2, 4, 8, 200_000] {
            end = search.run(Goal::Close { gap }, effort);
            assert!(search.upper_bound() >= grid.max(search.best_objective()), "{problem:?}");
            assert_is_proved(&search, &recording);
        }
        if end == SearchEnd::NoSolution {
            without_solution += 1;
            continue;
        }
        assert_eq!(end, SearchEnd::Proved, "{problem:?}");
        assert_eq!(problem.objective(search.best_powers()), Ok(search.best_objective()));
        assert!(problem.gap(search.upper_bound(), search.best_objective()) <= gap);
    }
    assert!((10..60).contains(&without_solution), "{without_solution}");
}

#[test]
fn max_min_agrees_with_enumeration() {
    agrees_with_enumeration(Objective::MaxMin, 1e-6);
}

#[test]
fn proportional_fairness_agrees_with_enumeration() {
    agrees_with_enumeration(Objective::ProportionalFair, 1e-7);
}

#[test]
fn energy_efficiency_agrees_with_enumeration() {
    agrees_with_enumeration(EFFICIENCY, 1e-4);
}

#[test]
fn fairness_is_settled_at_any_scale() {
    for objective in FAIR {
        for (nodes, links, decades) in [(12, 12, 8.0), (4, 9, 6.0), (4, 4, 30.0)] {
            for seed in 0..64 {
                let problem = Kind { objective, nodes, links, decades }.draw(seed);
                let (mut search, recording) = recorded(&problem);
                let end = search.run(Goal::Close { gap: 1e-6 }, 1000);
                assert_is_proved(&search, &recording);
                let gap = problem.gap(search.upper_bound(), search.best_objective());
                let is_closed = end == SearchEnd::Proved && gap >= 0.0;
                assert!(
                    is_closed || end == SearchEnd::NoSolution,
                    "{objective:?} {links} {seed}: {gap:e}"
                );
            }
        }
    }
}

/// With equal weights and one link for each sender, the best least SINR is 1/max over k of the
/// spectral radius of (G + noise·e_kᵀ/Pmax_k)/gain.
#[test]
fn max_min_agrees_with_the_spectral_radius() {
    const PAIRS: usize = 8;
    for seed in [0, 8, 32, 40] {
        let kind = Kind { objective: Objective::MaxMin, nodes: PAIRS, links: PAIRS, decades: 2.0 };
        let problem = kind.draw(seed).with_weights(&[1.0; PAIRS]);
        let radius = |k: usize| {
            let mut vector = vec![1.0; PAIRS];
            let mut radius = 1.0;
            for _ in 0..3000 {
                let level = vector[k] / problem.nodes()[k].max_power;
                let image = problem.links().zip(&vector).map(|(link, own)| {
                    let heard = link.disturbance(&vector) + link.noise * (level - 1.0);
                    (heard + link.self_gain * own) / link.gain
                });
                // Mixing in the last vector keeps the iteration from swinging.
                let image: Vec<_> = image.collect();
                radius = image[0] / vector[0];
                let mixed =
                    image.iter().zip(&vector).map(|(new, old)| new / image[0] + old / vector[0]);
                vector = mixed.collect();
            }
            radius
        };
        let optimum = (0..PAIRS).map(radius).fold(0.0, f64::max).recip().ln_1p();
        let mut search = GlobalSearch::new(&problem).unwrap();
        search.run(Goal::Close { gap: 1e-8 }, 100);
        assert!(search.upper_bound() >= optimum * (1.0 - 1e-12));
        assert!((search.best_objective() / optimum - 1.0).abs() < 1e-8, "{seed}");
    }
}

#[test]
fn least_rates_are_decided_on_both_sides_of_what_can_be_met() {
    for decades in [2.0, 14.0] {
        let kind = Kind { objective: Objective::MaxMin, nodes: 4, links: 6, decades };
        let fair = kind.draw(8).with_weights(&[1.0; 6]);
        let mut search = GlobalSearch::new(&fair).unwrap();
        search.run(Goal::Close { gap: 0.0 }, 100);
        for (factor, can_be_met) in [(1.0, true), (1.0 + 1e-8, false)] {
            let links =
                fair.links().map(|link| link.with_min_rate(factor * search.best_objective()));
            let problem =
                PowerProblem::with_objective(Objective::SumRate, fair.nodes().to_vec(), links);
            let mut search = GlobalSearch::new(&problem.unwrap()).unwrap();
            let end = search.run(Goal::Close { gap: 1e-3 }, 1);
            assert_eq!(search.best_objective().is_finite(), can_be_met);
            assert_eq!(end == SearchEnd::NoSolution, !can_be_met);
        }
    }
}

fn optimum(problem: &PowerProblem) -> f64 {
    let mut search = GlobalSearch::new(problem).unwrap();
    search.run(Goal::Close { gap: 1e-7 }, 300);
    search.best_objective()
}

/// The same problem with stronger signals and lower least rates, and so a higher optimum.
fn easier(problem: &PowerProblem, factor: f64) -> PowerProblem {
    let links = problem.links().map(|link| PowerLink {
        gain: link.gain * factor,
        min_rate: link.min_rate / factor,
        ..link
    });
    PowerProblem::with_objective(problem.objective_kind(), problem.nodes().to_vec(), links).unwrap()
}

#[test]
fn a_damaged_or_foreign_proof_is_refused_or_still_true() {
    for objective in FAIR.into_iter().chain([EFFICIENCY]) {
        let mut refused = 0;
        for (problem, seed) in small_problems(objective).zip(0..) {
            let (mut search, recording) = recorded(&problem);
            search.run(Goal::Close { gap: 1e-6 }, 100);
            let mut assert_is_true = |file: &[u8], problem: &PowerProblem, reached: f64| {
                let proof = easyo_proof::Proof::open(file);
                match proof.and_then(|mut proof| proof.check(&for_checker(problem))) {
                    Ok(bound) => assert!(bound >= reached, "{bound} for {problem:?}"),
                    Err(_) => refused += 1,
                }
            };
            let file = recording.file();
            for factor in [1.001, 30.0] {
                let foreign = easier(&problem, factor);
                assert_is_true(&file, &foreign, optimum(&foreign));
            }
            for trial in 0..20 {
                let pick = |key, count: usize| {
                    (keyed_uniform(&[seed, trial, key]) * count as f64) as usize
                };
                // The last steps give the lowest bound.
                let place = file.len() - 1 - pick(0, file.len().min(60));
                let mut damaged = file.clone();
                damaged[place] ^= 1 << pick(1, 8);
                assert_is_true(&damaged, &problem, search.best_objective());
            }
        }
        assert!(refused > 100, "{objective:?}: {refused}");
    }
}

#[test]
fn the_bound_on_proportional_fairness_holds_for_poor_hints() {
    for (problem, seed) in small_problems(Objective::ProportionalFair).zip(0..) {
        let mut search = GlobalSearch::new(&problem).unwrap();
        search.run(Goal::Close { gap: 1e-7 }, 300);
        for (spread, trial) in [1e-3, 0.1, 3.0].into_iter().zip(0..) {
            let noise =
                |key: usize| (spread * (keyed_uniform(&[seed, trial, key as u64]) - 0.5)).exp();
            let powers = search.best_powers().iter().enumerate();
            let powers: Vec<_> = powers.map(|(l, power)| power * noise(l)).collect();
            let slopes = problem.links().enumerate().map(|(l, link)| link.weight * noise(l + 9));
            let bound =
                super::proportional_fair::bound(&problem, &powers, &mut Vec::from_iter(slopes));
            assert!(bound.is_nan() || bound >= search.best_objective(), "{problem:?}");
        }
    }
}
