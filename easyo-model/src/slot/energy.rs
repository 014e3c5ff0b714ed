//! Step 1: how much energy a node harvests and buys.

use crate::Node;

/// The harvest e ≤ `available` and purchase g ≤ gmax, with e + g ≤ a, that minimise
/// −a·(e + g) + cost_weight·(price + slope·g)·g. The node's price of energy, a = θ − E, is also
/// the room in its battery.
#[inline]
pub(super) fn take(
    node: &Node,
    a: f64,
    available: f64,
    price: f64,
    cost_weight: f64,
) -> (f64, f64) {
    // How much it buys before the marginal price, price + 2·slope·g, reaches `worth`.
    let buy_until = |worth: f64| match (price < worth, node.price_slope > 0.0) {
        (false, _) => 0.0,
        (true, false) => node.purchase_limit(),
        (true, true) => ((worth - price) / (2.0 * node.price_slope)).min(node.purchase_limit()),
    };
    // Energy that it is paid to take comes first, then free energy, then energy worth its price.
    let paid_to_take = buy_until(0.0).min(a);
    let harvest = available.min(a - paid_to_take);
    let purchase = if a > 0.0 { buy_until(a / cost_weight).min(a - harvest) } else { 0.0 };
    (harvest, purchase.max(paid_to_take))
}
