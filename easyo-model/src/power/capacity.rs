//! How a link's rate follows from its signal, its noise and its interference.

/// The formula for a link's rate in terms of its SINR, which includes the processing gain K.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Capacity {
    /// ln(SINR), the paper's approximation. It makes the power problem convex.
    #[default]
    HighSinr,
    /// ln(1 + SINR). The power problem is then not convex.
    Shannon,
}

impl Capacity {
    /// The name that files use.
    pub fn name(self) -> &'static str {
        match self {
            Self::HighSinr => "high-sinr",
            Self::Shannon => "shannon",
        }
    }

    /// The rate at `sinr`, in nats, before any limit. The high-SINR rate can be negative.
    #[inline]
    pub fn rate(self, sinr: f64) -> f64 {
        match self {
            Self::HighSinr => sinr.ln(),
            Self::Shannon => sinr.ln_1p(),
        }
    }

    /// The SINR that gives `rate`.
    #[inline]
    pub fn sinr(self, rate: f64) -> f64 {
        match self {
            Self::HighSinr => rate.exp(),
            Self::Shannon => rate.exp_m1(),
        }
    }
}
