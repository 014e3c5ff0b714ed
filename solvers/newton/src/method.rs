//! The iteration, for any kernel and any instruction set.

use easyo_model::{Observer, Outcome, PowerProblem};
use pulp::Simd;

use crate::dense::MAX_SENDERS;
use crate::history::History;
use crate::kernel::{Equations, Kernel};
use crate::lanes::{Lanes, ONE, WIDTH, ZERO, dot, flat};
use crate::point::Point;
use crate::reduced::Reduced;

/// The gap that it promises unless asked for another.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-10;
const MAX_ITERATIONS: u32 = 200;
/// The rounds before the first Newton step. Of the orders tried, this was among the fastest on
/// every family of problems, and in closed loop.
const INITIAL_ROUNDS: &[Round] =
    &[Round::Evaluate, Round::Rescale, Round::OverRelax, Round::OverRelax, Round::FixedPoint];
/// With a loose tolerance, these follow if the first did not reach it. They often save one of two
/// Newton steps, and so a factorisation.
const FURTHER_ROUNDS: &[Round] =
    &[Round::Rescale, Round::Rescale, Round::FixedPoint, Round::OverRelax, Round::OverRelax];
/// The numbers of senders for which a factorisation costs more than those rounds.
const COSTLY_TO_FACTORISE: std::ops::RangeInclusive<usize> = WIDTH + 1..=MAX_SENDERS;
/// After a move in ln u up to this long, the matrix has changed by a factor of at most e^0.3, and
/// its factors are used again.
const SHORT_STEP: f64 = 0.3;
/// No step changes ln u by more than this. Adding |gradient|/MAX_STEP to the matrix's diagonal
/// ensures it, because the inverse of the matrix has no negative entry.
const MAX_STEP: f64 = 30.0;
/// A sum of gradients this small is rounding: the weights add up to 1.
const ROUNDING: f64 = 2e-15;
/// Keeps 0/0 out of the padding.
const TINY: f64 = 1e-300;

/// A move and an evaluation, at a small part of the cost of a Newton step.
#[derive(Clone, Copy, PartialEq)]
enum Round {
    /// No move.
    Evaluate,
    /// The fixed-point map.
    FixedPoint,
    /// The fixed-point map, and then a common factor on all levels.
    Rescale,
    /// The fixed-point map, taken twice as far.
    OverRelax,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Method {
    pub(crate) data: Reduced,
    point: Point,
    trial: Point,
    gradient: Vec<Lanes>,
    /// 1 for a sender that may move, 0 for one that is held at its limit.
    free: Vec<Lanes>,
    /// The Hessian's positive part, damped: level·cost + |gradient|/MAX_STEP.
    diagonal: Vec<Lanes>,
    step: Vec<Lanes>,
    /// The three vectors of `Equations`, with the held senders masked.
    masked: [Vec<Lanes>; 3],
    /// What is left of the gradient after `step`, by the quadratic model.
    residual: Vec<Lanes>,
    per_sender: Vec<Lanes>,
    /// How far the point has moved in ln u since the matrix was last built; infinite if the
    /// free senders have changed.
    drift: f64,
}

impl Method {
    /// The answer: one level for each sender, then padding.
    pub(crate) fn levels(&self) -> &[Lanes] {
        &self.point.levels
    }

    /// Maximises from the start that `history` suggests. `data` must hold `problem`.
    #[inline(always)]
    pub(crate) fn run<S: Simd>(
        &mut self,
        simd: S,
        kernel: &mut impl Kernel,
        problem: &PowerProblem,
        history: &History,
        tolerance: f64,
        observer: &mut Observer,
    ) -> Outcome {
        self.prepare(history);
        if !kernel.load(problem, &self.data) {
            // Nobody disturbs anybody, so each sender's own best level is optimal.
            self.point.costs.copy_from_slice(&self.data.prices);
            self.point.fixed_point_step(&self.data);
            observer.record(0, |powers| self.data.split(flat(self.levels()), powers));
            return Outcome::converged(0);
        }

        // An observer sees every move, though the outcome counts only the Newton steps.
        let mut moves = 0;
        let (mut steps, mut rounds, mut previous_size) = (0, INITIAL_ROUNDS, f64::INFINITY);
        let mut has_further_rounds =
            tolerance > DEFAULT_TOLERANCE && COSTLY_TO_FACTORISE.contains(&self.data.senders.len());
        loop {
            for &round in rounds {
                match round {
                    Round::Evaluate => {}
                    Round::FixedPoint | Round::Rescale => self.point.fixed_point_step(&self.data),
                    Round::OverRelax => self.point.over_relax(&self.data),
                }
                self.point.evaluate(simd, kernel, &self.data, round == Round::Rescale);
                self.report(&mut moves, observer);
            }

            let (size, least_estimate) = self.update_gradient();
            if size <= ROUNDING
                || least_estimate <= tolerance && self.gap_estimate(simd, kernel) <= tolerance
            {
                return Outcome::converged(steps);
            }
            if std::mem::take(&mut has_further_rounds) {
                rounds = FURTHER_ROUNDS;
                continue;
            }
            if size <= 100.0 * ROUNDING && size > previous_size / 2.0 {
                return Outcome::stopped(steps, "limit of rounding");
            }
            if steps == MAX_ITERATIONS {
                return Outcome::stopped(steps, "step limit");
            }
            if size > previous_size / 4.0 {
                // An old matrix also has old damping, which holds back a direction that is flat.
                self.drift = f64::INFINITY;
            }
            let accuracy = linear_solve_accuracy(least_estimate, tolerance);
            let length = self.newton_step(simd, kernel, accuracy);
            self.report(&mut moves, observer);
            // After a long step the senders are out of balance, which one round corrects cheaply.
            (steps, rounds, previous_size) =
                (steps + 1, if length > SHORT_STEP { &[Round::Rescale][..] } else { &[] }, size);
        }
    }

    /// Shows the present point as iterate number `moves`, and counts it.
    #[inline(always)]
    fn report(&self, moves: &mut u32, observer: &mut Observer) {
        observer.record(*moves, |powers| self.data.split(flat(self.levels()), powers));
        *moves += 1;
    }

    #[inline(always)]
    fn prepare(&mut self, history: &History) {
        self.drift = f64::INFINITY;
        self.point.resize(&self.data);
        self.trial.resize(&self.data);
        let Self {
            gradient, free, diagonal, step, masked: [a, b, c], residual, per_sender, ..
        } = self;
        for buffer in [gradient, free, diagonal, step, a, b, c, residual, per_sender] {
            buffer.resize(self.data.weights.len(), ZERO);
        }
        history.suggest(&self.data, &mut self.point.levels);
    }

    /// Sets the gradient g, the diagonal and the free senders. Returns Σ|g| over those, and a
    /// cheap number that `gap_estimate` is never under.
    #[inline(always)]
    fn update_gradient(&mut self) -> (f64, f64) {
        let (mut size, mut estimate, mut changes) = (ZERO, ZERO, ZERO);
        for (b, &level) in self.point.levels.iter().enumerate() {
            let marginal_cost = level * self.point.costs[b];
            let gradient = self.data.weights[b] - marginal_cost;
            let free = level.if_below(ONE, ONE, gradient.if_below(ZERO, ONE, ZERO));
            let diagonal =
                marginal_cost * (1.0 + ROUNDING) + gradient.abs() * MAX_STEP.recip() + TINY;
            changes = changes + (free - self.free[b]).abs();
            size = size + free * gradient.abs();
            estimate = estimate + free * gradient * (gradient / diagonal);
            (self.gradient[b], self.free[b], self.diagonal[b]) = (gradient, free, diagonal);
        }
        if changes.sum() > 0.0 {
            self.drift = f64::INFINITY;
        }
        (size.sum(), 2.0 * estimate.sum())
    }

    /// Four times the gap of a quadratic model that has only the curvature that prices and noise
    /// provide. The rest of the Hessian is a graph Laplacian, which can only shrink the gap. So a
    /// direction that is almost flat, such as scaling all powers together, cannot hide from this.
    #[inline(always)]
    fn gap_estimate<S: Simd>(&mut self, simd: S, kernel: &impl Kernel) -> f64 {
        for (b, by_noise) in self.trial.interference_prices.iter_mut().enumerate() {
            *by_noise = self.point.interference_prices[b] * self.point.inverse[b];
        }
        kernel.multiply_transposed(simd, &self.trial.interference_prices, &mut self.per_sender);
        let mut estimate = ZERO;
        for (b, &gradient) in self.gradient.iter().enumerate() {
            let curvature = self.point.levels[b] * (self.data.prices[b] + self.per_sender[b]);
            let damped = curvature + gradient.abs() * MAX_STEP.recip() + TINY;
            estimate = estimate + self.free[b] * gradient * (gradient / damped);
        }
        2.0 * estimate.sum()
    }

    /// Moves the point uphill, and returns the range of the full step in ln u.
    ///
    /// The plain step, cut off at the limits, nearly always serves. When the cut spoils it, the
    /// quadratic model is maximised within the limits by the primal–dual active-set method, which
    /// ends after finitely many rounds on such a matrix (Hintermüller, Ito and Kunisch, 2002).
    #[inline(always)]
    fn newton_step<S: Simd>(&mut self, simd: S, kernel: &mut impl Kernel, accuracy: f64) -> f64 {
        self.residual.copy_from_slice(&self.gradient);
        self.step.fill(ZERO);
        let (mut round, mut settled, mut fraction) = (0, false, 1.0);
        loop {
            if !settled {
                self.solve_free(simd, kernel, accuracy);
            }
            let (range, cut) = self.try_step(fraction);
            self.trial.evaluate(simd, kernel, &self.data, false);
            // The third derivative along a step is at most its range times the second, so a
            // short Newton step goes uphill without our having to look.
            let predicted_gain = fraction * dot(&self.gradient, &self.step);
            if (round == 0 && !cut && range <= 1.0)
                || self.trial.gain_over(&self.point, &self.data)
                    >= 0.1 * predicted_gain.abs() - ROUNDING
            {
                std::mem::swap(&mut self.point, &mut self.trial);
                self.drift += range;
                return range;
            }
            (round, self.drift) = (round + 1, f64::INFINITY);
            settled = settled || round > 20 || !self.update_active_set(simd, kernel);
            if settled {
                fraction /= 2.0;
            }
            if fraction < 1e-9 {
                // Leave the progress to a fixed-point round.
                return f64::INFINITY;
            }
        }
    }

    /// Adds to `step` the move of the free senders that cancels their `residual` gradient.
    #[inline(always)]
    fn solve_free<S: Simd>(&mut self, simd: S, kernel: &mut impl Kernel, accuracy: f64) {
        let [levels, diagonal, right] = &mut self.masked;
        for (b, &free) in self.free.iter().enumerate() {
            levels[b] = free * self.point.levels[b];
            diagonal[b] = free * self.diagonal[b] + (ONE - free);
            right[b] = free * self.residual[b];
        }
        let Point { inverse, interference_prices, .. } = &self.point;
        let reuse_factors = self.drift <= SHORT_STEP;
        if !reuse_factors {
            self.drift = 0.0;
        }
        let equations = Equations {
            levels,
            diagonal,
            right,
            inverse,
            interference_prices,
            reuse_factors,
            accuracy,
        };
        kernel.solve(simd, &equations, &mut self.per_sender);
        for (step, &more) in self.step.iter_mut().zip(&self.per_sender) {
            *step = *step + more;
        }
    }

    /// Holds the senders that `step` takes past their limits, and frees the held ones that the
    /// model would lower. Returns whether any changed.
    #[inline(always)]
    fn update_active_set<S: Simd>(&mut self, simd: S, kernel: &impl Kernel) -> bool {
        self.update_residual(simd, kernel);
        let mut changes = ZERO;
        for (b, free) in self.free.iter_mut().enumerate() {
            let room = ZERO - self.point.levels[b].ln();
            let stays_free = room.if_below(self.step[b], ZERO, ONE);
            let revised =
                ZERO.if_below(*free, stays_free, self.residual[b].if_below(ZERO, ONE, ZERO));
            changes = changes + (revised - *free).abs();
            self.step[b] = self.step[b].min(room);
            *free = revised;
        }
        self.update_residual(simd, kernel);
        changes.sum() > 0.0
    }

    /// residual = gradient − (Newton's matrix over all senders)·step.
    #[inline(always)]
    fn update_residual<S: Simd>(&mut self, simd: S, kernel: &impl Kernel) {
        for (b, scaled) in self.per_sender.iter_mut().enumerate() {
            *scaled = self.point.levels[b] * self.step[b];
        }
        kernel.multiply(simd, &self.per_sender, &mut self.trial.interference_prices);
        for (b, change) in self.trial.interference_prices.iter_mut().enumerate() {
            *change = *change * self.point.inverse[b] * self.point.interference_prices[b];
        }
        kernel.multiply_transposed(simd, &self.trial.interference_prices, &mut self.per_sender);
        for (b, residual) in self.residual.iter_mut().enumerate() {
            let coupled = self.point.levels[b] * self.per_sender[b];
            *residual = self.gradient[b] - self.diagonal[b] * self.step[b] + coupled;
        }
    }

    /// Sets the trial levels to u·exp(fraction·step), cut off at 1. Returns the range of the
    /// step's entries and zero, and whether the cut changed anything.
    #[inline(always)]
    fn try_step(&mut self, fraction: f64) -> (f64, bool) {
        let (mut up, mut down, mut highest) = (ZERO, ZERO, ZERO);
        for ((trial, &level), &step) in
            self.trial.levels.iter_mut().zip(&self.point.levels).zip(&self.step)
        {
            let change = (step * fraction).max(Lanes::splat(-MAX_STEP)).min(Lanes::splat(MAX_STEP));
            let moved = level + level * change.rough_exp_m1();
            (up, down, highest) = (up.max(step), down.max(ZERO - step), highest.max(moved));
            *trial = moved.if_below(ONE - ROUNDING, moved.max(Lanes::splat(TINY)), ONE);
        }
        (up.largest() + down.largest(), highest.largest() > 1.0)
    }
}

/// The squared residual to which Newton's equations are solved, where the gap is about `estimate`.
#[inline(always)]
fn linear_solve_accuracy(estimate: f64, tolerance: f64) -> f64 {
    // Superlinear convergence, without solving far past the tolerance.
    let reduction = estimate.sqrt().max(1e-3 * tolerance / estimate).min(1e-4);
    let accuracy = (reduction * estimate).max(1e-34);
    if tolerance <= DEFAULT_TOLERANCE {
        return accuracy;
    }
    // A looser gap is only a step or two away, and rougher steps reach it in as few.
    accuracy.max(0.1 * tolerance.min(estimate))
}
