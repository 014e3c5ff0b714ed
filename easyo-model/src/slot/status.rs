//! What the level of a node's battery means for one slot.

use crate::{Node, Rules};

/// A node's price of energy, and whether it may act.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct NodeStatus {
    pub(super) max_power: f64,
    /// a: the price of a unit of energy.
    pub(super) price: f64,
    /// a·PR, the cost of receiving one unit of data; infinite while the node sleeps.
    pub(super) receive_cost: f64,
    pub(super) awake: bool,
    /// Awake, and with a power limit above zero.
    pub(super) can_send: bool,
}

impl NodeStatus {
    /// `has_reserve` says whether its battery could pay for the most that it can spend in a slot.
    #[inline]
    pub(super) fn new(node: &Node, rules: Rules, price: f64, has_reserve: bool) -> Self {
        let (awake, max_power) = (has_reserve || rules == Rules::Literal, node.max_power);
        let receive_cost = if awake { price * node.receive_energy } else { f64::INFINITY };
        Self { max_power, price, receive_cost, awake, can_send: awake && max_power > 0.0 }
    }
}

/// The price of energy, before it is scaled for a battery whose size the user chose.
///
/// The paper's price is the room in the battery, θ − E. Under lean rules it is
/// room·(1 + (room/θ)²): the same near full, and twice as high when empty. A battery that is
/// nearly empty cannot fall further, so the price must rise faster than the room.
#[inline]
pub(super) fn energy_price(rules: Rules, room: f64, capacity: f64) -> f64 {
    if rules == Rules::Lean && room > 0.0 { room * (1.0 + (room / capacity).powi(2)) } else { room }
}
