//! Step 1: how much energy a node harvests and buys.

use crate::Node;

/// What a node knows when it takes in energy.
pub(super) struct Offer {
    /// θ − E: the room in its battery.
    pub(super) room: f64,
    /// The highest marginal price worth paying: a / (V·(1 − w1)·w2).
    pub(super) max_price: f64,
    /// h: the energy that can be harvested.
    pub(super) harvest: f64,
    /// s: the price of the first unit bought.
    pub(super) price: f64,
}

/// The harvest e ≤ h and purchase g ≤ gmax, with e + g ≤ room, that minimise
/// −max_price·(e + g) + (s + slope·g)·g. Nothing is bought on a tie.
#[inline]
pub(super) fn take(node: &Node, offer: &Offer) -> (f64, f64) {
    // How much it buys before the marginal price, s + 2·slope·g, reaches `limit`.
    let buy_until = |limit: f64| match (offer.price < limit, node.price_slope > 0.0) {
        (false, _) => 0.0,
        (true, false) => node.purchase_limit(),
        (true, true) => {
            least((limit - offer.price) / (2.0 * node.price_slope), node.purchase_limit())
        }
    };
    // Energy that it is paid to take comes first, then free energy, then energy worth its price.
    let paid_to_take = least(buy_until(0.0), offer.room);
    let harvest = least(offer.harvest, offer.room - paid_to_take);
    let purchase = least(buy_until(offer.max_price), offer.room - harvest);
    (harvest, if purchase > paid_to_take { purchase } else { paid_to_take })
}

/// `f64::min` in one instruction, for a `b` that is not NaN.
#[inline]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
