//! Whether a first row of numbers is a header: hours, years, codes or pandas' column numbers.

use super::cell::Kind;
use super::layout::{Layout, Purpose, SAMPLE};
use super::split::{Row, Rows};
use crate::number::{Decimal, Readings};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Header,
    ProbablyHeader,
    ProbablyData,
    Data,
}

impl Verdict {
    pub(super) fn is_header(self) -> bool {
        matches!(self, Self::Header | Self::ProbablyHeader)
    }

    /// Tells of a guess about the row on `line`.
    pub(super) fn warning(self, file: &str, line: usize, purpose: Purpose) -> Option<String> {
        let (taken, other, value) = match self {
            Self::ProbablyHeader => ("a header", "data", false),
            Self::ProbablyData => ("data", "a header", true),
            Self::Header | Self::Data => return None,
        };
        let fix = match purpose {
            Purpose::Series => format!("give `--header {value}` (in a trace, `header: {value}`)"),
            Purpose::Positions => "give the file a header of names".to_owned(),
        };
        Some(format!(
            "{file}, line {line}: this row of numbers was taken as {taken}; if it is {other}, {fix}"
        ))
    }
}

/// Judges the first row of a table that has no header of words, and at least two rows.
pub(super) fn judge(rows: &Rows, layout: &Layout, purpose: Purpose) -> Verdict {
    let mut body = layout.body.clone().take(SAMPLE).map(|index| rows.get(index));
    let Some(first) = body.next() else { return Verdict::Data };
    let below: Vec<Row> = body.collect();
    let labels = first.cells().take_while(|cell| Kind::of(cell) != Kind::Number).count();
    let Some(names) = whole_numbers(first, labels) else { return Verdict::Data };
    let cells = |index: usize| below.iter().map(move |row| row.cell(labels + index));
    let has_decimals = |index: usize| cells(index).all(|cell| cell.contains(['.', ',']));
    let counts_up = |names: &[u64]| names.len() > 1 && names.windows(2).all(|n| n[1] == n[0] + 1);
    let is_unlabelled = labels > 0 && first.cell(0).is_empty() && !below[0].cell(0).is_empty();

    if is_unlabelled && names == [0] {
        return Verdict::Header;
    }
    if counts_up(&names)
        && !whole_numbers(below[0], labels).is_some_and(|next| counts_up(&next) && names[0] != 0)
    {
        let are_years = (1800..2200).contains(&names[0]);
        if is_unlabelled || (purpose == Purpose::Series && (are_years || names.len() >= 6)) {
            return if labels > 0 { Verdict::Header } else { Verdict::ProbablyHeader };
        } else if labels == 0 && names[0] == 0 {
            return column_numbers(&below, (0..names.len()).any(has_decimals), has_decimals(0));
        }
    }
    if purpose == Purpose::Positions || labels > 0 || below.len() < 2 {
        return Verdict::Data;
    }
    if names == [0] && has_decimals(0) {
        // A program that writes `0.0` below did not write this as a value.
        let has_zero = cells(0).any(|cell| number(cell) == Some(0.0));
        return if has_zero { Verdict::ProbablyHeader } else { Verdict::ProbablyData };
    }
    let is_outlier = |&index: &usize| {
        let most = cells(index).filter_map(number).fold(1.0, |most, value| value.abs().max(most));
        names[index] as f64 > 10.0 * most
    };
    let outliers: Vec<usize> = (0..names.len()).filter(is_outlier).collect();
    let are_levels =
        names.len() > 1 && names.is_sorted_by(|a, b| a < b) && (0..names.len()).all(has_decimals);
    if matches!(outliers[..], [0, _, ..]) || (are_levels && names[0] > 0) {
        Verdict::ProbablyHeader
    } else {
        Verdict::Data
    }
}

/// Judges the row `0,1,…`, which pandas writes over columns without names.
fn column_numbers(below: &[Row], any_decimals: bool, first_has_decimals: bool) -> Verdict {
    let starts: Vec<f64> = below.iter().map_while(|row| number(row.cell(0))).collect();
    let is_small = |cell| number(cell).is_none_or(|value| value.abs() <= below.len() as f64);
    if first_has_decimals {
        Verdict::Header
    } else if matches!(starts[..], [1.0])
        || matches!(starts[..], [a, b, ..] if a > 0.0 && b == 2.0 * a)
    {
        // The first column counts on from this row's 0.
        Verdict::Data
    } else if !any_decimals && below.iter().all(|row| row.cells().all(is_small)) {
        Verdict::ProbablyData
    } else {
        Verdict::ProbablyHeader
    }
}

/// The cells of `row` after the first `skipped`, if there are any and all are plain whole numbers.
fn whole_numbers(row: Row, skipped: usize) -> Option<Vec<u64>> {
    let cells = row.cells().take(row.width()).skip(skipped);
    let numbers: Option<Vec<u64>> =
        cells.map(|cell| cell.parse::<u32>().ok().map(u64::from)).collect();
    numbers.filter(|numbers| !numbers.is_empty())
}

fn number(cell: &str) -> Option<f64> {
    Readings::of(cell).and_then(|readings| readings.under(Decimal::Point).or(readings.certain()))
}
