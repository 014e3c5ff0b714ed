//! The boundary at which a backend's panic becomes an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};

use easyo_model::{
    Features, Observer, Outcome, PowerProblem, PowerSolver, Promise, SharedSearch, SolveError,
};

type Factory = Arc<dyn Fn() -> Box<dyn PowerSolver> + Send + Sync>;

/// A solver that is thrown away if it panics, and made again when next needed.
pub(crate) struct Isolated {
    name: String,
    make: Factory,
    solver: Option<Box<dyn PowerSolver>>,
    requested_gap: Option<f64>,
    /// A panic outside `solve`, which the next `solve` reports.
    pending: Option<SolveError>,
}

impl Isolated {
    pub(crate) fn new(name: String, make: Factory) -> Self {
        let mut isolated = Self { name, make, solver: None, requested_gap: None, pending: None };
        isolated.pending = isolated.call(|_| ()).err();
        isolated
    }

    /// Asks the solver something, or a new one if the last was thrown away.
    fn ask<T>(&self, question: impl FnOnce(&dyn PowerSolver) -> T) -> Result<T, SolveError> {
        contain(|| match &self.solver {
            Some(solver) => question(solver.as_ref()),
            None => question((self.make)().as_ref()),
        })
    }

    /// Reports an earlier panic, and keeps extensions from a solver that defines its own `solve_any`.
    fn admit(&mut self, problem: &PowerProblem) -> Result<(), SolveError> {
        problem.features().check_extensions(|| self.supports())?;
        self.pending.take().map_or(Ok(()), Err)
    }

    fn call<T>(&mut self, work: impl FnOnce(&mut dyn PowerSolver) -> T) -> Result<T, SolveError> {
        contain(|| {
            // Taken out of `self`, the solver is dropped by the unwinding.
            let mut solver = self.solver.take().unwrap_or_else(|| {
                let mut solver = (self.make)();
                self.requested_gap.into_iter().for_each(|gap| solver.set_tolerance(gap));
                solver
            });
            let result = work(solver.as_mut());
            self.solver = Some(solver);
            result
        })
    }
}

impl PowerSolver for Isolated {
    fn name(&self) -> &str {
        &self.name
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.admit(problem)?;
        self.call(|solver| solver.solve_any(problem, powers, observer))?
    }

    fn solve_sharing(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
        search: &mut SharedSearch,
    ) -> Result<Outcome, SolveError> {
        self.admit(problem)?;
        self.call(|solver| solver.solve_sharing(problem, powers, observer, search))?
    }

    fn solve_any(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.solve(problem, powers, observer)
    }

    fn promise(&self) -> Promise {
        self.ask(|solver| solver.promise()).unwrap_or(Promise::HighSinr)
    }

    fn supports(&mut self) -> Features {
        self.call(|solver| solver.supports()).unwrap_or_else(|panic| {
            self.pending = Some(panic);
            Features::extensions()
        })
    }

    fn promise_on(&self, problem: &PowerProblem) -> Option<Promise> {
        self.ask(|solver| solver.promise_on(problem)).unwrap_or(Some(Promise::HighSinr))
    }

    fn diagnostics(&mut self) -> Option<String> {
        contain(|| self.solver.as_mut()?.diagnostics()).ok().flatten()
    }

    fn tolerance(&self) -> f64 {
        let declared = contain(|| match &self.solver {
            Some(solver) => solver.tolerance(),
            None => self.requested_gap.unwrap_or_else(|| (self.make)().tolerance()),
        });
        declared.unwrap_or(0.0)
    }

    fn declared_tolerance(&self) -> f64 {
        let declared = contain(|| match &self.solver {
            Some(solver) => solver.declared_tolerance(),
            None => self.requested_gap.unwrap_or_else(|| (self.make)().declared_tolerance()),
        });
        declared.unwrap_or(0.0)
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.requested_gap = Some(gap);
        if let Err(panic) = self.call(|solver| solver.set_tolerance(gap)) {
            self.pending = Some(panic);
        }
    }

    fn reset(&mut self) {
        if let Err(panic) = self.call(|solver| solver.reset()) {
            self.pending = Some(panic);
        }
    }
}

thread_local! {
    /// Whether this thread is inside `contain`.
    static CONTAINED: Cell<bool> = const { Cell::new(false) };
    /// The message and place of the panic that was last contained.
    static LAST_PANIC: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs `work`. A panic in it is returned, and not printed over the results.
#[doc(hidden)]
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, SolveError> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !CONTAINED.get() {
                return usual(info);
            }
            let payload = info.payload();
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let message = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
            let place = info.location().map_or_else(String::new, |place| format!(" (at {place})"));
            LAST_PANIC.set(Some(format!("{message}{place}")));
        }));
    });
    let outer = CONTAINED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CONTAINED.set(outer);
    result.map_err(|_| SolveError::Panicked(LAST_PANIC.take().unwrap_or_default()))
}
