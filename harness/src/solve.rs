//! Solving lists of power problems, and certifying given powers.

use std::borrow::Borrow;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use easyo_check::judge::{Attempt, Certified};
use easyo_check::{Backend, Options, Progress};
use easyo_model::{PowerProblem, PowerSolver};
use rayon::prelude::*;

use crate::Solution;
use crate::error::{Error, Result};
use crate::proof_file::ProofWriter;

/// Solves each problem from a cold start and certifies the answer, on all cores.
///
/// A failed solve is a [`Solution`] with that status. The only error is [`Error::Cancelled`].
///
/// ```
/// use easyo::{Options, Registry, Status};
///
/// let problems = easyo::read_problems("crowded-20")?;
/// let solutions = easyo::solve(&problems, &Registry::builtin().find("bcd")?, &Options::default())?;
/// assert!(solutions.iter().all(|solution| solution.status == Status::Optimal));
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn solve(
    problems: &[impl Borrow<PowerProblem> + Sync],
    backend: &Backend,
    options: &Options,
) -> Result<Vec<Solution>> {
    solve_all(problems, backend, options, None)
}

/// As [`solve`], and writes the proof of each bound to a file, for [`check_proof`](crate::check_proof).
/// It is an error if the file exists and holds anything but proofs.
pub fn solve_with_proof(
    problems: &[impl Borrow<PowerProblem> + Sync],
    backend: &Backend,
    options: &Options,
    proof: impl AsRef<Path>,
) -> Result<Vec<Solution>> {
    solve_all(problems, backend, options, Some(proof.as_ref()))
}

fn solve_all(
    problems: &[impl Borrow<PowerProblem> + Sync],
    backend: &Backend,
    options: &Options,
    proof: Option<&Path>,
) -> Result<Vec<Solution>> {
    let proofs = ProofWriter::create(proof)?;
    options.progress.begin("solve", problems.len() as u64);
    // One solver for each thread, since making one may start a program.
    let solutions = on_all_cores(problems.len(), &options.progress, |solver, index| {
        let solver = Option::get_or_insert_with(solver, || backend.solver());
        solver.reset();
        solve_one(problems[index].borrow(), solver, options, &proofs, index)
    })?;
    proofs.finish()?;
    Ok(solutions)
}

/// Solves `problem` from whatever start `solver` has. Its proof is the one at `index`.
pub(crate) fn solve_one(
    problem: &PowerProblem,
    solver: &mut dyn PowerSolver,
    options: &Options,
    proofs: &ProofWriter,
    index: usize,
) -> Result<Solution> {
    ask_for_tolerance(solver, problem, options);
    proofs.record(index, judge_of(problem, options), |certified| {
        Solution::new(certified.attempt(solver), certified.tolerance())
    })
}

pub(crate) fn judge_of(problem: &PowerProblem, options: &Options) -> Certified {
    Certified::with(problem.clone(), options.tolerance_for(problem), options)
}

/// Unless a gap was given, a backend keeps a tighter one of its own. Only `global` can aim for a
/// relative tolerance, and it gets that with the search.
pub(crate) fn ask_for_tolerance(
    solver: &mut dyn PowerSolver,
    problem: &PowerProblem,
    options: &Options,
) {
    let usual = problem.features().default_tolerance();
    match options.tolerance {
        Some(gap) => solver.set_tolerance(gap),
        None if usual < solver.tolerance() => solver.set_tolerance(usual),
        None => {}
    }
}

/// The results of `work` on each index below `count`. Each thread has its own state, and takes the
/// next index as it comes free. One job for each thread leaves no queue of problems that a search,
/// while it waits for its own parallel work, could take up within its time limit.
pub(crate) fn on_all_cores<State: Default, T: Send>(
    count: usize,
    progress: &Progress,
    work: impl Fn(&mut State, usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let share = |_| -> Result<Vec<_>> {
        let mut state = State::default();
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                return Ok(done);
            }
            // After an error, the other threads take no more.
            let result =
                work(&mut state, index).inspect_err(|_| next.store(count, Ordering::Relaxed));
            done.push((index, result?));
            progress.advance(1)?;
        }
    };
    let shares = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).map(share);
    let mut numbered: Vec<_> = shares.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    numbered.sort_by_cached_key(|(index, _)| *index);
    Ok(numbered.into_iter().map(|(_, result)| result).collect())
}

/// Scores powers that were found elsewhere, one list for each problem, on all cores.
///
/// ```
/// use easyo::{Options, Status};
///
/// let problems = easyo::read_problems("rayleigh-10")?;
/// let full_power = vec![vec![1.0; 10]; problems.len()];
/// let scored = easyo::certify(&problems, &full_power, &Options::default())?;
/// assert_eq!(scored[0].status, Status::Inaccurate);
/// assert!(scored[0].objective < scored[0].bound);
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn certify(
    problems: &[impl Borrow<PowerProblem> + Sync],
    powers: &[impl AsRef<[f64]> + Sync],
    options: &Options,
) -> Result<Vec<Solution>> {
    certify_all(problems, powers, options, None)
}

/// As [`certify`], and writes the proof of each bound to a file, as [`solve_with_proof`] does.
pub fn certify_with_proof(
    problems: &[impl Borrow<PowerProblem> + Sync],
    powers: &[impl AsRef<[f64]> + Sync],
    options: &Options,
    proof: impl AsRef<Path>,
) -> Result<Vec<Solution>> {
    certify_all(problems, powers, options, Some(proof.as_ref()))
}

fn certify_all(
    problems: &[impl Borrow<PowerProblem> + Sync],
    powers: &[impl AsRef<[f64]> + Sync],
    options: &Options,
    proof: Option<&Path>,
) -> Result<Vec<Solution>> {
    if powers.len() != problems.len() {
        let (lists, count) = (powers.len(), problems.len());
        return Err(Error::Input(format!(
            "there are {lists} lists of powers for {count} problems"
        )));
    }
    let proofs = ProofWriter::create(proof)?;
    options.progress.begin("certify", problems.len() as u64);
    let solutions = on_all_cores(problems.len(), &options.progress, |_: &mut (), index| {
        certify_one(
            problems[index].borrow(),
            powers[index].as_ref().to_vec(),
            options,
            &proofs,
            index,
        )
    })?;
    proofs.finish()?;
    Ok(solutions)
}

pub(crate) fn certify_one(
    problem: &PowerProblem,
    powers: Vec<f64>,
    options: &Options,
    proofs: &ProofWriter,
    index: usize,
) -> Result<Solution> {
    proofs.record(index, judge_of(problem, options), |certified| {
        Solution::new(attempt_of(certified, powers), certified.tolerance())
    })
}

/// Judges `powers` that no solver was asked for.
pub(crate) fn attempt_of(certified: &Certified, powers: Vec<f64>) -> Attempt {
    Attempt { seconds: 0.0, outcome: None, answer: certified.judge(powers) }
}
