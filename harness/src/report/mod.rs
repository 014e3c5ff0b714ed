//! The parts of reports that know about runs, networks and backends.

mod folder;
mod group;
mod map;
mod provenance;
mod traces;

pub(crate) use easyo_report::text::{cell, slug};
pub(crate) use easyo_report::{Axis, Downsampled, Page, Plot, Series, Style, Table};
pub(crate) use folder::{announce, announce_in, page_file_names, write_page};
pub(crate) use group::grouped;
pub(crate) use map::map;
pub(crate) use provenance::Provenance;
pub(crate) use traces::Traces;

/// The styles of the backends with these names. A built-in one has the same in every report.
pub(crate) fn backend_styles(names: &[&str]) -> Vec<Style> {
    Style::for_names(names, &crate::Registry::builtin().names())
}
