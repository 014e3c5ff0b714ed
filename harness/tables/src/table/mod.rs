//! Tables in text files, as agencies publish them and spreadsheets save them.
//!
//! `file` drives the steps: `separator` guesses what stands between cells, `split` makes rows,
//! `sections` finds where one table ends and the next begins, and `layout` finds the header and
//! the data of each. The result is a [`Table`].

mod alignment;
mod cell;
mod contents;
mod file;
mod layout;
mod number_header;
mod numbers;
mod publishers;
mod sections;
mod separator;
mod split;

pub use cell::Kind;
pub use contents::Table;
pub use file::{MAX_BYTES, MAX_ROWS, TableFile, TableOptions, count_rows};
pub use layout::Purpose;
pub use publishers::Publisher;
pub use split::{Row, Separator};

#[cfg(test)]
mod tests;
