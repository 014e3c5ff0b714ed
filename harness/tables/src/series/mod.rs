//! A series of values from a table: a column, or rows that run across the page, in time order.

mod across;
mod missing;
mod selection;
mod times;
mod values;

pub use selection::{Cells, Selection};
pub use values::Series;

#[cfg(test)]
mod tests;
