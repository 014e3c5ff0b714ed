//! Turns figures into plots, tables and self-contained HTML pages, and writes them safely.
//!
//! It knows nothing of networks or backends. Every string that it is given stays plain text in
//! HTML, SVG and CSV, and every file appears whole or not at all.
//!
//! ```
//! use easyo_report::{Axis, Ink, Plot, Series};
//!
//! let gaps = Series::line("my method", Ink::nth(0), [(1.0, 1e-2), (2.0, 1e-5), (3.0, 1e-9)]);
//! let plot = Plot::new("gap", "Convergence", Axis::linear("iteration"), Axis::log("gap"));
//! assert!(plot.with([gaps]).svg()?.contains("my method"));
//! # Ok::<(), easyo_report::Error>(())
//! ```
//!
//! Hidden items serve the `easyo` crate, and are not part of the API.

mod axis;
mod colour;
mod draw;
mod error;
#[doc(hidden)]
pub mod file;
mod notes;
mod page;
mod plot;
mod sheet;
mod table;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod text;
mod thin;

pub use axis::Axis;
pub use colour::Ink;
pub use error::Error;
pub use page::Page;
pub use plot::{Plot, Series};
pub use sheet::{Sheet, cell};
pub use table::Table;
pub use thin::Thinned;
