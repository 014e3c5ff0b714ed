//! Turns figures into plots, tables and self-contained HTML pages.
//!
//! It knows nothing of networks or backends. Every string that it is given stays plain text in
//! HTML, SVG, CSV, LaTeX and Markdown.
//!
//! ```
//! use easyo_report::{Axis, Page, Plot, Series, Style};
//!
//! let gaps = Series::line("my method", Style::nth(0), [(1.0, 1e-2), (2.0, 1e-5), (3.0, 1e-9)]);
//! let plot = Plot::new("gap", "Convergence", Axis::linear("iteration"), Axis::log("gap"));
//! let mut page = Page::new("My results");
//! page.plots([plot.with([gaps])])?;
//! assert!(page.html().contains("my method"));
//! # Ok::<(), easyo_report::Error>(())
//! ```
//!
//! Hidden items serve the `easyo` crate, and are not part of the API.

mod axis;
mod downsample;
mod draw;
mod error;
#[doc(hidden)]
pub mod file;
mod labels;
mod page;
mod plot;
mod shapes;
mod style;
mod table;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod text;

pub use axis::Axis;
#[doc(hidden)]
pub use downsample::Downsampled;
pub use error::Error;
pub use page::Page;
pub use plot::{Plot, Series};
pub use style::Style;
pub use table::Table;
