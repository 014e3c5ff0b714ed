//! Files with a proof for each of a list of problems: writing them, and checking them.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use easyo_check::judge::Certified;
use easyo_check::proof::{Recording, copy_problem};
use easyo_check::{Options, Progress};
use easyo_model::PowerProblem;
use easyo_proof::{HEADER, Problem, Proof};
use tempfile::SpooledTempFile;

use crate::error::{Error, Result};
use crate::input::in_file;
use crate::output::{AtomicFile, Guard, Own};

/// Proofs that wait for their turn go to a temporary file beyond this many bytes.
const MOST_IN_MEMORY: usize = 1 << 22;

/// Checks the file of proofs at `path`, and returns the upper bound that it proves for each
/// problem. That is −∞ if the problem has no solution.
///
/// A damaged file, or one for other problems, gives [`Error::Failed`] with the step that fails, or
/// else bounds that are still true. Of `options`, only the progress is used.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("rayleigh.proof");
/// let problems = &easyo::read_problems("rayleigh-10")?[..3];
/// let global = easyo::Registry::builtin().find("global")?;
/// let options = easyo::Options::default();
/// let solutions = easyo::solve_with_proof(problems, &global, &options, &path)?;
///
/// let bounds = easyo::check_proof(problems, &path, &options)?;
/// assert!((bounds[0] / solutions[0].bound.unwrap() - 1.0).abs() < 1e-6);
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn check_proof(
    problems: &[impl Borrow<PowerProblem>],
    path: impl AsRef<Path>,
    options: &Options,
) -> Result<Vec<f64>> {
    options.progress.begin("check proof", problems.len() as u64);
    let mut reader = ProofReader::open(path.as_ref(), &options.progress)?;
    let bounds = problems.iter().enumerate().map(|(index, problem)| {
        reader.check(problem.borrow(), &format!("the problem at index {index}"))
    });
    let bounds = bounds.collect::<Result<_>>()?;
    reader.finish()?;
    Ok(bounds)
}

/// Checks one proof after another.
pub(crate) struct ProofReader<'a> {
    path: &'a Path,
    progress: &'a Progress,
    proof: Proof<BufReader<Cancellable<'a>>>,
    plain: Problem,
}

impl<'a> ProofReader<'a> {
    pub(crate) fn open(path: &'a Path, progress: &'a Progress) -> Result<Self> {
        let unreadable =
            |error| in_file(path.display().to_string(), format!("cannot read it: {error}"));
        if path.is_dir() {
            return Err(unreadable(io::Error::from(io::ErrorKind::IsADirectory)).into());
        }
        let file = File::open(path).map_err(unreadable)?;
        let proof = Proof::open(BufReader::new(Cancellable { file, progress }));
        progress.check()?;
        let proof = proof.map_err(|error| Error::Failed(format!("{}: {error}", path.display())))?;
        Ok(Self { path, progress, proof, plain: Problem::default() })
    }

    /// The bound from the next proof. An error calls the problem by this `name`.
    pub(crate) fn check(&mut self, problem: &PowerProblem, name: &str) -> Result<f64> {
        copy_problem(problem, &mut self.plain);
        let checked = self.proof.check(&self.plain);
        self.progress.advance(1)?;
        checked.map_err(|error| {
            Error::Failed(format!("{}: the proof for {name} fails: {error}", self.path.display()))
        })
    }

    /// Fails if there are more proofs.
    pub(crate) fn finish(self) -> Result<()> {
        let ended = self.proof.finish();
        self.progress.check()?;
        ended.map_err(|error| Error::Failed(format!("{}: {error}", self.path.display())))
    }
}

struct Cancellable<'a> {
    file: File,
    progress: &'a Progress,
}

impl Read for Cancellable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.progress.check().map_err(|_| io::Error::other("cancelled"))?;
        self.file.read(buffer)
    }
}

/// Takes the problems' proofs in any order and from any thread, and writes them in order. It does
/// nothing if no file is wanted.
pub(crate) struct ProofWriter(Option<(PathBuf, Mutex<Queue>)>);

struct Queue {
    /// It is lent to the problem whose turn it is, and lost if a write fails.
    file: Option<AtomicFile>,
    turn: usize,
    /// The proofs that were finished before their turn, and where each problem's is.
    early: SpooledTempFile,
    places: BTreeMap<usize, Range<u64>>,
}

impl ProofWriter {
    /// For a caller of the library. It replaces only an earlier file of proofs.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self> {
        Self::guarded(&mut Guard::default(), "proof", path)
    }

    pub(crate) fn guarded(guard: &mut Guard, flag: &str, path: Option<&Path>) -> Result<Self> {
        guard.writes(flag, path, Own::Proof)?;
        let Some(path) = path else { return Ok(Self(None)) };
        let mut file = AtomicFile::create(path)?;
        file.write_all(HEADER).map_err(Error::writing(path))?;
        let early = SpooledTempFile::new(MOST_IN_MEMORY);
        let queue = Queue { file: Some(file), turn: 0, early, places: BTreeMap::new() };
        Ok(Self(Some((path.to_owned(), Mutex::new(queue)))))
    }

    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Does `work` with the new judge of the problem at `index`, and writes the proof of its bound.
    pub(crate) fn record<T>(
        &self,
        index: usize,
        judge: Certified,
        work: impl FnOnce(&Certified) -> T,
    ) -> Result<T> {
        let Some((path, queue)) = &self.0 else { return Ok(work(&judge)) };
        let lent = lock(queue).lend(index);
        let (result, written) = match lent {
            Some(file) => {
                let (result, file) = record_to(file, judge, work);
                (result, file.and_then(|file| lock(queue).take_back(file)))
            }
            None => {
                let aside = BufWriter::new(SpooledTempFile::new(MOST_IN_MEMORY));
                let (result, aside) = record_to(aside, judge, work);
                (result, aside.and_then(|aside| lock(queue).add(index, aside.into_inner()?)))
            }
        };
        written.map_err(Error::writing(path))?;
        Ok(result)
    }

    /// Gives the file its name. Every problem must have been recorded without an error.
    pub(crate) fn finish(self) -> Result<()> {
        let Some((_, queue)) = self.0 else { return Ok(()) };
        let file = lock(&queue).file.take().expect("no write has failed");
        Ok(file.finish()?)
    }
}

fn record_to<W: Write + Send + 'static, T>(
    writer: W,
    judge: Certified,
    work: impl FnOnce(&Certified) -> T,
) -> (T, io::Result<W>) {
    let recording = Recording::new(writer);
    let result = work(&judge.logging_to(recording.sink()));
    (result, recording.finish())
}

impl Queue {
    fn lend(&mut self, index: usize) -> Option<AtomicFile> {
        self.file.take_if(|_| index == self.turn)
    }

    fn take_back(&mut self, file: AtomicFile) -> io::Result<()> {
        self.file = Some(file);
        self.turn += 1;
        self.catch_up()
    }

    fn add(&mut self, index: usize, mut proof: SpooledTempFile) -> io::Result<()> {
        proof.rewind()?;
        let start = self.early.seek(SeekFrom::End(0))?;
        let length = io::copy(&mut proof, &mut self.early)?;
        self.places.insert(index, start..start + length);
        self.catch_up()
    }

    /// Writes the early proofs whose turn has come.
    fn catch_up(&mut self) -> io::Result<()> {
        let Some(mut file) = self.file.take() else { return Ok(()) };
        while let Some(place) = self.places.remove(&self.turn) {
            self.early.seek(SeekFrom::Start(place.start))?;
            io::copy(&mut Read::take(&mut self.early, place.end - place.start), &mut file)?;
            self.turn += 1;
        }
        if self.places.is_empty() {
            self.early = SpooledTempFile::new(MOST_IN_MEMORY);
        }
        self.file = Some(file);
        Ok(())
    }
}

fn lock(queue: &Mutex<Queue>) -> MutexGuard<'_, Queue> {
    queue.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn proofs_that_are_made_in_any_order_stand_in_the_order_of_their_problems() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("proof");
        let problems = crate::read_problems("gaussian[pairs=4,count=5]").unwrap();
        let written = |order: [usize; 5]| {
            let writer = ProofWriter::create(Some(&path)).unwrap();
            for index in order {
                let judge = Certified::new(problems[index].clone());
                writer.record(index, judge, Certified::close).unwrap();
            }
            writer.finish().unwrap();
            std::fs::read(&path).unwrap()
        };
        assert_eq!(written([0, 1, 2, 3, 4]), written([2, 1, 4, 0, 3]));
        assert_eq!(check_proof(&problems, &path, &Options::default()).unwrap().len(), 5);
    }
}
