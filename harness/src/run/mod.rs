//! One closed-loop run, with every slot audited.

mod delay;
mod delay_histogram;
mod recorder;
mod sample;
mod simulation;
mod summary;

pub(crate) use recorder::Recorder;
pub(crate) use sample::sample_problems;
pub use simulation::{Run, Simulation, Slot, run};
pub use summary::{Delay, Delays, FlowDelay, Summary};
