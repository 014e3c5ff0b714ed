//! All that the author of a backend needs to test it.

#[doc(hidden)]
pub mod audit;
mod backend;
pub mod conformance;
mod isolation;
#[doc(hidden)]
pub mod judge;
mod parameters;
#[doc(hidden)]
pub mod steady;

pub use backend::Backend;
pub use easyo_model as model;
pub use parameters::{ParameterError, Parameters};
