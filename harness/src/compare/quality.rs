//! How good the answers to Shannon problems are, in the figures that papers print.

use easyo_model::{Objective, PowerProblem};

use super::record::{LinkRates, Solve, Start, Status};
use super::statistics::{mean, quantile};
use crate::report::grouped;
use crate::sweep::Estimate;

/// A best known value that is within this gap of zero is zero but for rounding.
const ZERO: f64 = 1e-12;

/// What an answer is worth, as a share of `optimum`. No answer is worth nothing, and so is one that
/// is worse than silence.
///
/// A proportionally fair objective is a sum of logarithms, of either sign. Its share is that of the
/// geometric mean rate.
pub(super) fn share(problem: &PowerProblem, objective: Option<f64>, optimum: f64) -> f64 {
    match (objective, problem.objective_kind()) {
        (None, _) => 0.0,
        (Some(value), Objective::ProportionalFair) => (-problem.gap(optimum, value)).exp().min(1.0),
        (Some(value), _) => (value / optimum).clamp(0.0, 1.0),
    }
}

/// Whether nobody has done better than silence, so that no share of the best value exists.
pub(super) fn is_zero(problem: &PowerProblem, best: f64) -> bool {
    problem.objective_kind() != Objective::ProportionalFair
        && best.is_finite()
        && problem.gap(best, 0.0) <= ZERO
}

/// The rate of each link with weight, in bit/s/Hz. With no feasible powers, all are zero.
pub(super) fn rates(problem: &PowerProblem, powers: Option<&[f64]>) -> Vec<f64> {
    let rates = powers.and_then(|powers| problem.rates(powers).ok());
    let weighted = problem.links().enumerate().filter(|(_, link)| link.weight > 0.0);
    let nats = weighted.map(|(index, _)| rates.as_ref().map_or(0.0, |rates| rates[index]));
    nats.map(|rate| rate / std::f64::consts::LN_2).collect()
}

/// The solves that count towards a mean: those of problems that are known to have a solution.
pub(super) struct Scored<'a>(Vec<&'a Solve>);

impl<'a> Scored<'a> {
    pub(super) fn among(solves: &[&'a Solve]) -> Self {
        let counts =
            |solve: &&Solve| solve.status != Status::NotApplicable && solve.best_found.is_some();
        Self(solves.iter().copied().filter(counts).collect())
    }

    pub(super) fn mean(&self, figure: impl Fn(&Solve) -> Option<f64>) -> Option<f64> {
        mean(self.0.iter().filter_map(|solve| figure(solve)))
    }

    /// It does not exist unless every problem got a feasible answer.
    pub(super) fn mean_objective(&self) -> Option<f64> {
        self.mean(|solve| Some(solve.objective.unwrap_or(f64::NAN)))
    }

    pub(super) fn sum_rate(&self) -> Estimate {
        Estimate::of(&self.0.iter().filter_map(|solve| solve.sum_rate).collect::<Vec<_>>())
    }

    /// The rate that this `share` of all their links do not exceed.
    pub(super) fn link_rate(&self, share: f64) -> Option<f64> {
        quantile(self.link_rates(), share)
    }

    fn link_rates(&self) -> impl Iterator<Item = f64> {
        self.0.iter().flat_map(|solve| &solve.link_rates).copied()
    }
}

/// Each backend's distribution of link rates, from the cold ones among the `solves` of one table.
pub(super) fn distributions(solves: &[Solve]) -> Vec<LinkRates> {
    let cold = solves.iter().filter(|solve| solve.start == Start::Cold);
    let distribution = |own: &Vec<&Solve>| {
        let mut rates: Vec<_> = Scored::among(own).link_rates().collect();
        rates.sort_by(f64::total_cmp);
        let percentile = |percent: usize| {
            rates.get((percent * rates.len()).div_ceil(100).saturating_sub(1)).copied()
        };
        Some(LinkRates {
            input: own[0].input.clone(),
            solver: own[0].solver.clone(),
            percentiles: (0..=100).map(percentile).collect::<Option<_>>()?,
        })
    };
    grouped(cold, |solve| &solve.solver).iter().filter_map(distribution).collect()
}
