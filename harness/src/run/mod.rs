//! One closed-loop run, with every slot audited.

mod caveats;
mod delay;
mod delay_histogram;
mod ledger;
mod recorder;
mod sample;
mod simulation;
mod summary;

pub(crate) use caveats::percent;
pub(crate) use recorder::Recorder;
pub(crate) use sample::sample_problems;
pub(crate) use simulation::check_warm_up;
pub use simulation::{Run, Simulation, Slot, run};
pub use summary::{Cuts, Delay, Delays, FlowDelay, Summary};
