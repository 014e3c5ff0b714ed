//! YAML and JSON. Both become one kind of tree, which can be edited and then read into types.

mod build;
mod deserialize;
mod long_lists;
mod loose;
mod parse;
mod prepare;
mod tree;
mod yaml;

pub use loose::{Limit, NumberOr, Pairs, Word, Words};
pub use parse::{Document, json_cause, typed, typed_value};
pub use tree::{Fault, Origin, Tree, Value};
pub use yaml::scalar as yaml_scalar;
