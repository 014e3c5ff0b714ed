//! Which separator a file uses.

use std::cmp::Reverse;

use super::cell::Kind;
use super::layout::{Layout, Purpose, SAMPLE};
use super::split::{Rows, Separator};

const SAMPLE_BYTES: usize = 2_000_000;

/// How good a table one separator makes.
struct Trial {
    separator: Separator,
    rows: usize,
    /// Whether a header names all its columns.
    named: bool,
    /// How many digits stand in cells that are numbers.
    digits: usize,
}

/// The separator under which the start of `text` makes the best table.
///
/// Of those that find numbers in most rows, one with a fitting header wins; then the one that
/// leaves the most digits in numbers; and then the most trusted.
pub(super) fn guess(text: &str, purpose: Purpose, decimal_comma: bool) -> Option<Separator> {
    let end = (0..=text.len().min(SAMPLE_BYTES)).rfind(|&end| text.is_char_boundary(end))?;
    let trials = Separator::ALL
        .into_iter()
        .filter_map(|separator| Trial::new(&text[..end], separator, purpose));
    let splits_numbers =
        |trial: &Trial| decimal_comma && trial.separator == Separator::Mark(',') && !trial.named;
    let trials: Vec<Trial> = trials.collect();
    let numeric = |trial: &Trial| 2 * trial.digits >= trial.rows && !splits_numbers(trial);
    let most_rows = trials.iter().filter(|trial| numeric(trial)).map(|trial| trial.rows).max();
    let rank = |trial: &&Trial| {
        let sound = numeric(trial) && 2 * trial.rows > most_rows.unwrap_or(0);
        let named = trial.named && (sound || most_rows.is_none());
        Reverse((sound, named, trial.digits))
    };
    trials.iter().min_by_key(rank).map(|trial| trial.separator)
}

impl Trial {
    fn new(text: &str, separator: Separator, purpose: Purpose) -> Option<Self> {
        let rows = Rows::split(text, 1, separator, SAMPLE);
        let layout = Layout::find(&rows, separator, purpose)?;
        let single = separator == Separator::None;
        if single != (layout.columns.len() == 1) || (single && purpose == Purpose::Positions) {
            return None;
        }
        // In `1, 2, 3` the spaces only follow the separator.
        let has_mark = |index| rows.get(index).cell(0).ends_with([',', ';']);
        if separator == Separator::Spaces && layout.body.clone().all(has_mark) {
            return None;
        }
        let cells = layout.body.clone().flat_map(|index| rows.get(index).cells());
        let numbers = cells.filter(|cell| Kind::of(cell) == Kind::Number);
        let digits = numbers.map(|cell| cell.bytes().filter(u8::is_ascii_digit).count()).sum();
        let needed = layout.width().max(if single { 1 } else { 2 });
        let named = layout.header.is_some_and(|header| {
            let below = (header + 1..layout.headings.end).map(|index| rows.get(index));
            below
                .filter(|row| !row.is_comment())
                .chain([rows.get(header)])
                .all(|row| row.len() >= needed)
        });
        let with_figures = layout.body.clone().filter(|&index| layout.is_data(rows.get(index)));
        Some(Self { separator, rows: with_figures.count(), named, digits })
    }
}
