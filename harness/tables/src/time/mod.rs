//! The time of each row of a table.
//!
//! | module | from | to |
//! |---|---|---|
//! | `columns`, `profile` | a table | the columns that tell the time |
//! | `stamp`, `part` | one cell | a date or a time of day, or part of one |
//! | `calendar` | the stamps of all rows | one instant for each row |
//! | `timeline`, `summer_time` | those instants | the rows in order, on a clock without summer time |
//! | `steps` | the ordered instants | the usual step, its changes, and gaps |
//! | `slots` | a timeline and its values | one value for each slot |
//!
//! An instant is a count of milliseconds from 1970-01-01 00:00, and a duration is one too.

mod calendar;
mod columns;
mod part;
mod profile;
mod slots;
mod stamp;
mod steps;
mod summer_time;
mod timeline;
mod units;

pub use calendar::{DateOrder, Instants};
pub(crate) use columns::TimeColumns;
pub(crate) use part::TimePart;
pub use slots::{MAX_VALUES, Slots, Start};
pub(crate) use stamp::Stamp;
pub use timeline::{Gap, Reordering, RowOrder, Timeline};
pub use units::{duration_text, parse_duration};

#[cfg(test)]
mod tests;
