//! What a node buys, in the mean over its prices.

use easyo_model::Node;

use super::statistics::Distribution;

/// A way to buy energy, in means over slots.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Purchase {
    pub(super) amount: f64,
    /// In units of the objective.
    pub(super) cost: f64,
}

/// What `node` buys in addition if the value of its energy rises from `low` to `high`. In each slot
/// it buys until the marginal price, times `weight`, reaches that value.
pub(super) fn between(
    node: &Node,
    prices: &Distribution,
    weight: f64,
    [low, high]: [f64; 2],
) -> Purchase {
    let mut mean = Purchase::default();
    for (price, share) in prices.outcomes().take_while(|&(price, _)| weight * price < high) {
        let [before, after] = [low, high].map(|value| match value - weight * price {
            margin if margin > 0.0 => {
                (margin / (2.0 * weight * node.price_slope).abs()).min(node.purchase_limit())
            }
            _ => 0.0,
        });
        mean.amount += share * (after - before);
        mean.cost +=
            share * weight * (price + node.price_slope * (after + before)) * (after - before);
    }
    mean
}
