//! What one cell holds.

use crate::number::Readings;

/// How data files and spreadsheets write "no value".
const MISSING: [&str; 27] = [
    "-", "--", "---", "–", "—", "−", ".", "..", "...", "?", "na", "n/a", "n.a.", "n/e", "<na>",
    "nan", "-nan", "null", "none", "nil", "missing", "\\n", "#n/a", "#nv", "#na", "#name?", "k.a.",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Empty,
    /// A mark that stands for no value.
    Missing,
    Number,
    /// A figure that is no finite number, such as a date or a time.
    Stamp,
    Word,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        // The longest run of letters in a date is a month's three.
        let prose =
            || cell.split(|c: char| !c.is_alphabetic()).any(|word| word.chars().count() > 3);
        let spreadsheet_error = cell.starts_with('#') && cell.ends_with('!');
        let size = cell.trim_start_matches(['-', '+']);
        let infinite = ["inf", "infinity", "∞"].iter().any(|word| word.eq_ignore_ascii_case(size));
        if cell.is_empty() {
            Self::Empty
        } else if Readings::of(cell).is_some() {
            Self::Number
        } else if spreadsheet_error || MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell)) {
            Self::Missing
        } else if infinite || (cell.starts_with(|c: char| c.is_ascii_digit()) && !prose()) {
            Self::Stamp
        } else {
            Self::Word
        }
    }

    /// Whether it is what data is made of, and headers are not.
    pub(super) fn is_figure(self) -> bool {
        matches!(self, Self::Number | Self::Stamp)
    }
}

/// Whether `cell` labels a row that sums up the others.
pub(super) fn is_summary(cell: &str) -> bool {
    const LABELS: [&str; 22] = [
        "total",
        "totals",
        "subtotal",
        "grand total",
        "sum",
        "mean",
        "average",
        "avg",
        "median",
        "min",
        "max",
        "minimum",
        "maximum",
        "count",
        "rows",
        "records",
        "summe",
        "gesamt",
        "mittelwert",
        "totale",
        "totaal",
        "moyenne",
    ];
    let label = cell.trim_end_matches([':', '.', ' ']);
    LABELS.iter().any(|known| known.eq_ignore_ascii_case(label))
}
