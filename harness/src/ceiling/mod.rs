//! An upper bound on the mean objective of any policy.
//!
//! It is the value of a linear program over mean flows, powers and purchases, with no interference.
//! The program is solved by column generation: the [`master`] problem holds the columns found so
//! far, and only its dual prices are used. The [`dual`] function turns any prices into a bound, in
//! closed form. An inexact or unfinished solve can therefore loosen the ceiling, but cannot make it
//! false.

mod backlog;
mod dual;
mod fading;
mod link;
mod master;
mod purchase;
mod routes;
mod statistics;
#[cfg(test)]
mod tests;

use easyo_check::Progress;
use easyo_model::{State, System};

use crate::error::{Error, Result};
use crate::output::text::figure;
use dual::Dual;
use master::{Master, PRECISION};
use statistics::Statistics;

/// A large program stops early. Its precision is the square of its work so far as a share of this,
/// where work is the number of coefficients solved for. So every search ends, and ends at the same
/// point on every machine.
const MOST_WORK: f64 = 5e7;
/// A slack above this share of the ceiling gets a warning.
const NOTABLE_SLACK: f64 = 1e-3;

/// A ceiling, and how far it may be above the program's exact value.
#[derive(Debug, Clone, Copy)]
pub struct Ceiling {
    /// The bound.
    pub value: f64,
    /// How far it may be too high.
    pub slack: f64,
}

impl Ceiling {
    /// The ceiling on the long-run objective, from the distributions of the system's processes.
    pub(crate) fn of(system: &System) -> Result<Self> {
        Self::with_progress(system, &Progress::default())
    }

    /// The same, with the ceiling so far in `progress` after each round.
    pub fn with_progress(system: &System, progress: &Progress) -> Result<Self> {
        progress.begin("ceiling", 0);
        search(&Dual::new(system, &Statistics::expected(system.network())), None, progress)
    }

    /// What the user should hear, if the program was left far from solved.
    pub fn warning(&self) -> Option<String> {
        (self.slack > NOTABLE_SLACK * self.value.abs().max(1.0)).then(|| {
            format!(
                "the linear program was not solved to the end: the ceiling holds, but may be {} too high",
                figure(self.slack)
            )
        })
    }
}

/// The most that any policy can average in the long run.
pub(crate) fn long_run(system: &System) -> Result<f64> {
    Ok(Ceiling::of(system)?.value)
}

/// The most that a run of `slots` slots can have averaged, if it started from the initial state,
/// saw the draws of `seed` and ended in `end`. Data that is still queued is charged only for the
/// way it has come, and what a battery has lost since the start counts as income.
pub(crate) fn for_run(system: &System, seed: u64, slots: u64, end: &State) -> Result<f64> {
    let slots = slots.max(1);
    let mut statistics = Statistics::drawn(system.network(), seed, slots);
    for (node, start) in State::initial(system).energy().entries() {
        statistics.income[node] += (start - end.energy()[node]).max(0.0) / slots as f64;
    }
    Ok(search(&Dual::new(system, &statistics), Some((end, slots)), &Progress::default())?.value)
}

/// Alternates between solving the master problem and adding the best columns at its prices.
fn search(dual: &Dual, queued: Option<(&State, u64)>, progress: &Progress) -> Result<Ceiling> {
    let mut best = dual.idle_prices();
    let first = dual.evaluate(&best);
    let mut master = Master::new(dual, &first);
    // The exact value lies between `reached` and `bound`. Sending nothing reaches 0.
    let (mut bound, mut reached, mut work) = (first.bound, 0.0, 0);
    loop {
        let precision = PRECISION.max((work as f64 / MOST_WORK).powi(2));
        if (bound - reached).abs() <= precision * dual.scale {
            break;
        }
        let solution = match master.solve() {
            Ok(solution) => solution,
            Err(cause) if work == 0 => {
                return Err(Error::Failed(format!("the ceiling's linear program failed: {cause}")));
            }
            Err(_) => break,
        };
        (reached, work) = (solution.value, work + master.size());
        master.prune(&solution);
        // Dual smoothing: the master's prices swing from round to round, so points between them and
        // the best prices so far are tried too.
        let mut grew = false;
        for share in [0.8, 0.5, 0.0] {
            let prices = solution.prices.toward(&best, share);
            let evaluation = dual.evaluate(&prices);
            grew |= master.extend(&evaluation, &solution);
            if evaluation.bound < bound {
                (bound, best) = (evaluation.bound, prices);
            }
        }
        let [value, slack] = [dual.constant + bound, (bound - reached).abs()].map(figure);
        progress.describe(format!("{value}, at most {slack} too high"));
        progress.advance(1)?;
        if !grew {
            break;
        }
    }
    let slack = (bound - reached).abs();
    let bound = dual.constant
        + queued.map_or(bound, |(end, slots)| backlog::bound(dual, &best, end, slots));
    // The bound's own sums, and those of the run that it is compared with, are rounded.
    Ok(Ceiling { value: bound + 1e-10 * (bound.abs() + dual.scale), slack })
}
