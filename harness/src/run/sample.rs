//! Power problems recorded from a run, to give to every backend alike.

use easyo_check::Progress;
use easyo_model::PowerProblem;

use super::simulation::Simulation;
use crate::error::Result;
use crate::registry;
use crate::scenario::Scenario;

/// The problems of `bursts` stretches of `length` consecutive slots, spread evenly over a run of
/// `slots` slots with the reference solver, each with its slot. Those with no link are left out.
pub(crate) fn sample_problems(
    scenario: &Scenario,
    slots: u64,
    bursts: u64,
    length: u64,
    progress: &Progress,
) -> Result<Vec<(u64, PowerProblem)>> {
    let (period, mut problems) = ((slots / bursts).max(1), Vec::new());
    let mut solver = registry::reference();
    Simulation::new(scenario, &mut solver).for_slots(slots).complete(|slot| {
        // Counted from the end, since a run's first slots send little.
        let later = slots - 1 - slot.index;
        if later % period < length && later / period < bursts && slot.problem.links().len() > 0 {
            problems.push((slot.index, slot.problem.clone()));
        }
        Ok(progress.advance(1)?)
    })?;
    Ok(problems)
}
