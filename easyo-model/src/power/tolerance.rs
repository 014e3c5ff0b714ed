//! How near the optimum an answer must be.

use std::fmt;
use std::str::FromStr;

/// No bound that allows for rounding is within a share of zero, so an objective of exactly zero is
/// held to this gap instead. It is a little above the finest that a search can prove.
const GAP_AT_ZERO: f64 = 1e-8;

/// How near the optimum an answer must be. It reads and prints as `1e-3` or as `1%`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[doc(hidden)]
pub enum Tolerance {
    /// The most that [`PowerProblem::gap`](crate::PowerProblem::gap) may be.
    Gap(f64),
    /// The most that (optimum − objective)/|objective| may be.
    Relative(f64),
}

impl Tolerance {
    /// The gap that it allows an answer whose objective has this magnitude, in the gap's unit.
    pub fn gap(self, magnitude: f64) -> f64 {
        match self {
            Self::Gap(gap) => gap,
            Self::Relative(share) if magnitude > 0.0 => share * magnitude,
            Self::Relative(_) => GAP_AT_ZERO,
        }
    }
}

impl From<f64> for Tolerance {
    fn from(gap: f64) -> Self {
        Self::Gap(gap)
    }
}

impl FromStr for Tolerance {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let positive = |number: &f64| number.is_finite() && *number > 0.0;
        let tolerance = match text.strip_suffix('%') {
            Some(percent) => {
                let share = percent.trim_end().parse().map(|percent: f64| percent / 100.0);
                share.ok().filter(positive).map(Self::Relative)
            }
            None => text.parse().ok().filter(positive).map(Self::Gap),
        };
        tolerance.ok_or("a tolerance is a positive gap such as 1e-6, or a percentage such as 1%")
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gap(gap) => write!(f, "{gap:e}"),
            // Single precision hides the rounding of the way from a percentage and back.
            Self::Relative(share) => write!(f, "{}%", (100.0 * share) as f32),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_prints_as_it_was_written() {
        for text in ["1e-3", "1%", "7%", "0.07%", "250%"] {
            assert_eq!(text.parse::<Tolerance>().unwrap().to_string(), text);
        }
        assert_eq!("1 %".parse(), Ok(Tolerance::Relative(0.01)));
        for text in ["", "%", "0%", "-1%", "nan%", "inf", "0", "1%%", "1e-323%"] {
            assert!(text.parse::<Tolerance>().is_err(), "{text}");
        }
    }
}
