//! The best powers that a search knows, and the local searches that improve them.

use super::super::local_search::LocalSearch;
use super::super::point::Point;
use super::super::scaled::Scaled;
use crate::{Infeasible, Interferer, Observer, PowerProblem, ProblemBuilder};

/// The local searches and the choice of groups see only about this many gains, the strongest of
/// each link. They hold each gain twice, and more would take several times the problem's memory.
pub(super) const MOST_GAINS: usize = 2_000_000;

#[derive(Debug, Clone)]
pub(super) struct Incumbent {
    problem: PowerProblem,
    /// In the problem's own units. The objective is −∞ while no feasible powers are known.
    pub(super) powers: Vec<f64>,
    pub(super) objective: f64,
    local: LocalSearch,
    /// The local search's best powers, evaluated.
    pub(super) point: Point,
}

impl Incumbent {
    pub(super) fn new(problem: &PowerProblem) -> Self {
        let mut local = LocalSearch::default();
        local.load(&thinned(problem));
        let powers = vec![0.0; problem.links().len()];
        let objective = problem.objective(&powers).unwrap_or(f64::NEG_INFINITY);
        let mut point = Point::default();
        point.silence(&local.problem);
        Self { problem: problem.clone(), powers, objective, local, point }
    }

    pub(super) fn problem(&self) -> &PowerProblem {
        &self.problem
    }

    pub(super) fn scaled(&self) -> &Scaled {
        &self.local.problem
    }

    /// Returns the objective of `powers`, and keeps them if they are the best so far.
    pub(super) fn offer(&mut self, powers: &[f64]) -> Result<f64, Infeasible> {
        let objective = self.problem.objective(powers)?;
        if objective > self.objective {
            self.objective = objective;
            self.powers.copy_from_slice(powers);
        }
        Ok(objective)
    }

    /// Runs a local search, and keeps its result if that is the best so far.
    pub(super) fn improve(&mut self, search: impl FnOnce(&mut LocalSearch, &mut Observer)) {
        let before = self.local.best_value();
        search(&mut self.local, &mut Observer::default());
        if self.local.best_value() > before || before == 0.0 {
            self.local.finish();
            let mut powers = vec![0.0; self.powers.len()];
            self.local.write(&mut powers);
            let _infeasible_powers_are_not_kept = self.offer(&powers);
            self.point.copy_powers(self.local.best());
            self.point.evaluate(&self.local.problem);
        }
    }

    /// Searches from scaled powers for all links, which need not be feasible.
    pub(super) fn start_from(&mut self, powers: &[f64]) {
        let mut unchanged = vec![0.0; self.powers.len()];
        self.improve(|local, observer| {
            let LocalSearch { problem, point, .. } = local;
            for node in problem.senders() {
                let own = problem.links_of(node);
                let wanted: f64 = powers[own.clone()].iter().sum();
                let total =
                    if problem.on_off[node] { f64::from(wanted > 0.0) } else { wanted.min(1.0) };
                own.for_each(|l| {
                    point.powers[l] = if total > 0.0 { powers[l] / wanted * total } else { 0.0 }
                });
                point.totals[node] = total;
            }
            point.write(problem, &mut unchanged);
            local.price_candidate(observer);
        });
        // In a small box they are exact, and the local search may only make them worse.
        if !self.problem.is_plain() {
            let _infeasible_powers_are_not_kept = self.offer(&unchanged);
        }
    }
}

/// The problem with at most about [`MOST_GAINS`] gains.
fn thinned(problem: &PowerProblem) -> PowerProblem {
    if problem.interferer_count() <= MOST_GAINS {
        return problem.clone();
    }
    let nodes = problem.nodes();
    let kept = (MOST_GAINS / problem.links().len()).max(64);
    let thin = || {
        let mut builder =
            ProblemBuilder::new(problem.capacity(), problem.objective_kind(), nodes.to_vec())?;
        let loudness = |by: &Interferer| by.gain * nodes[by.node.index()].max_power;
        for link in problem.links() {
            let mut heard = link.interference.to_vec();
            if heard.len() > kept {
                heard.select_nth_unstable_by(kept, |a, b| loudness(b).total_cmp(&loudness(a)));
                heard.truncate(kept);
            }
            builder.push(crate::PowerLink { interference: &heard, ..link })?;
        }
        builder.finish()
    };
    thin().expect("a valid problem stays valid with fewer gains")
}
