//! Solving lists of power problems, and certifying given powers.

use std::borrow::Borrow;
use std::sync::atomic::{AtomicUsize, Ordering};

use easyo_check::judge::{Attempt, Certified};
use easyo_check::{Backend, Options, Progress};
use easyo_model::{Observer, PowerProblem, PowerSolver};
use rayon::prelude::*;

use crate::Solution;
use crate::error::{Error, Result};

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
    options.progress.begin("solve", problems.len() as u64);
    // One solver for each thread, since making one may start a program.
    on_all_cores(problems.len(), &options.progress, |solver, index| {
        let solver = Option::get_or_insert_with(solver, || backend.solver());
        solver.reset();
        solve_one(problems[index].borrow(), solver, options)
    })
}

/// As [`solve`], for a backend whose solvers cannot work side by side. One solver answers every
/// problem on the calling thread, and then the answers are certified on all cores.
#[doc(hidden)]
pub fn solve_in_turn(
    problems: &[impl Borrow<PowerProblem> + Sync],
    backend: &Backend,
    options: &Options,
) -> Result<Vec<Solution>> {
    options.progress.begin("solve", problems.len() as u64);
    let mut solver = backend.solver();
    let mut replies = Vec::new();
    for problem in problems.iter().map(Borrow::borrow) {
        options.progress.advance(1)?;
        solver.reset();
        ask_for_tolerance(&mut solver, problem, options);
        replies.push(judge_of(problem, options).ask(&mut solver, &mut Observer::default()));
    }
    options.progress.begin("certify", problems.len() as u64);
    on_all_cores(problems.len(), &options.progress, |_: &mut (), index| {
        let certified = judge_of(problems[index].borrow(), options);
        Solution::new(certified.assess(replies[index].clone()), certified.tolerance())
    })
}

/// Solves `problem` from whatever start `solver` has.
#[doc(hidden)]
pub fn solve_one(
    problem: &PowerProblem,
    solver: &mut dyn PowerSolver,
    options: &Options,
) -> Solution {
    ask_for_tolerance(solver, problem, options);
    let certified = judge_of(problem, options);
    Solution::new(certified.attempt(solver), certified.tolerance())
}

fn judge_of(problem: &PowerProblem, options: &Options) -> Certified {
    Certified::with(problem.clone(), options.tolerance_for(problem), options)
}

/// Unless a gap was given, a backend keeps a tighter one of its own. Only `global` can aim for a
/// relative tolerance, and it gets that with the search.
fn ask_for_tolerance(solver: &mut dyn PowerSolver, problem: &PowerProblem, options: &Options) {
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
fn on_all_cores<State: Default>(
    count: usize,
    progress: &Progress,
    work: impl Fn(&mut State, usize) -> Solution + Sync,
) -> Result<Vec<Solution>> {
    let next = AtomicUsize::new(0);
    let share = |_| -> Result<Vec<_>> {
        let mut state = State::default();
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                return Ok(done);
            }
            done.push((index, work(&mut state, index)));
            progress.advance(1)?;
        }
    };
    let shares = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).map(share);
    let mut numbered: Vec<_> = shares.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    numbered.sort_by_cached_key(|(index, _)| *index);
    Ok(numbered.into_iter().map(|(_, solution)| solution).collect())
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
    if powers.len() != problems.len() {
        let (lists, count) = (powers.len(), problems.len());
        return Err(Error::Input(format!(
            "there are {lists} lists of powers for {count} problems"
        )));
    }
    options.progress.begin("certify", problems.len() as u64);
    on_all_cores(problems.len(), &options.progress, |_: &mut (), index| {
        let certified = judge_of(problems[index].borrow(), options);
        let answer = certified.judge(powers[index].as_ref().to_vec());
        Solution::new(Attempt { seconds: 0.0, outcome: None, answer }, certified.tolerance())
    })
}

/// If `powers` are all exactly `f32` values, scales those of a node down to its limit where they
/// pass it only by rounding: by a factor of at most 1 + 4·`f32::EPSILON`.
#[doc(hidden)]
pub fn forgive_f32_rounding(problem: &PowerProblem, powers: &mut [f64]) {
    if powers.iter().any(|&power| f64::from(power as f32) != power) {
        return;
    }
    let mut totals = vec![0.0; problem.nodes().len()];
    problem.links().zip(&*powers).for_each(|(link, power)| totals[link.from.index()] += power);
    for (link, power) in problem.links().zip(powers) {
        let (total, limit) =
            (totals[link.from.index()], problem.nodes()[link.from.index()].max_power);
        if total > limit && total <= limit * (1.0 + 4.0 * f64::from(f32::EPSILON)) {
            *power = *power / total * limit;
        }
    }
}
