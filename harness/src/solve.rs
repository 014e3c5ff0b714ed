//! Single power problems: reading and writing them, solving them, and certifying given powers.

use std::borrow::Borrow;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use easyo_check::judge::{Attempt, Certified, default_tolerance};
use easyo_check::{Backend, Options, Progress, Status};
use easyo_files::problem_file;
use easyo_model::{Observer, Outcome, PowerProblem, PowerSolver};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::output::AtomicFile;
use crate::resolve::stream_problems;

/// An answer to a power problem, and what is proved about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// [`Status::Optimal`] only if the bound proves that the gap is within the tolerance.
    pub status: Status,
    /// One power for each link, if they are feasible and their objective is finite.
    pub powers: Option<Vec<f64>>,
    /// The objective of those powers, with rates in nats.
    pub objective: Option<f64>,
    /// A proved upper bound on the global optimum.
    pub bound: Option<f64>,
    /// (bound − objective) divided by the total weight. The true gap is never more.
    pub gap: Option<f64>,
    /// The gap to the best powers known. The true gap is never less, but for rounding.
    pub least_gap: Option<f64>,
    /// The solver's own account, if one was called and it returned.
    pub outcome: Option<Outcome>,
    /// The solver's time. Certifying is not included.
    pub seconds: f64,
    /// Why the status is not optimal.
    pub cause: Option<String>,
}

impl Solution {
    pub(crate) fn new(attempt: Attempt, tolerance: f64) -> Self {
        let (status, cause) = (attempt.status(tolerance), attempt.within(tolerance).err());
        let answer = attempt.answer.ok();
        Self {
            status,
            objective: answer.as_ref().map(|answer| answer.objective),
            bound: answer.as_ref().map(|answer| answer.bound),
            gap: answer.as_ref().map(|answer| answer.gap),
            least_gap: answer.as_ref().map(|answer| answer.least_gap),
            powers: answer.map(|answer| answer.powers),
            outcome: attempt.outcome,
            seconds: attempt.seconds,
            cause,
        }
    }
}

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
    let next = AtomicUsize::new(0);
    let share = |_| -> Result<Vec<_>> {
        let (mut solver, mut solved) = (None, Vec::new());
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(problem) = problems.get(index) else { return Ok(solved) };
            let solver = solver.get_or_insert_with(|| backend.solver());
            solver.reset();
            solved.push((index, solve_one(problem.borrow().clone(), solver, options)));
            options.progress.advance(1)?;
        }
    };
    let shares = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).map(share);
    Ok(in_order(shares.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect()))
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
    let (mut solver, mut solutions, mut answered) = (backend.solver(), Vec::new(), Vec::new());
    for (index, problem) in problems.iter().map(Borrow::borrow).enumerate() {
        options.progress.advance(1)?;
        if solver.promise_on(problem).is_none() {
            solutions.push((index, solve_one(problem.clone(), &mut solver, options)));
            continue;
        }
        solver.reset();
        ask_for_tolerance(&mut solver, problem, options);
        let (mut powers, started) = (vec![0.0; problem.links().len()], Instant::now());
        let solved = solver.solve_any(problem, &mut powers, &mut Observer::default());
        answered.push((index, solved, powers, started.elapsed().as_secs_f64()));
    }

    options.progress.begin("certify", answered.len() as u64);
    let certified = answered.into_par_iter().map(|(index, solved, powers, seconds)| {
        let problem: &PowerProblem = problems[index].borrow();
        let (tolerance, outcome) = (tolerance(problem, options), solved.clone().ok());
        let answer =
            solved.and_then(|_| Certified::with(problem.clone(), tolerance, options).judge(powers));
        options.progress.advance(1)?;
        Ok((index, Solution::new(Attempt { seconds, outcome, answer, applies: true }, tolerance)))
    });
    solutions.extend(certified.collect::<Result<Vec<_>>>()?);
    Ok(in_order(solutions))
}

fn in_order(mut numbered: Vec<(usize, Solution)>) -> Vec<Solution> {
    numbered.sort_by_cached_key(|(index, _)| *index);
    numbered.into_iter().map(|(_, solution)| solution).collect()
}

/// Solves `problem` from whatever start `solver` has.
pub(crate) fn solve_one(
    problem: PowerProblem,
    solver: &mut dyn PowerSolver,
    options: &Options,
) -> Solution {
    let tolerance = tolerance(&problem, options);
    ask_for_tolerance(solver, &problem, options);
    Solution::new(Certified::with(problem, tolerance, options).attempt(solver), tolerance)
}

/// Unless a tolerance was given, a backend keeps a tighter one of its own.
fn ask_for_tolerance(solver: &mut dyn PowerSolver, problem: &PowerProblem, options: &Options) {
    let tolerance = tolerance(problem, options);
    if options.tolerance.is_some() || tolerance < solver.tolerance() {
        solver.set_tolerance(tolerance);
    }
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
    let score = |(problem, powers): (&PowerProblem, &[f64])| {
        let tolerance = tolerance(problem, options);
        let answer = Certified::with(problem.clone(), tolerance, options).judge(powers.to_vec());
        options.progress.advance(1)?;
        Ok(Solution::new(Attempt { seconds: 0.0, outcome: None, answer, applies: true }, tolerance))
    };
    let problems = problems.par_iter().map(Borrow::borrow);
    problems.zip(powers.par_iter().map(AsRef::as_ref)).map(score).collect()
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

fn tolerance(problem: &PowerProblem, options: &Options) -> f64 {
    options.tolerance.unwrap_or_else(|| default_tolerance(problem.capacity()))
}

/// The problems of the `.json` or `.jsonl` file at this path, or else of the built-in family of
/// this name, such as `rayleigh-10` or `d2d[pairs=20,count=1000]`.
///
/// ```
/// let problems = easyo::read_problems("channels-20")?;
/// assert_eq!(problems[0].nodes().len(), 20);
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn read_problems(name: impl AsRef<Path>) -> Result<Vec<PowerProblem>> {
    read_problems_with(name.as_ref(), &Progress::default())
}

/// As [`read_problems`], for a caller that watches or cancels it.
#[doc(hidden)]
pub fn read_problems_with(name: &Path, progress: &Progress) -> Result<Vec<PowerProblem>> {
    progress.begin("read problems", 0);
    let problems = stream_problems(name)?.map(|stored| {
        progress.advance(1)?;
        Ok(stored?.problem)
    });
    problems.collect()
}

/// Writes `problems` to a file, one on each line. Reading it gives back every bit.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("mine.jsonl");
/// let problems = easyo::read_problems("rayleigh-10")?;
/// easyo::write_problems(&path, &problems[..3])?;
/// assert_eq!(easyo::read_problems(&path)?, problems[..3]);
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn write_problems(path: impl AsRef<Path>, problems: &[PowerProblem]) -> Result<()> {
    write_problems_with(path.as_ref(), problems, &Progress::default())
}

/// As [`write_problems`], for a caller that watches or cancels it.
#[doc(hidden)]
pub fn write_problems_with(
    path: &Path,
    problems: &[impl Borrow<PowerProblem>],
    progress: &Progress,
) -> Result<()> {
    progress.begin("write problems", problems.len() as u64);
    let mut file = AtomicFile::create(path)?;
    for problem in problems {
        problem_file::write_line(&mut file, problem.borrow()).map_err(Error::writing(path))?;
        progress.advance(1)?;
    }
    Ok(file.finish()?)
}
