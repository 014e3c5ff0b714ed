//! The recipe for the stored values of `standard`.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use easyo_check::proof::Recording;
use easyo_golden::StandardSet;
use easyo_model::{GlobalSearch, Goal, PowerProblem};

use super::{FORMAT, Record, records};
use crate::error::{Error, Result};
use crate::input::in_file;
use crate::output::write_file;
use crate::{Progress, read_problems};

/// A tenth of `compare`'s default tolerance, so that few answers to a closed problem are undecided.
const GAP: f64 = 1e-4;

/// How a set stands.
pub(crate) struct Remade {
    pub(crate) problems: usize,
    pub(crate) searched: usize,
    pub(crate) open: usize,
    pub(crate) proofs_checked: usize,
}

/// Brings the file of `set` in `folder` up to this `effort`, or to each problem's default. It
/// skips a problem that has a checked proof from as much effort, and saves after each other.
pub(crate) fn remake(
    set: &StandardSet,
    folder: &Path,
    effort: Option<u64>,
    progress: &Progress,
) -> Result<Remade> {
    let path = folder.join(format!("{}.jsonl", set.name));
    let name = path.display().to_string();
    let mut kept = match fs::read_to_string(&path) {
        Ok(text) => records(&name, &text)?,
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        Err(error) => return Err(in_file(name, format!("cannot read it: {error}")).into()),
    };
    let problems = read_problems(set.family)?;
    kept.truncate(problems.len());
    let mut searched = 0;
    progress.begin(set.name, problems.len() as u64);
    for (index, problem) in problems.iter().enumerate() {
        let effort = effort.unwrap_or_else(|| GlobalSearch::default_effort(problem));
        let old = kept.get(index).filter(|old| old.belongs_to(problem));
        if !old.is_some_and(|old| old.proof_checked && old.effort >= effort) {
            let start = old.and_then(|old| old.power.as_deref());
            let new = search(problem, start, effort, progress)
                .map_err(|cause| Error::Failed(format!("{name}, line {}: {cause}", index + 1)))?;
            // A search that was cancelled has not had its effort.
            progress.check()?;
            kept.splice(index..kept.len().min(index + 1), [new]);
            let lines = kept.iter().map(|record| format!("{}\n", serde_json::json!(record)));
            write_file(&path, lines.collect::<String>())?;
            searched += 1;
        }
        progress.advance(1)?;
    }
    let is_open = |(record, problem): &(&Record, &PowerProblem)| {
        problem.gap(record.bound(), record.best()) > GlobalSearch::DEFAULT_GAP
    };
    Ok(Remade {
        problems: problems.len(),
        searched,
        open: kept.iter().zip(&problems).filter(is_open).count(),
        proofs_checked: kept.iter().filter(|record| record.proof_checked).count(),
    })
}

/// Searches one problem, from the best powers known so far, and checks the proof of its bound.
fn search(
    problem: &PowerProblem,
    start: Option<&[f64]>,
    effort: u64,
    progress: &Progress,
) -> Result<Record, String> {
    let mut search = GlobalSearch::new(problem).map_err(|error| error.to_string())?;
    let proof = Recording::checked(problem);
    search.log_to(proof.sink());
    if let Some(powers) = start {
        search.offer(powers).map_err(|error| error.to_string())?;
    }
    search.run_with(Goal::Close { gap: GAP }, effort, |search| progress.report_search(search));
    let checked = proof.confirm(search.upper_bound()).map_err(|error| error.to_string())?;
    let bound = search.upper_bound().max(checked);

    let power = search.best_powers().to_vec();
    let best_known = problem.objective(&power).ok().filter(|value| value.is_finite());
    if bound.is_nan() || bound == f64::INFINITY || best_known.is_some_and(|best| best > bound) {
        return Err(format!(
            "the search ended with the bound {bound} and the value {best_known:?}"
        ));
    }
    Ok(Record {
        format: FORMAT.to_owned(),
        best_known,
        bound: bound.is_finite().then_some(bound),
        effort,
        proof_checked: true,
        power: best_known.map(|_| power),
    })
}
