//! The cost that PANOC minimises, and its gradient.

use easyo_model::{GapBound, Totals};

use crate::coordinates::{COST_ROUNDING, Coordinates};

/// A level above this is at its limit, but for rounding.
const AT_LIMIT: f64 = 1.0 - 1e-12;
/// A level above this is beyond its limit by more than a projection's rounding.
const OVER_LIMIT: f64 = 1.0 + 1e-12;

/// The objective at the origin of the [`Coordinates`], less the objective at a point. Measuring it
/// from the origin keeps its digits. It remembers the last point and the best feasible one.
#[derive(Debug, Default)]
pub(crate) struct Objective {
    /// One over each row's noise and interference at the origin.
    origin_inverses: Vec<f64>,
    floors: Vec<f64>,
    point: Vec<f64>,
    levels: Vec<f64>,
    /// Each row's weight over its noise and interference.
    sensitivities: Vec<f64>,
    cost: f64,
    best_levels: Vec<f64>,
    best_cost: f64,
    evaluations: u32,
}

impl Objective {
    /// Starts at the origin `levels`, where `bound` must have been taken last.
    pub(crate) fn restart(&mut self, bound: &GapBound, levels: &[f64]) {
        self.origin_inverses.clear();
        self.origin_inverses.extend(bound.disturbances().iter().map(|sum| sum.recip()));
        self.sensitivities.resize(self.origin_inverses.len(), 0.0);
        bound.floors().clone_into(&mut self.floors);
        levels.clone_into(&mut self.levels);
        levels.clone_into(&mut self.best_levels);
        self.point.clear();
        (self.best_cost, self.evaluations) = (0.0, 0);
    }

    /// Moves to `point`. Returns whether that is new, feasible, and the best so far.
    pub(crate) fn evaluate(
        &mut self,
        totals: &Totals,
        coordinates: &Coordinates,
        point: &[f64],
    ) -> bool {
        if self.point == point {
            return false;
        }
        point.clone_into(&mut self.point);
        self.evaluations += 1;

        let (t, mut cost, mut feasible) = (point[self.levels.len()], 0.0, true);
        let senders = totals.senders().iter().zip(&coordinates.0);
        for (((sender, axis), &x), level) in senders.zip(point).zip(&mut self.levels) {
            let displacement = axis.displacement(x, t);
            *level = axis.origin * displacement.exp();
            feasible &= *level <= OVER_LIMIT;
            cost += sender.price * (*level - axis.origin) - sender.weight * displacement;
        }
        let rows = totals.rows().zip(&self.origin_inverses);
        for ((row, origin_inverse), sensitivity) in rows.zip(&mut self.sensitivities) {
            let disturbance = row.disturbance(&self.levels);
            *sensitivity = row.weight / disturbance;
            cost += row.weight * (disturbance * origin_inverse).ln();
        }
        self.cost = cost;

        // Near the optimum the cost no longer tells points apart, and the later one is better.
        let is_best = feasible && cost <= self.best_cost + COST_ROUNDING;
        if is_best {
            self.best_cost = cost;
            // Raising a level to its floor only gains, and keeps its power from underflowing.
            for ((best, level), &floor) in
                self.best_levels.iter_mut().zip(&self.levels).zip(&self.floors)
            {
                *best = level.min(1.0).max(floor);
            }
        }
        is_best
    }

    /// Writes the gradient at the last point. Returns an estimate of what [`GapBound`] would give
    /// there, which costs no logarithm.
    pub(crate) fn gradient(
        &self,
        totals: &Totals,
        coordinates: &Coordinates,
        gradient: &mut [f64],
    ) -> f64 {
        gradient.fill(0.0);
        for (row, sensitivity) in totals.rows().zip(&self.sensitivities) {
            for (&sender, gain) in row.senders.iter().zip(row.gains) {
                gradient[sender as usize] += sensitivity * gain;
            }
        }
        let (mut common, mut estimate) = (0.0, 0.0);
        let senders = totals.senders().iter().zip(&coordinates.0);
        for (((sender, axis), &level), entry) in senders.zip(&self.levels).zip(&mut *gradient) {
            let slope = (sender.price + *entry) * level - sender.weight;
            *entry = slope * axis.scale;
            common += slope * axis.common;
            if level < AT_LIMIT || slope > 0.0 {
                estimate += (slope * slope / (2.0 * sender.price * level)).min(slope.abs());
            }
        }
        gradient[self.levels.len()] = common;
        estimate
    }

    /// The cost at the last point.
    pub(crate) fn cost(&self) -> f64 {
        self.cost
    }

    pub(crate) fn best_levels(&self) -> &[f64] {
        &self.best_levels
    }

    /// The points evaluated since the last restart.
    pub(crate) fn evaluations(&self) -> u32 {
        self.evaluations
    }
}

#[cfg(test)]
mod tests {
    use easyo_model::{Interferer, NodeId, PowerLink, PowerNode, PowerProblem};

    use super::*;

    #[test]
    fn the_cost_is_the_loss_of_objective_and_the_gradient_is_its_slope() {
        let (a, b) = (NodeId::new(0), NodeId::new(1));
        let heard = [[Interferer::new(b, 10.0)], [Interferer::new(a, 3.0)]];
        let links = [(a, 4.0), (b, 1.0)]
            .map(|(from, weight)| PowerLink::new(from, weight, 1.0, 1.0, &heard[from.index()]));
        let (mut totals, mut bound) = (Totals::default(), GapBound::default());
        totals.load(&PowerProblem::new(vec![PowerNode::new(1.0, 2.0); 2], links).unwrap());
        bound.load(&totals);
        let (origin, mut coordinates, mut objective) =
            ([0.9, 0.1], Coordinates::default(), Objective::default());
        bound.at(&totals, &origin);
        coordinates.centre_on(&totals, &bound, &origin);
        objective.restart(&bound, &origin);

        let (point, mut gradient) = ([0.01, -0.1, -0.02], [0.0; 3]);
        assert!(objective.evaluate(&totals, &coordinates, &point));
        objective.gradient(&totals, &coordinates, &mut gradient);
        let (cost, best) = (objective.cost(), objective.best_levels().to_vec());
        assert!((cost - (totals.value(&origin) - totals.value(&best))).abs() < 1e-14);
        for (n, slope) in gradient.into_iter().enumerate() {
            let mut nearby = point;
            nearby[n] += 1e-7;
            objective.evaluate(&totals, &coordinates, &nearby);
            let measured = (objective.cost() - cost) / 1e-7;
            assert!((slope - measured).abs() < 1e-6, "unknown {n}: {slope} against {measured}");
        }
        assert!(!objective.evaluate(&totals, &coordinates, &[f64::NAN; 3]));
    }
}
