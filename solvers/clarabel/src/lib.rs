//! EASYO's power problem as a conic program with exponential cones, solved by Clarabel, a
//! general-purpose interior-point solver.
//!
//! ```
//! use easyo_model::{Interferer, NodeId, Observer, PowerLink, PowerNode, PowerProblem, PowerSolver};
//!
//! // Two senders with a power limit of 1. The second disturbs the first one's link.
//! let (first, second) = (NodeId::new(0), NodeId::new(1));
//! let interference = [Interferer::new(second, 10.0)];
//! let nodes = vec![PowerNode::new(1.0, 8.0), PowerNode::new(1.0, 0.0)];
//! let links = [
//!     PowerLink::new(first, 4.0, 1.0, 1.0, &interference),
//!     PowerLink::new(second, 1.0, 1.0, 1.0, &[]),
//! ];
//! let problem = PowerProblem::new(nodes, links)?;
//!
//! let mut solver = easyo_clarabel::Clarabel::default();
//! let mut powers = [0.0; 2];
//! solver.solve(&problem, &mut powers, &mut Observer::default())?;
//!
//! let optimum = problem.objective(&[1.0 / 2.0, 1.0 / 30.0])?;
//! assert!(problem.gap(optimum, problem.objective(&powers)?) <= solver.tolerance());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attempt;
mod program;

use clarabel::solver::SolverStatus;
use easyo_model::{
    GapBound, Observer, Outcome, PowerProblem, PowerSolver, Sender, SolveError, Totals,
};

use crate::attempt::{Attempt, Preset};
use crate::program::Program;

/// The fixed-point steps ([`GapBound::step`]) that find the scale of each unknown.
const CENTRING_STEPS: usize = 3;

/// The `clarabel` backend: the primal-dual interior-point solver Clarabel (Goulart and Chen 2024).
///
/// The unknowns are the logarithms of the node totals, with one exponential cone for each price,
/// each disturbed link and each of its interferers. A problem in which no sender disturbs another
/// needs no cones, and gets its closed form. Clarabel has no warm start.
///
/// It stops on Clarabel's own duality gap and residuals, which are set as loosely as the true gap
/// allows. If Clarabel does not end with `Solved`, it is run again with more cautious settings,
/// at most twice. Iterations are those of all runs, and the status is Clarabel's word.
#[derive(Debug, Clone)]
pub struct Clarabel {
    tolerance: f64,
    totals: Totals,
    bound: GapBound,
    centre: Vec<f64>,
}

impl Default for Clarabel {
    fn default() -> Self {
        let (totals, bound, centre) = Default::default();
        Self { tolerance: 1e-6, totals, bound, centre }
    }
}

impl Clarabel {
    fn find_centre(&mut self) {
        self.bound.load(&self.totals);
        self.centre.clear();
        self.centre.extend(self.totals.senders().iter().map(Sender::selfish_level));
        for _ in 0..CENTRING_STEPS {
            self.bound.step(&self.totals, &mut self.centre);
        }
    }

    /// The levels that Clarabel's unknowns stand for, moved into the range of the optimum.
    fn levels(&self, unknowns: &[f64]) -> Vec<f64> {
        let ranges = self.bound.floors().iter().zip(self.totals.senders());
        (self.centre.iter().zip(unknowns).zip(ranges))
            .map(|((centre, y), (&floor, sender))| {
                (centre * y.exp()).min(sender.selfish_level()).max(floor)
            })
            .collect()
    }
}

impl PowerSolver for Clarabel {
    fn name(&self) -> &str {
        "clarabel"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.totals.load(problem);
        self.find_centre();
        if self.totals.rows().len() == 0 {
            observer.record(0, |powers| self.totals.split(&self.centre, powers));
            self.totals.split(&self.centre, powers);
            return Ok(Outcome::converged(0));
        }

        let program = Program::new(&self.totals, &self.centre);
        let (mut iterations, mut best_value) = (0, f64::NEG_INFINITY);
        let (mut best_status, mut failure) = (None, None);
        for preset in [Preset::Fast, Preset::Refined, Preset::ShortSteps] {
            let attempt = Attempt::new(&program, preset, self.tolerance);
            let solution = if observer.is_active() {
                attempt.solve_in_steps(|step| {
                    observer.record(iterations + step, |powers| {
                        let iterate = attempt.replay(step).map(|at| self.levels(&at.x));
                        self.totals.split(iterate.as_ref().unwrap_or(&self.centre), powers);
                    });
                })
            } else {
                attempt.solve()
            };
            let Ok(solution) = solution.map_err(|error| failure = Some(error)) else { continue };

            iterations += solution.iterations;
            let levels = self.levels(&solution.x);
            let (value, solved) =
                (self.totals.value(&levels), solution.status == SolverStatus::Solved);
            if solved || value > best_value {
                (best_value, best_status) = (value, Some(solution.status));
                self.totals.split(&levels, powers);
            }
            if solved {
                break;
            }
            // The next run's start is an iterate too.
            iterations += 1;
        }

        let no_answer = || SolveError::Numerical("Clarabel gave no finite answer".into());
        let status = best_status.ok_or_else(|| failure.unwrap_or_else(no_answer))?;
        let mut outcome = Outcome::stopped(iterations, status.to_string());
        outcome.converged = status == SolverStatus::Solved;
        Ok(outcome)
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.tolerance = gap;
    }
}

#[cfg(test)]
mod tests {
    mod conformance;

    use easyo_model::{Interferer, NodeId, PowerLink, PowerNode};

    use super::*;

    fn pair() -> PowerProblem {
        let (a, b) = (NodeId::new(0), NodeId::new(1));
        let interference = [[Interferer::new(b, 10.0)], [Interferer::new(a, 3.0)]];
        let links = [(a, 4.0), (b, 1.0)].map(|(from, weight)| {
            PowerLink::new(from, weight, 1.0, 1.0, &interference[from.index()])
        });
        PowerProblem::new(vec![PowerNode::new(1.0, 2.0); 2], links).unwrap()
    }

    #[test]
    fn replayed_iterates_lead_to_the_unobserved_answer() {
        let (mut plain, mut observed, mut seen) = ([0.0; 2], [0.0; 2], Vec::new());
        let mut solver = Clarabel::default();
        let outcome = solver.solve(&pair(), &mut plain, &mut Observer::default()).unwrap();
        let mut listener = |iteration, write: &mut dyn FnMut(&mut [f64])| {
            let mut powers = [0.0; 2];
            write(&mut powers);
            seen.push((iteration, powers));
        };
        solver.solve(&pair(), &mut observed, &mut Observer::new(&mut listener)).unwrap();

        assert_eq!((observed, &*outcome.status), (plain, "Solved"));
        assert!(seen.iter().map(|(iteration, _)| *iteration).eq(0..=outcome.iterations));
        assert_eq!(seen.last().unwrap().1, plain);
        assert_ne!(seen[1].1, plain);
    }

    #[test]
    fn a_tolerance_out_of_reach_gives_the_best_run_and_says_so() {
        let (problem, mut powers) = (pair(), [0.0; 2]);
        let mut solver = Clarabel::default();
        solver.set_tolerance(1e-30);
        let outcome = solver.solve(&problem, &mut powers, &mut Observer::default()).unwrap();
        assert!(!outcome.converged && outcome.status != "Solved", "{outcome:?}");
        let bound = easyo_model::Certifier::default().upper_bound(&problem, &powers);
        assert!(problem.gap(bound, problem.objective(&powers).unwrap()) < 1e-6);
    }
}
