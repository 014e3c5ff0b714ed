//! Block coordinate descent, the method that the EASYO paper gives for its power problem.
//!
//! [`Bcd`] runs it in one place. [`DistributedBcd`] runs it on nodes that exchange messages.

mod block;
mod central;
mod distributed;
mod leap;
mod sweep;

pub use central::Bcd;
pub use distributed::DistributedBcd;

/// A gain below this is divided by as if it were this, so that the quotient stays finite. In units
/// of the noise, neither is heard.
const FAINTEST: f64 = 1e-150;
