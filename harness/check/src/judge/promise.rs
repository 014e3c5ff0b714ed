//! The gap that each promise is about.

use easyo_model::{LocalGap, PowerProblem, Promise, SolveError, Tolerance, check_bound};

use super::convex::ConvexBound;
use super::verdict::{GapRange, finite_objective};
use super::{Certified, Gaps, Optimum, Status};
use crate::{Miss, MissKind};

/// Holds answers to promises, and keeps only buffers between them.
#[derive(Debug, Default)]
pub(crate) struct PromiseCheck {
    /// Whether a global promise is checked by the local gap, which is much cheaper than a bound.
    /// That can refute the promise, but cannot prove it.
    pub(crate) local_only: bool,
    convex_bound: ConvexBound,
    local_gap: LocalGap,
}

impl PromiseCheck {
    /// Passes `powers`, for which the backend's own word is `word`, if they are proved to keep
    /// `promise`. Returns their gap, if the promise has one.
    pub(crate) fn hold(
        &mut self,
        certified: &Certified,
        promise: Promise,
        tolerance: Tolerance,
        powers: &[f64],
        word: &str,
    ) -> Result<Option<f64>, Miss> {
        if let Tolerance::Gap(gap) = tolerance
            && !(0.0..f64::INFINITY).contains(&gap)
        {
            let cause = format!("the tolerance is {gap}, which no answer can be held to");
            return Err(Miss::new(MissKind::NoAnswer, cause));
        }
        let measured = self.measure(certified, promise, tolerance, powers);
        let range = match measured.map_err(|error| certified.explain(error)) {
            Ok(Some(range)) => range,
            Ok(None) | Err(SolveError::NoSolution) => return Ok(None),
            Err(error) => return Err(Miss::no_answer(&error)),
        };
        let kind = match range.status(tolerance) {
            Status::Optimal => return Ok(Some(range.most)),
            Status::Undecided => MissKind::Undecided,
            _ => MissKind::Inaccurate,
        };
        let cause = range.shortfall(tolerance, Some(word));
        Err(Miss { gap: Some(range.most), ..Miss::new(kind, cause) })
    }

    /// Every promise includes feasibility.
    fn measure(
        &mut self,
        certified: &Certified,
        promise: Promise,
        tolerance: Tolerance,
        powers: &[f64],
    ) -> Result<Option<GapRange>, SolveError> {
        let problem = &certified.problem;
        let objective = problem.objective(powers)?;
        Ok(Some(match promise {
            Promise::Feasible => return Ok(None),
            // A convex problem has one optimum, whichever promise leads to it.
            _ if problem.features().is_convex() => self.convex_gap(problem, powers)?,
            Promise::HighSinr => {
                GapRange { name: "high-SINR gap", ..self.convex_gap(&problem.high_sinr(), powers)? }
            }
            _ if problem.total_weight() == 0.0 => {
                Gaps::new(problem, Optimum { best: 0.0, bound: 0.0 }, objective)?.range()
            }
            Promise::Global if !self.local_only => {
                let objective = finite_objective(problem, powers)?;
                certified.decide(powers, objective, tolerance)?.range()
            }
            _ => {
                let gap = self.local_gap.at(problem, powers)?;
                GapRange { name: "local gap", least: gap, most: gap, magnitude: 0.0 }
            }
        }))
    }

    fn convex_gap(
        &mut self,
        problem: &PowerProblem,
        powers: &[f64],
    ) -> Result<GapRange, SolveError> {
        let objective = finite_objective(problem, powers)?;
        let optimum = self.convex_bound.of(problem);
        check_bound(problem, optimum.bound, optimum.best)?;
        self.convex_bound.confirm(problem, optimum.bound)?;
        Ok(Gaps::new(problem, optimum.tight(), objective)?.range())
    }
}
