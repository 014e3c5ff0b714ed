//! The files that a run writes as it goes.

use std::io::Write;
use std::path::Path;

use easyo_model::PowerProblem;

use super::simulation::Slot;
use crate::error::{Error, Result};
use crate::output::AtomicFile;
use crate::problem_file;

/// Streams a trace of totals and a record of power problems, each only if it was asked for.
pub(crate) struct Recorder {
    trace: Option<AtomicFile>,
    problems: Option<AtomicFile>,
}

impl Recorder {
    pub(crate) fn create(trace: Option<&Path>, problems: Option<&Path>) -> Result<Self> {
        if let Some(path) = trace.filter(|_| trace == problems) {
            let path = path.display();
            return Err(Error::Input(format!("{path}: --trace and --record need a file each")));
        }
        let [trace, problems] = [trace, problems].map(|path| path.map(AtomicFile::create));
        let mut recorder = Self { trace: trace.transpose()?, problems: problems.transpose()? };
        append(&mut recorder.trace, |file| {
            writeln!(file, "slot,objective,utility,cost,delivered,backlog,battery,peak_queue,power")
        })?;
        Ok(recorder)
    }

    pub(crate) fn slot(&mut self, slot: &Slot) -> Result<()> {
        append(&mut self.trace, |file| {
            let Slot { index, objective, utility, delivered, backlog, battery, peak_queue, .. } =
                *slot;
            let power = slot.decisions.transmissions.iter().fold(0.0, |sum, sent| sum + sent.power);
            let cost = slot.decisions.cost;
            write!(file, "{index}")?;
            for value in [objective, utility, cost, delivered, backlog, battery, peak_queue, power]
            {
                write!(file, ",{value:?}")?;
            }
            writeln!(file)
        })?;
        self.problem(slot.problem)
    }

    pub(crate) fn problem(&mut self, problem: &PowerProblem) -> Result<()> {
        append(&mut self.problems, |file| problem_file::write_line(file, problem))
    }

    pub(crate) fn finish(self) -> Result<()> {
        Ok([self.trace, self.problems].into_iter().flatten().try_for_each(AtomicFile::finish)?)
    }
}

fn append(
    file: &mut Option<AtomicFile>,
    write: impl FnOnce(&mut AtomicFile) -> std::io::Result<()>,
) -> Result<()> {
    let Some(file) = file else { return Ok(()) };
    write(file).map_err(|error| Error::writing(file.path())(error))
}
