//! The extrapolation between sweeps.

use easyo_model::{GapBound, Totals};

/// The directions that are combined: the latest sweep's, the last few whole iterations', and all
/// nodes together.
const DIRECTIONS: usize = 6;
/// Added to each direction's curvature, relative to it, because directions may be nearly parallel.
const RIDGE: f64 = 1e-11;
/// The most that an extrapolation changes the logarithm of a level.
const MAX_STEP: f64 = 4.0;
/// The most straight segments that make up an extrapolation.
const MAX_SEGMENTS: usize = 4;
/// A level above this is at its limit, but for rounding, and takes no part in an extrapolation.
const AT_LIMIT: f64 = 1.0 - 1e-12;
/// How often an extrapolation that loses is shortened before it is given up.
const MAX_BACKTRACKS: usize = 8;
/// A loss this small may be rounding in the objective.
const ROUNDING: f64 = 1e-14;

type Vector = [f64; DIRECTIONS];
type Matrix = [Vector; DIRECTIONS];

/// A Newton step within a subspace: it moves all levels along the best combination of a few
/// directions in ln u, as judged by the objective's slope and curvature along them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Extrapolation {
    /// For each sender: its logarithm after the last extrapolation, and after each of the last few sweeps.
    history: Vec<[f64; DIRECTIONS - 1]>,
    /// For each sender: its part in each direction.
    directions: Vec<Vector>,
    moves: Vec<f64>,
    trial: Vec<f64>,
}

impl Extrapolation {
    pub(crate) fn restart(&mut self, levels: &[f64]) {
        self.history.clear();
        self.history.extend(levels.iter().map(|level| [level.ln(); DIRECTIONS - 1]));
    }

    /// Follows a sweep that ended at `levels`, where `bound` was last taken. The objective does
    /// not fall.
    pub(crate) fn apply(&mut self, totals: &Totals, bound: &mut GapBound, levels: &mut [f64]) {
        self.record_sweep(levels);
        for _ in 0..MAX_SEGMENTS {
            if !self.segment(totals, bound, levels) {
                break;
            }
            bound.at(totals, levels);
        }
        self.history.iter_mut().zip(levels).for_each(|(past, level)| past[0] = level.ln());
    }

    /// One straight segment. True if it was cut short where a node reached its limit, so that the
    /// others may go on without that node.
    fn segment(&mut self, totals: &Totals, bound: &GapBound, levels: &mut [f64]) -> bool {
        for (parts, _) in self.directions.iter_mut().zip(&*levels).filter(|(_, u)| **u > AT_LIMIT) {
            *parts = Vector::default();
        }
        let (slopes, curvatures) = self.model(totals, bound, levels);
        let amounts = solve(curvatures, slopes);
        self.moves.clear();
        self.moves.extend(self.directions.iter().map(|parts| dot(parts, &amounts)));

        let longest = self.moves.iter().fold(MAX_STEP, |longest, change| change.abs().max(longest));
        let (mut length, mut cut_short) = (MAX_STEP / longest, false);
        let threshold = totals.value(levels) - ROUNDING;
        for _ in 0..=MAX_BACKTRACKS {
            self.trial.clear();
            for ((level, change), &floor) in levels.iter().zip(&self.moves).zip(bound.floors()) {
                self.trial.push((level * (length * change).exp()).max(floor).min(1.0));
            }
            if totals.value(&self.trial) >= threshold {
                levels.copy_from_slice(&self.trial);
                return cut_short;
            }
            // One node held back by its limit can spoil a move that works only in common.
            let rising = levels.iter().zip(&self.moves).filter(|(_, change)| **change > 0.0);
            let reach = rising.map(|(level, change)| -level.ln() / change).fold(length, f64::min);
            cut_short = reach < length;
            length = if cut_short { reach } else { length / 4.0 };
        }
        false
    }

    fn record_sweep(&mut self, levels: &[f64]) {
        self.directions.clear();
        for (past, &level) in self.history.iter_mut().zip(levels) {
            let now = level.ln();
            let part = |i| past.get(i).map_or(1.0, |then| now - then);
            self.directions.push(std::array::from_fn(part));
            past.rotate_right(1);
            past[..2].fill(now);
        }
    }

    /// The objective's gradient and minus its Hessian, in the space of the directions:
    ///
    /// ```text
    /// Σ_n (weight_n − c_n)·d_n    and    Σ_n c_n·d_n·d_nᵀ − Σ_l weight_l·m_l·m_lᵀ
    /// ```
    ///
    /// with c_n = (price_n + interference price_n)·u_n, and m_l = Σ_a π_la·d_a, where π_la is node
    /// a's share of the noise and interference at link l.
    fn model(&self, totals: &Totals, bound: &GapBound, levels: &[f64]) -> (Vector, Matrix) {
        let (mut slopes, mut curvatures) = (Vector::default(), Matrix::default());
        let mut add_square = |factor: f64, vector: &Vector| {
            for (row, entry) in curvatures.iter_mut().zip(vector) {
                add(row, factor * entry, vector);
            }
        };
        for (n, (sender, parts)) in totals.senders().iter().zip(&self.directions).enumerate() {
            let marginal_cost = (sender.price + bound.harms()[n]) * levels[n];
            add(&mut slopes, sender.weight - marginal_cost, parts);
            add_square(marginal_cost, parts);
        }
        for (row, disturbance) in totals.rows().zip(bound.disturbances()) {
            let mut mean = Vector::default();
            for (&n, gain) in row.senders.iter().zip(row.gains) {
                add(&mut mean, gain * levels[n as usize], &self.directions[n as usize]);
            }
            add_square(-row.weight, &mean.map(|sum| sum / disturbance));
        }
        (slopes, curvatures)
    }
}

/// Gaussian elimination for a positive semidefinite matrix. A direction that adds nothing to those
/// before it gets no part in the answer.
fn solve(mut matrix: Matrix, mut vector: Vector) -> Vector {
    (0..DIRECTIONS).for_each(|i| matrix[i][i] *= 1.0 + RIDGE);
    for i in 0..DIRECTIONS {
        if matrix[i][i] <= 0.0 {
            matrix[i][i] = f64::INFINITY;
        }
        let pivot = matrix[i];
        for j in i + 1..DIRECTIONS {
            let factor = matrix[j][i] / pivot[i];
            add(&mut matrix[j][i + 1..], -factor, &pivot[i + 1..]);
            vector[j] -= factor * vector[i];
        }
    }
    for i in (0..DIRECTIONS).rev() {
        vector[i] = (vector[i] - dot(&matrix[i][i + 1..], &vector[i + 1..])) / matrix[i][i];
    }
    vector
}

#[inline]
fn add(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
