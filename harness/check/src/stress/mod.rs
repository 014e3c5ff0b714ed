//! Random problems for a backend, and the smallest one that it gets wrong.
//!
//! A case is one problem, or a sequence that is solved warm. The cases cover all scales, free
//! energy, zero weights and limits, lone and crowded nodes, changing sizes, and both capacities.
//! One in four has other objectives or constraints, if the backend supports any.
//! On a miss, parts of the problem are dropped and its numbers rounded while the miss remains.
//!
//! ```
//! use easyo_check::{Backend, stress};
//!
//! let backend = Backend::new("projected Newton", easyo_newton::Newton::default);
//! let tally = stress::run(&backend).unwrap();
//! assert!(tally.certified > 1000);
//! ```

mod generate;
mod shrink;
#[cfg(test)]
mod tests;

use easyo_model::{Capacity, Features, PowerSolver, Promise};

use crate::checker::{Checker, shorten};
use crate::miss::{Miss, MissKind};
use crate::{Backend, Options, Tally};

/// The number of cases in [`run`].
pub const DEFAULT_CASES: u64 = 1000;

/// Runs the default cases, with seed 1.
pub fn run(backend: &Backend) -> Result<Tally, Miss> {
    run_with(backend, DEFAULT_CASES, 1, &Options::default())
}

/// Runs `cases` cases that follow from `seed`. It stops at the first miss, and returns that made
/// as small as possible. It also fails if no answer was certified, or if it is cancelled.
///
/// An answer that the search for a bound leaves undecided is no miss. It is counted apart.
pub fn run_with(
    backend: &Backend,
    cases: u64,
    seed: u64,
    options: &Options,
) -> Result<Tally, Miss> {
    let (mut solver, mut checker) = (options.solver(backend), Checker::new(options));
    let other = |cause: &dyn ToString| Miss::new(MissKind::Other, cause.to_string());
    options.progress.begin("stress", cases);
    for index in 0..cases {
        let extensions = if index % 4 == 3 { solver.supports() } else { Features::default() };
        let shannon = index % 3 == 2
            || extensions.is_extended()
            || matches!(solver.promise(), Promise::Local | Promise::Global);
        let capacity = if shannon { Capacity::Shannon } else { Capacity::HighSinr };
        for step in generate::case(seed, index, capacity, extensions) {
            options.progress.check().map_err(|stop| other(&stop))?;
            let Err(miss) = checker.solve(&mut solver, step) else { continue };
            if !matches!(miss.kind, MissKind::NotApplicable | MissKind::Undecided) {
                options.progress.begin("shrink", 0);
                let miss = shorten(checker.with_history(miss), backend, options);
                let miss = shrink::shrink(miss, backend, options);
                return Err(miss.at(format_args!("case {}", index + 1)));
            }
        }
        options.progress.advance(1).map_err(|stop| other(&stop))?;
    }
    match checker.tally {
        Tally { certified: 0, undecided: 0, .. } => {
            Err(other(&"no answer was certified: too few cases apply"))
        }
        Tally { certified: 0, .. } => Err(other(&"no answer was certified: all are undecided")),
        tally => Ok(tally),
    }
}
