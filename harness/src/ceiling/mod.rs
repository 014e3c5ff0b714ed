//! An upper bound on the mean objective of any policy.
//!
//! It is the value of a linear program over mean flows, powers and purchases, with no
//! interference and the best fade. The [`program`] is grown a few columns at a time, and only its
//! prices are used: [`market`] turns any prices into a bound, in closed form. An inexact or
//! unfinished solve can so loosen the ceiling, but never make it false.

mod market;
mod program;
mod routes;
#[cfg(test)]
mod tests;
mod world;

use easyo_model::{State, System};

use crate::error::{Error, Result};
use market::Market;
use program::Program;
use world::World;

/// The search stops when the bound is this near the program's value, as a share of what is at stake.
const PRECISION: f64 = 1e-6;
/// A large program settles for less: the square of its work so far, in coefficients solved for, as a
/// share of this. So every search ends, and ends alike on every machine.
const MOST_WORK: f64 = 5e7;

/// A ceiling, and how far it may be above the program's exact value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ceiling {
    pub(crate) value: f64,
    pub(crate) slack: f64,
}

impl Ceiling {
    /// The ceiling on the long-run objective, from the distributions of the system's processes.
    pub(crate) fn of(system: &System) -> Result<Self> {
        search(&Market::new(system, &World::expected(system.network())), None)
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
    let mut world = World::seen(system.network(), seed, slots);
    for (node, start) in State::initial(system).energy().entries() {
        world.income[node] += (start - end.energy()[node]).max(0.0) / slots as f64;
    }
    Ok(search(&Market::new(system, &world), Some((end, slots)))?.value)
}

/// Alternates between solving the program and adding the best responses to its prices.
fn search(market: &Market, queued: Option<(&State, u64)>) -> Result<Ceiling> {
    let mut program = Program::new(market);
    let mut best = market.idle_prices();
    let opening = market.respond(&best);
    let (mut bound, mut reached) = (opening.bound, f64::NEG_INFINITY);
    program.open(&opening);
    let mut work = 0;
    loop {
        let solved = match program.solve() {
            Ok(solved) => solved,
            Err(cause) if work == 0 => {
                return Err(Error::Failed(format!("the ceiling's linear program failed: {cause}")));
            }
            Err(_) => break,
        };
        (reached, work) = (solved.value, work + program.size());
        // A small program's prices swing from round to round; nearer the best they swing less.
        let mut grew = false;
        program.prune(&solved);
        for share in [0.8, 0.5, 0.0] {
            let prices = solved.prices.toward(&best, share);
            let response = market.respond(&prices);
            grew |= program.extend(&response, &solved);
            if response.bound < bound {
                (bound, best) = (response.bound, prices);
            }
        }
        let precision = PRECISION.max((work as f64 / MOST_WORK).powi(2));
        if !grew || (bound - reached).abs() <= precision * market.stake() {
            break;
        }
    }
    let slack = (bound - reached).abs();
    let bound = queued.map_or(bound, |(end, slots)| market.bound_with_queues(&best, end, slots));
    // The bound's own sums, and those of the run that it is compared with, are rounded.
    Ok(Ceiling { value: bound + 1e-10 * (bound.abs() + market.stake()), slack })
}
