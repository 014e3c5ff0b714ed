//! Means over seeds, with Student's t intervals.

use std::f64::consts::FRAC_PI_2;
use std::fmt;

use crate::output::text::figure;
use crate::report::{Series, Style};

/// A sample's mean and spread. The spread of a single value is NaN.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) count: usize,
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
    /// Half the width of the 95% confidence interval for the mean.
    pub(crate) margin: f64,
}

impl Estimate {
    pub(crate) fn of(values: &[f64]) -> Self {
        let (count, n) = (values.len(), values.len() as f64);
        let mean = values.iter().sum::<f64>() / n;
        if count < 2 {
            return Self { count, mean, deviation: f64::NAN, margin: f64::NAN };
        }
        let deviation = (values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0)).sqrt();
        Self { count, mean, deviation, margin: critical_t(count - 1) * deviation / n.sqrt() }
    }

    /// A line through the means, each at its place, with the intervals as error bars.
    pub(crate) fn series(label: &str, style: Style, marks: Vec<(f64, Self)>) -> Series {
        let means = marks.iter().map(|(place, estimate)| (*place, estimate.mean));
        Series::line(label, style, means)
            .with_markers()
            .errors(marks.iter().map(|mark| mark.1.margin))
    }
}

impl fmt::Display for Estimate {
    /// Such as "4.710 ± 0.002", with the margin rounded up to the last place of the mean.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mean = figure(self.mean);
        let places = mean.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        match self.count {
            0 => f.write_str("-"),
            1 => f.write_str(&mean),
            _ if mean.contains('e') => write!(f, "{mean} ± {:.1e}", self.margin),
            _ => {
                let unit = 0.1f64.powi(places as i32);
                write!(f, "{mean} ± {:.places$}", (self.margin / unit).ceil() * unit)
            }
        }
    }
}

/// The t for which P(|T| ≤ t) = 0.95, by bisection on the angle atan(t/√freedom).
fn critical_t(freedom: usize) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..60 {
        let middle = f64::midpoint(low, high);
        *(if coverage(middle, freedom) < 0.95 { &mut low } else { &mut high }) = middle;
    }
    (freedom as f64).sqrt() * low.tan()
}

/// P(|T| ≤ √freedom·tan(angle)), which is a finite series in cos(angle) for whole degrees of freedom.
fn coverage(angle: f64, freedom: usize) -> f64 {
    let ((sin, cos), odd) = (angle.sin_cos(), freedom % 2 == 1);
    let (mut sum, mut term) = (0.0, if odd { cos } else { 1.0 });
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    if odd { (angle + sin * sum) / FRAC_PI_2 } else { sin * sum }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_follow_students_table() {
        for (freedom, t) in [(1, 12.7062), (2, 4.3027), (5, 2.5706), (30, 2.0423), (999, 1.9623)] {
            assert!((critical_t(freedom) - t).abs() < 1e-4, "{freedom}");
        }
        let three = Estimate::of(&[1.0, 2.0, 3.0]);
        assert_eq!((three.mean, three.deviation), (2.0, 1.0));
        assert!((three.margin - 4.3027 / 3f64.sqrt()).abs() < 1e-4);
        assert!(Estimate::of(&[1.0]).margin.is_nan());
    }
}
