//! The plots of a comparison.

use std::collections::BTreeMap;

use super::convergence::SMALLEST_GAP;
use super::figures::quantile;
use super::measure::{Key, Start, Trial};
use super::{Comparison, Convergence, Input};
use crate::report::{Axis, Ink, Plot, Series};

fn time_if_solved(trial: &Trial) -> Option<f64> {
    trial.seconds.filter(|_| trial.miss.is_none()).map(|seconds| seconds.max(1e-9))
}

impl Comparison<'_> {
    /// A line for each backend, through the points that `points` gives for its place in the list.
    fn lines(&self, inks: &[Ink], points: impl Fn(usize) -> Vec<(f64, f64)>) -> Vec<Series> {
        let backends = self.backends.iter().zip(inks).enumerate();
        backends
            .map(|(index, (backend, &ink))| Series::line(backend.name(), ink, points(index)))
            .collect()
    }

    /// Dolan and Moré's performance profile, over all inputs.
    pub(super) fn profile(&self, start: Start, inks: &[Ink]) -> Plot {
        let ratio = |(key, trial): (Key, &Trial)| {
            let best = self.rivals(key).filter_map(time_if_solved).reduce(f64::min)?;
            Some(time_if_solved(trial)? / best)
        };
        let ratios = |backend| self.trials_of(backend, start).filter_map(ratio);
        let widest = 1.2 * (0..self.backends.len()).flat_map(ratios).fold(8.0, f64::max);
        let step = 100.0 / self.trials_of(0, start).count() as f64;
        let lines = self.lines(inks, |backend| {
            let mut ratios: Vec<f64> = ratios(backend).collect();
            ratios.sort_by(f64::total_cmp);
            let (mut points, mut share) = (Vec::new(), 0.0);
            for ratio in ratios {
                points.extend((ratio > 1.0).then_some((ratio, share)));
                share += step;
                points.push((ratio, share));
            }
            let fastest = points.iter().take_while(|(ratio, _)| *ratio == 1.0).count();
            points.splice(..fastest, [(1.0, step * fastest as f64)]);
            points.push((widest, share));
            points
        });
        let x = Axis::log("time, as a multiple of the fastest backend's");
        let title = format!("Performance profile, {} start", start.name());
        let y = Axis::from_zero("problems solved in that time (%)");
        Plot::new(&format!("profile-{}", start.name()), title, x, y).with(lines)
    }

    /// The median time of the solved problems of each size, over all inputs.
    pub(super) fn time_by_size(&self, start: Start, inks: &[Ink]) -> Plot {
        // Sizes are put in twelve bands, of equal width on the axis.
        let sizes = || {
            self.inputs.iter().flat_map(|input| &input.cases).map(|case| case.size().max(1) as f64)
        };
        let width = (quantile(sizes(), 1.0) / quantile(sizes(), 0.0)).ln().max(1e-3) / 12.0;
        let lines = self.lines(inks, |backend| {
            let mut bands = BTreeMap::<i32, Vec<(f64, f64)>>::new();
            for (key, trial) in self.trials_of(backend, start) {
                let size = self.inputs[key.input].cases[key.case].size() as f64;
                if let Some(seconds) = time_if_solved(trial).filter(|_| size > 0.0) {
                    bands.entry((size.ln() / width) as i32).or_default().push((size, seconds));
                }
            }
            let median = |band: &Vec<(f64, f64)>| {
                (quantile(band.iter().map(|p| p.0), 0.5), quantile(band.iter().map(|p| p.1), 0.5))
            };
            bands.values().map(median).collect()
        });
        let title = format!("Time against network size, {} start", start.name());
        let (x, y) = (Axis::log("links with weight"), Axis::seconds("median time to solve"));
        Plot::new(&format!("time-by-size-{}", start.name()), title, x, y)
            .with(lines.into_iter().map(Series::marked))
    }

    /// Gap against iteration and against time on the typical problem, and every cold answer.
    pub(super) fn convergence(&self, input: usize, inks: &[Ink]) -> [Plot; 3] {
        let Input { name, cases } = &self.inputs[input];
        let place = &cases[self.inputs[input].typical()].place;
        let plot = |stem: &str, title: String, x: Axis, series: Vec<Series>| {
            let tolerance = Series::level("tolerance", self.settings.tolerance);
            let y = Axis::log("certified gap");
            Plot::new(&format!("{stem}-{name}"), title, x, y).with([tolerance]).with(series)
        };
        let curves = |points: fn(&Convergence) -> Vec<(f64, f64)>| {
            let lines = self.lines(inks, |backend| points(&self.curves[input][backend]));
            lines.into_iter().map(Series::tipped).collect()
        };
        let answers = self.lines(inks, |backend| {
            let trials = self.trials_of(backend, Start::Cold).filter(|(key, _)| key.input == input);
            let gap = |trial: &Trial| trial.gap.max(SMALLEST_GAP);
            trials.filter_map(|(_, trial)| Some((trial.seconds?, gap(trial)))).collect()
        });
        [
            plot(
                "gap-by-iteration",
                format!("Gap against iteration, {place}"),
                Axis::log("iteration"),
                curves(Convergence::by_iteration),
            ),
            plot(
                "gap-by-time",
                format!("Gap against time, {place}"),
                Axis::seconds("time from a cold start"),
                curves(Convergence::by_time),
            ),
            plot(
                "answers",
                "Final gap and time, every problem".to_owned(),
                Axis::seconds("time from a cold start"),
                answers.into_iter().map(Series::markers).collect(),
            ),
        ]
    }
}
