//! Timing a solve, and certifying its answer.

use std::time::Instant;

use easyo_model::{Certifier, Observer, Outcome, PowerProblem, PowerSolver, SolveError};

/// The solver that the harness itself uses, to record problems and to find the point at which a
/// certificate is taken. No user's backend can replace it.
pub fn reference() -> impl PowerSolver {
    easyo_newton::Newton::default()
}

/// A problem with a proven upper bound on its optimum.
#[derive(Debug, Clone)]
pub struct Certified {
    pub problem: PowerProblem,
    pub upper_bound: f64,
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

/// Feasible powers with a finite objective.
#[derive(Debug, Clone)]
pub struct Answer {
    pub powers: Vec<f64>,
    pub objective: f64,
    /// Never below the true gap.
    pub gap: f64,
}

impl Certified {
    /// The bound is taken at a point that the harness finds for itself. A poor point could only
    /// loosen it, so the proof trusts that search no more than it trusts a backend.
    pub fn new(problem: PowerProblem) -> Self {
        let (mut refiner, mut hint) = (reference(), vec![0.0; problem.links().len()]);
        refiner.set_tolerance(0.0);
        let _any_hint_is_valid = refiner.solve(&problem, &mut hint, &mut Observer::default());
        Self { upper_bound: Certifier::default().upper_bound(&problem, &hint), problem }
    }

    /// Solves it once, from whatever start `solver` has, and judges the answer.
    pub fn attempt(&self, solver: &mut dyn PowerSolver) -> Attempt {
        let mut powers = vec![0.0; self.problem.links().len()];
        let started = Instant::now();
        let solved = solver.solve_any(&self.problem, &mut powers, &mut Observer::default());
        let seconds = started.elapsed().as_secs_f64();
        match solved {
            Ok(outcome) => Attempt { seconds, outcome: Some(outcome), answer: self.judge(powers) },
            Err(error) => Attempt { seconds, outcome: None, answer: Err(error) },
        }
    }

    pub fn judge(&self, powers: Vec<f64>) -> Result<Answer, SolveError> {
        let objective = self.problem.objective(&powers)?;
        let gap = self.problem.gap(self.upper_bound, objective);
        if gap.is_finite() {
            return Ok(Answer { powers, objective, gap });
        }
        let mut links = self.problem.links().zip(&powers);
        Err(SolveError::Numerical(
            match links.position(|(link, &power)| link.weight > 0.0 && power == 0.0) {
                Some(link) => {
                    format!("link {link} has weight but no power, so the objective is −∞")
                }
                None => format!("the objective is {objective} and its bound {}", self.upper_bound),
            },
        ))
    }
}

impl Attempt {
    /// `optimal` only if the certificate shows a gap within `tolerance`.
    pub fn status(&self, tolerance: f64) -> &'static str {
        match &self.answer {
            Ok(answer) if answer.gap <= tolerance => "optimal",
            Ok(_) => "inaccurate",
            Err(_) => "failed",
        }
    }

    /// The certified gap if it is within `tolerance`; otherwise what went wrong.
    pub fn within(&self, tolerance: f64) -> Result<f64, String> {
        match &self.answer {
            Ok(answer) if answer.gap <= tolerance => Ok(answer.gap),
            Ok(Answer { gap, .. }) => {
                let word = self.outcome.as_ref().map_or("", |outcome| &outcome.status);
                Err(format!(
                    "the gap is {gap:.2e}, over the tolerance {tolerance:e}; the backend said `{word}`"
                ))
            }
            Err(error) => Err(error.to_string()),
        }
    }
}
