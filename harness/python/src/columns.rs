//! The results of a batch, as one array for each field.

use std::sync::Arc;

use easyo::batch::{Batch, Remembering, Reply, Stage, status_of};
use easyo::model::{Infeasible, PowerProblem, SolveError};
use easyo::{Progress, Solution, Status};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

/// The status of powers that break no constraint, and for which no bound was sought.
const FEASIBLE: &str = "feasible";
/// The status of a problem that Ctrl-C left without an answer.
const INTERRUPTED: &str = "interrupted";
/// A thread scores this many problems at a time.
const CHUNK: usize = 64;

/// A figure that does not exist is NaN.
pub(crate) struct Columns {
    /// These three hold one problem's links after another's.
    power: Vec<f64>,
    sinr: Vec<f64>,
    rate: Vec<f64>,
    scores: Vec<Score>,
    /// There are none for powers that were only scored.
    figures: Vec<Figures>,
}

struct Score {
    objective: f64,
    status: &'static str,
    cause: Option<String>,
}

struct Figures {
    bound: Option<f64>,
    gap: Option<f64>,
    least_gap: Option<f64>,
    relative_gap: Option<f64>,
    seconds: Option<f64>,
    iterations: u32,
}

/// The part of the arrays over the links that is still to be filled.
struct Links<'a> {
    power: &'a mut [f64],
    sinr: &'a mut [f64],
    rate: &'a mut [f64],
}

impl<'a> Links<'a> {
    fn split_off(&mut self, count: usize) -> Self {
        let take =
            |rest: &mut &'a mut [f64]| rest.split_off_mut(..count).expect("it has all links");
        Self {
            power: take(&mut self.power),
            sinr: take(&mut self.sinr),
            rate: take(&mut self.rate),
        }
    }

    fn blank(&mut self) {
        [&mut *self.power, self.sinr, self.rate].into_iter().for_each(|row| row.fill(f64::NAN));
    }

    /// Fills in one problem's SINRs and rates from its powers. `totals` is a buffer.
    fn score(&mut self, problem: &PowerProblem, totals: &mut Vec<f64>) -> Score {
        let mut scored = problem.score(self.power, totals, self.sinr, self.rate);
        if scored.is_err() {
            easyo::forgive_f32_rounding(problem, self.power);
            scored = problem.score(self.power, totals, self.sinr, self.rate);
        }
        match scored {
            Ok(objective) => Score { objective, status: FEASIBLE, cause: None },
            Err(fault) => {
                // The rates of powers that miss a least rate show by how much they miss it.
                if !matches!(fault, Infeasible::UnderMinRate { .. }) {
                    self.blank();
                }
                Score::none(Status::Infeasible.name(), SolveError::from(fault).to_string())
            }
        }
    }
}

impl Score {
    fn none(status: &'static str, cause: String) -> Self {
        Self { objective: f64::NAN, status, cause: Some(cause) }
    }
}

impl Columns {
    fn new(power: Vec<f64>) -> Self {
        let sinr = vec![0.0; power.len()];
        let rate = vec![0.0; power.len()];
        Self { power, sinr, rate, scores: Vec::new(), figures: Vec::new() }
    }

    fn links(&mut self) -> Links<'_> {
        Links { power: &mut self.power, sinr: &mut self.sinr, rate: &mut self.rate }
    }

    /// Scores one problem's powers after another's, on all cores.
    pub(crate) fn of_powers(
        problems: &[Arc<Remembering>],
        power: Vec<f64>,
        progress: &Progress,
    ) -> easyo::Result<Self> {
        progress.begin("score", problems.len() as u64);
        let mut columns = Self::new(power);
        let mut rest = columns.links();
        let chunks = problems.chunks(CHUNK).map(|chunk| (chunk, rest.split_off(link_count(chunk))));
        let scores =
            Vec::from_iter(chunks).into_par_iter().map(|(chunk, mut rest)| {
                progress.advance(chunk.len() as u64)?;
                let mut totals = Vec::new();
                let problems = chunk.iter().map(|shared| &shared.problem);
                Ok(Vec::from_iter(problems.map(|problem| {
                    rest.split_off(problem.links().len()).score(problem, &mut totals)
                })))
            });
        let scores = scores.collect::<easyo::Result<Vec<_>>>()?;
        Ok(Self { scores: scores.into_iter().flatten().collect(), ..columns })
    }

    pub(crate) fn of_batch(batch: &Batch) -> Self {
        let mut columns = Self::new(vec![0.0; link_count(batch.problems())]);
        let mut rest = columns.links();
        let mut totals = Vec::new();
        let rows = batch.problems().iter().enumerate().map(|(index, shared)| {
            let mut links = rest.split_off(shared.problem.links().len());
            links.blank();
            let mut score = |powers: &[f64]| {
                links.power.copy_from_slice(powers);
                links.score(&shared.problem, &mut totals)
            };
            batch.read(index, |stage| match stage {
                None => (Score::none(INTERRUPTED, "stopped by Ctrl-C".to_owned()), Figures::NONE),
                Some(Stage::Answered(reply)) => answered(reply, score),
                Some(Stage::Judged(solution)) => {
                    let _the_judge_has_the_last_word = solution.powers.as_deref().map(&mut score);
                    judged(solution)
                }
            })
        });
        let (scores, figures) = rows.unzip();
        Self { scores, figures, ..columns }
    }

    /// `status` holds indices into `statuses`, and `cause` the index and the text of each cause.
    pub(crate) fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let Self { power, sinr, rate, scores, figures } = self;
        let dict = PyDict::new(py);
        for (name, column) in [("power", power), ("sinr", sinr), ("rate", rate)] {
            dict.set_item(name, PyArray1::from_vec(py, column))?;
        }
        let column = |figure: fn(&Figures) -> Option<f64>| {
            let values = (0..scores.len()).map(|index| figures.get(index).and_then(figure));
            PyArray1::from_iter(py, values.map(|value| value.unwrap_or(f64::NAN)))
        };
        dict.set_item("bound", column(|figures| figures.bound))?;
        dict.set_item("gap", column(|figures| figures.gap))?;
        dict.set_item("least_gap", column(|figures| figures.least_gap))?;
        dict.set_item("relative_gap", column(|figures| figures.relative_gap))?;
        dict.set_item("seconds", column(|figures| figures.seconds))?;
        let iterations = figures.iter().map(|figures| i64::from(figures.iterations));
        dict.set_item("iterations", PyArray1::from_iter(py, iterations))?;
        let objectives = scores.iter().map(|score| score.objective);
        dict.set_item("objective", PyArray1::from_iter(py, objectives))?;

        let mut statuses = Vec::new();
        let status = scores.iter().map(|score| {
            statuses.iter().position(|&known| known == score.status).unwrap_or_else(|| {
                statuses.push(score.status);
                statuses.len() - 1
            })
        });
        dict.set_item("status", PyArray1::from_iter(py, status.map(|index| index as isize)))?;
        dict.set_item("statuses", statuses)?;
        let causes = scores.into_iter().enumerate();
        let causes = causes.filter_map(|(index, score)| Some((index, score.cause?)));
        dict.set_item("cause", Vec::from_iter(causes))?;
        Ok(dict)
    }
}

impl Figures {
    const NONE: Self = Self {
        bound: None,
        gap: None,
        least_gap: None,
        relative_gap: None,
        seconds: None,
        iterations: 0,
    };
}

fn link_count(problems: &[Arc<Remembering>]) -> usize {
    problems.iter().map(|shared| shared.problem.links().len()).sum()
}

fn answered(reply: &Reply, score: impl FnOnce(&[f64]) -> Score) -> (Score, Figures) {
    let figures = Figures { seconds: Some(reply.seconds), ..Figures::NONE };
    match &reply.solved {
        Ok(outcome) => {
            (score(&reply.powers), Figures { iterations: outcome.iterations, ..figures })
        }
        Err(error) => (Score::none(status_of(error).name(), error.to_string()), figures),
    }
}

fn judged(solution: &Solution) -> (Score, Figures) {
    let Solution { bound, gap, least_gap, relative_gap, .. } = *solution;
    let score = Score {
        objective: solution.objective.unwrap_or(f64::NAN),
        status: solution.status.name(),
        cause: solution.cause.clone(),
    };
    let seconds = Some(solution.seconds);
    let iterations = solution.outcome.as_ref().map_or(0, |outcome| outcome.iterations);
    (score, Figures { bound, gap, least_gap, relative_gap, seconds, iterations })
}
