//! From an objective and what is known of the optimum to gaps, a status and its cause.

use easyo_model::{Outcome, PowerProblem, SolveError, Tolerance, check_bound};

/// What is proved about an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Its gap is within the tolerance.
    Optimal,
    /// Its gap is over the tolerance.
    Inaccurate,
    /// A limit on effort or time stopped the search for a bound before it proved either of those.
    Undecided,
    /// The powers are negative, not finite, too many or too few, or over a limit. Or they miss a
    /// least rate, or leave an on/off node neither on nor off.
    Infeasible,
    /// The backend gave no answer, or one whose objective is not finite, or easyo's own bound
    /// turned out to be false.
    Failed,
    /// The backend does not apply to the problem.
    NotApplicable,
    /// It is proved that no powers meet the least rates.
    NoSolution,
}

impl Status {
    /// The word that tables and JSON use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Inaccurate => "inaccurate",
            Self::Undecided => "undecided",
            Self::Infeasible => "infeasible",
            Self::Failed => "failed",
            Self::NotApplicable => "not-applicable",
            Self::NoSolution => "no-solution",
        }
    }
}

/// Two numbers between which a problem's optimum lies.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Optimum {
    /// The best objective known to be feasible.
    pub best: f64,
    /// A proved upper bound.
    pub bound: f64,
}

impl Optimum {
    pub(super) fn narrow(&mut self, other: Self) {
        self.best = self.best.max(other.best);
        self.bound = self.bound.min(other.bound);
    }

    /// A convex problem's bound is tight, so it stands for the optimum itself.
    pub(super) fn tight(self) -> Self {
        Self { best: self.bound, ..self }
    }
}

/// How far an objective is from the optimum.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gaps {
    /// The best objective known to be feasible.
    pub best: f64,
    /// A proved upper bound on the optimum.
    pub bound: f64,
    /// The gap to `bound`, which is never below the true gap.
    pub gap: f64,
    /// The gap to `best`, which is never above the true gap.
    pub least_gap: f64,
    magnitude: f64,
}

impl Gaps {
    /// Of a feasible and finite `objective`.
    ///
    /// Where no link has weight, the usual unit of a gap is zero and the best power is none. The
    /// gap is then the cost of the powers, as a share of the cost of full power.
    pub(super) fn new(
        problem: &PowerProblem,
        Optimum { best, bound }: Optimum,
        objective: f64,
    ) -> Result<Self, SolveError> {
        let best = best.max(objective);
        check_bound(problem, bound, best)?;
        let gap_to = |optimum| {
            if problem.total_weight() == 0.0 && objective < 0.0 {
                let costs = problem.nodes().iter().map(|node| node.price * node.max_power);
                return -objective / costs.sum::<f64>();
            }
            problem.gap(optimum, objective)
        };
        let gap = gap_to(bound);
        if !gap.is_finite() {
            let cause = format!("the objective is {objective} and its bound {bound}");
            return Err(SolveError::Numerical(cause));
        }
        let gap = gap.max(0.0);
        let least_gap = gap_to(best).clamp(0.0, gap);
        Ok(Self { best, bound, gap, least_gap, magnitude: magnitude(problem, objective) })
    }

    /// (bound − objective)/|objective|, unless the objective is zero.
    pub fn relative(&self) -> Option<f64> {
        Some(self.gap / self.magnitude).filter(|share| share.is_finite())
    }

    /// [`Status::Optimal`] only if the bound proves that the gap is within `tolerance`.
    pub fn status(&self, tolerance: impl Into<Tolerance>) -> Status {
        self.range().status(tolerance.into())
    }

    pub(super) fn range(&self) -> GapRange {
        GapRange { name: "gap", least: self.least_gap, most: self.gap, magnitude: self.magnitude }
    }
}

/// A gap of any kind, which is known to lie between `least` and `most`.
#[derive(Debug, Clone, Copy)]
pub(super) struct GapRange {
    pub(super) name: &'static str,
    pub(super) least: f64,
    pub(super) most: f64,
    /// That of the objective, for a relative tolerance.
    pub(super) magnitude: f64,
}

impl GapRange {
    pub(super) fn status(&self, tolerance: Tolerance) -> Status {
        let allowed = tolerance.gap(self.magnitude);
        if self.most <= allowed {
            Status::Optimal
        } else if self.least <= allowed {
            Status::Undecided
        } else {
            Status::Inaccurate
        }
    }

    /// Says that it is not within `tolerance`, with the backend's own `word` if there is one.
    pub(super) fn shortfall(&self, tolerance: Tolerance, word: Option<&str>) -> String {
        let show = |gap: f64| match tolerance {
            Tolerance::Relative(_) if self.magnitude > 0.0 => percentage(gap / self.magnitude),
            _ => format!("{gap:.2e}"),
        };
        let size = if self.least == self.most {
            show(self.most)
        } else {
            format!("between {} and {}", show(self.least), show(self.most))
        };
        let verdict = match self.status(tolerance) {
            Status::Undecided => {
                format!(
                    "so the tolerance {tolerance} is undecided (a longer search may decide it: raise --effort, or any --time-limit)"
                )
            }
            _ => format!("over the tolerance {tolerance}"),
        };
        let said = word.map_or_else(String::new, |word| format!("; the backend said `{word}`"));
        format!("the {} is {size}, {verdict}{said}", self.name)
    }
}

/// A share as a percentage, to about three digits.
pub fn percentage(share: f64) -> String {
    match 100.0 * share {
        0.0 => "0%".to_owned(),
        percent @ 0.01..1.0 => format!("{percent:.3}%"),
        percent @ 1.0..100.0 => format!("{percent:.2}%"),
        percent @ 100.0..1e5 => format!("{percent:.0}%"),
        percent => format!("{percent:.1e}%"),
    }
}

/// |objective|, in the unit of a gap.
pub(super) fn magnitude(problem: &PowerProblem, objective: f64) -> f64 {
    problem.gap(objective.abs(), 0.0)
}

/// The objective of `powers`, if they are feasible and it is finite.
pub(super) fn finite_objective(problem: &PowerProblem, powers: &[f64]) -> Result<f64, SolveError> {
    let objective = problem.objective(powers)?;
    if objective.is_finite() {
        return Ok(objective);
    }
    let mut links = problem.links().zip(powers);
    Err(SolveError::Numerical(
        match links.position(|(link, &power)| link.weight > 0.0 && power == 0.0) {
            Some(link) => format!("link {link} has weight but no power, so the objective is −∞"),
            None => format!("the objective is {objective}"),
        },
    ))
}

/// Feasible powers with a finite objective.
#[derive(Debug, Clone)]
pub struct Answer {
    pub powers: Vec<f64>,
    pub objective: f64,
    pub gaps: Gaps,
}

/// What came of one solve.
#[derive(Debug, Clone)]
pub struct Attempt {
    /// From the problem in memory to the powers. Certifying is not included.
    pub seconds: f64,
    /// The backend's own account, if it returned at all.
    pub outcome: Option<Outcome>,
    pub answer: Result<Answer, SolveError>,
}

impl Attempt {
    /// Whether the backend applies to the problem. If it does not, there is no answer.
    pub fn applies(&self) -> bool {
        !matches!(self.answer, Err(SolveError::NotApplicable(_)))
    }

    /// [`Status::Optimal`] only if the bound proves a gap within `tolerance`.
    pub fn status(&self, tolerance: impl Into<Tolerance>) -> Status {
        match &self.answer {
            Ok(answer) => answer.gaps.status(tolerance),
            Err(SolveError::NotApplicable(_)) => Status::NotApplicable,
            Err(SolveError::Infeasible(_)) => Status::Infeasible,
            Err(SolveError::NoSolution) => Status::NoSolution,
            Err(_) => Status::Failed,
        }
    }

    /// The certified gap if it is within `tolerance`; otherwise what went wrong.
    pub fn within(&self, tolerance: impl Into<Tolerance>) -> Result<f64, String> {
        let tolerance = tolerance.into();
        let gaps = self.answer.as_ref().map_err(ToString::to_string)?.gaps;
        if gaps.status(tolerance) == Status::Optimal {
            return Ok(gaps.gap);
        }
        let word = self.outcome.as_ref().map(|outcome| &*outcome.status);
        Err(gaps.range().shortfall(tolerance, word))
    }
}
