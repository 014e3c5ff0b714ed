use crate::power::testing::{Kind, grid_optimum, small_problems};
use crate::*;

fn best_powers(search: &LocalSearch, problem: &PowerProblem) -> Vec<f64> {
    let mut powers = vec![0.0; problem.links().len()];
    search.write(&mut powers);
    powers
}

fn solved(problem: &PowerProblem) -> Result<f64, Infeasible> {
    let mut search = LocalSearch::default();
    search.load(problem);
    assert!(search.solve(&mut Observer::default()));
    problem.objective(&best_powers(&search, problem))
}

#[test]
fn under_every_constraint_it_is_feasible_and_mostly_optimal() {
    let mut feasible = 0;
    let mut optimal = 0;
    for problem in small_problems(Objective::SumRate) {
        let grid = grid_optimum(&problem);
        if grid.is_finite() {
            feasible += 1;
            optimal += usize::from(problem.gap(grid, solved(&problem).unwrap()) < 1e-6);
        }
    }
    assert!(feasible > 150 && 100 * optimal >= 95 * feasible, "{optimal} of {feasible}");
}

#[test]
fn two_links_leave_a_rate_limit_together() {
    let [a, b] = [0, 1].map(NodeId::new);
    let heard = [[Interferer::new(a, 0.0032084)], [Interferer::new(b, 0.63573)]];
    let links = [
        PowerLink::new(b, 17.414, 0.011745, 7.2314e-6, &heard[0]).with_max_rate(0.513),
        PowerLink::new(a, 28.232, 2.3181, 6.478e-4, &heard[1]).with_max_rate(4.1134),
    ];
    let nodes = vec![PowerNode::new(0.044956, 0.0); 2];
    let problem = PowerProblem::with_capacity(Capacity::Shannon, nodes, links).unwrap();
    assert!((solved(&problem).unwrap() - 118.29).abs() < 0.01);
}

#[test]
fn annealing_in_windows_gains_and_does_not_depend_on_where_it_stops() {
    // A plain problem, and one with self-interference and on/off nodes.
    for seed in [0, 24] {
        let kind = Kind { objective: Objective::SumRate, nodes: 140, links: 150, decades: 8.0 };
        let problem = kind.draw(seed);
        let mut whole = LocalSearch::default();
        whole.load(&problem);
        whole.climb(&mut Observer::default());
        let climbed = problem.objective(&best_powers(&whole, &problem)).unwrap();
        let mut stepped = whole.clone();
        assert!(whole.anneal(5_000_000));
        assert!(
            (0..20_000).any(|_| stepped.anneal(1) && stepped.best_value() >= whole.best_value())
        );
        assert_eq!(best_powers(&stepped, &problem), best_powers(&whole, &problem));
        assert!(problem.objective(&best_powers(&whole, &problem)).unwrap() > climbed);
    }
}
