//! What was found in a file, as text and as JSON.

use serde_json::{Value, json};

use super::columns::{Column, figures};
use crate::input::counted;
use crate::input::series::{Cells, Series};
use crate::input::table::{Row, Table};
use crate::input::time::{Reordering, Slots, Timeline, duration_text};
use crate::output;

/// What was found in a file.
pub(super) struct Findings<'a> {
    pub(super) cells: &'a Cells<'a>,
    pub(super) columns: Vec<Column<'a>>,
    /// The series, if the file has only one or the user has chosen one.
    pub(super) series: Option<&'a Series>,
    pub(super) timeline: Option<&'a Timeline>,
    pub(super) slots: Option<Slots>,
}

impl Findings<'_> {
    fn lines(&self) -> (usize, usize) {
        let rows = &self.cells.rows;
        (rows[0].line(), rows[rows.len() - 1].line())
    }

    /// The first values, as a run would use them.
    fn first(&self, series: &Series) -> Vec<f64> {
        match &self.slots {
            Some(slots) => slots.iter().take(5).collect(),
            None => series.values.iter().copied().take(5).collect(),
        }
    }

    pub(super) fn json(&self) -> Value {
        let (table, mut report) = (self.cells.table, json!({"rows": self.cells.rows.len()}));
        if let Some(series) = self.series {
            report = json!(Column::chosen(self.cells, series));
            report["first"] = json!(self.first(series));
        }
        if let Some(slots) = &self.slots {
            report["slots"] = json!(slots.count());
        }
        if let Some(timeline) = self.timeline {
            report["span"] = json!(timeline.span());
            report["step"] = json!(timeline.step().map(duration_text));
            report["step_seconds"] = json!(timeline.step().map(|step| step as f64 / 1000.0));
            report["gaps"] = json!(Vec::from_iter(timeline.gaps()));
            report["order"] = json!(timeline.reordering);
        }
        report["encoding"] = json!(table.encoding.name());
        report["separator"] = json!(table.separator().name());
        report["header_line"] = json!(table.header().map(Row::line));
        report["lines"] = json!(self.lines());
        report["columns"] = json!(self.columns);
        report
    }

    pub(super) fn text(&self) -> String {
        let mut facts = self.timeline.map_or_else(Vec::new, times);
        if let Some(series) = self.series {
            facts.push(format!("values: {}", both_ends(&series.values)));
            if !series.missing.is_empty() {
                facts.push(format!("missing on lines: {}", both_ends(&series.missing)));
            }
            facts.extend(self.slots.as_ref().map(|slots| {
                let more = if slots.count() > 5 { ", …" } else { "" };
                format!(
                    "{}: {}{more}",
                    counted(slots.count() as usize, "slot"),
                    both_ends(&self.first(series))
                )
            }));
        }
        let parts = [
            outline(self.cells.table, self.lines()),
            figures(&self.columns).to_string(),
            facts.join("\n"),
        ];
        parts.join("\n\n").trim_end().to_owned()
    }
}

fn outline(table: &Table, (first, last): (usize, usize)) -> String {
    let header = table
        .header()
        .map_or("no header".to_owned(), |row| format!("header on line {}", row.line()));
    let (file, encoding, separator) =
        (output::text::printable(&table.file), table.encoding.name(), table.separator().name());
    format!(
        "{file}: {encoding}, cells separated by {separator}, {header}, data on lines {first} to {last}"
    )
}

/// Where the times come from, and their span, step and gaps.
fn times(timeline: &Timeline) -> Vec<String> {
    let order = match timeline.reordering {
        Reordering::File if timeline.is_disordered => {
            ", not in order; the rows are taken as they stand, one step apart"
        }
        Reordering::File => "",
        Reordering::Reversed => ", newest first",
        Reordering::Sorted => ", out of order",
    };
    let ends = if timeline.marks_end {
        "; it marks the end of each row, and starts are shown"
    } else {
        ""
    };
    let ([first, last], zone) = (timeline.span(), timeline.zone_text());
    let mut gaps: Vec<_> = timeline
        .gaps()
        .take(5)
        .map(|gap| match gap.rows {
            1 => gap.from,
            _ => format!("{} to {}", gap.from, gap.to),
        })
        .collect();
    gaps.extend(timeline.gaps().len().checked_sub(6).map(|more| format!("and {} more", more + 1)));
    let mut lines = vec![
        format!("time: {}{order}{ends}", output::text::printable(&timeline.source)),
        format!("span: {first} to {last}{zone}"),
        format!("step: {}", timeline.step().map_or("none".to_owned(), duration_text)),
        format!("gaps: {}", if gaps.is_empty() { "none".to_owned() } else { gaps.join(", ") }),
    ];
    let changes = timeline.clock_changes();
    lines.extend((!changes.is_empty()).then(|| format!("clock changes: {}", both_ends(&changes))));
    lines
}

/// The items at both ends of a list, to compare with the file.
fn both_ends<T: ToString>(items: &[T]) -> String {
    let join = |part: &[T]| part.iter().map(T::to_string).collect::<Vec<_>>().join(", ");
    match items.len() {
        count @ 9.. => format!("{}, …, {}", join(&items[..5]), join(&items[count - 3..])),
        _ => join(items),
    }
}
