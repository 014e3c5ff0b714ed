//! Small networks: full matrices in vector registers, and exact elimination.

use easyo_model::Totals;
use pulp::Simd;

use crate::kernel::{Equations, Kernel};
use crate::lanes::{Lanes, ONE, WIDTH, ZERO, dot, flat, flat_mut, refill};

/// The most senders for which elimination beats conjugate gradients.
pub(crate) const MAX_SENDERS: usize = 8 * WIDTH;
/// A matrix is reused only while it is within about these factors of the true one.
const STRETCHES: std::ops::Range<f64> = 0.75..1.3;

#[derive(Debug, Clone, Default)]
pub(crate) struct Dense {
    senders: usize,
    /// For each eight senders, a panel that holds their gains to one link after another.
    by_link: Vec<Lanes>,
    /// For each eight links, a panel that holds their gains from one sender after another.
    by_sender: Vec<Lanes>,
    /// For each 64 links, and each sender, a bit for each of them that it disturbs.
    disturbed: Vec<[u64; MAX_SENDERS]>,
    /// √W_l·π_l, link by link.
    shares: Vec<Lanes>,
    /// The columns of Newton's matrix, which elimination turns into its multipliers.
    matrix: Vec<Lanes>,
    inverse_pivots: Vec<Lanes>,
    /// The last step, and the objective's slope along it where it began.
    last_step: Vec<Lanes>,
    last_slope: f64,
    /// The factor on steps from the present multipliers.
    stretch: f64,
}

impl Kernel for Dense {
    #[inline(always)]
    fn load(&mut self, totals: &Totals) {
        self.senders = totals.senders().len();
        let [senders, links] =
            [self.senders, totals.rows().len()].map(|n| n.next_multiple_of(WIDTH));
        refill(&mut self.by_link, senders * links / WIDTH, ZERO);
        refill(&mut self.by_sender, senders * links / WIDTH, ZERO);
        self.disturbed.clear();
        self.disturbed.resize(links.div_ceil(64), [0; MAX_SENDERS]);
        for (link, row) in totals.rows().enumerate() {
            let by_link = flat_mut(&mut self.by_link[link..]);
            let by_sender = &mut self.by_sender[link / WIDTH * senders..][..senders];
            let disturbed = &mut self.disturbed[link / 64];
            for (&sender, &gain) in row.senders.iter().zip(row.gains) {
                let sender = sender as usize % MAX_SENDERS;
                by_link[sender / WIDTH * WIDTH * links + sender % WIDTH] = gain;
                by_sender[sender].0[link % WIDTH] = gain;
                disturbed[sender] |= 1 << (link % 64);
            }
        }
        self.shares.resize(self.by_link.len(), ZERO);
        refill(&mut self.inverse_pivots, senders / WIDTH, ZERO);
        self.last_step.resize(senders / WIDTH, ZERO);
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
    /// matrix = −Σ_l W_l·π_l·π_lᵀ, each column from the links that its sender disturbs.
    #[inline(always)]
    fn assemble<S: Simd, const BLOCKS: usize>(&mut self, simd: S, equations: &Equations) {
        let (shares, padded) =
            (self.shares.as_chunks_mut::<BLOCKS>().0, WIDTH * equations.harm.len());
        for (group, shares) in shares.as_chunks_mut::<WIDTH>().0.iter_mut().enumerate() {
            let scale = (equations.harm[group] * equations.inverse[group]).sqrt();
            for (block, &levels) in equations.levels[..BLOCKS].iter().enumerate() {
                let gains = &self.by_link[block * padded + group * WIDTH..][..WIDTH];
                for k in 0..WIDTH {
                    shares[k][block] = gains[k] * levels * scale.0[k];
                }
            }
        }
        let columns = &mut self.matrix.as_chunks_mut::<BLOCKS>().0[..self.senders];
        for (sender, column) in columns.iter_mut().enumerate().take(BLOCKS * WIDTH) {
            let mut sum = [ZERO; BLOCKS];
            for (disturbed, shares) in self.disturbed.iter().zip(shares.chunks(64)) {
                let mut links = disturbed[sender];
                while links != 0 {
                    let shares = &shares[links.trailing_zeros() as usize];
                    subtract(simd, &mut sum, shares, flat(shares)[sender]);
                    links &= links - 1;
                }
            }
            *column = sum;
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
        if equations.as_before {
            // The slope that the last step left shows how far the matrix has moved since (a secant).
            let left = dot(equations.right, &self.last_step) / self.last_slope;
            let stretch = self.stretch / (1.0 - left);
            self.stretch = if STRETCHES.contains(&stretch) { stretch } else { 1.0 };
        } else {
            self.stretch = 1.0;
            self.assemble::<S, BLOCKS>(simd, equations);
            self.factorise::<S, BLOCKS>(simd, &flat(equations.diagonal)[..self.senders]);
        }
        let right = &mut right.as_chunks_mut::<BLOCKS>().0[0];
        for (k, multipliers) in
            self.matrix.as_chunks::<BLOCKS>().0[..self.senders].iter().enumerate()
        {
            subtract(simd, right, multipliers, flat(right)[k]);
        }
        for (x, &inverse) in right.iter_mut().zip(&self.inverse_pivots) {
            *x = *x * (inverse * self.stretch);
        }
        self.last_step.copy_from_slice(right);
        self.last_slope = dot(equations.right, right);
    }

    /// Turns each column into the multipliers that clear it. Pivots go in pairs, which halves the
    /// stores. By symmetry, a pivot's row can be read from its column.
    #[inline(always)]
    fn factorise<S: Simd, const BLOCKS: usize>(&mut self, simd: S, diagonal: &[f64]) {
        let columns = &mut self.matrix.as_chunks_mut::<BLOCKS>().0[..diagonal.len()];
        let inverses = flat_mut(&mut self.inverse_pivots);
        for k in (0..diagonal.len()).step_by(2) {
            let first_row = columns[k];
            let first = pivot(&mut columns[k], k, diagonal[k], &mut inverses[k]);
            let Some((column, later)) = columns[k + 1..].split_first_mut() else { break };
            subtract(simd, column, &first, flat(&first_row)[k + 1]);
            let second_row = *column;
            let second = pivot(column, k + 1, diagonal[k + 1], &mut inverses[k + 1]);
            let factors = flat(&first_row)[k + 2..].iter().zip(&flat(&second_row)[k + 2..]);
            for (column, (&of_first, &of_second)) in later.iter_mut().zip(factors) {
                for block in 0..BLOCKS {
                    let rest = column[block].less_multiple(simd, first[block], of_first);
                    column[block] = rest.less_multiple(simd, second[block], of_second);
                }
            }
        }
    }
}

/// Divides column `k` by its pivot, and zeroes its own entry.
#[inline(always)]
fn pivot<const BLOCKS: usize>(
    column: &mut [Lanes; BLOCKS],
    k: usize,
    diagonal: f64,
    inverse: &mut f64,
) -> [Lanes; BLOCKS] {
    // Rounding can wipe out the last pivot of a nearly singular matrix.
    let (pivot, least) = (flat(column)[k] + diagonal, f64::EPSILON * diagonal);
    let factor = if pivot > least { pivot } else { least }.recip();
    *inverse = factor;
    for (block, lanes) in column.iter_mut().enumerate() {
        let mask = if block == k / WIDTH { &ALL_BUT[k % WIDTH] } else { &ONE };
        *lanes = *lanes * *mask * factor;
    }
    *column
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

/// from −= factor·vector.
#[inline(always)]
fn subtract<S: Simd, const BLOCKS: usize>(
    simd: S,
    from: &mut [Lanes; BLOCKS],
    vector: &[Lanes; BLOCKS],
    factor: f64,
) {
    for block in 0..BLOCKS {
        from[block] = from[block].less_multiple(simd, vector[block], factor);
    }
}
