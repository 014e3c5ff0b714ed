//! What the level of a node's battery means for one slot.

use crate::{Node, NodeId, Rules, System};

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

/// The most that a sleeping node pays for energy on offer at `price`, if its own price of energy
/// would stop it from buying before it woke. Otherwise it is −∞.
///
/// A small battery is nearly full before it can pay for a slot, and energy then seems worth little.
/// So the node pays what a battery of the paper's size would be willing to at the point of waking.
#[cold]
pub(super) fn price_to_wake(system: &System, node: NodeId, price: f64) -> f64 {
    let control = system.control();
    let bounds = system.bounds();
    let cost_weight = control.v * control.cost_weight();
    let capacity = bounds.battery[node];
    let room = capacity - bounds.worst_spend[node];
    let on_waking = bounds.price_scale[node] * energy_price(control.rules, room, capacity);
    if on_waking > price * cost_weight {
        return f64::NEG_INFINITY;
    }
    let papers_room = bounds.price_scale[node] * capacity - bounds.worst_spend[node];
    papers_room / cost_weight
}
