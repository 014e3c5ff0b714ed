//! Block coordinate descent, the method that the EASYO paper gives for its power problem: each
//! node in turn takes its best powers while all others keep theirs.
//!
//! [`Bcd`] runs it in one place. [`DistributedBcd`] runs it on nodes that exchange messages. Both
//! are accelerated by default, and are the paper's algorithm with `with_acceleration(false)`.
//!
//! ```
//! use easyo_model::{Interferer, NodeId, Observer, PowerLink, PowerNode, PowerProblem, PowerSolver};
//!
//! // Two senders with a power limit of 1. The second disturbs the first one's link.
//! let (first, second) = (NodeId::new(0), NodeId::new(1));
//! let interference = [Interferer::new(second, 10.0)];
//! let nodes = vec![PowerNode::new(1.0, 8.0), PowerNode::new(1.0, 0.0)];
//! let links = [
//!     PowerLink::new(first, 4.0, 1.0, 1.0, &interference),
//!     PowerLink::new(second, 1.0, 1.0, 1.0, &[]),
//! ];
//! let problem = PowerProblem::new(nodes, links)?;
//!
//! let mut solver = easyo_bcd::Bcd::default().with_acceleration(false);
//! let mut powers = [0.0; 2];
//! solver.solve(&problem, &mut powers, &mut Observer::default())?;
//!
//! let optimum = problem.objective(&[1.0 / 2.0, 1.0 / 30.0])?;
//! assert!(problem.gap(optimum, problem.objective(&powers)?) <= solver.tolerance());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod central;
mod distributed;
mod extrapolation;
mod sweep;

pub use central::Bcd;
pub use distributed::DistributedBcd;
pub use sweep::Order;

#[cfg(test)]
mod tests {
    mod conformance;
    mod paper;
}
