//! The weighted sum rate, less the cost of power. Its bounds are the [`Certifier`](crate::Certifier)
//! and the branch and bound in `shannon`.

use super::{Known, Method, Rules, Sum, WeightedRate};
use crate::PowerProblem;
use crate::power::shannon::SumRateSearch;

pub(super) struct SumRate;

impl Rules for SumRate {
    fn name(&self) -> &'static str {
        "sum-rate"
    }

    fn value(&self, links: &mut dyn Iterator<Item = WeightedRate>, mut sum: Sum) -> f64 {
        links.for_each(|link| sum.add(link.weight * link.rate));
        sum.value()
    }

    fn method(&self, _: &PowerProblem) -> Box<dyn Method> {
        Box::new(BranchAndBound(None))
    }
}

#[derive(Debug, Clone)]
struct BranchAndBound(Option<SumRateSearch>);

impl Method for BranchAndBound {
    fn start(&mut self, known: &mut Known) {
        self.0 = Some(known.start_sum_rate(&known.problem.clone()));
    }

    fn step(&mut self, known: &mut Known, target: f64, most_boxes: u64) -> bool {
        let Some(search) = &mut self.0 else { return false };
        known.exchange(search);
        let has_worked = search.step(target, most_boxes);
        known.exchange(search);
        known.bound = known.bound.min(search.upper_bound());
        has_worked
    }

    fn boxes(&self) -> u64 {
        self.0.as_ref().map_or(0, SumRateSearch::boxes)
    }

    fn boxed_clone(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }
}
