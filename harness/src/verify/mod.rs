//! The main job: every backend on the same scenarios.

mod case;
mod checks;
#[cfg(test)]
mod faults;
mod row;
mod table;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicUsize, Ordering};

use easyo_check::{Backend, Options};
use easyo_files::Scenario;
use rayon::prelude::*;

pub use row::{Checks, Verdict, Verification, VerifyRow};

use crate::error::Result;
use crate::golden::{self, Horizon};
use case::Case;

/// Runs each backend in closed loop on each scenario, on all cores, and checks all that can be
/// checked: each of its answers, the bounds on queues and batteries, the ceiling, and the snapshot.
///
/// A failed check is a row that did not pass, and not an error. The problems that a backend missed
/// are saved among the system's temporary files.
///
/// ```
/// use easyo::{Horizon, Options, Registry, Scenario};
///
/// let (scenarios, backends) = ([Scenario::load("steady")?], [Registry::builtin().find("bcd")?]);
/// let verification = easyo::verify(&scenarios, &backends, Horizon::Quick, &Options::default())?;
/// assert!(verification.passed(), "{verification}");
/// assert!(verification.rows[0].certified > 200);
/// # Ok::<(), easyo::Error>(())
/// ```
pub fn verify(
    scenarios: &[Scenario],
    backends: &[Backend],
    horizon: Horizon,
    options: &Options,
) -> Result<Verification> {
    let recorded = scenarios.iter().map(|scenario| case::recording_slots(scenario, horizon));
    options.progress.begin("record problems", recorded.sum());
    let case = |scenario| Case::new(scenario, horizon, golden::find(scenario)?, &options.progress);
    verify_cases(&scenarios.par_iter().map(case).collect::<Result<Vec<_>>>()?, backends, options)
}

/// One row for each case and backend, in that order, whatever the number of threads.
fn verify_cases(cases: &[Case], backends: &[Backend], options: &Options) -> Result<Verification> {
    let slots: u64 = cases.iter().map(|case| case.slots).sum();
    options.progress.begin("verify", slots * backends.len() as u64);
    // Rows differ a hundredfold in cost, so each thread takes the next as it comes free.
    let (count, next) = (cases.len() * backends.len(), AtomicUsize::new(0));
    let rows = (0..count).into_par_iter().with_max_len(1).map(|_| {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let (case, backend) = (&cases[index / backends.len()], &backends[index % backends.len()]);
        Ok((index, checks::measure(case, backend, options)?))
    });
    let mut rows = rows.collect::<Result<Vec<_>>>()?;
    rows.sort_by_key(|(index, _)| *index);
    Ok(Verification {
        rows: rows.into_iter().map(|(_, row)| row).collect(),
        warnings: cases.iter().flat_map(|case| case.warnings.clone()).collect(),
    })
}
