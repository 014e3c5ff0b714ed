//! The simple baselines that papers on power control print beside their own method.
//!
//! Each promises only feasible powers, and applies only under Shannon capacity. None looks at
//! least rates, so none takes a problem that has them.
//!
//! ```
//! use easyo_model::*;
//!
//! let link = PowerLink::new(NodeId::new(0), 1.0, 5.0, 1.0, &[]);
//! let nodes = vec![PowerNode::new(2.0, 0.0)];
//! let problem = PowerProblem::with_capacity(Capacity::Shannon, nodes, [link, link])?;
//!
//! let mut powers = [0.0; 2];
//! easyo_baselines::FullPower.solve(&problem, &mut powers, &mut Observer::default())?;
//! assert_eq!(powers, [1.0, 1.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blind;
mod greedy;

pub use blind::{FullPower, RandomPower};
use easyo_model::{Capacity, PowerProblem, Promise};
pub use greedy::Greedy;

fn feasible_under_shannon(problem: &PowerProblem) -> Option<Promise> {
    (problem.capacity() == Capacity::Shannon).then_some(Promise::Feasible)
}

#[cfg(test)]
mod tests;
