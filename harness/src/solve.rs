//! Single power problems: reading and writing them, solving them, and certifying given powers.

use std::path::Path;

use easyo_check::judge::{Attempt, Certified, default_tolerance};
use easyo_check::{Backend, Options, Status};
use easyo_files::problem_file::{self, StoredProblem};
use easyo_model::{Outcome, PowerProblem, PowerSolver};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::output::AtomicFile;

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
    problems: &[PowerProblem],
    backend: &Backend,
    options: &Options,
) -> Result<Vec<Solution>> {
    options.progress.begin("solve", problems.len() as u64);
    // One solver for each thread, since making one may start a program.
    let next = std::sync::atomic::AtomicUsize::new(0);
    let share = |_| -> Result<Vec<_>> {
        let (mut solver, mut solved) = (None, Vec::new());
        loop {
            let index = next.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            let Some(problem) = problems.get(index) else { return Ok(solved) };
            let solver = solver.get_or_insert_with(|| backend.solver());
            solver.reset();
            solved.push((index, solve_one(problem.clone(), solver, options)));
            options.progress.advance(1)?;
        }
    };
    let shares = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).map(share);
    let mut solved: Vec<_> = shares.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    solved.sort_unstable_by_key(|(index, _)| *index);
    Ok(solved.into_iter().map(|(_, solution)| solution).collect())
}

/// Solves `problem` from whatever start `solver` has.
pub(crate) fn solve_one(
    problem: PowerProblem,
    solver: &mut dyn PowerSolver,
    options: &Options,
) -> Solution {
    let tolerance = tolerance(&problem, options);
    // Unless a tolerance was given, a backend keeps a tighter one of its own.
    if options.tolerance.is_some() || tolerance < solver.tolerance() {
        solver.set_tolerance(tolerance);
    }
    Solution::new(Certified::with(problem, tolerance, options).attempt(solver), tolerance)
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
    problems: &[PowerProblem],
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
    problems.par_iter().zip(powers.par_iter().map(AsRef::as_ref)).map(score).collect()
}

fn tolerance(problem: &PowerProblem, options: &Options) -> f64 {
    options.tolerance.unwrap_or_else(|| default_tolerance(problem.capacity()))
}

/// The problems of the built-in family called `name`, such as `rayleigh-10`, or else of the
/// `.json` or `.jsonl` file at that path.
///
/// ```
/// let problems = easyo::read_problems("channels-20")?;
/// assert_eq!(problems[0].nodes().len(), 20);
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn read_problems(name: impl AsRef<Path>) -> Result<Vec<PowerProblem>> {
    stream_problems(name.as_ref())?.map(|stored| Ok(stored?.problem)).collect()
}

type Stream = Box<dyn Iterator<Item = Result<StoredProblem, easyo_files::Error>>>;

/// As [`read_problems`], but a file is read only as its problems are asked for.
pub(crate) fn stream_problems(name: &Path) -> Result<Stream> {
    // The first release read only files here, so a file of that name comes first.
    if let Some(family) = name.to_str().filter(|_| !name.is_file()).and_then(problem_file::builtin)
    {
        return Ok(Box::new(family.into_iter().map(Ok)));
    }
    match problem_file::stream(name) {
        Ok(stream) => Ok(Box::new(stream)),
        Err(error) if name.exists() || name.extension().is_some() => Err(error.into()),
        Err(error) => {
            let families = easyo_golden::PROBLEMS.iter().chain(easyo_golden::SHANNON_PROBLEMS);
            let names = families.map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
            Err(Error::Input(format!("{error}\nThe built-in problems are {names}.")))
        }
    }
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
    let mut file = AtomicFile::create(path.as_ref())?;
    let written =
        problems.iter().try_for_each(|problem| problem_file::write_line(&mut file, problem));
    written.map_err(Error::writing(path.as_ref()))?;
    Ok(file.finish()?)
}
