//! All that the author of a backend needs in order to test it.
//!
//! A backend's crate depends on `easyo-model`, and its tests on this crate. No answer is taken on
//! trust: each is checked against an upper bound on the optimum that this crate computes itself.
//!
//! - [`conformance`] is a fixed suite of cases, each aimed at one way of going wrong.
//! - [`stress`] tries random problems, and shrinks one that the backend gets wrong.
//!
//! ```
//! use easyo_check::{Backend, conformance, stress};
//!
//! let backend = Backend::new("projected Newton", easyo_newton::Newton::default);
//! conformance::run(&backend).unwrap();
//! stress::run(&backend).unwrap();
//! ```
//!
//! Hidden items serve the `easyo` crate, and are not part of the API.

#[doc(hidden)]
pub mod audit;
mod backend;
#[cfg(test)]
mod broken;
#[doc(hidden)]
pub mod checker;
pub mod conformance;
mod draft;
mod extend;
mod field;
mod isolation;
#[doc(hidden)]
pub mod judge;
mod miss;
#[doc(hidden)]
pub mod monitor;
mod options;
mod parameters;
mod progress;
#[doc(hidden)]
pub mod proof;
mod random;
#[doc(hidden)]
pub mod steady;
pub mod stress;

pub use backend::Backend;
pub use checker::Tally;
pub use easyo_model as model;
#[doc(hidden)]
pub use isolation::contain;
pub use judge::Status;
pub use miss::{Miss, MissKind, Step};
pub use options::Options;
pub use parameters::{ParameterError, Parameters};
pub use progress::{Cancelled, Progress};
