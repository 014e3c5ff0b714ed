//! A named way to make solvers.

use std::fmt;
use std::sync::Arc;

use easyo_model::PowerSolver;

use crate::isolation::Isolated;

/// A named way to make solvers.
#[derive(Clone)]
pub struct Backend {
    name: String,
    about: String,
    make: Arc<dyn Fn() -> Box<dyn PowerSolver> + Send + Sync>,
}

impl Backend {
    /// A backend whose solvers come from `make`. It takes their name; `about` is one line on the
    /// method. Each run and each thread gets its own solver, so making one should be cheap.
    pub fn new<S: PowerSolver + 'static>(
        about: &str,
        make: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self {
        let name = make().name().to_owned();
        Self { name, about: about.to_owned(), make: Arc::new(move || Box::new(make())) }
    }

    /// The name that `--solver` takes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One line on the method.
    pub fn about(&self) -> &str {
        &self.about
    }

    /// A new solver. If it panics in a solve, that solve returns an error.
    pub fn solver(&self) -> impl PowerSolver + use<> {
        Isolated::new(self.name.clone(), Arc::clone(&self.make))
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Backend").field(&self.name).finish()
    }
}
