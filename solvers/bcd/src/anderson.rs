//! Extrapolation from the last few sweeps.

/// How many past sweeps are combined.
const MEMORY: usize = 6;
/// Added to the diagonal of the normal equations, relative to it, as sweeps become nearly parallel.
const RIDGE: f64 = 1e-10;

/// Anderson acceleration (Anderson 1965; Walker and Ni 2011) of a map x → g(x): the combination
/// of its recent outputs whose residuals g(x) − x cancel best.
#[derive(Debug, Clone, Default)]
pub(crate) struct Anderson {
    /// The last output and its scaled residual; empty before the first.
    output: Vec<f64>,
    residual: Vec<f64>,
    /// Differences of consecutive outputs and residuals. The oldest is overwritten.
    output_changes: [Vec<f64>; MEMORY],
    residual_changes: [Vec<f64>; MEMORY],
    /// The dot products of `residual_changes`.
    gram: [[f64; MEMORY]; MEMORY],
    changes: usize,
}

impl Anderson {
    pub(crate) fn clear(&mut self) {
        self.output.clear();
        self.changes = 0;
    }

    /// Takes in one application of the map, and sets `leap` to the suggested move from `output`.
    /// `scales` say how much each coordinate's residual counts. False if it has no suggestion.
    pub(crate) fn suggest(
        &mut self,
        input: &[f64],
        output: &[f64],
        scales: &[f64],
        leap: &mut Vec<f64>,
    ) -> bool {
        let residual = output.iter().zip(input).zip(scales).map(|((g, x), scale)| (g - x) * scale);
        if !self.output.is_empty() {
            let newest = self.changes % MEMORY;
            self.changes += 1;
            subtract(output.iter().copied(), &self.output, &mut self.output_changes[newest]);
            subtract(residual.clone(), &self.residual, &mut self.residual_changes[newest]);
            for other in 0..self.changes.min(MEMORY) {
                let product = dot(&self.residual_changes[newest], &self.residual_changes[other]);
                (self.gram[newest][other], self.gram[other][newest]) = (product, product);
            }
        }
        output.clone_into(&mut self.output);
        self.residual.clear();
        self.residual.extend(residual);

        leap.clear();
        leap.resize(output.len(), 0.0);
        let count = self.changes.min(MEMORY);
        for (changes, amount) in self.output_changes.iter().zip(&self.mixture(count)[..count]) {
            leap.iter_mut().zip(changes).for_each(|(leap, change)| *leap -= amount * change);
        }
        count > 0 && leap.iter().all(|leap| leap.is_finite())
    }

    /// The amounts of the first `count` residual changes that best add up to the residual.
    fn mixture(&self, count: usize) -> [f64; MEMORY] {
        let (mut matrix, mut amounts) = (self.gram, [0.0; MEMORY]);
        for i in 0..count {
            amounts[i] = dot(&self.residual_changes[i], &self.residual);
            matrix[i][i] = matrix[i][i] * (1.0 + RIDGE) + f64::MIN_POSITIVE;
        }
        // Gaussian elimination, which needs no pivoting on a positive definite matrix.
        for i in 0..count {
            let pivot = matrix[i];
            for j in i + 1..count {
                let factor = matrix[j][i] / pivot[i];
                matrix[j].iter_mut().zip(pivot).for_each(|(entry, above)| *entry -= factor * above);
                amounts[j] -= factor * amounts[i];
            }
        }
        for i in (0..count).rev() {
            let known = dot(&matrix[i][i + 1..count], &amounts[i + 1..count]);
            amounts[i] = (amounts[i] - known) / matrix[i][i];
        }
        amounts
    }
}

fn subtract(new: impl Iterator<Item = f64>, old: &[f64], change: &mut Vec<f64>) {
    change.clear();
    change.extend(new.zip(old).map(|(new, old)| new - old));
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
