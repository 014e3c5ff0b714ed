//! Vectors and square matrices, stored by rows. Results are the same on every processor.

/// Adds up in four lanes, which the compiler turns into vector instructions.
#[inline]
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let (left, left_rest) = left.as_chunks::<4>();
    let (right, right_rest) = right.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..4 {
            lanes[lane] += left[lane] * right[lane];
        }
    }
    let rest = left_rest.iter().zip(right_rest).fold(0.0, |sum, (a, b)| sum + a * b);
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + rest
}

/// sum += factor·terms.
#[inline]
pub(in crate::power) fn add_scaled(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

/// The lower triangle of Σ factor·row·rowᵀ over the rows of a matrix. What is above it is undefined.
pub(super) fn outer_products(rows: &[f64], factors: &[f64]) -> Vec<f64> {
    pulp::Arch::new().dispatch(OuterProducts { rows, factors })
}

struct OuterProducts<'a> {
    rows: &'a [f64],
    factors: &'a [f64],
}

impl pulp::WithSimd for OuterProducts<'_> {
    type Output = Vec<f64>;

    /// It sums one tile at a time, which stays in vector registers.
    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Vec<f64> {
        const HEIGHT: usize = 4;
        const WIDTH: usize = 8;
        let size = self.factors.len();
        let padded = size.next_multiple_of(WIDTH);
        let mut rows = vec![0.0; size * padded];
        for (to, from) in rows.chunks_exact_mut(padded).zip(self.rows.chunks_exact(size)) {
            to[..size].copy_from_slice(from);
        }
        let mut matrix = vec![0.0; size * size];
        for top in (0..size).step_by(HEIGHT) {
            for left in (0..=top).step_by(WIDTH) {
                let mut tile = [[0.0; WIDTH]; HEIGHT];
                for (row, factor) in rows.chunks_exact(padded).zip(self.factors) {
                    let across = row.as_chunks::<WIDTH>().0[left / WIDTH];
                    let down = row.as_chunks::<HEIGHT>().0[top / HEIGHT];
                    for (line, entry) in tile.iter_mut().zip(down) {
                        *line = std::array::from_fn(|k| line[k] + factor * entry * across[k]);
                    }
                }
                for (row, line) in matrix.chunks_exact_mut(size).skip(top).zip(tile) {
                    row[left..].iter_mut().zip(line).for_each(|(entry, sum)| *entry = sum);
                }
            }
        }
        matrix
    }
}

/// Solves a system from the lower triangle of its matrix, if that is positive definite.
pub(super) fn solve_by_cholesky(mut matrix: Vec<f64>, right: &[f64]) -> Option<Vec<f64>> {
    let size = right.len();
    let mut solution = right.to_vec();
    for k in 0..size {
        let (above, row) = matrix.split_at_mut(k * size);
        for (l, earlier) in above.chunks_exact(size).enumerate() {
            row[l] = (row[l] - dot(&row[..l], &earlier[..l])) / earlier[l];
        }
        let pivot = row[k] - dot(&row[..k], &row[..k]);
        row[k] = (pivot > 0.0).then(|| pivot.sqrt())?;
        solution[k] = (solution[k] - dot(&row[..k], &solution[..k])) / row[k];
    }
    for (k, row) in matrix.chunks_exact(size).enumerate().rev() {
        let value = solution[k] / row[k];
        solution[k] = value;
        add_scaled(&mut solution[..k], -value, row);
    }
    Some(solution)
}
