//! The power problem as argmin needs it: unconstrained, well scaled, and to be minimised.

use std::cell::{Cell, RefCell};

use argmin::core::{CostFunction, Error, Gradient};
use easyo_model::{GapBound, Totals};

/// How far below a node's limit, in ln u, the transform is still curved.
const SMOOTHING: f64 = 0.3;
/// The least curvature assumed for a node, as a share of its weight.
const MIN_NODE_CURVATURE: f64 = 0.02;
/// Added to every node's curvature. A line search cannot see a node that weighs less than the
/// cost's rounding, so such a node must not take long steps.
const COST_ROUNDING: f64 = 1e-14;
/// The least curvature assumed for a move of all nodes together.
const MIN_COMMON_CURVATURE: f64 = 1e-7;
/// A line search that needs more evaluations has failed. argmin's own has no limit.
const EVALUATIONS_PER_STEP: u32 = 40;

/// ln u as a function of an unbounded z, and its slope. It is a hyperbola: straight far from 0,
/// and at 0 it touches the limit ln u = 0 and turns back. So the limit is a smooth minimum.
fn transform(z: f64) -> (f64, f64) {
    let radius = (z * z + SMOOTHING * SMOOTHING).sqrt();
    (-z * z / (radius + SMOOTHING), -z / radius)
}

/// The z ≥ 0 that is transformed to `log_level`.
fn inverse_transform(log_level: f64) -> f64 {
    (log_level * (log_level - 2.0 * SMOOTHING)).sqrt()
}

/// Minus the objective around an origin, in coordinates where its curvature is near 1.
///
/// There is one coordinate x_n for each sender and a last one, x_c, that moves them all:
///
/// ```text
/// ln u_n = transform(origin_n + scale_n·x_n + common_scale·x_c)
/// ```
///
/// Where interference dwarfs noise the common move is by far the flattest direction, and only
/// its own coordinate lets a gradient method take a long step along it.
pub(crate) struct Objective<'a> {
    totals: &'a Totals,
    origin: Vec<f64>,
    scales: Vec<f64>,
    common_scale: f64,
    /// The cost is measured from these, to keep its digits: ln u, and each row's 1/disturbance.
    origin_logs: Vec<f64>,
    origin_levels: Vec<f64>,
    origin_inverse_disturbances: Vec<f64>,
    latest: RefCell<Evaluation<'a>>,
    evaluations: Cell<u32>,
}

/// All that is known at one point. argmin asks for the cost and the gradient apart, and again.
struct Evaluation<'a> {
    bound: &'a mut GapBound,
    point: Vec<f64>,
    levels: Vec<f64>,
    cost: f64,
    gradient: Vec<f64>,
    gap: f64,
}

impl<'a> Objective<'a> {
    /// Puts the origin at `levels`.
    pub(crate) fn around(totals: &'a Totals, bound: &'a mut GapBound, levels: &[f64]) -> Self {
        bound.at(totals, levels);
        let origin_logs: Vec<_> = levels.iter().map(|level| level.ln()).collect();
        let origin: Vec<_> = origin_logs.iter().map(|&log| inverse_transform(log)).collect();
        let slopes: Vec<_> = origin.iter().map(|&z| transform(z).1).collect();
        let origin_inverse_disturbances: Vec<_> =
            bound.disturbances().iter().map(|d| d.recip()).collect();

        // By z, the Hessian is diag(curvatures) − Σ_l weight_l·(slope∘π_l)(slope∘π_l)ᵀ.
        let mut curvatures: Vec<_> = (totals.senders().iter().enumerate())
            .map(|(n, sender)| {
                let marginal_cost = (sender.price + bound.harms()[n]) * levels[n];
                let second_derivative =
                    SMOOTHING * SMOOTHING / (SMOOTHING - origin_logs[n]).powi(3);
                marginal_cost * slopes[n].powi(2)
                    + (sender.weight - marginal_cost).abs() * second_derivative
            })
            .collect();
        let mut common: f64 = curvatures.iter().sum();
        for (row, inverse) in totals.rows().zip(&origin_inverse_disturbances) {
            let mut together = 0.0;
            for (&n, gain) in row.senders.iter().zip(row.gains) {
                let share = slopes[n as usize] * gain * levels[n as usize] * inverse;
                curvatures[n as usize] -= row.weight * share * share;
                together += share;
            }
            common -= row.weight * together * together;
        }
        let scales = (totals.senders().iter().zip(curvatures))
            .map(|(sender, curvature)| {
                curvature.max(MIN_NODE_CURVATURE * sender.weight) + COST_ROUNDING
            })
            .map(|curvature| curvature.sqrt().recip())
            .collect();

        let (point, gradient) = (Vec::new(), Vec::new());
        let latest =
            Evaluation { bound, point, levels: levels.to_vec(), cost: 0.0, gradient, gap: 0.0 };
        Self {
            totals,
            origin,
            scales,
            common_scale: common.max(MIN_COMMON_CURVATURE).sqrt().recip(),
            origin_logs,
            origin_levels: levels.to_vec(),
            origin_inverse_disturbances,
            latest: RefCell::new(latest),
            evaluations: Cell::new(0),
        }
    }

    /// Accepts `point` as an iterate: writes its levels, and returns the bound on their gap.
    pub(crate) fn accept(&self, point: &[f64], levels: &mut [f64]) -> Result<f64, Error> {
        self.evaluations.set(0);
        // A line search that gives up returns its last trial, however bad.
        if self.read(point, |at| at.cost)? > COST_ROUNDING {
            return Err(Error::msg("the line search went uphill"));
        }
        self.read(point, |at| {
            // Raising a level to its floor only gains, and keeps its power from underflowing.
            for ((level, reached), floor) in
                levels.iter_mut().zip(&at.levels).zip(at.bound.floors())
            {
                *level = reached.max(*floor);
            }
            at.gap
        })
    }

    fn read<T>(&self, point: &[f64], pick: impl FnOnce(&Evaluation) -> T) -> Result<T, Error> {
        let mut latest = self.latest.borrow_mut();
        if latest.point != point {
            self.evaluate(point, &mut latest);
        }
        // Each evaluation is read twice, for its cost and its gradient.
        self.evaluations.set(self.evaluations.get() + 1);
        if !latest.cost.is_finite() || self.evaluations.get() > 2 * EVALUATIONS_PER_STEP {
            return Err(Error::msg("the line search failed"));
        }
        Ok(pick(&latest))
    }

    fn evaluate(&self, point: &[f64], at: &mut Evaluation) {
        let senders = self.totals.senders();
        let shift = self.common_scale * point[senders.len()];
        point.clone_into(&mut at.point);
        at.gradient.clear();
        at.cost = 0.0;
        for (n, sender) in senders.iter().enumerate() {
            let (log_level, slope) = transform(self.origin[n] + self.scales[n] * point[n] + shift);
            at.levels[n] = log_level.exp().max(f64::MIN_POSITIVE);
            at.cost += sender.price * (at.levels[n] - self.origin_levels[n])
                - sender.weight * (log_level - self.origin_logs[n]);
            at.gradient.push(slope);
        }

        at.gap = at.bound.at(self.totals, &at.levels);
        let rows =
            self.totals.rows().zip(at.bound.disturbances()).zip(&self.origin_inverse_disturbances);
        at.cost += rows.map(|((row, now), inverse)| row.weight * (now * inverse).ln()).sum::<f64>();

        let mut common = 0.0;
        for (n, (sender, slope)) in senders.iter().zip(&mut at.gradient).enumerate() {
            *slope *= (sender.price + at.bound.harms()[n]) * at.levels[n] - sender.weight;
            common += *slope;
            *slope *= self.scales[n];
        }
        at.gradient.push(common * self.common_scale);
    }
}

impl CostFunction for &Objective<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Error> {
        self.read(point, |at| at.cost)
    }
}

impl Gradient for &Objective<'_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, point: &Vec<f64>) -> Result<Vec<f64>, Error> {
        self.read(point, |at| at.gradient.clone())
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
        let problem = PowerProblem::new(vec![PowerNode::new(1.0, 2.0); 2], links).unwrap();
        let (mut totals, mut bound) = (Totals::default(), GapBound::default());
        totals.load(&problem);
        bound.load(&totals);

        let (origin, mut levels) = ([0.9, 0.1], [0.0; 2]);
        let objective = &Objective::around(&totals, &mut bound, &origin);
        let uphill = objective.gradient(&vec![0.0; 3]).unwrap();
        let point: Vec<_> = uphill.iter().map(|slope| -0.2 * slope).collect();
        objective.accept(&point, &mut levels).unwrap();
        let cost = objective.cost(&point).unwrap();
        assert!((cost - (totals.value(&origin) - totals.value(&levels))).abs() < 1e-14);

        for (n, slope) in objective.gradient(&point).unwrap().into_iter().enumerate() {
            let mut nearby = point.clone();
            nearby[n] += 1e-7;
            let measured = (objective.cost(&nearby).unwrap() - cost) / 1e-7;
            assert!((slope - measured).abs() < 1e-6, "coordinate {n}: {slope} against {measured}");
        }
        assert!(objective.accept(&uphill, &mut levels).is_err());
        assert!(objective.cost(&vec![f64::NAN; 3]).is_err());
    }
}
