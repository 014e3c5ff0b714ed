//! Path gains that were measured, and not computed from distances.

use std::sync::Arc;

use crate::NodeId;
use crate::error::{LARGEST, ModelError, Place};

/// The path gain between ordered pairs of nodes: received power divided by transmitted power,
/// before fading and without the processing gain. A pair that is not listed has no gain.
///
/// ```
/// use easyo_model::{Gains, NodeId};
///
/// let (a, b) = (NodeId::new(0), NodeId::new(1));
/// let gains = Gains::new([(a, b, 1e-7)])?;
/// assert_eq!([gains.get(a, b), gains.get(b, a)], [1e-7, 0.0]);
/// # Ok::<(), easyo_model::ModelError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Gains(Arc<[(NodeId, NodeId, f64)]>);

impl Gains {
    /// From (sender, receiver, gain), with linear gains and each ordered pair at most once.
    pub fn new(pairs: impl IntoIterator<Item = (NodeId, NodeId, f64)>) -> Result<Self, ModelError> {
        let mut pairs = Vec::from_iter(pairs);
        pairs.sort_unstable_by_key(|&(from, to, _)| (to, from));
        let mut previous = None;
        for &(from, to, gain) in &pairs {
            Place::Radio.within("gains", gain, 0.0, LARGEST)?;
            if from == to || previous.replace((from, to)) == Some((from, to)) {
                let fault = if from == to { "joins a node to itself" } else { "is listed twice" };
                let cause = format!("the pair ({}, {}) {fault}", from.index(), to.index());
                return Err(Place::Radio.error("gains", cause));
            }
        }
        pairs.retain(|&(_, _, gain)| gain > 0.0);
        Ok(Self(pairs.into()))
    }

    /// The gain from `from` to `to`.
    pub fn get(&self, from: NodeId, to: NodeId) -> f64 {
        let found = self.0.binary_search_by_key(&(to, from), |&(from, to, _)| (to, from));
        found.map_or(0.0, |index| self.0[index].2)
    }

    /// Every (sender, receiver, gain) with a positive gain, ordered by receiver and then by sender.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (NodeId, NodeId, f64)> {
        self.0.iter().copied()
    }

    /// The nodes that have a gain to `receiver`.
    pub(super) fn senders_to(&self, receiver: NodeId) -> impl ExactSizeIterator<Item = NodeId> {
        let start = self.0.partition_point(|&(_, to, _)| to < receiver);
        let end = self.0.partition_point(|&(_, to, _)| to <= receiver);
        self.0[start..end].iter().map(|&(from, _, _)| from)
    }
}
