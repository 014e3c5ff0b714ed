//! Step 1: how much energy a node harvests and buys.

use crate::Node;

/// What a node knows when it takes in energy.
pub(super) struct Offer {
    /// θ − E.
    pub(super) room: f64,
    /// The highest marginal price worth paying: a / (V·(1 − w1)·w2).
    pub(super) worth: f64,
    /// h.
    pub(super) harvest: f64,
    /// s.
    pub(super) price: f64,
}

/// The harvest e ≤ h and purchase g ≤ gmax, with e + g ≤ room, that minimise
/// −worth·(e + g) + (s + slope·g)·g. Nothing is bought on a tie.
#[inline]
pub(super) fn take(node: &Node, offer: &Offer) -> (f64, f64) {
    // How much it buys before the marginal price, s + 2·slope·g, reaches `worth`.
    let buy_until = |worth: f64| match (offer.price < worth, node.price_slope > 0.0) {
        (false, _) => 0.0,
        (true, false) => node.purchase_limit(),
        (true, true) => {
            ((worth - offer.price) / (2.0 * node.price_slope)).min(node.purchase_limit())
        }
    };
    // Energy that it is paid to take comes first, then free energy, then energy worth its price.
    let paid_to_take = buy_until(0.0).min(offer.room);
    let harvest = offer.harvest.min(offer.room - paid_to_take);
    let purchase = buy_until(offer.worth).min(offer.room - harvest);
    (harvest, purchase.max(paid_to_take))
}
