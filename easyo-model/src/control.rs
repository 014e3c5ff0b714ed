//! The controller's parameters.

use crate::error::{ModelError, Place};

/// Which version of the algorithm runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Rules {
    /// The paper's six steps as they stand. Batteries may go negative.
    Literal,
    /// A node that could not pay for its worst slot sleeps: it only takes in energy.
    #[default]
    Guarded,
    /// `Guarded` with short queues and no wasted power.
    Lean,
}

impl Rules {
    /// The name that scenarios and the command line use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Literal => "literal",
            Self::Guarded => "guarded",
            Self::Lean => "lean",
        }
    }
}

/// Which queues a node keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Queues {
    /// One for each flow, as in the paper.
    #[default]
    Flow,
    /// One for each sink, shared by all the flows that end there.
    Sink,
}

/// The controller's parameters. The default is the paper's.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Control {
    /// V: larger values give a better objective, at the cost of longer queues and larger batteries.
    pub v: f64,
    /// w1: the weight of utility against cost, from 0 to 1.
    pub utility_weight: f64,
    /// w2: turns cost into units of utility.
    pub cost_scale: f64,
    /// δ: the rate per unit of power that batteries are sized for.
    pub delta: f64,
    /// The version of the algorithm.
    pub rules: Rules,
    /// Under [`Rules::Lean`], the queue drop that a link needs; derived when `None`.
    pub margin: Option<f64>,
    /// Under [`Rules::Lean`], the weight of a hop toward the sink; derived when `None`.
    pub hop_bias: Option<f64>,
    /// Which queues a node keeps.
    pub queues: Queues,
}

impl Default for Control {
    fn default() -> Self {
        Self {
            v: 1000.0,
            utility_weight: 0.6,
            cost_scale: 0.5,
            delta: 2.0,
            rules: Rules::default(),
            margin: None,
            hop_bias: None,
            queues: Queues::default(),
        }
    }
}

impl Control {
    /// (1 − w1)·w2: what one unit of cost takes from the objective.
    #[inline]
    pub fn cost_weight(&self) -> f64 {
        (1.0 - self.utility_weight) * self.cost_scale
    }

    /// The objective of a slot, or of a mean over slots: w1·utility − (1 − w1)·w2·cost.
    #[inline]
    pub fn objective(&self, utility: f64, cost: f64) -> f64 {
        self.utility_weight * utility - self.cost_weight() * cost
    }

    pub(crate) fn validate(&self) -> Result<(), ModelError> {
        let place = Place::Control;
        place.positive("v", self.v)?;
        place.within("utility_weight", self.utility_weight, 0.0, 1.0)?;
        place.non_negative("cost_scale", self.cost_scale)?;
        place.positive("delta", self.delta)?;
        place.non_negative("margin", self.margin.unwrap_or(0.0))?;
        place.non_negative("hop_bias", self.hop_bias.unwrap_or(0.0))
    }
}
