//! Deliberately broken backends, with which tests show that each check can fail.

use easyo_model::{Observer, Outcome, PowerProblem, PowerSolver, SolveError};

use crate::{Backend, registry};

type Fault = fn(&mut [f64]) -> Result<(), SolveError>;

/// Solves properly, spoils the answer, and still says that it converged.
struct Broken<S>(S, Fault);

impl<S: PowerSolver> PowerSolver for Broken<S> {
    fn name(&self) -> &str {
        "broken"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let outcome = self.0.solve(problem, powers, observer)?;
        self.1(powers).map(|()| outcome)
    }

    fn reset(&mut self) {
        self.0.reset();
    }
}

/// A backend whose answers pass through `fault`.
pub(crate) fn broken(fault: Fault) -> Backend {
    Backend::new("broken on purpose", move || Broken(registry::reference(), fault))
}

/// The fault of multiplying every power by `factor`.
pub(crate) fn scale(powers: &mut [f64], factor: f64) -> Result<(), SolveError> {
    powers.iter_mut().for_each(|power| *power *= factor);
    Ok(())
}
