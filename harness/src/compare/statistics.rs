//! What the solves add up to.

use std::collections::HashMap;

use easyo_model::Tolerance;
use serde::{Deserialize, Serialize};

use super::quality::Scored;
use super::record::{self, Solve, Start, Status};
use crate::report::grouped;

/// A problem that is not solved is charged this many times the longest that any answer to it
/// took. Unlike a fixed penalty, that means the same for microseconds as for minutes.
pub(super) const CHARGE: f64 = 10.0;

/// One backend on one input, from one kind of start, at one tolerance.
///
/// A gap is (optimum − objective) divided by the sum of the links' weights, with an upper bound
/// that easyo proves in place of the optimum. A figure that does not exist is `None`. The shares,
/// the rates and the counts of problems by their optimum exist only under Shannon capacity.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The input's name.
    pub input: String,
    /// The backend's label.
    pub solver: String,
    /// Whether the solves were cold or warm.
    pub start: Start,
    /// How many problems it was given.
    pub problems: usize,
    /// How many answers were proved to be within the tolerance of the optimum.
    pub solved: usize,
    /// `solved` over `problems`, less those that have no solution.
    pub share_solved: f64,
    /// How often it said "converged" of an answer that broke its promise.
    pub false_convergence: usize,
    /// The median gap. A problem with no answer counts as an infinite gap.
    pub median_gap: Option<f64>,
    /// The largest gap, if every problem had an answer.
    pub worst_gap: Option<f64>,
    /// The median count of iterations, in the backend's own unit.
    pub median_iterations: Option<f64>,
    /// The median time until the backend stopped, over the problems that it answered.
    pub median_seconds: Option<f64>,
    /// The 95th percentile of that time.
    pub p95_seconds: Option<f64>,
    /// The geometric mean of that time. A problem that was not solved is charged ten times the
    /// slowest answer to it.
    pub charged_seconds: Option<f64>,
    /// The gap that counted as solved.
    #[serde(default)]
    pub tolerance: f64,
    /// The median time until an iterate was first within the tolerance, over the solved problems.
    /// It is not measured under Shannon capacity.
    pub median_accepted_seconds: Option<f64>,
    /// The geometric mean of that time, charged in the same way.
    pub charged_accepted_seconds: Option<f64>,
    /// How many answers were neither proved nor refuted, because the search ran out of effort.
    #[serde(default)]
    pub undecided: usize,
    /// How many problems the backend does not apply to.
    #[serde(default)]
    pub not_applicable: usize,
    /// The mean of its objective over the upper bound. Its true mean share of the optimum is at
    /// least this.
    pub share_of_optimum: Option<f64>,
    /// The mean of its objective over the best known value, by which backends are ranked. Its true
    /// mean share is at most this. No answer counts as 0, and so does one worse than silence.
    pub share_of_best_found: Option<f64>,
    /// The mean sum of the links' rates, in bit/s/Hz and without their weights.
    pub mean_sum_rate: Option<f64>,
    /// Half the width of the 95% confidence interval for that mean.
    pub sum_rate_margin: Option<f64>,
    /// The 5th percentile of the rates of all links of all problems, in bit/s/Hz.
    pub p5_link_rate: Option<f64>,
    /// The name of the problems' objective, or `mixed`.
    pub maximises: Option<String>,
    /// Its mean, if every problem that has a solution got a feasible answer.
    pub mean_objective: Option<f64>,
    /// How many answers broke a constraint, on problems that may have a solution.
    #[serde(default)]
    pub infeasible: usize,
    /// How many problems have a best known value and a bound further apart than the tolerance.
    #[serde(default)]
    pub open: usize,
    /// How many problems have a best known value of zero. They count towards no share.
    #[serde(default)]
    pub zero_optimum: usize,
    /// How many problems are proved to have no solution. They count towards no mean.
    #[serde(default)]
    pub no_solution: usize,
    /// Whether `tolerance` is a share of the objective.
    #[serde(default)]
    pub relative_tolerance: bool,
    /// Whether this is a warm row whose every solve ended just as it did from a cold start. The
    /// backend then has no warm start, and tables and plots leave the row out.
    #[serde(default)]
    pub same_as_cold: bool,
}

impl Statistics {
    pub(super) fn asked(&self) -> Tolerance {
        record::tolerance(self.tolerance, self.relative_tolerance)
    }

    pub(super) fn applies(&self) -> bool {
        self.not_applicable < self.problems
    }

    /// The time by which backends are ranked. The first release measured only the time to stop.
    pub(super) fn ranking_seconds(&self) -> Option<f64> {
        self.charged_accepted_seconds.or(self.charged_seconds)
    }
}

/// The least value that `share` of `values` do not exceed, if there is one and it is finite.
pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let rank = (share * values.len() as f64).ceil() as usize;
    values.get(rank.saturating_sub(1)).copied().filter(|value| value.is_finite())
}

pub(super) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    Some(sum / count).filter(|mean: &f64| mean.is_finite())
}

/// A row for each input, tolerance, start and backend, in the order of `solves`.
pub(super) fn summarise(solves: &[Solve]) -> Vec<Statistics> {
    // One backend's hang must not set the charge for another's near miss, so only answers count.
    let mut slowest = HashMap::new();
    for solve in solves.iter().filter(|solve| solve.gap.is_some()) {
        let longest = slowest.entry(solve.task()).or_insert(0.0_f64);
        *longest = longest.max(solve.seconds.unwrap_or(0.0));
    }
    let charge = |solve: &Solve| {
        let times = slowest.get(&solve.task()).copied().into_iter().chain(solve.seconds);
        CHARGE * times.fold(f64::NAN, f64::max)
    };
    let rows = grouped(solves, |s| (&s.input, s.tolerance.to_bits(), s.start, &s.solver));
    let ending = |solve: &Solve| (solve.status, solve.objective, solve.iterations);
    let cold = solves.iter().filter(|solve| solve.start == Start::Cold);
    let cold: HashMap<_, _> = cold.map(|s| ((s.task(), &s.solver), ending(s))).collect();
    let same_as_cold = |solve: &&Solve| {
        let (input, problem, start, tolerance) = solve.task();
        let task = (input, problem, Start::Cold, tolerance);
        start == Start::Warm && cold.get(&(task, &solve.solver)) == Some(&ending(solve))
    };
    rows.iter().map(|solves| row(solves, charge, solves.iter().all(same_as_cold))).collect()
}

fn row(solves: &[&Solve], charge: impl Fn(&Solve) -> f64, same_as_cold: bool) -> Statistics {
    let count = |status| solves.iter().filter(|solve| solve.status == status).count();
    let count_where = |test: fn(&Solve) -> bool| solves.iter().filter(|solve| test(solve)).count();
    let is_posed =
        |solve: &&Solve| !matches!(solve.status, Status::NotApplicable | Status::NoSolution);
    let posed = || solves.iter().copied().filter(is_posed);
    let gaps = || posed().map(|solve| solve.gap.unwrap_or(f64::INFINITY));
    let answered = || posed().filter(|solve| solve.gap.is_some());
    let times = || answered().filter_map(|solve| solve.seconds);
    // Slow solves are not all watched. The others take the median share of those that were.
    let usual_share = quantile(posed().filter_map(|solve| solve.accepted_share), 0.5);
    let accepted = |solve: &Solve| {
        Some(solve.time_if_solved()? * solve.accepted_share.or(usual_share).unwrap_or(1.0))
    };
    // Powers that were found elsewhere have no time, and are charged none.
    let is_timed = solves.iter().any(|s| s.seconds.is_some() || s.status == Status::Skipped);
    let charged = |time: &dyn Fn(&Solve) -> Option<f64>| {
        mean(posed().map(|solve| time(solve).unwrap_or_else(|| charge(solve)).ln()))
            .map(f64::exp)
            .filter(|_| is_timed)
    };
    let first = solves[0];
    let mut objectives = solves.iter().filter_map(|solve| solve.maximises.as_deref());
    let maximises = objectives
        .next()
        .map(|name| if objectives.all(|other| other == name) { name } else { "mixed" });
    let convex = maximises.is_none();
    let scored = Scored::among(solves);
    let sum_rate = scored.sum_rate();
    let no_solution = count_where(|solve| solve.no_solution);
    Statistics {
        input: first.input.clone(),
        solver: first.solver.clone(),
        start: first.start,
        problems: solves.len(),
        solved: count(Status::Optimal),
        share_solved: count(Status::Optimal) as f64 / (solves.len() - no_solution).max(1) as f64,
        false_convergence: posed().filter(|solve| solve.claimed && solve.missed).count(),
        median_gap: quantile(gaps(), 0.5),
        worst_gap: quantile(gaps(), 1.0),
        median_iterations: quantile(answered().filter_map(|s| s.iterations).map(f64::from), 0.5),
        median_seconds: quantile(times(), 0.5),
        p95_seconds: quantile(times(), 0.95),
        charged_seconds: charged(&Solve::time_if_solved),
        tolerance: first.tolerance,
        median_accepted_seconds: quantile(posed().filter_map(accepted), 0.5).filter(|_| convex),
        charged_accepted_seconds: charged(&accepted).filter(|_| convex),
        undecided: count(Status::Undecided),
        not_applicable: count(Status::NotApplicable),
        share_of_optimum: scored.mean(|solve| solve.share_of_optimum),
        share_of_best_found: scored.mean(|solve| solve.share_of_best_found),
        mean_sum_rate: sum_rate.mean.is_finite().then_some(sum_rate.mean),
        sum_rate_margin: sum_rate.margin.is_finite().then_some(sum_rate.margin),
        p5_link_rate: scored.link_rate(0.05),
        maximises: maximises.map(str::to_owned),
        mean_objective: scored.mean_objective(),
        infeasible: count_where(|solve| solve.infeasible),
        open: count_where(|solve| solve.open),
        zero_optimum: count_where(|solve| solve.zero_optimum),
        no_solution,
        relative_tolerance: first.relative_tolerance,
        same_as_cold,
    }
}
