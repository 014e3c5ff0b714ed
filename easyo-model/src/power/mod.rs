//! The power step: its problem, the interface to its solvers, and the bounds that check answers.

mod capacity;
mod certificate;
mod iterate;
mod objective;
mod problem;
mod shannon;
mod solver;
mod sum;
mod totals;

pub use capacity::Capacity;
pub use certificate::Certifier;
pub use iterate::{GapBound, WarmStart};
pub use objective::Objective;
pub use problem::{Infeasible, Interferer, PowerLink, PowerNode, PowerProblem, ProblemBuilder};
pub use shannon::{GlobalSearch, Goal, LocalGap, LocalSearch, SearchEnd};
pub use solver::{Observer, Outcome, PowerSolver, Promise, SolveError};
pub use totals::{Row, Sender, Totals};
