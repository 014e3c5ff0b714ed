//! Reads what users give to easyo: scenarios, power problems, tables and traces.
//!
//! Files are accepted as people save them, in any common encoding, separator or decimal mark.
//! Whatever is refused gets an [`Error`] that names the file, the place and the cause.
//!
//! ```
//! let scenario = easyo_files::Scenario::load("paper")?.set("control.v", 100)?;
//! assert_eq!(scenario.system.control().v, 100.0);
//! # Ok::<(), easyo_files::Error>(())
//! ```
//!
//! Most programs should depend on `easyo`, which re-exports these items. The hidden modules serve
//! that crate, and are not part of the API.

#[doc(hidden)]
pub mod array_file;
#[doc(hidden)]
pub mod generate;
#[cfg(test)]
mod mutations;
#[doc(hidden)]
pub mod problem_file;
#[doc(hidden)]
pub mod scenario;

#[doc(hidden)]
pub use easyo_tables as input;
use easyo_tables::error;
pub use error::Error;
#[doc(hidden)]
pub use error::suggestion;
pub use scenario::Scenario;
