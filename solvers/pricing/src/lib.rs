//! `pricing`: a fast local method for the power problem under Shannon capacity.
//!
//! Each link announces a price: what it loses for a unit of interference. The nodes take turns.
//! Each adds the prices of the links that it disturbs to its own price of energy, and shares its
//! power among its links by water-filling. A fixed point of this is a local optimum.
//!
//! Where interference silences senders there are many local optima. The method then switches
//! single senders on and off, and if many are silenced it anneals over which links send. Where
//! pricing stalls at rate limits, Newton's method moves all powers together.
//!
//! Source: Huang, Berry and Honig, "Distributed interference compensation for wireless networks"
//! (2006). The prices of links at their rate limit and these later steps are our additions.
//!
//! ```
//! use easyo_model::*;
//!
//! // Two pairs that disturb each other so much that only the better one should send.
//! let (a, b) = (NodeId::new(0), NodeId::new(1));
//! let (from_a, from_b) = ([Interferer::new(a, 50.0)], [Interferer::new(b, 50.0)]);
//! let links =
//!     [PowerLink::new(a, 1.0, 20.0, 1.0, &from_b), PowerLink::new(b, 1.0, 99.0, 1.0, &from_a)];
//! let nodes = vec![PowerNode::new(1.0, 0.0); 2];
//! let problem = PowerProblem::with_capacity(Capacity::Shannon, nodes, links)?;
//!
//! let (mut solver, mut powers) = (easyo_pricing::Pricing::default(), [0.0; 2]);
//! let outcome = solver.solve(&problem, &mut powers, &mut Observer::default())?;
//! assert!(outcome.converged && powers[0] < 1e-3 && powers[1] > 0.999);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use easyo_model::{
    Capacity, Feature, Features, LocalSearch, Observer, Outcome, PowerProblem, PowerSolver,
    Promise, SolveError,
};

/// The `pricing` backend. It reaches a local gap of 1e-6, whatever tolerance it is asked for.
/// An answer does not depend on earlier problems.
#[derive(Debug, Clone, Default)]
pub struct Pricing {
    search: LocalSearch,
}

impl PowerSolver for Pricing {
    fn name(&self) -> &str {
        "pricing"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        if problem.capacity() != Capacity::Shannon {
            return Err(SolveError::Backend("pricing needs Shannon capacity".to_owned()));
        }
        problem.features().check_extensions(|| self.supports())?;
        let search = &mut self.search;
        search.load(problem);
        let converged = search.solve(observer);
        search.write(powers);
        if problem.has_min_rates() && problem.objective(powers).is_err() {
            return Err(SolveError::NoSolution);
        }
        observer.record(search.sweeps(), |iterate| iterate.copy_from_slice(powers));
        Ok(if converged {
            Outcome::converged(search.sweeps())
        } else {
            Outcome::stopped(search.sweeps(), "sweep limit")
        })
    }

    fn tolerance(&self) -> f64 {
        LocalSearch::TOLERANCE
    }

    fn promise(&self) -> Promise {
        Promise::Local
    }

    fn supports(&mut self) -> Features {
        Features::from_iter([Feature::MinRate, Feature::OnOff, Feature::SelfGain])
    }
}

#[cfg(test)]
mod tests {
    mod conformance;
    mod families;
}
