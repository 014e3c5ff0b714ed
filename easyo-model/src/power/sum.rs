//! A sum whose rounding error does not grow with the number of terms.

/// Compensated summation, which also keeps the size of what went in.
#[derive(Default)]
pub(super) struct Sum {
    high: f64,
    low: f64,
    magnitude: f64,
}

impl Sum {
    pub(super) fn add(&mut self, term: f64) {
        // Knuth's two-sum: `low` collects exactly what the addition rounds away.
        let high = self.high + term;
        let taken = high - self.high;
        self.low += (self.high - (high - taken)) + (term - taken);
        self.high = high;
        self.magnitude += term.abs();
    }

    pub(super) fn value(&self) -> f64 {
        self.high + self.low
    }

    /// The sum of the terms' absolute values.
    pub(super) fn magnitude(&self) -> f64 {
        self.magnitude
    }
}
