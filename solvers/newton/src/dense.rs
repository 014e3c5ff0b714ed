//! Small networks: full matrices in vector registers, and exact elimination.

use std::hint::select_unpredictable;

use easyo_model::PowerProblem;
use pulp::Simd;

use crate::kernel::{Equations, Kernel};
use crate::lanes::{Lanes, ONE, WIDTH, ZERO, dot, flat, flat_mut, refill};
use crate::reduced::Reduced;

/// The most senders for which elimination beats conjugate gradients.
pub(crate) const MAX_SENDERS: usize = 8 * WIDTH;
/// A matrix is reused only while it is within about these factors of the true one.
const SECANT_FACTORS: std::ops::Range<f64> = 0.75..1.3;

#[derive(Debug, Clone, Default)]
pub(crate) struct Dense {
    senders: usize,
    /// For each link, the gains from all senders.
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
    secant_factor: f64,
}

/// Calls a method with the number of blocks of senders as a constant, which keeps a vector over
/// the senders in registers.
macro_rules! with_blocks {
    ($blocks:expr, $dense:ident.$method:ident $arguments:tt) => {
        match $blocks {
            1 => $dense.$method::<S, 1> $arguments,
            2 => $dense.$method::<S, 2> $arguments,
            3 => $dense.$method::<S, 3> $arguments,
            4 => $dense.$method::<S, 4> $arguments,
            5 => $dense.$method::<S, 5> $arguments,
            6 => $dense.$method::<S, 6> $arguments,
            7 => $dense.$method::<S, 7> $arguments,
            _ => $dense.$method::<S, 8> $arguments,
        }
    };
}

impl Kernel for Dense {
    #[inline(always)]
    fn load(&mut self, problem: &PowerProblem, data: &Reduced) -> bool {
        self.senders = data.senders.len();
        let (senders, links) = (WIDTH * data.weights.len(), WIDTH * data.link_weights.len());
        refill(&mut self.by_link, senders * links / WIDTH, ZERO);
        refill(&mut self.by_sender, senders * links / WIDTH, ZERO);
        self.disturbed.clear();
        self.disturbed.resize(links.div_ceil(64), [0; MAX_SENDERS]);
        for (link, row) in data.gains(problem).enumerate() {
            let by_link = &mut flat_mut(&mut self.by_link)[link * senders..][..senders];
            let by_sender = &mut self.by_sender[link / WIDTH * senders..][..senders];
            let (disturbed, bit) = (&mut self.disturbed[link / 64][..senders], 1 << (link % 64));
            for (sender, gain) in row {
                (by_link[sender], by_sender[sender].0[link % WIDTH]) = (gain, gain);
                disturbed[sender] |= select_unpredictable(gain > 0.0, bit, 0);
            }
        }
        self.shares.resize(self.by_link.len(), ZERO);
        refill(&mut self.inverse_pivots, senders / WIDTH, ZERO);
        self.last_step.resize(senders / WIDTH, ZERO);
        self.matrix.resize(senders * senders / WIDTH, ZERO);
        self.disturbed.iter().any(|words| words[..self.senders].iter().any(|&bits| bits != 0))
    }

    #[inline(always)]
    fn multiply<S: Simd>(&self, simd: S, per_sender: &[Lanes], per_link: &mut [Lanes]) {
        multiply_panels(simd, &self.by_sender, per_sender, per_link);
    }

    #[inline(always)]
    fn multiply_transposed<S: Simd>(&self, simd: S, per_link: &[Lanes], per_sender: &mut [Lanes]) {
        with_blocks!(per_sender.len(), self.add_rows(simd, per_link, per_sender));
    }

    #[inline(always)]
    fn solve<S: Simd>(&mut self, simd: S, equations: &Equations, step: &mut [Lanes]) {
        step.copy_from_slice(equations.right);
        with_blocks!(step.len(), self.eliminate(simd, equations, step));
    }
}

impl Dense {
    /// sum = Σ_l factors_l·(row l of the gains).
    #[inline(always)]
    fn add_rows<S: Simd, const BLOCKS: usize>(
        &self,
        simd: S,
        factors: &[Lanes],
        sum: &mut [Lanes],
    ) {
        // Two sums, so that each addition need not wait for the one before.
        let mut sums = [[ZERO; BLOCKS]; 2];
        let groups = self.by_link.as_chunks::<BLOCKS>().0.as_chunks::<WIDTH>().0;
        for (rows, factors) in groups.iter().zip(factors) {
            for k in 0..WIDTH {
                subtract(simd, &mut sums[k % 2], &rows[k], factors.0[k]);
            }
        }
        for (block, sum) in sum[..BLOCKS].iter_mut().enumerate() {
            *sum = ZERO - sums[0][block] - sums[1][block];
        }
    }

    /// matrix = −Σ_l W_l·π_l·π_lᵀ, each column from the links that its sender disturbs.
    #[inline(always)]
    fn assemble<S: Simd, const BLOCKS: usize>(&mut self, simd: S, equations: &Equations) {
        let shares = self.shares.as_chunks_mut::<BLOCKS>().0;
        let gains = self.by_link.as_chunks::<BLOCKS>().0.as_chunks::<WIDTH>().0;
        let levels = equations.levels.as_chunks::<BLOCKS>().0[0];
        let groups = shares.as_chunks_mut::<WIDTH>().0.iter_mut().zip(gains);
        for (group, (shares, gains)) in groups.enumerate() {
            let scale = (equations.interference_prices[group] * equations.inverse[group]).sqrt();
            for k in 0..WIDTH {
                for block in 0..BLOCKS {
                    shares[k][block] = gains[k][block] * levels[block] * scale.0[k];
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
        if equations.reuse_factors {
            // The slope that the last step left shows how far the matrix has moved since (a secant).
            let left = dot(equations.right, &self.last_step) / self.last_slope;
            let secant_factor = self.secant_factor / (1.0 - left);
            self.secant_factor =
                if SECANT_FACTORS.contains(&secant_factor) { secant_factor } else { 1.0 };
        } else {
            self.secant_factor = 1.0;
            self.assemble::<S, BLOCKS>(simd, equations);
            self.factorise::<S, BLOCKS>(simd, &flat(equations.diagonal)[..self.senders]);
        }
        let right = &mut right.as_chunks_mut::<BLOCKS>().0[0];
        // Reading one entry of a vector just stored is slow, so entries are read in pairs.
        let (pairs, odd) = self.matrix.as_chunks::<BLOCKS>().0[..self.senders].as_chunks::<2>();
        for (k, [first, second]) in (0..BLOCKS * WIDTH).step_by(2).zip(pairs) {
            let (one, mut sum) = (flat(right)[k], *right);
            let other = flat(right)[k + 1] - flat(first)[k + 1] * one;
            subtract(simd, &mut sum, first, one);
            subtract(simd, &mut sum, second, other);
            *right = sum;
        }
        if let [last] = odd {
            subtract(simd, right, last, flat(right)[self.senders - 1]);
        }
        for (x, &inverse) in right.iter_mut().zip(&self.inverse_pivots) {
            *x = *x * (inverse * self.secant_factor);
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
            inverses[k] = invert(flat(&first_row)[k], diagonal[k]);
            let first = multipliers(first_row, k, inverses[k]);
            columns[k] = first;
            let Some((column, later)) = columns[k + 1..].split_first_mut() else { break };
            // The second pivot is worked out apart from its column, so as not to wait for that.
            let between = flat(&first_row)[k + 1];
            let own = flat(column)[k + 1] - between * inverses[k] * between;
            inverses[k + 1] = invert(own, diagonal[k + 1]);
            let mut second_row = *column;
            subtract(simd, &mut second_row, &first, between);
            let second = multipliers(second_row, k + 1, inverses[k + 1]);
            *column = second;
            let factors = flat(&first_row)[k + 2..].iter().zip(&flat(&second_row)[k + 2..]);
            for (column, (&of_first, &of_second)) in later.iter_mut().zip(factors) {
                for block in 0..BLOCKS {
                    let rest = column[block].sub_scaled(simd, first[block], of_first);
                    column[block] = rest.sub_scaled(simd, second[block], of_second);
                }
            }
        }
    }
}

/// One over the pivot entry + diagonal.
#[inline(always)]
fn invert(entry: f64, diagonal: f64) -> f64 {
    // Rounding can wipe out the last pivot of a nearly singular matrix.
    let (pivot, least) = (entry + diagonal, f64::EPSILON * diagonal);
    if pivot > least { pivot } else { least }.recip()
}

/// Column `k` over its pivot, with its own entry zeroed.
#[inline(always)]
fn multipliers<const BLOCKS: usize>(
    mut column: [Lanes; BLOCKS],
    k: usize,
    inverse_pivot: f64,
) -> [Lanes; BLOCKS] {
    for (block, lanes) in column.iter_mut().enumerate() {
        let mask = if block == k / WIDTH { &ALL_BUT[k % WIDTH] } else { &ONE };
        *lanes = *lanes * *mask * inverse_pivot;
    }
    column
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
fn multiply_panels<S: Simd>(simd: S, panels: &[Lanes], input: &[Lanes], output: &mut [Lanes]) {
    let mut panels = panels.as_chunks::<WIDTH>().0;
    for output in output {
        let (panel, rest) = panels.split_at(input.len());
        panels = rest;
        // Four sums, so that each addition need not wait for the one before.
        let mut sums = [ZERO; 4];
        for (tile, input) in panel.iter().zip(input) {
            for k in 0..WIDTH {
                sums[k % 4] = sums[k % 4].sub_scaled(simd, tile[k], input.0[k]);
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
        from[block] = from[block].sub_scaled(simd, vector[block], factor);
    }
}
