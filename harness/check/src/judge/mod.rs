//! Timing a solve, and proving how far its answer is from the optimum.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use easyo_model::{Capacity, Certifier, Observer, Outcome, PowerProblem, PowerSolver, SolveError};
use easyo_newton::Newton;

use crate::Options;
use crate::search::BoundSearch;

/// How far below zero rounding can take a gap. Powers may pass their limits by one part in 10¹²,
/// which is worth at most that much of the total weight.
const ROUNDING: f64 = 2e-12;

/// The solver that the harness itself uses, to record problems and to find the point at which a
/// certificate is taken. No user's backend can replace it.
pub fn reference() -> impl PowerSolver {
    Newton::default()
}

/// The gap that counts as optimal unless the user gives another.
pub fn default_tolerance(capacity: Capacity) -> f64 {
    if capacity == Capacity::HighSinr { 1e-6 } else { 1e-3 }
}

/// What is proved about an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Its gap is within the tolerance.
    Optimal,
    /// Its gap is over the tolerance.
    Inaccurate,
    /// The limit on effort stopped the search for a bound before it proved either of those.
    Undecided,
    /// The powers are negative, not finite, too many or too few, or over a limit.
    Infeasible,
    /// The backend gave no answer, or one whose objective is not finite.
    Failed,
    /// The backend does not apply to the problem.
    NotApplicable,
}

impl Status {
    /// The status of a gap that is known to lie between `least` and `most`.
    pub(crate) fn of(least: f64, most: f64, tolerance: f64) -> Self {
        if most <= tolerance {
            Self::Optimal
        } else if least <= tolerance {
            Self::Undecided
        } else {
            Self::Inaccurate
        }
    }

    /// The word that tables and JSON use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Inaccurate => "inaccurate",
            Self::Undecided => "undecided",
            Self::Infeasible => "infeasible",
            Self::Failed => "failed",
            Self::NotApplicable => "not-applicable",
        }
    }
}

/// Bounds the optima of high-SINR problems, and keeps only buffers between them.
#[derive(Debug, Default)]
pub(crate) struct ConvexBound {
    refiner: Newton,
    certifier: Certifier,
    hint: Vec<f64>,
}

impl ConvexBound {
    /// The bound is taken at a point that the harness finds for itself. A poor point could only
    /// loosen it, so the proof trusts that search no more than it trusts a backend.
    pub(crate) fn of(&mut self, problem: &PowerProblem) -> f64 {
        self.hint.clear();
        self.hint.resize(problem.links().len(), 0.0);
        self.refiner.reset();
        self.refiner.set_tolerance(0.0);
        let _any_hint_is_valid =
            self.refiner.solve(problem, &mut self.hint, &mut Observer::default());
        self.certifier.upper_bound(problem, &self.hint)
    }
}

/// The gap of feasible `powers` with this `objective`, under an upper `bound` on the optimum.
///
/// Where no link has weight, the usual unit of a gap is zero and the best power is none. The gap
/// is then the cost of the powers, as a share of the cost of full power.
pub(crate) fn certified_gap(
    problem: &PowerProblem,
    powers: &[f64],
    bound: f64,
    objective: f64,
) -> Result<f64, SolveError> {
    let gap = if problem.total_weight() == 0.0 && objective < 0.0 {
        -objective / problem.nodes().iter().map(|node| node.price * node.max_power).sum::<f64>()
    } else {
        problem.gap(bound, objective)
    };
    if gap < -ROUNDING {
        return Err(SolveError::Numerical(format!(
            "the objective {objective} is above easyo's upper bound {bound}; this is a fault in \
             easyo and not in the backend, so please report it with the problem"
        )));
    }
    if gap.is_finite() {
        return Ok(gap.max(0.0));
    }
    let mut links = problem.links().zip(powers);
    Err(SolveError::Numerical(
        match links.position(|(link, &power)| link.weight > 0.0 && power == 0.0) {
            Some(link) => format!("link {link} has weight but no power, so the objective is −∞"),
            None => format!("the objective is {objective} and its bound {bound}"),
        },
    ))
}

/// Says that the gap called `name`, which lies between `least` and `most`, is not within `tolerance`.
pub(crate) fn shortfall(name: &str, least: f64, most: f64, tolerance: f64) -> String {
    let size = if least == most {
        format!("{most:.2e}")
    } else {
        format!("between {least:.2e} and {most:.2e}")
    };
    match Status::of(least, most, tolerance) {
        Status::Undecided => format!(
            "the {name} is {size}, so the tolerance {tolerance:e} is undecided (a larger --effort \
             may decide it)"
        ),
        _ => format!("the {name} is {size}, over the tolerance {tolerance:e}"),
    }
}

/// A problem with a proved upper bound on its optimum.
///
/// Under Shannon capacity the bound comes from a search, which all answers share. It goes on as
/// each answer needs it to, until the effort is spent.
#[derive(Debug)]
pub struct Certified {
    pub problem: PowerProblem,
    tolerance: f64,
    bound: Bound,
}

#[derive(Debug)]
enum Bound {
    Convex(f64),
    Search(Box<Mutex<BoundSearch>>),
}

/// What came of one solve.
#[derive(Debug, Clone)]
pub struct Attempt {
    /// From the problem in memory to the powers. Certifying is not included.
    pub seconds: f64,
    /// The backend's own account, if it returned at all.
    pub outcome: Option<Outcome>,
    pub answer: Result<Answer, SolveError>,
    /// Whether the backend applies to the problem. If it does not, there is no answer.
    pub applies: bool,
}

/// Feasible powers with a finite objective.
#[derive(Debug, Clone)]
pub struct Answer {
    pub powers: Vec<f64>,
    pub objective: f64,
    /// A proved upper bound on the optimum.
    pub bound: f64,
    /// Never below the true gap.
    pub gap: f64,
    /// The gap to the best powers known, which is never above the true gap. A high-SINR bound is
    /// tight, so there this is `gap`.
    pub least_gap: f64,
}

impl Certified {
    /// With the default tolerance and effort.
    pub fn new(problem: PowerProblem) -> Self {
        let tolerance = default_tolerance(problem.capacity());
        Self::with(problem, tolerance, &Options::default())
    }

    /// A search will aim to prove or refute `tolerance`, within the effort in `options`.
    pub fn with(problem: PowerProblem, tolerance: f64, options: &Options) -> Self {
        let bound = match BoundSearch::new(&problem, options) {
            Some(search) => Bound::Search(Box::new(Mutex::new(search))),
            None => Bound::Convex(ConvexBound::default().of(&problem)),
        };
        Self { problem, tolerance, bound }
    }

    /// From now on a search aims to prove or refute this tolerance.
    pub fn set_tolerance(&mut self, tolerance: f64) {
        self.tolerance = tolerance;
    }

    /// Searches until the optimum itself is known to within the tolerance, or the effort is spent.
    pub fn close(&self) {
        if let Bound::Search(search) = &self.bound {
            lock(search).close(self.tolerance);
        }
    }

    /// The best objective known to be feasible and the upper bound, between which the optimum lies.
    pub fn optimum(&self) -> (f64, f64) {
        match &self.bound {
            Bound::Convex(bound) => (*bound, *bound),
            Bound::Search(search) => lock(search).bounds(),
        }
    }

    /// Solves it once, from whatever start `solver` has, and judges the answer.
    pub fn attempt(&self, solver: &mut dyn PowerSolver) -> Attempt {
        let (mut powers, mut seconds) = (vec![0.0; self.problem.links().len()], 0.0);
        let solved = solver.promise_on(&self.problem).map(|_| {
            let started = Instant::now();
            let solved = solver.solve_any(&self.problem, &mut powers, &mut Observer::default());
            seconds = started.elapsed().as_secs_f64();
            solved
        });
        // An external program declares its promise in its reply, so ask again.
        let applies = solver.promise_on(&self.problem).is_some();
        let (outcome, answer) = match solved.filter(|_| applies) {
            Some(Ok(outcome)) => (Some(outcome), self.judge(powers)),
            Some(Err(error)) => (None, Err(error)),
            None => (None, Err(SolveError::Backend(not_applicable(&self.problem)))),
        };
        Attempt { seconds, outcome, answer, applies }
    }

    /// Scores `powers`. A search goes on until it has proved or refuted the tolerance for them.
    pub fn judge(&self, powers: Vec<f64>) -> Result<Answer, SolveError> {
        let objective = self.problem.objective(&powers)?;
        if let Bound::Search(search) = &self.bound {
            lock(search).decide(&powers, self.tolerance);
        }
        let (best, bound) = self.optimum();
        let gap = certified_gap(&self.problem, &powers, bound, objective)?;
        let least_gap = certified_gap(&self.problem, &powers, best.max(objective), objective)?;
        Ok(Answer { powers, objective, bound, gap, least_gap })
    }
}

fn lock(search: &Mutex<BoundSearch>) -> MutexGuard<'_, BoundSearch> {
    search.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn not_applicable(problem: &PowerProblem) -> String {
    let capacity = problem.capacity().name();
    format!("the backend does not apply to this problem, whose capacity is {capacity}")
}

impl Attempt {
    /// [`Status::Optimal`] only if the bound proves a gap within `tolerance`.
    pub fn status(&self, tolerance: f64) -> Status {
        match &self.answer {
            Ok(answer) => Status::of(answer.least_gap, answer.gap, tolerance),
            Err(_) if !self.applies => Status::NotApplicable,
            Err(SolveError::Infeasible(_)) => Status::Infeasible,
            Err(_) => Status::Failed,
        }
    }

    /// The certified gap if it is within `tolerance`; otherwise what went wrong.
    pub fn within(&self, tolerance: f64) -> Result<f64, String> {
        let answer = self.answer.as_ref().map_err(ToString::to_string)?;
        if answer.gap <= tolerance {
            return Ok(answer.gap);
        }
        let cause = shortfall("gap", answer.least_gap, answer.gap, tolerance);
        Err(match &self.outcome {
            Some(outcome) => format!("{cause}; the backend said `{}`", outcome.status),
            None => cause,
        })
    }
}

#[cfg(test)]
mod tests;
