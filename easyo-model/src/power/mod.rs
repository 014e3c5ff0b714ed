//! The power step: its problem, the interface to its solvers, and the bounds that check answers.

mod capacity;
mod certificate;
mod dense;
mod features;
mod iterate;
mod objective;
mod problem;
mod proof_sink;
#[cfg(test)]
mod proof_tests;
mod shannon;
mod shared_search;
mod solver;
mod sum;
#[cfg(test)]
mod testing;
mod tolerance;
mod totals;

pub use capacity::Capacity;
pub use certificate::Certifier;
pub use features::{Feature, Features, Unsupported};
pub use iterate::{GapBound, WarmStart};
pub use objective::Objective;
pub use problem::{Infeasible, Interferer, PowerLink, PowerNode, PowerProblem, ProblemBuilder};
pub use proof_sink::ProofSink;
pub use shannon::{GlobalSearch, Goal, LocalGap, LocalSearch, SearchEnd};
pub use shared_search::{Closed, SharedSearch, check_bound};
pub use solver::{Observer, Outcome, PowerSolver, Promise, SolveError};
pub use tolerance::Tolerance;
pub use totals::{Row, Sender, Totals};
