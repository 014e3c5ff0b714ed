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
    /// √W_l·π_l, in panels like `by_link`.
    shares: Vec<Lanes>,
    /// The columns of Newton's matrix, which elimination turns into its multipliers.
    matrix: Vec<Lanes>,
    inverse_pivots: Vec<Lanes>,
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
        self.shares.resize(self.by_link.len(), ZERO);
        refill(&mut self.inverse_pivots, senders / WIDTH, ZERO);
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
        if !equations.as_before {
            self.assemble(simd, equations);
        }
        step.copy_from_slice(equations.right);
        // A constant number of blocks keeps a column in registers.
        match step.len() {
            1 => self.eliminate::<S, 1>(simd, equations, step),
            2 => self.eliminate::<S, 2>(simd, equations, step),
            3 => self.eliminate::<S, 3>(simd, equations, step),
            4 => self.eliminate::<S, 4>(simd, equations, step),
            5 => self.eliminate::<S, 5>(simd, equations, step),
            6 => self.eliminate::<S, 6>(simd, equations, step),
            7 => self.eliminate::<S, 7>(simd, equations, step),
            _ => self.eliminate::<S, 8>(simd, equations, step),
        }
    }
}

impl Dense {
    /// matrix = −Σ_l W_l·π_l·π_lᵀ, one tile of eight by eight at a time.
    #[inline(always)]
    fn assemble<S: Simd>(&mut self, simd: S, equations: &Equations) {
        let (blocks, links, padded) =
            (equations.levels.len(), self.links, WIDTH * equations.harm.len());
        for (first, (&harm, &inverse)) in
            (0..).step_by(WIDTH).zip(equations.harm.iter().zip(equations.inverse))
        {
            let scale = (harm * inverse).sqrt();
            for (block, &levels) in equations.levels.iter().enumerate() {
                let gains = &self.by_link[block * padded + first..][..WIDTH];
                let shares = &mut self.shares[block * padded + first..][..WIDTH];
                for k in 0..WIDTH {
                    shares[k] = gains[k] * levels * scale.0[k];
                }
            }
        }
        for across in 0..blocks {
            for down in 0..=across {
                let shares = &self.shares[down * padded..][..links];
                let factors = &self.shares[across * padded..][..links];
                let mut tile = [ZERO; WIDTH];
                for (shares, factors) in shares.iter().zip(factors) {
                    for (column, &factor) in tile.iter_mut().zip(&factors.0) {
                        *column = column.less_multiple(simd, *shares, factor);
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

    /// Solves (matrix + diag(diagonal))·x = right in place, by Gauss–Jordan elimination. The
    /// matrix is diagonally dominant, so no pivoting is needed; and unlike Cholesky's method this
    /// has no triangular solves, which would not vectorise.
    #[inline(always)]
    fn eliminate<S: Simd, const BLOCKS: usize>(
        &mut self,
        simd: S,
        equations: &Equations,
        right: &mut [Lanes],
    ) {
        let columns = &mut self.matrix.as_chunks_mut::<BLOCKS>().0[..self.senders];
        let right = &mut right.as_chunks_mut::<BLOCKS>().0[0];
        for (k, &diagonal) in flat(equations.diagonal)[..self.senders].iter().enumerate() {
            let (done, later) = columns.split_at_mut(k + 1);
            let mut multipliers = done[k];
            if !equations.as_before {
                // Rounding can wipe out the last pivot of a nearly singular matrix.
                let inverse = (flat(&done[k])[k] + diagonal).max(f64::EPSILON * diagonal).recip();
                flat_mut(&mut self.inverse_pivots)[k] = inverse;
                for (block, lanes) in multipliers.iter_mut().enumerate() {
                    let mask = if block == k / WIDTH { &ALL_BUT[k % WIDTH] } else { &ONE };
                    *lanes = *lanes * *mask * inverse;
                }
                done[k] = multipliers;
                for column in later {
                    clear_row(simd, k, &multipliers, column);
                }
            }
            clear_row(simd, k, &multipliers, right);
        }
        for (x, &inverse) in right.iter_mut().zip(&self.inverse_pivots) {
            *x = *x * inverse;
        }
    }
}

/// `ALL_BUT[k]` is 1 in every lane but k.
const ALL_BUT: [Lanes; WIDTH] = {
    let (mut masks, mut k) = ([ONE; WIDTH], 0);
    while k < WIDTH {
        masks[k].0[k] = 0.0;
        k += 1;
    }
    masks
};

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
                sums[k % 4] = sums[k % 4].less_multiple(simd, tile[k], input.0[k]);
            }
        }
        *output = ZERO - ((sums[0] + sums[1]) + (sums[2] + sums[3]));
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
        *lanes = lanes.less_multiple(simd, *multipliers, in_pivot_row);
    }
}
