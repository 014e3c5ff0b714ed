//! Comparisons that allow for rounding, and the record of those that fail.

use super::breach::{Breach, Check, Subject};

/// What each check allows for rounding, relative to the size of the numbers in it.
pub(super) const ROUNDING: f64 = 2e-12;

/// The failed checks of one slot. Each comparison allows for rounding in numbers as large as
/// `size`, and fails on NaN.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) slot: u64,
    pub(super) breaches: Vec<Breach>,
}

impl Findings {
    #[inline]
    pub(super) fn at_most(
        &mut self,
        check: Check,
        subject: Subject,
        value: f64,
        bound: f64,
        size: f64,
    ) {
        self.require(
            value <= bound || value <= bound + ROUNDING * size,
            check,
            subject,
            value,
            bound,
        );
    }

    #[inline]
    pub(super) fn at_least(
        &mut self,
        check: Check,
        subject: Subject,
        value: f64,
        bound: f64,
        size: f64,
    ) {
        self.require(
            value >= bound || value >= bound - ROUNDING * size,
            check,
            subject,
            value,
            bound,
        );
    }

    #[inline]
    pub(super) fn equal(
        &mut self,
        check: Check,
        subject: Subject,
        value: f64,
        bound: f64,
        size: f64,
    ) {
        self.require((value - bound).abs() <= ROUNDING * size, check, subject, value, bound);
    }

    /// 0 ≤ value ≤ limit.
    #[inline]
    pub(super) fn limit(&mut self, check: Check, subject: Subject, value: f64, limit: f64) {
        self.at_least(check, subject, value, 0.0, limit);
        self.at_most(check, subject, value, limit, limit);
    }

    #[inline]
    pub(super) fn require(
        &mut self,
        holds: bool,
        check: Check,
        subject: Subject,
        value: f64,
        bound: f64,
    ) {
        #[cold]
        fn record(breaches: &mut Vec<Breach>, breach: Breach) {
            breaches.push(breach);
        }
        if !holds {
            record(&mut self.breaches, Breach { slot: self.slot, check, subject, value, bound });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Comparison = fn(&mut Findings, Check, Subject, f64, f64, f64);

    fn passes(compare: Comparison, value: f64) -> bool {
        let mut findings = Findings::default();
        compare(&mut findings, Check::Cost, Subject::Network, value, 5.0, 1000.0);
        findings.breaches.is_empty()
    }

    #[test]
    fn comparisons_allow_for_rounding_and_no_more() {
        let values = [4.0, 5.0 - 3e-9, 5.0 - 1e-9, 5.0, 5.0 + 1e-9, 5.0 + 3e-9, 6.0, f64::NAN];
        let passed = |compare: Comparison| values.map(|value| u8::from(passes(compare, value)));
        assert_eq!(passed(Findings::at_most), [1, 1, 1, 1, 1, 0, 0, 0]);
        assert_eq!(passed(Findings::at_least), [0, 0, 1, 1, 1, 1, 1, 0]);
        assert_eq!(passed(Findings::equal), [0, 0, 1, 1, 1, 0, 0, 0]);
    }
}
