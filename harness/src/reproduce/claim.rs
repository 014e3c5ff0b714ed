//! Claims, and the tests that decide them.

use serde::Serialize;

use super::experiments::Curve;
use crate::output::text::figure;
use crate::report::{Plot, Table};

/// A line is a good account of a curve if it explains this share of its variance.
const STRAIGHT: f64 = 0.99;
/// A step is level if it is within this share of where it starts, or within the intervals.
pub(super) const LEVEL: f64 = 0.001;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Claim {
    pub(super) claim: &'static str,
    pub(super) holds: bool,
    pub(super) evidence: String,
}

impl Claim {
    pub(super) fn new(claim: &'static str, holds: bool, evidence: String) -> Self {
        Self { claim, holds, evidence }
    }

    /// Holds if every curve has a step up and no step down.
    pub(super) fn rises(claim: &'static str, curves: &[Curve]) -> Self {
        Self::trend(claim, curves, 1.0)
    }

    /// Holds if every curve has a step down and no step up.
    pub(super) fn falls(claim: &'static str, curves: &[Curve]) -> Self {
        Self::trend(claim, curves, -1.0)
    }

    fn trend(claim: &'static str, curves: &[Curve], direction: f64) -> Self {
        let (mut holds, mut evidence) = (true, Vec::new());
        for curve in curves {
            let (mut advances, mut level) = (false, String::new());
            for pair in curve.marks.windows(2) {
                let ((from, before), (to, after)) = (pair[0], pair[1]);
                let gain = direction * (after.mean - before.mean);
                // One seed has no margin.
                if gain.abs() <= (LEVEL * before.mean.abs()).max(before.margin + after.margin) {
                    level += &format!(" (level from {from} to {to})");
                } else {
                    advances = true;
                    holds &= gain > 0.0;
                }
            }
            holds &= advances;
            evidence.push(format!("{curve}{level}"));
        }
        Self::new(claim, holds, listed(evidence))
    }

    /// Holds if every curve is near a rising straight line.
    pub(super) fn linear(claim: &'static str, curves: &[Curve]) -> Self {
        let fits: Vec<_> =
            curves.iter().map(|curve| fit(&curve.places(), &curve.means())).collect();
        let holds = fits.iter().all(|&(slope, explained)| slope > 0.0 && explained >= STRAIGHT);
        let evidence = curves.iter().zip(&fits).map(|(curve, (slope, explained))| {
            format!("{}: slope {}, R² = {explained:.4}", curve.metric.label, figure(*slope))
        });
        Self::new(claim, holds, format!("{} The test is R² ≥ {STRAIGHT}.", listed(evidence)))
    }
}

/// The parts as one sentence.
pub(super) fn listed(parts: impl IntoIterator<Item = String>) -> String {
    let sentence = parts.into_iter().collect::<Vec<_>>().join("; ");
    let mut letters = sentence.chars();
    letters
        .next()
        .map(|first| first.to_ascii_uppercase())
        .into_iter()
        .chain(letters)
        .chain(['.'])
        .collect()
}

/// The slope of the least-squares line, and the share of the variance that it explains (R²).
fn fit(x: &[f64], y: &[f64]) -> (f64, f64) {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let together = |a: &[f64], b: &[f64]| -> f64 {
        a.iter().zip(b).map(|(p, q)| (p - mean(a)) * (q - mean(b))).sum()
    };
    let slope = together(x, y) / together(x, x);
    (slope, slope * together(x, y) / together(y, y).max(f64::MIN_POSITIVE))
}

pub(crate) fn claims_table(claims: &[Claim]) -> Table {
    let mut table = Table::new(["holds", "claim"]);
    claims
        .iter()
        .for_each(|claim| table.row([if claim.holds { "yes" } else { "NO" }, claim.claim]));
    table
}

/// A part of the report.
pub(super) struct Section {
    pub(super) title: &'static str,
    pub(super) introduction: String,
    pub(super) plots: Vec<Plot>,
    pub(super) tables: Vec<Table>,
    pub(super) claims: Vec<Claim>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::{Estimate, Metric};

    fn curve(means: [f64; 3]) -> Curve {
        let marks = (0..).zip(means).map(|(x, mean)| (f64::from(x), Estimate::of(&[mean])));
        Curve { metric: Metric::COST, marks: marks.collect() }
    }

    #[test]
    fn each_test_can_hold_and_can_fail() {
        let verdicts = |means| {
            [Claim::rises, Claim::falls, Claim::linear].map(|test| test("", &[curve(means)]).holds)
        };
        assert_eq!(verdicts([1.0, 2.0, 3.0]), [true, false, true]);
        assert_eq!(verdicts([1.0, 2.9, 3.0]), [true, false, false]);
        assert_eq!(verdicts([3.0, 2.0, 1.0]), [false, true, false]);
        assert_eq!(verdicts([1.0, 3.0, 2.999]), [true, false, false]);
        assert_eq!(verdicts([1.0, 3.0, 2.9]), [false; 3]);
        assert_eq!(verdicts([1.0, 1.0, 1.0]), [false; 3]);
        assert_eq!(verdicts([1.0, f64::NAN, 3.0]), [false; 3]);
    }
}
