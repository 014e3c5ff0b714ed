use easyo_model::{Interferer, NodeId, PowerLink, PowerNode, keyed_uniform};

use super::*;

/// Nodes on a ring, each with one link, which the next `reach` nodes disturb loudly.
fn ring(count: usize, reach: usize) -> PowerProblem {
    let draw = |n: usize, key: usize| keyed_uniform(&[n as u64, key as u64]);
    let heard = |n| -> Vec<_> {
        let by = |k| Interferer::new(NodeId::new((n + k) % count), 1e3 * draw(n, k));
        (1..=reach).map(by).collect()
    };
    let heard: Vec<_> = (0..count).map(heard).collect();
    let link = |n| PowerLink::new(NodeId::new(n), 1.0 + draw(n, 0), 1.0, 1.0, &heard[n]);
    PowerProblem::new(vec![PowerNode::new(1.0, 0.5); count], (0..count).map(link)).unwrap()
}

fn solve(mut solver: impl PowerSolver, problem: &PowerProblem) -> (Outcome, Vec<f64>) {
    let mut powers = vec![0.0; problem.links().len()];
    (solver.solve(problem, &mut powers, &mut Observer::default()).unwrap(), powers)
}

fn faulty(loss: f64, max_delay: u32, seed: u64) -> DistributedBcd {
    DistributedBcd::default().with_faults(loss, max_delay, seed)
}

#[test]
fn nodes_share_a_turn_only_if_they_disturb_no_link_in_common() {
    let (problem, mut solver) = (ring(30, 3), DistributedBcd::default());
    solver.solve(&problem, &mut [0.0; 30], &mut Observer::default()).unwrap();
    assert_eq!(solver.schedule.turns.iter().map(Vec::len).collect::<Vec<_>>(), [10, 10, 10]);
    for (turn, link) in
        solver.schedule.turns.iter().flat_map(|t| problem.links().map(move |l| (t, l)))
    {
        assert_eq!(
            link.interference.iter().filter(|by| turn.contains(&by.node.index())).count(),
            1
        );
    }
}

#[test]
fn every_round_is_observed_and_every_message_counted() {
    let mut rounds = Vec::new();
    let mut listener = |round, _: &mut dyn FnMut(&mut [f64])| rounds.push(round);
    let mut observer = Observer::new(&mut listener);
    let outcome = DistributedBcd::default().solve(&ring(30, 3), &mut [0.0; 30], &mut observer);
    let outcome = outcome.unwrap();
    assert!(rounds.into_iter().eq(0..=outcome.iterations));
    // A cycle is four rounds, with a report and two announcements for each of 90 pairs.
    assert_eq!(outcome.messages, Some(u64::from(outcome.iterations / 4) * 3 * 90));
}

#[test]
fn loss_and_delay_cost_rounds_but_not_accuracy() {
    let problem = ring(12, 4);
    let (reliable, optimum) = solve(DistributedBcd::default(), &problem);
    for (loss, max_delay) in [(0.2, 3), (0.6, 0), (0.0, 25)] {
        let (outcome, powers) = solve(faulty(loss, max_delay, 1), &problem);
        let gap =
            problem.gap(problem.objective(&optimum).unwrap(), problem.objective(&powers).unwrap());
        assert!(outcome.converged && gap <= 1e-6, "loss {loss}, delay {max_delay}: {gap:e}");
        assert!(outcome.iterations > reliable.iterations);
    }
}

#[test]
fn faults_follow_their_seed() {
    let run = |seed| solve(faulty(0.2, 3, seed), &ring(12, 4));
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn without_messages_no_node_learns_of_another() {
    let (outcome, powers) = solve(faulty(1.0, 0, 1), &ring(4, 2));
    assert_eq!((outcome.converged, &*outcome.status), (false, "round limit"));
    assert_eq!(powers, [1.0; 4]);
}
