//! What the method needs from a way of storing the gains.

use easyo_model::PowerProblem;
use pulp::Simd;

use crate::lanes::Lanes;
use crate::reduced::Reduced;

/// Newton's equations, (diag(diagonal) − Σ_l W_l·π_l·π_lᵀ)·step = right, over the free senders.
///
/// The shares are π_la = gain_la·levels_a·inverse_l. A sender that is not free has level 0,
/// diagonal 1 and right side 0 here, and so gets a step of 0.
pub(crate) struct Equations<'a> {
    pub(crate) levels: &'a [Lanes],
    pub(crate) diagonal: &'a [Lanes],
    pub(crate) right: &'a [Lanes],
    /// One over each link's disturbance.
    pub(crate) inverse: &'a [Lanes],
    /// W_l times that.
    pub(crate) interference_prices: &'a [Lanes],
    /// Whether the matrix is so near the last one that its factors may serve again.
    pub(crate) reuse_factors: bool,
    /// The squared residual, weighted by the inverse diagonal, at which to stop iterating.
    pub(crate) accuracy: f64,
}

/// The matrix G of gains, with a row for each weighted link and a column for each sender.
/// Vectors are padded to whole [`Lanes`].
pub(crate) trait Kernel {
    /// Returns whether any sender disturbs a link.
    fn load(&mut self, problem: &PowerProblem, data: &Reduced) -> bool;

    /// per_link = G·per_sender.
    fn multiply<S: Simd>(&self, simd: S, per_sender: &[Lanes], per_link: &mut [Lanes]);

    /// per_sender = Gᵀ·per_link.
    fn multiply_transposed<S: Simd>(&self, simd: S, per_link: &[Lanes], per_sender: &mut [Lanes]);

    fn solve<S: Simd>(&mut self, simd: S, equations: &Equations, step: &mut [Lanes]);
}
