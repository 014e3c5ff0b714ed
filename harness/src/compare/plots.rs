//! The plots of a comparison. Those of a single tolerance use each input's tightest.

use std::collections::{HashMap, HashSet};

use super::comparison::Comparison;
use super::convergence::SMALLEST_GAP;
use super::record::{Curve, Iterate, Solve, Start, Status};
use super::statistics::quantile;
use crate::input::counted;
use crate::report::{Axis, Plot, Series, Style, backend_styles, grouped, slug};

/// How the names of each input's plots begin.
const OF_AN_INPUT: [&str; 8] = [
    "gap-by-iteration",
    "gap-by-time",
    "answers",
    "work-precision",
    "share",
    "sum-rate",
    "link-rate",
    "time",
];
/// A family gets a plot of time against size if its sizes differ by this factor.
const SIZE_RANGE: f64 = 2.0;
const GAP: &str = "certified gap";

type Points = Vec<(f64, f64)>;

/// The name of every plot that a comparison on these inputs may have.
pub(super) fn plot_names<'a>(inputs: impl Iterator<Item = &'a str>) -> Vec<String> {
    let by_start = |stem| Start::BOTH.map(|start| format!("{stem}-{}", start.name()));
    let mut names = [by_start("profile"), by_start("time-by-size")].concat();
    for input in inputs {
        names.extend(OF_AN_INPUT.map(|stem| format!("{stem}-{input}")));
        names.extend(by_start("time-by-size").map(|stem| format!("{stem}-{}", family(input))));
    }
    names.iter().map(|name| slug(name)).collect()
}

/// Inputs are of one family if their names differ only in numbers, as `grid-20` and `grid-200` do.
fn family(input: &str) -> String {
    input.replace(|c: char| c.is_ascii_digit(), "")
}

pub(super) struct Plots<'a> {
    comparison: &'a Comparison,
    styles: Vec<(&'a str, Style)>,
    /// The solves at each input's tightest tolerance, where the backend applies.
    tightest: Vec<&'a Solve>,
}

impl<'a> Plots<'a> {
    pub(super) fn new(comparison: &'a Comparison) -> Self {
        let solvers = grouped(&comparison.results, |row| &row.solver);
        let names: Vec<&str> = solvers.iter().map(|rows| rows[0].solver.as_str()).collect();
        let styles = names.iter().copied().zip(backend_styles(&names)).collect();
        let shown = comparison.results.iter().filter(|row| !row.same_as_cold);
        let shown: HashSet<_> = shown.map(|row| (&row.input, &row.solver, row.start)).collect();
        let posed = comparison.solves.iter().filter(|solve| {
            !matches!(solve.status, Status::NotApplicable | Status::NoSolution)
                && shown.contains(&(&solve.input, &solve.solver, solve.start))
        });
        let tightest = grouped(posed, |solve| &solve.input).into_iter().flat_map(|solves| {
            let least = solves.iter().map(|solve| solve.tolerance).fold(f64::INFINITY, f64::min);
            solves.into_iter().filter(move |solve| solve.tolerance == least)
        });
        Self { comparison, styles, tightest: tightest.collect() }
    }

    fn line(&self, solver: &str, points: Points) -> Series {
        let style = self.styles.iter().find(|(name, _)| *name == solver);
        Series::line(solver, style.map_or(Style::GREY, |(_, style)| *style), points)
    }

    /// A line for each backend whose `solves` give any points.
    fn lines(&self, solves: &[&Solve], points: impl Fn(&[&Solve]) -> Points) -> Vec<Series> {
        let own = grouped(solves.iter().copied(), |solve| &solve.solver);
        let drawn = own.iter().map(|solves| (&solves[0].solver, points(solves)));
        let drawn = drawn.filter(|(_, points)| !points.is_empty());
        drawn.map(|(solver, points)| self.line(solver, points)).collect()
    }

    pub(super) fn of_input(&self, input: &str) -> Vec<Plot> {
        let cold = self.tightest.iter().filter(|s| s.input == input && s.start == Start::Cold);
        let cold: Vec<&Solve> = cold.copied().collect();
        let Some(first) = cold.first() else { return vec![self.median_times(input)] };
        let answers = self.lines(&cold, |solves| {
            solves
                .iter()
                .filter(|s| !s.open)
                .filter_map(|s| Some((s.seconds?, s.gap?.max(SMALLEST_GAP))))
                .collect()
        });
        let title = format!("Final gap and time of each closed problem of {input}");
        let level =
            (!first.relative_tolerance).then(|| Series::level("tolerance", first.tolerance));
        let answers = (!answers.is_empty()).then(|| {
            Plot::new(&format!("answers-{input}"), title, cold_time(), Axis::log(GAP))
                .with(level)
                .with(answers.into_iter().map(Series::markers))
        });
        let leading = [
            self.work_precision(input),
            self.shares(input, &cold),
            self.sum_rates(input, &cold),
            self.link_rates(input),
        ];
        leading.into_iter().flatten().chain(self.convergence(input)).chain(answers).collect()
    }

    /// All that can be drawn if only the summary rows were stored.
    fn median_times(&self, input: &str) -> Plot {
        let rows = self.comparison.results.iter().filter(|row| row.input == input);
        let lines = grouped(rows, |row| &row.solver).into_iter().map(|rows| {
            let times = rows.iter().filter_map(|row| {
                Some((f64::from(u8::from(row.start == Start::Warm)), row.median_seconds?))
            });
            self.line(&rows[0].solver, times.collect()).with_markers()
        });
        let x = Axis::names("start", Start::BOTH.map(|start| start.name().to_owned()).into());
        let (title, y) = (format!("Median time on {input}"), Axis::seconds("time to stop"));
        Plot::new(&format!("time-{input}"), title, x, y).with(lines)
    }

    /// Time against the gap reached, with a point for each tolerance that was asked for.
    fn work_precision(&self, input: &str) -> Option<Plot> {
        let rows = self.comparison.results.iter();
        let rows =
            rows.filter(|row| row.input == input && row.start == Start::Cold && row.applies());
        let solvers = grouped(rows, |row| &row.solver);
        let lines = solvers.iter().map(|rows| {
            let points = rows
                .iter()
                .filter_map(|row| Some((row.median_gap?.max(SMALLEST_GAP), row.median_seconds?)));
            self.line(&rows[0].solver, points.collect()).with_markers()
        });
        let title = format!("Work and precision on {input}: a point for each tolerance");
        let (x, y) = (Axis::log("median gap reached"), Axis::seconds("median time to stop, cold"));
        let plot = Plot::new(&format!("work-precision-{input}"), title, x, y).with(lines);
        solvers.iter().any(|rows| rows.len() > 1).then_some(plot)
    }

    /// A line for each backend, with the distribution of `figure` over its solves.
    fn distributions(&self, cold: &[&Solve], figure: fn(&Solve) -> Option<f64>) -> Vec<Series> {
        self.lines(cold, |solves| {
            let values: Vec<f64> = solves.iter().filter_map(|solve| figure(solve)).collect();
            distribution(values.len(), values)
        })
    }

    fn shares(&self, input: &str, cold: &[&Solve]) -> Option<Plot> {
        let lines = self.distributions(cold, |solve| Some(100.0 * solve.share_of_best_found?));
        let title = format!("Share of the best known value on {input}");
        let x = Axis::linear("share of the best known value (%)");
        let y = Axis::from_zero("problems at or below that share (%)");
        (!lines.is_empty()).then(|| Plot::new(&format!("share-{input}"), title, x, y).with(lines))
    }

    fn sum_rates(&self, input: &str, cold: &[&Solve]) -> Option<Plot> {
        let lines = self.distributions(cold, |solve| solve.sum_rate);
        let title = format!("Sum rate on {input}");
        let x = Axis::linear("sum rate (bit/s/Hz)");
        let y = Axis::from_zero("problems at or below that rate (%)");
        (!lines.is_empty())
            .then(|| Plot::new(&format!("sum-rate-{input}"), title, x, y).with(lines))
    }

    fn link_rates(&self, input: &str) -> Option<Plot> {
        let own = self.comparison.link_rates.iter().filter(|rates| rates.input == input);
        let lines = own.map(|rates| {
            let points = rates.percentiles.iter().copied().zip((0..=100).map(f64::from));
            self.line(&rates.solver, points.collect())
        });
        let lines: Vec<_> = lines.collect();
        let title = format!("Link rates on {input}");
        let x = Axis::linear("link rate (bit/s/Hz)");
        let y = Axis::from_zero("links at or below that rate (%)");
        (!lines.is_empty())
            .then(|| Plot::new(&format!("link-rate-{input}"), title, x, y).with(lines))
    }

    /// Gap against iteration and against time, on the input's typical problem.
    fn convergence(&self, input: &str) -> Vec<Plot> {
        let curves: Vec<_> = self.comparison.curves.iter().filter(|c| c.input == input).collect();
        let Some(Curve { problem, tolerance, .. }) = curves.first() else { return Vec::new() };
        let plot = |what: &str, x: Axis, place: fn(&Iterate) -> f64| {
            // An answer with no iterates and no count of them has no place among the iterations.
            let is_placed = |curve: &&&Curve| {
                what == "time"
                    || curve.iterates.len() > 1
                    || curve.iterates.iter().any(|at| at.iteration > 0)
            };
            let lines = curves.iter().filter(is_placed).map(|curve| {
                let unknown = if what == "time" && !curve.timed { curve.iterates.len() } else { 0 };
                let known = curve.iterates.iter().skip(unknown.saturating_sub(1));
                let points = known.map(|iterate| (place(iterate), iterate.gap));
                self.line(&curve.solver, points.collect()).with_end_markers()
            });
            let title = format!("Gap against {what} on {input}, {problem}");
            Plot::new(&format!("gap-by-{what}-{input}"), title, x, Axis::log(GAP))
                .with([Series::level("tolerance", *tolerance)])
                .with(lines)
        };
        vec![
            plot("iteration", Axis::log_from_zero("iteration"), |at| f64::from(at.iteration)),
            plot("time", cold_time(), |at| at.seconds),
        ]
    }

    /// Dolan and Moré's performance profile, over all inputs.
    pub(super) fn profile(&self, start: Start) -> Option<Plot> {
        let is_timed = |solve: &Solve| solve.seconds.is_some() || solve.status == Status::Skipped;
        let solves = self.tightest.iter().copied().filter(|s| s.start == start && is_timed(s));
        let solves: Vec<_> = solves.collect();
        let tasks = grouped(solves.iter().copied(), |solve| solve.task());
        let fastest = tasks.iter().filter_map(|all| {
            Some((all[0].task(), all.iter().filter_map(|s| s.time_if_solved()).reduce(f64::min)?))
        });
        let fastest: HashMap<_, _> = fastest.collect();
        let ratio = |solve: &&Solve| Some(solve.time_if_solved()? / fastest.get(&solve.task())?);
        let widest = 1.2 * solves.iter().filter_map(ratio).reduce(f64::max)?.max(8.0);
        let lines = self.lines(&solves, |own| {
            let mut points = distribution(tasks.len(), own.iter().filter_map(ratio).collect());
            // The curve starts at the share of the problems on which it was the fastest.
            let wins = points.iter().take_while(|(ratio, _)| *ratio == 1.0).count();
            let start = points[..wins].last().copied().unwrap_or((1.0, 0.0));
            points.splice(..wins, [start]);
            points.push((widest, points[points.len() - 1].1));
            points
        });
        let title = format!("Performance profile on {}, {} start", inputs(&solves), start.name());
        let x = Axis::log("time, as a multiple of the fastest backend's");
        let y = Axis::from_zero("problems solved in that time (%)");
        Some(Plot::new(&format!("profile-{}", start.name()), title, x, y).with(lines))
    }

    /// Median time against size, for each family that has problems of different sizes.
    pub(super) fn time_by_size(&self, start: Start) -> Vec<Plot> {
        let solves = self.tightest.iter().copied().filter(|s| s.start == start && s.links > 0);
        let mut families = grouped(solves, |solve| family(&solve.input));
        let range = |solves: &[&Solve]| {
            let sizes = || solves.iter().map(|solve| solve.links as f64);
            sizes().fold(0.0, f64::max) / sizes().fold(f64::INFINITY, f64::min)
        };
        families.retain(|solves| range(solves) >= SIZE_RANGE);
        families.sort_by(|a, b| range(b).total_cmp(&range(a)));
        let plot = |(index, solves): (usize, &Vec<&Solve>)| {
            // Each input of a family gives a point. A lone input is cut into bands of size.
            let lone = solves.iter().all(|solve| solve.input == solves[0].input);
            let width = range(solves).ln() / 6.0;
            let band = |s: &Solve| if lone { ((s.links as f64).ln() / width) as i64 } else { 0 };
            let lines = self.lines(solves, |own| {
                // A local method's answer to a Shannon problem is a result, even if not optimal.
                let sound = own.iter().filter(|solve| solve.gap.is_some() && !solve.missed);
                let medians =
                    grouped(sound, |s| (&s.input, band(s))).into_iter().filter_map(|band| {
                        let size = quantile(band.iter().map(|solve| solve.links as f64), 0.5);
                        size.zip(quantile(band.iter().filter_map(|solve| solve.seconds), 0.5))
                    });
                let mut points: Points = medians.collect();
                points.sort_by(|a, b| a.0.total_cmp(&b.0));
                points
            });
            let suffix = if index == 0 { String::new() } else { family(&solves[0].input) };
            let name = format!("time-by-size-{}-{suffix}", start.name());
            let title = format!("Time against size on {}, {} start", inputs(solves), start.name());
            let (x, y) = (Axis::log("links with weight"), Axis::seconds("median time to solve"));
            Plot::new(&name, title, x, y).with(lines.into_iter().map(Series::with_markers))
        };
        families.iter().enumerate().map(plot).collect()
    }
}

fn cold_time() -> Axis {
    Axis::seconds("time from a cold start")
}

/// The inputs of `solves`, for a title.
fn inputs(solves: &[&Solve]) -> String {
    let groups = grouped(solves, |solve| &solve.input);
    let names: Vec<&str> = groups.iter().map(|solves| solves[0].input.as_str()).collect();
    match &names[..] {
        [first, _, _, _, ..] => format!("{first} and {}", counted(names.len() - 1, "other input")),
        few => few.join(", "),
    }
}

/// The steps of the cumulative distribution of `values`, in per cent of `count`.
fn distribution(count: usize, mut values: Vec<f64>) -> Points {
    values.sort_by(f64::total_cmp);
    let height = |rank: usize| 100.0 * rank as f64 / count as f64;
    let steps = values.into_iter().enumerate();
    steps.flat_map(|(rank, value)| [(value, height(rank)), (value, height(rank + 1))]).collect()
}
