//! What a flow's data is worth.

/// The α-fair utility U(r) = weight·((1 + r)^(1−α) − 1)/(1 − α), which is weight·ln(1 + r) at α = 1.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Utility {
    /// The slope at zero, U′(0).
    pub weight: f64,
    /// α: 0 values throughput alone, and larger values favour fairness.
    pub alpha: f64,
}

impl Default for Utility {
    fn default() -> Self {
        Self::new(1.0, 1.0)
    }
}

impl Utility {
    /// The utility with this slope at zero and this α.
    pub fn new(weight: f64, alpha: f64) -> Self {
        Self { weight, alpha }
    }

    /// U(r).
    #[inline]
    pub fn value(&self, rate: f64) -> f64 {
        let (log, power) = (rate.ln_1p(), 1.0 - self.alpha);
        self.weight * if power == 0.0 { log } else { (power * log).exp_m1() / power }
    }

    /// U′(r).
    pub fn slope(&self, rate: f64) -> f64 {
        self.weight * (1.0 + rate).powf(-self.alpha)
    }

    /// The r in `[0, limit]` that maximises scale·U(r) − price·r; zero on a tie.
    #[inline]
    pub(crate) fn best_rate(&self, scale: f64, price: f64, limit: f64) -> f64 {
        let first_unit = scale * self.weight;
        if first_unit <= price {
            return 0.0;
        }
        // A price of 0, or α = 0, makes the root infinite, and the limit then decides.
        let ratio = first_unit / price;
        let root = if self.alpha == 1.0 { ratio } else { ratio.powf(self.alpha.abs().recip()) };
        (root - 1.0).min(limit)
    }
}
