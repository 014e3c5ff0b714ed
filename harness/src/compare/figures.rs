//! What the trials add up to.

use serde::Serialize;

use super::Comparison;
use super::measure::{Key, Start, Trial};

/// A miss is charged this many times the longest that any answer to the problem took. Unlike a
/// fixed penalty, that means the same for microseconds as for minutes.
pub(super) const CHARGE: f64 = 10.0;

/// One backend on one input, from one kind of start. A figure that does not exist is NaN, and the
/// gap of a failure is infinite: in JSON both are `null`.
#[derive(Debug, Serialize)]
pub(super) struct Figures<'a> {
    pub(super) input: &'a str,
    pub(super) solver: &'a str,
    pub(super) start: &'static str,
    pub(super) problems: usize,
    /// By certificate.
    pub(super) solved: usize,
    pub(super) share_solved: f64,
    /// How often it said "converged" of an answer that the certificate refused.
    pub(super) false_convergence: usize,
    pub(super) median_gap: f64,
    pub(super) worst_gap: f64,
    pub(super) median_iterations: f64,
    pub(super) median_seconds: f64,
    pub(super) p95_seconds: f64,
    /// The geometric mean of time, with each miss charged.
    pub(super) charged_seconds: f64,
}

/// The least value that `share` of `values` do not exceed; NaN if there are none.
pub(super) fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let rank = (share * values.len() as f64).ceil() as usize;
    values.get(rank.saturating_sub(1)).copied().unwrap_or(f64::NAN)
}

impl Comparison<'_> {
    /// The trials of all backends on the problem of `key`.
    pub(super) fn rivals(&self, key: Key) -> impl Iterator<Item = &Trial> {
        let all = Key { backend: 0, ..key }..=Key { backend: usize::MAX, ..key };
        self.trials.range(all).map(|(_, trial)| trial)
    }

    /// One backend's trials of all inputs.
    pub(super) fn trials_of(
        &self,
        backend: usize,
        start: Start,
    ) -> impl Iterator<Item = (Key, &Trial)> {
        let all = self.trials.iter().map(|(key, trial)| (*key, trial));
        all.filter(move |(key, _)| key.backend == backend && key.start == start)
    }

    /// The figures of each backend; none if the input has no such start.
    pub(super) fn figures(&self, input: usize, start: Start) -> Vec<Figures<'_>> {
        let figures = self.backends.iter().enumerate().map(|(index, backend)| {
            let keyed: Vec<_> =
                self.trials_of(index, start).filter(|(key, _)| key.input == input).collect();
            let trials = || keyed.iter().map(|(_, trial)| trial);
            let (problems, solved) = (keyed.len(), trials().filter(|t| t.miss.is_none()).count());
            let gaps = || trials().map(|trial| trial.gap);
            let answered = || trials().filter(|trial| trial.gap.is_finite());
            let times = || answered().filter_map(|trial| trial.seconds);
            let iterations = answered().filter_map(|trial| trial.iterations).map(f64::from);
            let charged = keyed.iter().map(|&(key, trial)| self.charged(key, trial).ln());
            let charged = (charged.sum::<f64>() / problems as f64).exp();
            Figures {
                input: &self.inputs[input].name,
                solver: backend.name(),
                start: start.name(),
                problems,
                solved,
                share_solved: solved as f64 / problems as f64,
                false_convergence: trials().filter(|t| t.claimed && t.miss.is_some()).count(),
                median_gap: quantile(gaps(), 0.5),
                worst_gap: quantile(gaps(), 1.0),
                median_iterations: quantile(iterations, 0.5),
                median_seconds: quantile(times(), 0.5),
                p95_seconds: quantile(times(), 0.95),
                charged_seconds: charged,
            }
        });
        figures.filter(|figures| figures.problems > 0).collect()
    }

    fn charged(&self, key: Key, trial: &Trial) -> f64 {
        // One backend's hang must not set the charge for another's near miss.
        let answered = self.rivals(key).filter(|rival| rival.gap.is_finite());
        let times = answered.chain([trial]).filter_map(|rival| rival.seconds);
        match (&trial.miss, trial.seconds) {
            (None, Some(seconds)) => seconds.max(1e-9),
            _ => CHARGE * times.fold(f64::NAN, f64::max),
        }
    }
}
