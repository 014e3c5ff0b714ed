//! Problem P2 of EASYO: what a sensor network decides in one time slot.
//!
//! A [`System`] is a [`Network`] under a [`Control`]. Each slot a [`Controller`] reads the
//! [`State`] and the slot's [`Draws`] and makes its [`Decisions`]. Every step has a closed form
//! but one, the [`PowerProblem`], which goes to a [`PowerSolver`]. A [`Certifier`] bounds that
//! problem's optimum without trusting any solver.
//!
//! A [`Policy`] can make any of the decisions in EASYO's place.
//!
//! This crate does no I/O and knows no backend.
//!
//! ```
//! use easyo_model::*;
//!
//! /// Feasible, and optimal only while energy is free and nobody interferes.
//! struct FullPower(Totals);
//!
//! impl PowerSolver for FullPower {
//!     fn name(&self) -> &str {
//!         "full-power"
//!     }
//!
//!     fn solve(
//!         &mut self,
//!         problem: &PowerProblem,
//!         powers: &mut [f64],
//!         _: &mut Observer,
//!     ) -> Result<Outcome, SolveError> {
//!         self.0.load(problem);
//!         self.0.split(&vec![1.0; self.0.senders().len()], powers);
//!         Ok(Outcome::stopped(0, "not optimised"))
//!     }
//! }
//!
//! let (a, b) = (NodeId::new(0), NodeId::new(1));
//! let nodes = vec![Node::new("a", [0.0; 3]), Node::new("b", [300.0, 0.0, 0.0])];
//! let network =
//!     Network::new(nodes, vec![Link::new(a, b, 1)], vec![Flow::new(a, b)], Radio::default())?;
//! let system = System::new(network, Control::default())?;
//!
//! let mut solver = FullPower(Totals::default());
//! let mut controller = Controller::new(&system, 1);
//! let mut state = State::initial(&system);
//! for _ in 0..100 {
//!     let decisions = controller.decide(&state, &mut solver)?;
//!     state.advance(&system, decisions);
//! }
//! assert!(state.queues().iter().all(|&queue| queue <= system.bounds().queue));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bounds;
mod control;
mod decisions;
mod draws;
mod error;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod format;
mod ids;
mod layout;
mod network;
mod policy;
mod power;
mod process;
mod slot;
mod state;
mod system;
mod utility;

pub use bounds::Bounds;
pub use control::{Control, Queues, Rules};
pub use decisions::{Decisions, Transmission};
pub use draws::{Draws, keyed_uniform};
pub use error::{ModelError, Place};
pub use ids::{FlowId, Id, IdVec, LinkId, NodeId};
pub use network::{Flow, Gains, InitialEnergy, Link, Network, Node, Radio, Supply};
pub use policy::{Action, Choice, Observation, Policy, PolicyError, SlotError};
pub use power::*;
pub use process::{Process, Table, Trace};
pub use slot::{Controller, Cuts};
pub use state::State;
pub use system::System;
pub use utility::Utility;

#[cfg(test)]
#[allow(clippy::field_reassign_with_default, reason = "they build values as callers must")]
mod tests {
    mod certificate;
    mod deployment;
    mod network;
    mod shannon;
    mod subproblems;
}
