//! Between the bounds and the separate checker of their proofs, `easyo-proof`.

use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use easyo_model::{Capacity, Objective, PowerProblem, ProofSink, SolveError};
use easyo_proof::{END, HEADER, Link, Node, Problem, Proof};

/// The checker rounds in its own way, so it may be above a bound that it confirms by this share of
/// the bound's size plus the unit of a gap.
const ROUNDING: f64 = 1e-8;
/// A running search's proof goes to the checker in pieces of this many bytes.
const PIECE: usize = 1 << 18;
/// The search waits when it is this many pieces ahead.
const PIECES_AHEAD: usize = 32;

/// The checker refused a proof, or got a higher bound from it.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error(
    "internal error: the proof of easyo's upper bound {bound} fails its check: {cause}; this is a \
     fault in easyo and not in the backend, so please report it with the problem"
)]
pub struct Unconfirmed {
    bound: f64,
    cause: String,
}

impl From<Unconfirmed> for SolveError {
    fn from(unconfirmed: Unconfirmed) -> Self {
        Self::Backend(unconfirmed.to_string())
    }
}

/// Copies `problem` into the checker's type, in the memory that `plain` has.
pub fn copy_problem(problem: &PowerProblem, plain: &mut Problem) {
    plain.objective = match problem.objective_kind() {
        _ if problem.capacity() == Capacity::HighSinr => easyo_proof::Objective::HighSinrSumRate,
        Objective::SumRate => easyo_proof::Objective::SumRate,
        Objective::MaxMin => easyo_proof::Objective::MaxMin,
        Objective::ProportionalFair => easyo_proof::Objective::ProportionalFair,
        Objective::EnergyEfficiency { circuit_power } => {
            easyo_proof::Objective::EnergyEfficiency { circuit_power }
        }
        other => unreachable!("the checker has no rule for {}", other.name()),
    };
    plain.nodes.clear();
    plain.nodes.extend(problem.nodes().iter().map(|node| {
        let mut copy = Node::new(node.max_power, node.price);
        copy.on_off = node.on_off;
        copy
    }));
    plain.links.resize_with(problem.links().len(), || Link::new(0, 0.0, 0.0, 1.0));
    for (copy, link) in plain.links.iter_mut().zip(problem.links()) {
        copy.from = link.from.index();
        copy.weight = link.weight;
        copy.gain = link.gain;
        copy.noise = link.noise;
        copy.self_gain = link.self_gain;
        copy.min_rate = link.min_rate;
        copy.max_rate = link.max_rate;
        copy.interference.clear();
        copy.interference.extend(link.interference.iter().map(|by| (by.node.index(), by.gain)));
    }
}

/// The bound that the checker gets from `steps`, which end with [`END`].
pub(crate) fn check(problem: &Problem, steps: impl BufRead) -> Result<f64, easyo_proof::Error> {
    Proof::open(HEADER.chain(steps))?.check(problem)
}

/// The `checked` bound, unless it is above `bound` by more than rounding.
pub(crate) fn confirm(
    problem: &PowerProblem,
    bound: f64,
    checked: Result<f64, impl ToString>,
) -> Result<f64, Unconfirmed> {
    let size = if bound.is_finite() { bound.abs() + problem.gap_unit() } else { 0.0 };
    let cause = match checked {
        Ok(checked) if checked <= bound + ROUNDING * size => return Ok(checked),
        Ok(checked) => format!("it proves only {checked}"),
        Err(error) => error.to_string(),
    };
    Err(Unconfirmed { bound, cause })
}

/// One problem's proof on its way to a writer.
#[derive(Debug)]
pub struct Recording<W>(Arc<Mutex<Option<io::Result<W>>>>);

impl<W: Write + Send + 'static> Recording<W> {
    pub fn new(writer: W) -> Self {
        Self(Arc::new(Mutex::new(Some(Ok(writer)))))
    }

    /// Takes the steps. The first error is kept for [`finish`](Self::finish).
    pub fn sink(&self) -> ProofSink {
        let shared = Arc::clone(&self.0);
        ProofSink::new(move |steps| {
            let mut state = shared.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(Ok(writer)) = &mut *state
                && let Err(error) = writer.write_all(steps)
            {
                *state = Some(Err(error));
            }
        })
    }

    /// Ends the proof, and gives the writer back.
    pub fn finish(self) -> io::Result<W> {
        let state = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        let mut writer = state.expect("only `finish` takes the writer")?;
        writer.write_all(&[END])?;
        Ok(writer)
    }
}

impl Recording<Checking> {
    /// A proof that is checked as it is written, and kept nowhere.
    pub fn checked(problem: &PowerProblem) -> Self {
        Self::new(Checking { problem: problem.clone(), piece: Vec::new(), worker: None })
    }

    /// Ends the proof, and returns its bound if that confirms `bound`.
    pub fn confirm(self, bound: f64) -> Result<f64, Unconfirmed> {
        let checking = self.finish();
        let Checking { problem, piece, worker } =
            checking.map_err(|error| Unconfirmed { bound, cause: error.to_string() })?;
        let checked = match worker {
            Some(worker) => worker.finish(piece),
            None => copy_and_check(&problem, &piece[..]),
        };
        confirm(&problem, bound, checked)
    }
}

/// Checks the steps that are written to it. A long proof gets a thread, and a short one waits.
#[derive(Debug)]
pub struct Checking {
    problem: PowerProblem,
    piece: Vec<u8>,
    worker: Option<Worker>,
}

impl Write for Checking {
    fn write(&mut self, steps: &[u8]) -> io::Result<usize> {
        self.piece.extend_from_slice(steps);
        if self.piece.len() >= PIECE {
            let worker = match &mut self.worker {
                Some(worker) => worker,
                none => none.insert(Worker::start(self.problem.clone())?),
            };
            worker.send(std::mem::take(&mut self.piece));
        }
        Ok(steps.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The checker on a thread of its own, which ends when this is dropped.
#[derive(Debug)]
struct Worker {
    pieces: SyncSender<Vec<u8>>,
    thread: JoinHandle<Result<f64, String>>,
}

impl Worker {
    fn start(problem: PowerProblem) -> io::Result<Self> {
        let (pieces, coming) = mpsc::sync_channel(PIECES_AHEAD);
        let steps = BufReader::new(Pieces { coming, current: Cursor::default() });
        let thread = thread::Builder::new().spawn(move || copy_and_check(&problem, steps))?;
        Ok(Self { pieces, thread })
    }

    fn send(&self, piece: Vec<u8>) {
        let _a_checker_that_has_stopped_says_why_at_the_end = self.pieces.send(piece);
    }

    fn finish(self, last: Vec<u8>) -> Result<f64, String> {
        self.send(last);
        drop(self.pieces);
        self.thread.join().unwrap_or_else(|_| Err("the checker panicked".to_owned()))
    }
}

struct Pieces {
    coming: Receiver<Vec<u8>>,
    current: Cursor<Vec<u8>>,
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.fill_buf()?.is_empty() {
            self.current = Cursor::new(self.coming.recv().unwrap_or_default());
        }
        self.current.read(buffer)
    }
}

fn copy_and_check(problem: &PowerProblem, steps: impl BufRead) -> Result<f64, String> {
    let mut plain = Problem::default();
    copy_problem(problem, &mut plain);
    check(&plain, steps).map_err(|error| error.to_string())
}

#[cfg(test)]
mod tests {
    use easyo_model::{GlobalSearch, Goal};

    use super::*;
    use crate::draft::Draft;

    #[test]
    fn only_a_bound_that_its_proof_reaches_is_confirmed_however_long_the_proof() {
        let links = [(0, 1.0, 10.0, &[(1, 1e3)][..]), (1, 1.2, 10.0, &[(0, 1e3)])];
        let problem = Draft::new(&[(1.0, 0.0); 2], &links).shannon(f64::INFINITY).build().unwrap();
        for padding in [0, 3 * PIECE] {
            let confirmed = |first: &[u8], share: f64| {
                let recording = Recording::checked(&problem);
                recording.sink().write(first);
                (0..padding / 3).for_each(|_| recording.sink().write(b"W\0\0"));
                let mut search = GlobalSearch::new(&problem).unwrap();
                search.log_to(recording.sink());
                search.run(Goal::Close { gap: 1e-6 }, 1000);
                recording.confirm(share * search.upper_bound()).map_err(|error| error.cause)
            };
            assert!((confirmed(b"", 1.0).unwrap() - 1.2 * 11f64.ln()).abs() < 1e-5);
            assert!(confirmed(b"", 0.999_999).unwrap_err().starts_with("it proves only 2.877"));
            assert!(
                confirmed(b"", f64::NEG_INFINITY).is_err() && confirmed(b"", f64::NAN).is_err()
            );
            assert!(confirmed(b"?", 1.0).unwrap_err().starts_with("step 1 (?)"));
        }
    }
}
