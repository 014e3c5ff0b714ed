//! Reading and writing problems, and checking their proofs.

use std::path::PathBuf;

use easyo::{Error, Positions};
use numpy::{PyArray1, PyArray3, PyArrayMethods};
use pyo3::prelude::*;

use crate::error::to_python;
use crate::memory::{PROBLEM_OVERHEAD, Room, bytes_of};
use crate::problem::{Problem, shared, wrapped};
use crate::task::Task;

/// The problems, and what the user should hear of them.
#[pyfunction]
pub(crate) fn read_problems(
    py: Python<'_>,
    task: &Task,
    name: PathBuf,
) -> PyResult<(Vec<Problem>, Vec<String>)> {
    let (problems, warnings) = task.run(py, move |options| {
        options.progress.begin("read problems", 0);
        let mut room = Room::new();
        let mut problems = Vec::new();
        let mut warnings = Vec::new();
        for stored in easyo::stream_problems(&name)? {
            let stored = stored?;
            options.progress.advance(1)?;
            // This one exists already, and stands for those that are read next.
            if let Err(error) = room.take(bytes_of(&stored.problem)) {
                return Ok(Err(error));
            }
            problems.push(stored.problem);
            warnings.extend(stored.warnings);
        }
        Ok(Ok((problems, warnings)))
    })??;
    Room::new().take(problems.len() * PROBLEM_OVERHEAD)?;
    Ok((wrapped(problems), warnings))
}

type Points<'py> = Bound<'py, PyArray3<f64>>;

/// The senders and the receivers, each as [problem, link, (x, y)].
#[pyfunction]
pub(crate) fn read_positions<'py>(
    py: Python<'py>,
    task: &Task,
    name: String,
) -> PyResult<(Points<'py>, Points<'py>)> {
    let family = name.clone();
    let all = task.run(py, move |_| easyo::read_positions(&family))?;
    let links = all.first().map_or(0, |positions| positions.senders.len());
    if all.iter().any(|positions| positions.senders.len() != links) {
        let cause = format!("{name}: these problems differ in size; ask for one size at a time");
        return Err(to_python(Error::Input(cause)));
    }
    let array = |side: fn(&Positions) -> &[[f64; 2]]| {
        let numbers = all.iter().flat_map(|positions| side(positions).as_flattened());
        PyArray1::from_iter(py, numbers.copied()).reshape([all.len(), links, 2])
    };
    Ok((array(|positions| &positions.senders)?, array(|positions| &positions.receivers)?))
}

#[pyfunction]
pub(crate) fn write_problems(
    py: Python<'_>,
    task: &Task,
    path: PathBuf,
    problems: Vec<Bound<'_, Problem>>,
) -> PyResult<()> {
    let shared = shared(&problems);
    task.run(py, move |options| {
        let problems: Vec<_> = shared.iter().map(|shared| &shared.problem).collect();
        easyo::write_problems_with(&path, &problems, &options.progress)
    })
}

#[pyfunction]
pub(crate) fn check_proof<'py>(
    py: Python<'py>,
    task: &Task,
    problems: Vec<Bound<'_, Problem>>,
    path: PathBuf,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let shared = shared(&problems);
    let bounds = task.run(py, move |options| {
        let problems: Vec<_> = shared.iter().map(|shared| &shared.problem).collect();
        // A proof that fails is a bad value to Python, whose other errors are easyo's own faults.
        easyo::check_proof(&problems, &path, options).map_err(|error| match error {
            Error::Failed(cause) => Error::Input(cause),
            other => other,
        })
    })?;
    Ok(PyArray1::from_vec(py, bounds))
}
