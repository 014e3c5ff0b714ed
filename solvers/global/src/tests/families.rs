//! The built-in families, and the ways to stop early.

use std::f64::consts::LN_2;
use std::ops::ControlFlow;

use easyo_model::format::ProblemSpec;
use easyo_model::*;

use crate::Global;

fn family(name: &str) -> impl Iterator<Item = (PowerProblem, f64)> {
    let (_, lines) = easyo_golden::SHANNON_PROBLEMS.iter().find(|family| family.0 == name).unwrap();
    lines.lines().map(|line| {
        let spec: ProblemSpec = serde_json::from_str(line).unwrap();
        (spec.build().unwrap(), spec.best_known.unwrap())
    })
}

fn solve(mut solver: Global, problem: &PowerProblem) -> (Outcome, Vec<f64>) {
    let mut powers = vec![0.0; problem.links().len()];
    (solver.solve(problem, &mut powers, &mut Observer::default()).unwrap(), powers)
}

#[test]
fn a_second_search_proves_its_answers_and_no_bound_is_under_the_best_known() {
    let families = [
        ("paper-shannon-20", 1e-4, 12),
        ("weak-signal-shannon-20", 1e-4, 12),
        ("crowded-shannon-20", 1e-4, 12),
        // These take a thousand times longer than the others.
        ("one-channel-shannon-20", 1e-3, 3),
        ("rayleigh-10", 0.01 * LN_2 / 10.0, 30),
        ("rayleigh-20", 0.01 * LN_2 / 20.0, 12),
    ];
    for (name, gap, count) in families {
        for (problem, best_known) in family(name).take(count) {
            let mut solver = Global::default();
            solver.set_tolerance(gap);
            let (outcome, powers) = solve(solver, &problem);
            assert!(outcome.converged, "{name}");

            let mut search = GlobalSearch::new(&problem).unwrap();
            let goal = Goal::Decide { objective: search.offer(&powers).unwrap(), gap };
            assert_eq!(search.run(goal, GlobalSearch::DEFAULT_EFFORT), SearchEnd::Proved, "{name}");
            assert!(search.upper_bound() >= best_known, "{name}");
        }
    }
}

#[test]
fn an_unfinished_solve_says_so_and_gives_a_local_optimum() {
    let (problem, _) = family("rayleigh-20").next().unwrap();
    let solvers = [
        (Global::default().with_effort(0), "stopped"),
        (Global::default().with_effort(20), "stopped"),
        (Global::default().with_progress(|_| ControlFlow::Break(())), "cancelled"),
    ];
    for (solver, status) in solvers {
        let (outcome, powers) = solve(solver, &problem);
        assert!(!outcome.converged && outcome.status == status && outcome.iterations <= 20);
        assert!(LocalGap::default().at(&problem, &powers).unwrap() <= 1e-6);
    }
}
