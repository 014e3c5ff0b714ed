//! The weighted sum rate, less the cost of power. Its bounds are the [`Certifier`](crate::Certifier)
//! and the branch and bound in `shannon`.

use super::{Rules, Sum, WeightedRate};

pub(super) struct SumRate;

impl Rules for SumRate {
    fn name(&self) -> &'static str {
        "sum-rate"
    }

    fn value(&self, links: &mut dyn Iterator<Item = WeightedRate>, mut sum: Sum) -> f64 {
        links.for_each(|link| sum.add(link.weight * link.rate));
        sum.value()
    }
}
