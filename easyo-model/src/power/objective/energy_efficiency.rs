//! Energy efficiency: Σ W·rate / (circuit power + Σ a·P).
//!
//! Dinkelbach's reduction bounds it by a sum rate. If Σ W·rate − t·Σ a·P is never above B, then
//! Σ W·rate ≤ B + t·Σ a·P, and so the efficiency is at most max(t, B/circuit power).

use super::{Known, Method, Rules, Sum, WeightedRate};
use crate::PowerProblem;
use crate::error::{ModelError, Place};
use crate::power::shannon::SumRateSearch;

/// Covers the rounding of the prices t·a and of the efficiency itself.
const ROUNDING: f64 = 1e-13;
/// The highest price, and the highest cost of full power, that a problem may hold.
const HIGHEST_COST: f64 = 1e100;

pub(super) struct EnergyEfficiency {
    pub(super) circuit_power: f64,
}

impl Rules for EnergyEfficiency {
    fn name(&self) -> &'static str {
        "energy-efficiency"
    }

    fn validate(&self, _: &PowerProblem) -> Result<(), ModelError> {
        Place::Whole.positive("circuit_power", self.circuit_power)
    }

    fn warning(&self, problem: &PowerProblem) -> Option<&'static str> {
        problem.nodes().iter().all(|node| node.price == 0.0).then_some(
            "every price is 0, so sending consumes nothing and energy efficiency is only a sum \
             rate; a node's price is what it consumes for each unit of power that it sends",
        )
    }

    fn value(&self, links: &mut dyn Iterator<Item = WeightedRate>, minus_cost: Sum) -> f64 {
        let mut sum_rate = Sum::default();
        links.for_each(|link| sum_rate.add(link.weight * link.rate));
        sum_rate.value() / (self.circuit_power - minus_cost.value())
    }

    /// The efficiency of one nat on every link, with every node at full power.
    fn gap_unit(&self, problem: &PowerProblem) -> f64 {
        let costs = problem.nodes().iter().map(|node| node.price * node.max_power);
        problem.total_weight() / (self.circuit_power + costs.sum::<f64>())
    }

    fn method(&self, _: &PowerProblem) -> Box<dyn Method> {
        Box::new(Dinkelbach { circuit_power: self.circuit_power, round: None, earlier_boxes: 0 })
    }
}

/// It takes the target itself as t, which leaves the search for the sum rate the most room.
#[derive(Debug, Clone)]
struct Dinkelbach {
    circuit_power: f64,
    round: Option<Round>,
    earlier_boxes: u64,
}

/// The search at one t.
#[derive(Debug, Clone)]
struct Round {
    t: f64,
    search: SumRateSearch,
}

impl Dinkelbach {
    /// Whether `round` can still prove `aim`. Powers that beat t leave it ever less room, and a new
    /// round is the better choice once they have taken half.
    fn is_useful(&self, round: &Round, aim: f64, best: f64) -> bool {
        let room = aim - round.search.best_objective() / self.circuit_power;
        round.t <= aim && (best <= round.t || room >= 0.5 * (aim - best))
    }

    fn begin_round(&mut self, known: &mut Known, t: f64) {
        self.earlier_boxes = self.boxes();
        known.log(b'E', &[&[t]]);
        let search = known.start_sum_rate(&known.problem.sum_rate_with_prices_times(t));
        self.round = Some(Round { t, search });
    }
}

/// The highest t that keeps the prices in range.
fn highest_t(problem: &PowerProblem) -> f64 {
    let costs = problem.nodes().iter().map(|node| node.price * node.max_power.max(1.0));
    HIGHEST_COST / costs.fold(HIGHEST_COST.recip(), f64::max)
}

impl Method for Dinkelbach {
    fn start(&mut self, known: &mut Known) {
        self.begin_round(known, known.objective.clamp(0.0, highest_t(&known.problem)));
    }

    fn step(&mut self, known: &mut Known, target: f64, most_boxes: u64) -> bool {
        // `max` also passes over the NaN of a target when no powers are known.
        let aim = (target * (1.0 - 2.0 * ROUNDING)).max(known.objective).max(0.0);
        let t = aim.min(highest_t(&known.problem));
        let is_useful = |round: &Round| round.t == t || self.is_useful(round, aim, known.objective);
        if !self.round.as_ref().is_some_and(is_useful) {
            // Its first powers may raise the target, so no box is examined yet.
            self.begin_round(known, t);
            return true;
        }
        let Some(Round { t, search }) = &mut self.round else { return false };
        known.exchange(search);
        let has_worked = search.step(aim * self.circuit_power, most_boxes);
        known.exchange(search);
        let bound = match search.upper_bound() {
            f64::NEG_INFINITY => f64::NEG_INFINITY,
            bound => t.max(bound / self.circuit_power) * (1.0 + ROUNDING),
        };
        known.bound = known.bound.min(bound);
        has_worked
    }

    fn boxes(&self) -> u64 {
        self.earlier_boxes + self.round.as_ref().map_or(0, |round| round.search.boxes())
    }

    fn boxed_clone(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }
}
