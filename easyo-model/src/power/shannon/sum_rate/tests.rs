//! The bounds against enumeration. Each is also redone by the checker, from its proof.

use pulp::Arch;

use super::super::scaled::Scaled;
use super::ladder::{Ladder, Situation};
use super::part::{FULL_SHARE, Member, Part};
use super::tree::Tree;
use super::*;
use crate::power::testing::{Kind, Recording, grid_optimum, small_problems};
use crate::*;

fn scaled(problem: &PowerProblem) -> Scaled {
    let mut scaled = Scaled::default();
    scaled.load(problem);
    scaled
}

fn recorded(problem: &PowerProblem) -> (GlobalSearch, Recording) {
    let mut search = GlobalSearch::new(problem).unwrap();
    let proof = Recording::default();
    search.log_to(proof.sink());
    (search, proof)
}

/// The checker accepts the proof, and gets the same bound.
fn assert_is_proved(problem: &PowerProblem, proof: &Recording, bound: f64) {
    let checked = proof.check(problem).unwrap();
    let allowed = 1e-7 * bound.abs() + 1e-10 * problem.total_weight();
    assert!(
        checked == bound || (checked - bound).abs() <= allowed,
        "{checked} for {bound}: {problem:?}"
    );
}

/// Branches with no local search, and with a level just under an objective that is known to be
/// reached. The bound must then never fall under that objective. A search with its usual level,
/// which is above the best objective, would hide a bound or a cut that is slightly wrong.
fn assert_no_box_loses(problem: &PowerProblem, reached: f64, boxes: u64) {
    let scaled = scaled(problem);
    let members: Vec<_> = scaled.senders().map(|node| Member { node, share: FULL_SHARE }).collect();
    if members.is_empty() || !reached.is_finite() {
        return;
    }
    let least = reached / problem.total_weight();
    let least = least - 1e-11 * (1.0 + least.abs());
    for instructions in [Arch::new(), Arch::Scalar] {
        let proof = Recording::default();
        let mut part = Part::new(problem, &scaled, members.clone());
        part.instructions = instructions;
        let mut tree = Tree::new(part, &scaled, 0, Some(proof.sink()));
        while tree.boxes() < boxes && !tree.is_finished() {
            tree.advance(least - 1e-9 * (1.0 + least.abs()), boxes);
            assert!(tree.bound() >= least, "{} is under {least}: {problem:?}", tree.bound());
        }
        assert!(proof.check(problem).unwrap() >= reached, "{problem:?}");
    }
}

/// Pairs with gains from `gain(receiver, sender)`, unit noise and no prices.
fn pairs(count: usize, max_rate: f64, gain: impl Fn(usize, usize) -> f64) -> PowerProblem {
    let nodes = vec![PowerNode::new(1.0, -0.0); count];
    let mut builder = ProblemBuilder::new(Capacity::Shannon, Objective::SumRate, nodes).unwrap();
    for to in 0..count {
        let others = (0..count).filter(|&from| from != to);
        let heard: Vec<_> =
            others.map(|from| Interferer::new(NodeId::new(from), gain(to, from))).collect();
        let link = PowerLink::new(NodeId::new(to), 1.0, gain(to, to), 1.0, &heard);
        builder.push(link.with_max_rate(max_rate)).unwrap();
    }
    builder.finish().unwrap()
}

/// Pairs along a line, where only neighbours disturb each other much.
fn street(count: usize) -> PowerProblem {
    pairs(count, f64::INFINITY, |to, from| {
        let fading = 0.2 + keyed_uniform(&[to as u64, from as u64]);
        1e4 * fading / (0.7 + to.abs_diff(from) as f64).powi(4)
    })
}

#[test]
fn the_search_agrees_with_enumeration_under_every_constraint() {
    for problem in small_problems(Objective::SumRate) {
        let grid = grid_optimum(&problem);
        let (mut search, proof) = recorded(&problem);
        let goal = Goal::Close { gap: 1e-6 };
        for effort in [0, 1, 2, 8, 100_000] {
            let end = search.run(goal, effort);
            assert!(search.upper_bound() >= grid, "{problem:?}");
            assert_is_proved(&problem, &proof, search.upper_bound());
            let is_open = matches!(end, SearchEnd::EffortSpent | SearchEnd::RoundingLimit);
            let bounds = (grid, search.best_objective(), search.upper_bound());
            assert!(effort < 100_000 || !is_open, "{end:?} at {bounds:?}: {problem:?}");
        }
        assert!(grid == f64::NEG_INFINITY || problem.gap(grid, search.best_objective()) <= 1e-6);
        assert_no_box_loses(&problem, grid.max(search.best_objective()), 150);
    }
}

#[test]
fn no_box_loses_the_optimum_at_any_scale() {
    for (nodes, links, decades) in
        [(5, 5, 4.0), (9, 9, 2.0), (4, 9, 4.0), (4, 4, 40.0), (3, 6, 40.0)]
    {
        for seed in 0..64 {
            let problem = Kind { objective: Objective::SumRate, nodes, links, decades }.draw(seed);
            let (mut search, proof) = recorded(&problem);
            search.run(Goal::Close { gap: 1e-6 }, 200);
            assert!(search.upper_bound() >= search.best_objective(), "{problem:?}");
            assert_is_proved(&problem, &proof, search.upper_bound());
            assert_no_box_loses(&problem, search.best_objective(), 150);
        }
    }
}

#[test]
fn ties_zeros_and_subnormal_gains_lose_nothing() {
    let values = [0.0, -0.0, 5e-324, 1e-310, 1.0, 1.0, 10.0, 10.0];
    for seed in 0..60 {
        let draw = |to: usize, from: usize| keyed_uniform(&[seed, to as u64, from as u64]);
        let max_rate = if seed % 2 == 0 { f64::INFINITY } else { 2f64.ln() };
        let problem = pairs(3, max_rate, |to, from| values[(8.0 * draw(to, from)) as usize]);
        let grid = grid_optimum(&problem);
        let (mut search, proof) = recorded(&problem);
        assert_eq!(
            search.run(Goal::Close { gap: 1e-6 }, 100_000),
            SearchEnd::Proved,
            "{problem:?}"
        );
        assert!(search.upper_bound() >= grid, "{problem:?}");
        assert_is_proved(&problem, &proof, search.upper_bound());
        assert_no_box_loses(&problem, grid, 150);
    }
}

#[test]
fn covers_of_small_problems_are_never_under_the_optimum() {
    let larger = (0..32).map(|seed| {
        Kind { objective: Objective::SumRate, nodes: 5, links: 6, decades: 3.0 }.draw(seed)
    });
    let mut lowered = 0;
    for problem in small_problems(Objective::SumRate).step_by(3).chain(larger) {
        let mut search = GlobalSearch::new(&problem).unwrap();
        search.run(Goal::Close { gap: 1e-6 }, 2000);
        let grid =
            if problem.links().len() <= 3 { grid_optimum(&problem) } else { f64::NEG_INFINITY };
        let reached = search.best_objective().max(grid);

        // The ladder starts from silence, and no search of the whole problem helps it.
        let incumbent = Incumbent::new(&problem);
        let proof = Recording::default();
        let sink = proof.sink();
        let ceiling = incumbent.scaled().ceiling();
        let mut ladder = Ladder::default();
        for _ in 0..150 {
            let situation = Situation {
                problem: &problem,
                scaled: incumbent.scaled(),
                best: &incumbent.point,
                best_value: 0.0,
                bound: ladder.bound().min(ceiling),
                target: f64::NEG_INFINITY,
                sink: Some(&sink),
            };
            ladder.advance(&situation, 20);
        }
        let bound = ladder.bound().min(ceiling) * problem.total_weight();
        assert!(bound >= reached - 1e-10, "{bound} is under {reached}: {problem:?}");
        assert_is_proved(&problem, &proof, bound);
        lowered += u32::from(ladder.bound() < 0.9 * ceiling);
    }
    assert!(lowered > 50, "{lowered}");
}

#[test]
fn more_effort_gives_a_better_bound_and_the_same_on_any_number_of_threads() {
    let problem = street(40);
    let bounds = |threads: usize| {
        let pool = rayon_core::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (mut search, proof) = recorded(&problem);
        let mut run = |effort| {
            search.run(Goal::Close { gap: 1e-6 }, effort);
            search.upper_bound()
        };
        let bounds = pool.install(|| [100, 10_000, 60_000].map(&mut run));
        assert_is_proved(&problem, &proof, bounds[2]);
        assert!(bounds[2] < 1.1 * search.best_objective(), "{bounds:?}");
        (bounds, proof.file())
    };
    let (alone, together) = (bounds(1), bounds(3));
    assert!(alone.0.is_sorted_by(|a, b| a > b), "{:?}", alone.0);
    assert!(alone == together);
}

#[test]
fn identical_and_extreme_links_close() {
    let extreme = pairs(3, 2.0, |to, _| [8.9e33, 1.9e70, 1.5e54][to]);
    for problem in [extreme, pairs(8, 1.0, |_, _| 10.0), pairs(10, f64::INFINITY, |_, _| 1.0)] {
        let (mut search, proof) = recorded(&problem);
        let goal = Goal::Close { gap: GlobalSearch::DEFAULT_GAP };
        assert_eq!(search.run(goal, 200_000), SearchEnd::Proved);
        assert_is_proved(&problem, &proof, search.upper_bound());
    }
}
