//! Block coordinate descent with the whole problem in view.

use easyo_model::{
    GapBound, Observer, Outcome, PowerProblem, PowerSolver, SolveError, Totals, WarmStart,
};

use crate::anderson::Anderson;
use crate::sweep::Sweep;

const MAX_SWEEPS: u32 = 20_000;
/// The most that an extrapolation changes the logarithm of a level.
const LONGEST_LEAP: f64 = 4.0;
/// How often an extrapolation that loses is shortened before it is given up.
const RETREATS: usize = 3;
/// A loss this small may be rounding in the objective.
const ROUNDING: f64 = 1e-14;

/// The `bcd` backend: block coordinate descent (Xu, Zhang, Shi and Wang, on their problem P3).
///
/// A sweep gives each node in turn the exact best powers for its links, with all other nodes
/// held still. Plain sweeps crawl where interference dwarfs noise, because the nodes can then
/// only move together. So between sweeps it extrapolates from the last few, by Anderson's method,
/// and keeps the result only if the objective does not fall.
///
/// It stops when [`GapBound`] proves the tolerance. Iterations are sweeps.
#[derive(Debug, Clone)]
pub struct Bcd {
    tolerance: f64,
    totals: Totals,
    bound: GapBound,
    warm: WarmStart,
    sweep: Sweep,
    anderson: Anderson,
    levels: Vec<f64>,
    /// The logarithms of the levels before and after the latest sweep.
    before: Vec<f64>,
    after: Vec<f64>,
    /// √weight_n, by which a change in a node's logarithm matters.
    scales: Vec<f64>,
    leap: Vec<f64>,
    trial: Vec<f64>,
}

impl Default for Bcd {
    fn default() -> Self {
        Self {
            tolerance: 1e-6,
            totals: Totals::default(),
            bound: GapBound::default(),
            warm: WarmStart::default(),
            sweep: Sweep::default(),
            anderson: Anderson::default(),
            levels: Vec::new(),
            before: Vec::new(),
            after: Vec::new(),
            scales: Vec::new(),
            leap: Vec::new(),
            trial: Vec::new(),
        }
    }
}

impl Bcd {
    fn start(&mut self, problem: &PowerProblem) {
        self.totals.load(problem);
        self.bound.load(&self.totals);
        self.sweep.load(&self.totals);
        self.warm.recall(&self.totals, &self.bound, &mut self.levels);
        self.anderson.clear();
        self.scales.clear();
        self.scales.extend(self.totals.senders().iter().map(|sender| sender.weight.sqrt()));
    }

    fn sweep_and_extrapolate(&mut self) {
        logarithms(&self.levels, &mut self.before);
        let (floors, disturbances) = (self.bound.floors(), self.bound.disturbances());
        self.sweep.run(&self.totals, floors, disturbances, &mut self.levels);
        logarithms(&self.levels, &mut self.after);
        if !self.anderson.suggest(&self.before, &self.after, &self.scales, &mut self.leap) {
            return;
        }

        let to_beat = self.totals.value(&self.levels) - ROUNDING;
        let longest = self.leap.iter().fold(LONGEST_LEAP, |longest, leap| leap.abs().max(longest));
        let mut length = LONGEST_LEAP / longest;
        for _ in 0..=RETREATS {
            let moves = self.levels.iter().zip(&self.leap).zip(floors);
            self.trial.clear();
            self.trial.extend(
                moves.map(|((level, leap), &floor)| {
                    (level * (length * leap).exp()).clamp(floor, 1.0)
                }),
            );
            if self.totals.value(&self.trial) >= to_beat {
                return std::mem::swap(&mut self.levels, &mut self.trial);
            }
            length /= 4.0;
        }
        self.anderson.clear();
    }
}

impl PowerSolver for Bcd {
    fn name(&self) -> &str {
        "bcd"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.start(problem);
        let mut sweeps = 0;
        let outcome = loop {
            observer.record(sweeps, |powers| self.totals.split(&self.levels, powers));
            if self.bound.at(&self.totals, &self.levels) <= self.tolerance {
                break Outcome::converged(sweeps);
            }
            if sweeps == MAX_SWEEPS {
                break Outcome::stopped(sweeps, "sweep limit");
            }
            self.sweep_and_extrapolate();
            sweeps += 1;
        };
        self.totals.split(&self.levels, powers);
        self.warm.keep(&self.totals, &self.levels);
        Ok(outcome)
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.tolerance = gap;
    }

    fn reset(&mut self) {
        self.warm.clear();
    }
}

fn logarithms(levels: &[f64], into: &mut Vec<f64>) {
    into.clear();
    into.extend(levels.iter().map(|level| level.ln()));
}
