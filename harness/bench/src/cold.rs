//! Timing solves from a cold start.

use std::time::Instant;

use easyo::model::{Observer, PowerProblem, PowerSolver};
use easyo::{Backend, Options};

/// The built-in families of problems, under either capacity.
pub fn families() -> Vec<(&'static str, Vec<PowerProblem>)> {
    let family = |&(name, _): &(&'static str, &str)| {
        (name, easyo::read_problems(name).expect("a built-in family loads"))
    };
    easyo_golden::PROBLEMS.iter().chain(easyo_golden::SHANNON_PROBLEMS).map(family).collect()
}

/// A problem, with a proved upper bound on its optimum.
struct Certified {
    problem: PowerProblem,
    bound: f64,
}

/// One backend on some high-SINR problems. Every timed answer is certified, off the clock.
pub struct ColdSolves {
    solver: Box<dyn PowerSolver>,
    /// Each problem, with the iteration at which its clock stops if that is before the answer.
    problems: Vec<(Certified, Option<u32>)>,
}

impl ColdSolves {
    /// Times each solve until the backend stops, at its own tolerance.
    pub fn until_stopped(backend: &Backend, problems: &[PowerProblem]) -> Self {
        let solutions = easyo::solve(problems, &crate::backend("newton"), &Options::default());
        let solutions = solutions.expect("nothing cancels a benchmark");
        let problems = problems.iter().zip(solutions).map(|(problem, solution)| {
            let bound = solution.bound.expect("the reference solver works");
            (Certified { problem: problem.clone(), bound }, None)
        });
        Self { solver: Box::new(backend.solver()), problems: problems.collect() }
    }

    /// Asks for `gap`, and times each solve until the certificate first accepts an iterate, so
    /// that a backend is not charged for a cautious stopping rule. That iterate is found here,
    /// beforehand, so that no judging disturbs a timed solve.
    pub fn until_accepted(backend: &Backend, problems: &[PowerProblem], gap: f64) -> Self {
        let mut solves = Self::until_stopped(backend, problems);
        solves.solver.set_tolerance(gap);
        for (certified, first) in &mut solves.problems {
            let zeros = vec![0.0; certified.problem.links().len()];
            let mut listener = |iteration, write: &mut dyn FnMut(&mut [f64])| {
                if first.is_none() {
                    let mut powers = zeros.clone();
                    write(&mut powers);
                    *first = is_within(certified, &powers, gap).then_some(iteration);
                }
            };
            solves.solver.reset();
            let observer = &mut Observer::new(&mut listener);
            let solved = solves.solver.solve(&certified.problem, &mut zeros.clone(), observer);
            solved.expect("the backend works");
        }
        solves
    }

    /// The seconds of one solve of each problem, from the problem in memory to the powers.
    pub fn seconds(&mut self) -> Vec<f64> {
        let (gap, solver) = (self.solver.tolerance(), &mut self.solver);
        let time = |(certified, accepted): &(Certified, Option<u32>)| {
            let mut answer = vec![0.0; certified.problem.links().len()];
            let (mut iterate, mut until_iterate) = (answer.clone(), None);
            solver.reset();
            let started = Instant::now();
            let mut listener = |iteration, write: &mut dyn FnMut(&mut [f64])| {
                if Some(iteration) == *accepted && until_iterate.is_none() {
                    write(&mut iterate);
                    until_iterate = Some(started.elapsed());
                }
            };
            let mut observer =
                if accepted.is_some() { Observer::new(&mut listener) } else { Observer::default() };
            solver
                .solve(&certified.problem, &mut answer, &mut observer)
                .expect("the backend works");
            let until_answer = started.elapsed();
            let (time, powers) = until_iterate.map_or((until_answer, answer), |at| (at, iterate));
            assert!(is_within(certified, &powers, gap), "only a right answer has a time");
            time.as_secs_f64()
        };
        self.problems.iter().map(time).collect()
    }
}

fn is_within(Certified { problem, bound }: &Certified, powers: &[f64], gap: f64) -> bool {
    problem.objective(powers).is_ok_and(|objective| problem.gap(*bound, objective) <= gap)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend;

    fn crowded() -> Vec<PowerProblem> {
        easyo::read_problems("crowded-20").unwrap()[..3].to_vec()
    }

    #[test]
    fn a_looser_gap_is_accepted_at_an_earlier_iterate() {
        let first = |gap| {
            let mut solves = ColdSolves::until_accepted(&backend("panoc"), &crowded(), gap);
            assert_eq!(solves.seconds().len(), 3);
            solves.problems[0].1.unwrap()
        };
        assert!(0 < first(1e-3) && first(1e-3) < first(1e-9));
    }

    #[test]
    #[should_panic(expected = "only a right answer has a time")]
    fn a_wrong_answer_has_no_time() {
        let mut solves = ColdSolves::until_stopped(&backend("newton"), &crowded());
        solves.problems[0].0.bound += 1.0;
        solves.seconds();
    }
}
