//! Deliberately broken backends, with which tests show that each check can fail.

use easyo_model::{
    Capacity, Features, GlobalSearch, Goal, Observer, Outcome, PowerProblem, PowerSolver, Promise,
    SolveError,
};
use easyo_pricing::Pricing;

use crate::{Backend, judge};

/// Spoils the powers of a problem, given the number of solves since the last reset.
pub(crate) type Fault = fn(&PowerProblem, &mut [f64], u64);

/// Solves properly, spoils the answer, and still says that it converged.
#[derive(Clone)]
pub(crate) struct Broken {
    pub(crate) fault: Fault,
    pub(crate) promise: Promise,
    pub(crate) tolerance: f64,
    /// It solves them only under a global promise, and is otherwise silent on them.
    pub(crate) supports: Features,
    pub(crate) warm: u64,
}

impl Broken {
    pub(crate) fn new(fault: Fault) -> Self {
        Self {
            fault,
            promise: Promise::HighSinr,
            tolerance: 1e-6,
            supports: Features::default(),
            warm: 0,
        }
    }

    pub(crate) fn backend(self) -> Backend {
        Backend::new("broken on purpose", move || self.clone())
    }
}

impl PowerSolver for Broken {
    fn name(&self) -> &str {
        "broken"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        if problem.capacity() == Capacity::HighSinr {
            judge::reference().solve(problem, powers, observer)?;
        } else if self.promise == Promise::Global {
            let mut search = GlobalSearch::new(problem).unwrap();
            search.run(Goal::Close { gap: self.tolerance / 2.0 }, GlobalSearch::DEFAULT_EFFORT);
            powers.copy_from_slice(search.best_powers());
        } else if problem.is_plain() {
            Pricing::default().solve(problem, powers, observer)?;
        }
        (self.fault)(problem, powers, self.warm);
        self.warm += 1;
        Ok(Outcome::converged(1))
    }

    fn promise(&self) -> Promise {
        self.promise
    }

    fn supports(&mut self) -> Features {
        self.supports
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn reset(&mut self) {
        self.warm = 0;
    }

    fn diagnostics(&mut self) -> Option<String> {
        Some("a clue".to_owned())
    }
}

pub(crate) fn scale_if(condition: bool, powers: &mut [f64], factor: f64) {
    powers.iter_mut().filter(|_| condition).for_each(|power| *power *= factor);
}
