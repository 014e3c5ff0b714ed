//! Finding out beforehand that memory is short, since a failed allocation would abort Python.

use std::hint::black_box;

use easyo::model::{Interferer, PowerLink, PowerNode, PowerProblem};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

/// What must stay free for all that nobody counts, such as threads and a solver's buffers.
const MARGIN: usize = 96 << 20;
/// The system is asked for at least this much at a time, and less is never refused.
const STEP: usize = 8 << 20;
/// A problem's Python object and its entries in lists, roughly.
pub(crate) const PROBLEM_OVERHEAD: usize = 640;

/// Counts the memory that some work is about to take.
pub(crate) struct Room {
    /// What may still be taken before the system is asked again.
    left: usize,
}

impl Room {
    pub(crate) fn new() -> Self {
        Self { left: STEP }
    }

    /// Raises `MemoryError` unless `bytes` more can be allocated.
    pub(crate) fn take(&mut self, bytes: usize) -> PyResult<()> {
        if bytes > self.left {
            self.left = bytes.max(STEP);
            // The pages are never touched, so this costs only two system calls.
            let mut probe = Vec::<u8>::new();
            if probe.try_reserve_exact(self.left.saturating_add(MARGIN)).is_err() {
                let cause = "there is not enough memory; work on fewer problems at a time";
                return Err(PyMemoryError::new_err(cause));
            }
            black_box(probe);
        }
        self.left -= bytes;
        Ok(())
    }
}

/// The bytes of a problem with this many `nodes`, `links` and `gains` of interference.
pub(crate) fn problem_bytes(nodes: usize, links: usize, gains: usize) -> usize {
    // The list of links grows by doubling.
    let links = links.next_power_of_two() * size_of::<PowerLink>();
    PROBLEM_OVERHEAD + nodes * size_of::<PowerNode>() + links + gains * size_of::<Interferer>()
}

pub(crate) fn bytes_of(problem: &PowerProblem) -> usize {
    let gains = problem.links().map(|link| link.interference.len()).sum();
    problem_bytes(problem.nodes().len(), problem.links().len(), gains)
}
