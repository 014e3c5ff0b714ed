//! The bound for *pairs*: problems in which each sender has one link, and no rate is limited.
//!
//! Here a box has an interval for each link's interference too, quiet ≤ I ≤ loud. For any μ ≥ 0,
//! add Σ_l μ_l·(I_l − I_l(low)) to the objective, and take the same amount away in terms of the
//! powers. With λ_n = a_n + Σ_l μ_l·G_ln, the objective becomes a sum of one term for each pair:
//!
//! ```text
//! W·ln(1 + gain·p/I) − λ·(p − low) − a·low + μ·(I − I(low))
//! ```
//!
//! A term is convex in I, so its maximum is at quiet or at loud. It is concave in p, with its
//! maximum at W/λ − I/gain or the nearest end. The sum of these maxima is the bound.

use pulp::Simd;

use super::scaled::Scaled;
use super::vector::{LN_ERROR, Matrix, Vector};

/// A box. Each slice has one number for each pair, and then padding.
pub(super) struct PairsBox<'a> {
    pub(super) low: &'a mut [f64],
    pub(super) high: &'a mut [f64],
    pub(super) quiet: &'a mut [f64],
    pub(super) loud: &'a mut [f64],
    /// μ, which may be anything that is not negative.
    pub(super) multipliers: &'a mut [f64],
    /// λ, as of the last bound.
    pub(super) costs: &'a mut [f64],
}

/// A vector of pairs in a box.
#[derive(Clone, Copy)]
pub(super) struct Pair<S: Simd> {
    pub(super) weight: Vector<S>,
    pub(super) inverse_gain: Vector<S>,
    pub(super) low: Vector<S>,
    pub(super) high: Vector<S>,
    pub(super) quiet: Vector<S>,
    pub(super) loud: Vector<S>,
    pub(super) multiplier: Vector<S>,
    pub(super) cost: Vector<S>,
}

impl<S: Simd> Pair<S> {
    #[inline(always)]
    pub(super) fn best_power(self, interference: Vector<S>) -> Vector<S> {
        (self.weight / self.cost - self.inverse_gain * interference).max(self.low).min(self.high)
    }

    /// W·ln(1 + gain·p/I).
    #[inline(always)]
    fn earned(self, power: Vector<S>, interference: Vector<S>) -> Vector<S> {
        self.weight * (power / (self.inverse_gain * interference) + 1.0).ln()
    }

    /// The most that the link earns at this interference, less λ·(p − low).
    #[inline(always)]
    pub(super) fn value(self, interference: Vector<S>) -> Vector<S> {
        let power = self.best_power(interference);
        self.earned(power, interference) - self.cost * (power - self.low)
    }

    /// What the link loses for a unit of interference.
    #[inline(always)]
    fn interference_price(self, power: Vector<S>, interference: Vector<S>) -> Vector<S> {
        self.weight * power / (interference * (power + self.inverse_gain * interference))
    }
}

#[derive(Debug, Clone)]
pub(super) struct PairsBound {
    /// The number of pairs, padded with silent ones that have no weight.
    pub(super) size: usize,
    weights: Vec<f64>,
    inverse_gains: Vec<f64>,
    prices: Vec<f64>,
    /// G, with a row for each link, and its transpose.
    gains: Matrix,
    pub(super) transposed: Matrix,
    rounding: f64,
    /// G·low and G·high.
    pub(super) heard: [Vec<f64>; 2],
    /// [`Pair::value`] at quiet and at loud, as of the last bound.
    pub(super) values: [Vec<f64>; 2],
    /// What the last bound allowed for rounding and for the error of the logarithm.
    allowance: f64,
    scratch: [Vec<f64>; 4],
}

impl PairsBound {
    pub(super) fn new(problem: &Scaled, size: usize) -> Self {
        let filled = |value: f64| vec![value; size];
        let mut bound = Self {
            size,
            weights: filled(0.0),
            inverse_gains: filled(1.0),
            prices: filled(1.0),
            gains: Matrix::zeros(size),
            transposed: Matrix::zeros(size),
            rounding: problem.rounding(),
            heard: [0.0; 2].map(filled),
            values: [0.0; 2].map(filled),
            allowance: 0.0,
            scratch: [0.0; 4].map(filled),
        };
        for (l, link) in problem.links.iter().enumerate() {
            (bound.weights[l], bound.inverse_gains[l]) = (link.weight, link.inverse_gain);
            // A λ of zero could not be divided by. So small a price moves no objective.
            bound.prices[l] = problem.prices[link.sender].max(1e-200);
            for &(node, gain) in problem.interferers.line(l) {
                if let Some(pair) = problem.links_of(node).next() {
                    bound.gains.set(l, pair, gain);
                    bound.transposed.set(pair, l, gain);
                }
            }
        }
        bound
    }

    #[inline(always)]
    pub(super) fn pair<S: Simd>(&self, simd: S, cell: &PairsBox, k: usize) -> Pair<S> {
        Pair {
            weight: Vector::load(simd, &self.weights, k),
            inverse_gain: Vector::load(simd, &self.inverse_gains, k),
            low: Vector::load(simd, cell.low, k),
            high: Vector::load(simd, cell.high, k),
            quiet: Vector::load(simd, cell.quiet, k),
            loud: Vector::load(simd, cell.loud, k),
            multiplier: Vector::load(simd, cell.multipliers, k),
            cost: Vector::load(simd, cell.costs, k),
        }
    }

    /// Narrows the interference to what the powers allow. Returns false if the box is empty.
    #[inline(always)]
    pub(super) fn narrow_interference<S: Simd>(&mut self, simd: S, cell: &mut PairsBox) -> bool {
        let (down, up) = (1.0 - self.rounding, 1.0 + self.rounding);
        self.gains.multiply(simd, cell.low, &mut self.heard[0]);
        self.gains.multiply(simd, cell.high, &mut self.heard[1]);
        let mut overlap = Vector::splat(simd, 0.0);
        for k in 0..self.size / S::F64_LANES {
            let pair = self.pair(simd, cell, k);
            let quiet = pair.quiet.max((Vector::load(simd, &self.heard[0], k) + 1.0) * down);
            let loud = pair.loud.min((Vector::load(simd, &self.heard[1], k) + 1.0) * up);
            quiet.store(cell.quiet, k);
            loud.store(cell.loud, k);
            overlap = overlap.max(quiet - loud).max(pair.low - pair.high);
        }
        overlap.largest() <= 0.0
    }

    /// The bound for the box's multipliers, with rounding allowed for. The powers' intervals must
    /// be as they were in the last [`narrow_interference`](Self::narrow_interference).
    #[inline(always)]
    pub(super) fn bound<S: Simd>(&mut self, simd: S, cell: &mut PairsBox) -> f64 {
        self.transposed.multiply(simd, cell.multipliers, cell.costs);
        let (mut sum, mut magnitude) = (Vector::splat(simd, 0.0), Vector::splat(simd, 0.0));
        for k in 0..self.size / S::F64_LANES {
            let (mut pair, price) = (self.pair(simd, cell, k), Vector::load(simd, &self.prices, k));
            // Rounding λ down can only raise the bound.
            pair.cost = (pair.cost + price) * (1.0 - self.rounding);
            pair.cost.store(cell.costs, k);
            let (at_quiet, at_loud) = (pair.value(pair.quiet), pair.value(pair.loud));
            at_quiet.store(&mut self.values[0], k);
            at_loud.store(&mut self.values[1], k);
            let at_low = Vector::load(simd, &self.heard[0], k) + 1.0;
            let best = at_quiet.max(at_loud + pair.multiplier * (pair.loud - pair.quiet));
            sum = sum + (best + pair.multiplier * (pair.quiet - at_low) - price * pair.low);
            // What a link pays, λ·(p − low), is at most its weight, and the weights add up to 1.
            magnitude = magnitude + at_quiet + price * pair.low + pair.multiplier * pair.loud * 2.0;
        }
        self.allowance = LN_ERROR + self.rounding * (3.0 + magnitude.sum());
        let bound = sum.sum() + self.allowance;
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    /// Cuts off the powers at which a pair's term is more than `slack` under its maximum in the
    /// last bound. A term lies under its tangents at `low` and `high`, which say where that is.
    #[inline(always)]
    pub(super) fn trim<S: Simd>(&self, simd: S, cell: &mut PairsBox, slack: f64) {
        let (down, up) = (1.0 - self.rounding, 1.0 + self.rounding);
        for k in 0..self.size / S::F64_LANES {
            let pair = self.pair(simd, cell, k);
            let (zero, width) = (Vector::splat(simd, 0.0), pair.high - pair.low);
            let at_quiet = Vector::load(simd, &self.values[0], k);
            let at_loud = Vector::load(simd, &self.values[1], k);
            let bonus = pair.multiplier * (pair.loud - pair.quiet);
            let needed = at_quiet.max(at_loud + bonus) - (slack + 2.0 * self.allowance);
            // The interval of p − low that is left at one end of the interference or the other.
            let (mut least, mut most) = (width, zero);
            for (at, value, needed) in
                [(pair.quiet, at_quiet, needed), (pair.loud, at_loud, needed - bonus)]
            {
                let floor = pair.inverse_gain * at;
                let rise = pair.weight / (floor + pair.low) * up - pair.cost;
                let from = (needed - pair.earned(pair.low, at)) / rise.at_least(1e-200);
                let slope = pair.weight / (floor + pair.high);
                let spare = pair.earned(pair.high, at) - slope * width - needed;
                let fall = pair.cost - slope * up;
                let to = fall.if_positive(spare / fall, width);
                least = (value - needed).if_positive(least.min(from), least);
                most = (value - needed).if_positive(most.max(to), most);
            }
            ((pair.low + least) * down).max(pair.low).store(cell.low, k);
            ((pair.low + most) * up).min(pair.high).store(cell.high, k);
        }
    }

    /// Narrows the powers to those that an optimum can have. At an optimum each sender fills
    /// water, p = clamp(W/λ − I/gain, 0, 1), at the λ given by the links' true interference prices.
    #[inline(always)]
    pub(super) fn narrow_powers<S: Simd>(&mut self, simd: S, cell: &mut PairsBox) {
        let (down, up) = (1.0 - self.rounding, 1.0 + self.rounding);
        for k in 0..self.size / S::F64_LANES {
            let pair = self.pair(simd, cell, k);
            pair.interference_price(pair.low, pair.loud).store(&mut self.scratch[0], k);
            pair.interference_price(pair.high, pair.quiet).store(&mut self.scratch[1], k);
        }
        let [low_prices, high_prices, low_costs, high_costs] = &mut self.scratch;
        self.transposed.multiply(simd, low_prices, low_costs);
        self.transposed.multiply(simd, high_prices, high_costs);
        for k in 0..self.size / S::F64_LANES {
            let (pair, price) = (self.pair(simd, cell, k), Vector::load(simd, &self.prices, k));
            let low_cost = (Vector::load(simd, &self.scratch[2], k) + price) * down;
            let high_cost = (Vector::load(simd, &self.scratch[3], k) + price) * up;
            let least = pair.weight / high_cost - pair.inverse_gain * pair.loud * up;
            let most = pair.weight / low_cost - pair.inverse_gain * pair.quiet * down;
            least.min(Vector::splat(simd, 1.0)).max(pair.low).store(cell.low, k);
            most.at_least(0.0).min(pair.high).store(cell.high, k);
        }
    }
}
