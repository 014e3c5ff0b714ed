//! Reading and writing lists of power problems.

use std::borrow::Borrow;
use std::path::Path;

use easyo_check::Progress;
use easyo_files::problem_file;
use easyo_model::PowerProblem;

use crate::error::{Error, Result};
use crate::output::AtomicFile;
use crate::resolve::stream_problems;

/// The problems of the `.json` or `.jsonl` file at this path, or else of the built-in family of
/// this name, such as `rayleigh-10` or `d2d[pairs=20,count=1000]`.
///
/// ```
/// let problems = easyo::read_problems("channels-20")?;
/// assert_eq!(problems[0].nodes().len(), 20);
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn read_problems(name: impl AsRef<Path>) -> Result<Vec<PowerProblem>> {
    stream_problems(name.as_ref())?.map(|stored| Ok(stored?.problem)).collect()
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
