//! The parts of reports that know about runs, networks and backends.

mod map;
mod provenance;
mod traces;

pub(crate) use easyo_report::text::slug;
pub(crate) use easyo_report::{Axis, Ink, Page, Plot, Series, Sheet, Thinned, cell};
pub(crate) use map::map;
pub(crate) use provenance::{Provenance, finish};
pub(crate) use traces::Traces;
