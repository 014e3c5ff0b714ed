//! Large networks: compact rows, and preconditioned conjugate gradients.
//!
//! A factorisation would fill in, and cost more than linear time on a planar network. Each
//! iteration here is two passes over the gains.

use easyo_model::PowerProblem;
use pulp::Simd;

use crate::kernel::{Equations, Kernel};
use crate::lanes::{Lanes, ONE, WIDTH, ZERO, dot, flat, flat_mut, refill};
use crate::reduced::Reduced;

/// Rows are stored in chunks of this many gains, padded with zeros. One flat loop over chunks
/// replaces a short loop for each row, whose end the processor could not predict.
const CHUNK: usize = 4;

#[derive(Debug, Clone, Copy)]
struct Chunk {
    gains: [f64; CHUNK],
    senders: [u32; CHUNK],
    link: u32,
}

impl Chunk {
    /// Its senders differ, so that adding its zeros to each need not wait for the one before.
    #[inline(always)]
    fn empty(link: usize) -> Self {
        Self { gains: [0.0; CHUNK], senders: std::array::from_fn(|k| k as u32), link: link as u32 }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Sparse {
    chunks: Vec<Chunk>,
    per_link: Vec<Lanes>,
    per_sender: Vec<Lanes>,
    preconditioner: Vec<Lanes>,
    residual: Vec<Lanes>,
    direction: Vec<Lanes>,
    image: Vec<Lanes>,
}

impl Kernel for Sparse {
    #[inline(always)]
    fn load(&mut self, problem: &PowerProblem, data: &Reduced) -> bool {
        let mut end = 0;
        for (link, row) in data.gains(problem).enumerate() {
            // One more than the row can fill, since each gain is written before it is judged.
            let room = end + row.len() / CHUNK + 1;
            self.chunks.resize(self.chunks.len().max(room), Chunk::empty(0));
            let (chunks, mut count) = (&mut self.chunks[end..room], 0);
            chunks.fill(Chunk::empty(link));
            for (sender, gain) in row {
                let chunk = &mut chunks[count / CHUNK];
                (chunk.senders[count % CHUNK], chunk.gains[count % CHUNK]) = (sender as u32, gain);
                count += usize::from(gain > 0.0);
            }
            end += count.div_ceil(CHUNK);
        }
        self.chunks.truncate(end);
        self.per_link.resize(data.link_weights.len(), ZERO);
        let Self { per_sender, preconditioner, residual, direction, image, .. } = self;
        for buffer in [per_sender, preconditioner, residual, direction, image] {
            refill(buffer, data.weights.len(), ZERO);
        }
        end > 0
    }

    #[inline(always)]
    fn multiply<S: Simd>(&self, _: S, per_sender: &[Lanes], per_link: &mut [Lanes]) {
        multiply(&self.chunks, per_sender, per_link);
    }

    #[inline(always)]
    fn multiply_transposed<S: Simd>(&self, _: S, per_link: &[Lanes], per_sender: &mut [Lanes]) {
        multiply_transposed(&self.chunks, per_link, per_sender);
    }

    #[inline(always)]
    fn solve<S: Simd>(&mut self, _: S, equations: &Equations, step: &mut [Lanes]) {
        if !equations.reuse_factors {
            self.invert_diagonal(equations);
        }
        step.fill(ZERO);
        self.residual.copy_from_slice(equations.right);
        for (b, direction) in self.direction.iter_mut().enumerate() {
            *direction = self.residual[b] * self.preconditioner[b];
        }
        let mut error = dot(&self.residual, &self.direction);

        // Exact arithmetic would finish within one iteration for each unknown.
        for _ in 0..2 * WIDTH * step.len() {
            self.apply(equations);
            let curvature = dot(&self.direction, &self.image);
            if curvature <= 0.0 {
                return;
            }
            let (length, mut next_error) = (error / curvature, ZERO);
            for (b, step) in step.iter_mut().enumerate() {
                *step = *step + self.direction[b] * length;
                self.residual[b] = self.residual[b] - self.image[b] * length;
                next_error =
                    next_error + self.residual[b] * self.residual[b] * self.preconditioner[b];
            }
            let next_error = next_error.sum();
            if next_error <= equations.accuracy {
                return;
            }
            for (b, direction) in self.direction.iter_mut().enumerate() {
                *direction =
                    self.residual[b] * self.preconditioner[b] + *direction * (next_error / error);
            }
            error = next_error;
        }
    }
}

impl Sparse {
    /// Jacobi's preconditioner: one over diagonal_n − Σ_l W_l·π_ln².
    #[inline(always)]
    fn invert_diagonal(&mut self, equations: &Equations) {
        self.preconditioner.copy_from_slice(equations.diagonal);
        let (levels, diagonal) = (flat(equations.levels), flat_mut(&mut self.preconditioner));
        for chunk in &self.chunks {
            let link = chunk.link as usize;
            let (interference_prices, inverse) =
                (flat(equations.interference_prices)[link], flat(equations.inverse)[link]);
            for (&sender, gain) in chunk.senders.iter().zip(chunk.gains) {
                let interference = gain * levels[sender as usize];
                diagonal[sender as usize] -=
                    (interference * interference_prices) * (interference * inverse);
            }
        }
        for (entry, &diagonal) in self.preconditioner.iter_mut().zip(equations.diagonal) {
            *entry = ONE / entry.max(diagonal * f64::EPSILON);
        }
    }

    /// image = Newton's matrix times direction.
    #[inline(always)]
    fn apply(&mut self, equations: &Equations) {
        for (b, scaled) in self.per_sender.iter_mut().enumerate() {
            *scaled = self.direction[b] * equations.levels[b];
        }
        multiply(&self.chunks, &self.per_sender, &mut self.per_link);
        for (b, change) in self.per_link.iter_mut().enumerate() {
            *change = *change * equations.inverse[b] * equations.interference_prices[b];
        }
        multiply_transposed(&self.chunks, &self.per_link, &mut self.image);
        for (b, image) in self.image.iter_mut().enumerate() {
            *image = equations.diagonal[b] * self.direction[b] - equations.levels[b] * *image;
        }
    }
}

// These two are bound by memory access, and vector instructions do not help them.

#[inline(never)]
fn multiply(chunks: &[Chunk], per_sender: &[Lanes], per_link: &mut [Lanes]) {
    per_link.fill(ZERO);
    let (per_sender, per_link) = (flat(per_sender), flat_mut(per_link));
    for chunk in chunks {
        let term = |k: usize| chunk.gains[k] * per_sender[chunk.senders[k] as usize];
        per_link[chunk.link as usize] += (term(0) + term(1)) + (term(2) + term(3));
    }
}

#[inline(never)]
fn multiply_transposed(chunks: &[Chunk], per_link: &[Lanes], per_sender: &mut [Lanes]) {
    per_sender.fill(ZERO);
    let (per_link, per_sender) = (flat(per_link), flat_mut(per_sender));
    for chunk in chunks {
        let factor = per_link[chunk.link as usize];
        for (&sender, gain) in chunk.senders.iter().zip(chunk.gains) {
            per_sender[sender as usize] += gain * factor;
        }
    }
}
