//! The figures of a run.

use serde::{Deserialize, Serialize};

/// What `easyo run --json` prints. Figures are means over slots unless they say otherwise.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub(crate) scenario: String,
    pub(crate) solver: String,
    pub(crate) rules: String,
    pub(crate) v: f64,
    pub(crate) seed: u64,
    pub(crate) slots: u64,
    pub(crate) objective: f64,
    pub(crate) utility: f64,
    /// Σ price·g, unweighted.
    pub(crate) cost: f64,
    pub(crate) delivered: f64,
    /// All queues together, at the end of a slot.
    pub(crate) backlog: f64,
    /// All batteries together, at the end of a slot.
    pub(crate) battery: f64,
    /// The largest that any one queue became.
    pub(crate) peak_queue: f64,
    /// Qmax.
    pub(crate) queue_bound: f64,
    /// The count of node-slots that spent more than they held.
    pub(crate) overdrafts: u64,
    /// The count of all failed checks, overdrafts among them.
    pub(crate) violations: u64,
    /// The whole run's time.
    pub(crate) seconds: f64,
    /// Only if it was measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) delay: Option<Delays>,
}

/// The slots from sensing to delivery, weighted by the amount of data. Both are `None` if
/// nothing was delivered.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Delay {
    pub(crate) mean: Option<f64>,
    pub(crate) p95: Option<u64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Delays {
    /// Over the data of all flows.
    #[serde(flatten)]
    pub(crate) all: Delay,
    pub(crate) flows: Vec<FlowDelay>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct FlowDelay {
    pub(crate) source: String,
    pub(crate) sink: String,
    /// The mean data delivered in a slot.
    pub(crate) delivered: f64,
    #[serde(flatten)]
    pub(crate) delay: Delay,
}
