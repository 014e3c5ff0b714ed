//! Plots, tables and the page that holds them.

mod axis;
mod colour;
mod draw;
mod map;
mod notes;
mod page;
mod plot;
mod provenance;
mod sheet;
#[cfg(test)]
mod tests;
mod thin;
mod traces;

pub(crate) use axis::Axis;
pub(crate) use colour::Ink;
pub(crate) use map::map;
pub(crate) use page::Page;
pub(crate) use plot::{Plot, Series};
pub(crate) use provenance::Provenance;
pub(crate) use sheet::{Sheet, cell};
pub(crate) use thin::Thinned;
pub(crate) use traces::Traces;

use crate::output::text::printable;

/// `text` on one line, without the characters that XML forbids.
fn one_line(text: &str) -> String {
    printable(text).replace(['\n', '\t', '\u{fffe}', '\u{ffff}'], " ")
}

/// `text` as the content of an element or of a quoted attribute.
fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(one_line(text), |text, (c, entity)| text.replace(*c, entity))
}

/// `text` as part of a file name that is safe on every system and in a link.
pub(crate) fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let slug: String = words.collect::<Vec<_>>().join("-").chars().take(60).collect();
    if slug.is_empty() { "unnamed".to_owned() } else { slug.to_lowercase() }
}
