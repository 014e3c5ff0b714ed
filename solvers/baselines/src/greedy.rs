//! Greedy scheduling, as in the code of Cui, Shen and Yu, "Spatial deep learning for wireless
//! scheduling" (2019).

use easyo_model::{
    Feature, Features, Observer, Outcome, PowerLink, PowerProblem, PowerSolver, Promise, SolveError,
};

use crate::feasible_under_shannon;

/// `greedy`: tries each link once, from the one that is worth most alone to the one worth least.
/// It switches a link on at full power if that raises the objective and its sender is still free.
#[derive(Debug, Clone, Copy, Default)]
pub struct Greedy;

impl PowerSolver for Greedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        _: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let nodes = problem.nodes();
        let links: Vec<_> = problem.links().collect();
        let worth = |index: usize, disturbance: f64| {
            let link: &PowerLink = &links[index];
            let power = nodes[link.from.index()].max_power;
            let sinr = link.gain * power / (disturbance + link.self_gain * power);
            link.weight * sinr.ln_1p().min(link.max_rate)
        };
        let victims = victims(problem);
        let mut disturbance: Vec<_> = links.iter().map(|link| link.noise).collect();
        let alone: Vec<_> =
            (0..links.len()).map(|index| worth(index, disturbance[index])).collect();
        let mut order: Vec<_> = (0..links.len()).collect();
        order.sort_by(|&a, &b| alone[b].total_cmp(&alone[a]));

        let mut is_sending = vec![false; nodes.len()];
        for index in order {
            let sender = links[index].from.index();
            if is_sending[sender] {
                continue;
            }
            let loss = |victim: &Victim| {
                let before = disturbance[victim.link];
                worth(victim.link, before) - worth(victim.link, before + victim.interference)
            };
            let harm: f64 =
                victims[sender].iter().filter(|victim| powers[victim.link] > 0.0).map(loss).sum();
            let node = nodes[sender];
            if worth(index, disturbance[index]) > harm + node.price * node.max_power {
                powers[index] = node.max_power;
                is_sending[sender] = true;
                for victim in &victims[sender] {
                    disturbance[victim.link] += victim.interference;
                }
            }
        }
        Ok(Outcome::converged(1))
    }

    fn promise(&self) -> Promise {
        Promise::Feasible
    }

    fn promise_on(&self, problem: &PowerProblem) -> Option<Promise> {
        feasible_under_shannon(problem)
    }

    fn supports(&mut self) -> Features {
        Features::from_iter([Feature::OnOff, Feature::SelfGain])
    }
}

/// A link that a node disturbs.
#[derive(Clone)]
struct Victim {
    link: usize,
    /// What it hears of the node at full power.
    interference: f64,
}

fn victims(problem: &PowerProblem) -> Vec<Vec<Victim>> {
    let mut victims = vec![Vec::new(); problem.nodes().len()];
    for (index, link) in problem.links().enumerate() {
        for by in link.interference {
            let interference = by.gain * problem.nodes()[by.node.index()].max_power;
            victims[by.node.index()].push(Victim { link: index, interference });
        }
    }
    victims
}
