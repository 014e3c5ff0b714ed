//! The result of one solve, as the library, the command line and Python all report it.

use easyo_check::Status;
use easyo_check::judge::{Attempt, Reply};
use easyo_check::{Miss, MissKind};
use easyo_model::{Outcome, PowerProblem, Tolerance};

/// An answer to a power problem, and what is proved about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// [`Status::Optimal`] only if the bound proves that the gap is within the tolerance.
    pub status: Status,
    /// One power for each link, if they are feasible and their objective is finite.
    pub powers: Option<Vec<f64>>,
    /// The objective of those powers, with rates in nats.
    pub objective: Option<f64>,
    /// The best objective known, from these powers or any others.
    pub best_found: Option<f64>,
    /// A proved upper bound on the global optimum.
    pub bound: Option<f64>,
    /// (bound − objective) in the problem's [unit of gaps](PowerProblem::gap_unit).
    /// The true gap is never more.
    pub gap: Option<f64>,
    /// The gap to the best powers known. The true gap is never less, but for rounding.
    pub least_gap: Option<f64>,
    /// (bound − objective)/|objective|, unless the objective is zero.
    pub relative_gap: Option<f64>,
    /// The solver's own account, if one was called and it returned.
    pub outcome: Option<Outcome>,
    /// The solver's time. Certifying is not included.
    pub seconds: f64,
    /// Why the status is not optimal.
    pub cause: Option<String>,
}

impl Solution {
    /// An answer that was judged against the problem's optimum.
    #[doc(hidden)]
    pub fn new(attempt: Attempt, tolerance: Tolerance) -> Self {
        let status = attempt.status(tolerance);
        let cause = attempt.within(tolerance).err();
        let answer = attempt.answer.ok();
        let gaps = answer.as_ref().map(|answer| answer.gaps);
        Self {
            status,
            objective: answer.as_ref().map(|answer| answer.objective),
            powers: answer.map(|answer| answer.powers),
            best_found: gaps.map(|gaps| gaps.best),
            bound: gaps.map(|gaps| gaps.bound),
            gap: gaps.map(|gaps| gaps.gap),
            least_gap: gaps.map(|gaps| gaps.least_gap),
            relative_gap: gaps.and_then(|gaps| gaps.relative()),
            outcome: attempt.outcome,
            seconds: attempt.seconds,
            cause,
        }
    }

    /// An answer that was `held` to its backend's promise. It is optimal if it keeps that.
    pub(crate) fn of_promise(
        problem: &PowerProblem,
        reply: Reply,
        held: Result<Option<f64>, Miss>,
    ) -> Self {
        let (status, gap, cause) = match held {
            Ok(gap) => (Status::Optimal, gap, None),
            Err(miss) => {
                let status = match miss.kind {
                    MissKind::Inaccurate => Status::Inaccurate,
                    MissKind::Undecided => Status::Undecided,
                    MissKind::NotApplicable => Status::NotApplicable,
                    MissKind::NoAnswer | MissKind::TimedOut | MissKind::Other => Status::Failed,
                };
                (status, miss.gap, Some(miss.cause))
            }
        };
        let objective = problem.objective(&reply.powers).ok();
        let objective = objective.filter(|objective| reply.solved.is_ok() && objective.is_finite());
        Self {
            status,
            powers: objective.map(|_| reply.powers),
            objective,
            best_found: None,
            bound: None,
            gap,
            least_gap: None,
            relative_gap: None,
            outcome: reply.solved.ok(),
            seconds: reply.seconds,
            cause,
        }
    }
}
