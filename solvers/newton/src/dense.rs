//! Small networks: full matrices in vector registers, and exact elimination.

use easyo_model::Totals;
use pulp::Simd;

use crate::kernel::{Equations, Kernel};
use crate::lanes::{Lanes, ONE, WIDTH, ZERO, flat, flat_mut, refill};

/// The most senders for which elimination beats conjugate gradients.
pub(crate) const MAX_SENDERS: usize = 8 * WIDTH;

#[derive(Debug, Clone, Default)]
pub(crate) struct Dense {
    senders: usize,
    links: usize,
    /// For each eight senders, a panel that holds their gains to one link after another.
    by_link: Vec<Lanes>,
    /// For each eight links, a panel that holds their gains from one sender after another.
    by_sender: Vec<Lanes>,
    /// π_l and W_l·π_l, in panels like `by_link` but without its padding.
    shares: Vec<Lanes>,
    weighted_shares: Vec<Lanes>,
    /// The columns of Newton's matrix.
    matrix: Vec<Lanes>,
}

impl Kernel for Dense {
    #[inline(always)]
    fn load(&mut self, totals: &Totals) {
        (self.senders, self.links) = (totals.senders().len(), totals.rows().len());
        let [senders, links] = [self.senders, self.links].map(|n| n.next_multiple_of(WIDTH));
        refill(&mut self.by_link, senders * links / WIDTH, ZERO);
        refill(&mut self.by_sender, senders * links / WIDTH, ZERO);
        for (link, row) in totals.rows().enumerate() {
            let panel = &mut self.by_sender[link / WIDTH * senders..][..senders];
            for (&sender, &gain) in row.senders.iter().zip(row.gains) {
                let sender = sender as usize;
                self.by_link[sender / WIDTH * links + link].0[sender % WIDTH] = gain;
                panel[sender].0[link % WIDTH] = gain;
            }
        }
        self.shares.resize(senders / WIDTH * self.links, ZERO);
        self.weighted_shares.resize(self.shares.len(), ZERO);
        self.matrix.resize(senders * senders / WIDTH, ZERO);
    }

    #[inline(always)]
    fn spread<S: Simd>(&self, simd: S, per_sender: &[Lanes], per_link: &mut [Lanes]) {
        multiply(simd, &self.by_sender, per_sender, per_link);
    }

    #[inline(always)]
    fn gather<S: Simd>(&self, simd: S, per_link: &[Lanes], per_sender: &mut [Lanes]) {
        multiply(simd, &self.by_link, per_link, per_sender);
    }

    #[inline(always)]
    fn solve<S: Simd>(&mut self, simd: S, equations: &Equations, step: &mut [Lanes]) {
        self.assemble(simd, equations);
        step.copy_from_slice(equations.right);
        let (matrix, diagonal) = (&mut self.matrix, &flat(equations.diagonal)[..self.senders]);
        match step.len() {
            1 => eliminate::<S, 1>(simd, matrix, diagonal, step),
            2 => eliminate::<S, 2>(simd, matrix, diagonal, step),
            3 => eliminate::<S, 3>(simd, matrix, diagonal, step),
            4 => eliminate::<S, 4>(simd, matrix, diagonal, step),
            5 => eliminate::<S, 5>(simd, matrix, diagonal, step),
            6 => eliminate::<S, 6>(simd, matrix, diagonal, step),
            7 => eliminate::<S, 7>(simd, matrix, diagonal, step),
            _ => eliminate::<S, 8>(simd, matrix, diagonal, step),
        }
    }
}

impl Dense {
    /// matrix = −Σ_l W_l·π_l·π_lᵀ, one tile of eight by eight at a time.
    #[inline(always)]
    fn assemble<S: Simd>(&mut self, simd: S, equations: &Equations) {
        let (blocks, links) = (equations.levels.len(), self.links);
        let (weights, inverse) =
            (&flat(equations.weights)[..links], &flat(equations.inverse)[..links]);
        for (block, &levels) in equations.levels.iter().enumerate() {
            let gains = &self.by_link[block * links.next_multiple_of(WIDTH)..][..links];
            let shares = &mut self.shares[block * links..][..links];
            let weighted = &mut self.weighted_shares[block * links..][..links];
            for link in 0..links {
                shares[link] = gains[link] * levels * inverse[link];
                weighted[link] = shares[link] * -weights[link];
            }
        }
        for across in 0..blocks {
            for down in 0..=across {
                let shares = &self.shares[down * links..][..links];
                let weighted = &self.weighted_shares[across * links..][..links];
                let mut tile = [ZERO; WIDTH];
                for (shares, weighted) in shares.iter().zip(weighted) {
                    for (column, &factor) in tile.iter_mut().zip(&weighted.0) {
                        *column = shares.mul_add(simd, factor, *column);
                    }
                }
                for (j, &column) in tile.iter().enumerate() {
                    self.matrix[(across * WIDTH + j) * blocks + down] = column;
                }
                if down < across {
                    for i in 0..WIDTH {
                        let mirrored = &mut self.matrix[(down * WIDTH + i) * blocks + across];
                        for (entry, column) in mirrored.0.iter_mut().zip(&tile) {
                            *entry = column.0[i];
                        }
                    }
                }
            }
        }
    }
}

/// One output block for each panel: Σ_k panel[k]·input[k].
#[inline(always)]
fn multiply<S: Simd>(simd: S, panels: &[Lanes], input: &[Lanes], output: &mut [Lanes]) {
    let mut panels = panels.as_chunks::<WIDTH>().0;
    for output in output {
        let (panel, rest) = panels.split_at(input.len());
        panels = rest;
        // Four sums, so that each addition need not wait for the one before.
        let mut sums = [ZERO; 4];
        for (tile, input) in panel.iter().zip(input) {
            for k in 0..WIDTH {
                sums[k % 4] = tile[k].mul_add(simd, input.0[k], sums[k % 4]);
            }
        }
        *output = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }
}

/// Solves (matrix + diag(diagonal))·x = right in place, by Gauss–Jordan elimination on columns of
/// `BLOCKS` blocks. The matrix is diagonally dominant, so no pivoting is needed; and unlike
/// Cholesky's method this has no triangular solves, which would not vectorise.
#[inline(always)]
fn eliminate<S: Simd, const BLOCKS: usize>(
    simd: S,
    matrix: &mut [Lanes],
    diagonal: &[f64],
    right: &mut [Lanes],
) {
    /// `ALL_BUT[k]` is 1 in every lane but k.
    const ALL_BUT: [Lanes; WIDTH] = {
        let (mut masks, mut k) = ([ONE; WIDTH], 0);
        while k < WIDTH {
            masks[k].0[k] = 0.0;
            k += 1;
        }
        masks
    };
    let columns = &mut matrix.as_chunks_mut::<BLOCKS>().0[..diagonal.len()];
    let right = &mut right.as_chunks_mut::<BLOCKS>().0[0];
    let mut inverse_pivots = [ZERO; BLOCKS];
    for (k, &diagonal) in diagonal.iter().enumerate() {
        let (done, later) = columns.split_at_mut(k + 1);
        // Rounding can wipe out the last pivot of a nearly singular matrix.
        let inverse = (flat(&done[k])[k] + diagonal).max(f64::EPSILON * diagonal).recip();
        flat_mut(&mut inverse_pivots)[k] = inverse;
        let mut multipliers = done[k];
        for (block, lanes) in multipliers.iter_mut().enumerate() {
            let mask = if block == k / WIDTH { &ALL_BUT[k % WIDTH] } else { &ONE };
            *lanes = *lanes * *mask * -inverse;
        }
        for column in later {
            clear_row(simd, k, &multipliers, column);
        }
        clear_row(simd, k, &multipliers, right);
    }
    for (x, inverse) in right.iter_mut().zip(inverse_pivots) {
        *x = *x * inverse;
    }
}

#[inline(always)]
fn clear_row<S: Simd, const BLOCKS: usize>(
    simd: S,
    k: usize,
    multipliers: &[Lanes; BLOCKS],
    column: &mut [Lanes; BLOCKS],
) {
    let in_pivot_row = flat(column)[k];
    for (lanes, multipliers) in column.iter_mut().zip(multipliers) {
        *lanes = multipliers.mul_add(simd, in_pivot_row, *lanes);
    }
}
