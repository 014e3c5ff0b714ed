//! `easyo inspect`.

use std::path::PathBuf;

use serde::Serialize;
use serde_json::{Value, json};

use crate::error::Result;
use crate::input::document::typed;
use crate::input::number::Decimal;
use crate::input::series::{Cells, Selection, Series};
use crate::input::table::{Kind, Purpose, Row, Table, TableFile, TableOptions};
use crate::input::time::{
    DateOrder, MAX_VALUES, Reordering, RowOrder, Slots, Start, Timeline, duration_text,
    parse_duration,
};
use crate::input::{counted, in_file, quoted};
use crate::output::{self, text::figure};

/// Show what a data file holds, as a trace would read it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo inspect sun.csv
  easyo inspect prices.csv --column price --where zone=DK1 --json
  easyo inspect sun.csv --column GHI --slot-length 5min --start '2024-06-01 06:00'")]
pub(super) struct Args {
    /// A table in a text file
    file: PathBuf,
    /// The column's name or its number from 1, or the label of a row [default: list them all]
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// Read only the rows with this value in this column; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = filter)]
    filters: Vec<(String, String)>,
    /// Which of several tables in the file, from 1 [default: the one with the column]
    #[arg(long, value_name = "N")]
    table: Option<usize>,
    /// Place the rows by their time in slots of this length, as in 5min or 1h
    #[arg(long, value_name = "DURATION", value_parser = parse_duration)]
    slot_length: Option<i64>,
    /// The time of the first slot [default: that of the first row]
    #[arg(long, value_name = "TIME", requires = "slot_length", value_parser = Start::parse)]
    start: Option<Start>,
    /// The column that tells the time, several as in date,hour, or none [default: detected]
    #[arg(long, value_name = "NAME")]
    time: Option<String>,
    /// The order of day, month and year, where the dates leave that open
    #[arg(long, value_name = "ORDER")]
    dates: Option<DateOrder>,
    /// The order in which rows are used
    #[arg(long, value_name = "ORDER", default_value = "time")]
    order: RowOrder,
    /// Whether a first row of numbers is a header [default: detected]
    #[arg(long, value_name = "BOOL")]
    header: Option<bool>,
    /// The file's decimal mark, where its numbers leave that open
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// The numbers that stand for a missing value, as in '[-1, 9999]' [default: -9999 and its like]
    #[arg(long, value_name = "LIST", value_parser = typed::<Box<[f64]>>)]
    missing: Option<Box<[f64]>>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn filter(argument: &str) -> Result<(String, String), &'static str> {
    let (column, value) =
        argument.split_once('=').ok_or("expected COLUMN=VALUE, as in zone=DK1")?;
    Ok((column.to_owned(), value.to_owned()))
}

/// The figures of one column.
#[derive(Serialize)]
struct Figures {
    /// How many values were read, the missing ones not counted.
    rows: usize,
    missing: usize,
    negative: usize,
    mean: f64,
    min: f64,
    max: f64,
}

impl Figures {
    fn of(series: &Series) -> Self {
        let ((min, max), mean) = (series.range(), series.mean());
        let (rows, missing) = (series.values.len(), series.missing.len());
        Self { rows, missing, negative: series.negative(), mean, min, max }
    }
}

#[derive(Serialize)]
struct Column<'a> {
    /// From 1. For a series that runs across the page, that of its first column.
    number: usize,
    name: &'a str,
    #[serde(flatten)]
    figures: Option<Figures>,
    /// Why there are no figures.
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

impl<'a> Column<'a> {
    fn chosen(cells: &'a Cells, series: &Series) -> Self {
        let name = match cells.columns[..] {
            [column] => cells.table.name(column),
            _ => &cells.label,
        };
        Self { number: cells.columns[0] + 1, name, figures: Some(Figures::of(series)), note: None }
    }

    /// A column of a listing, which may well hold no numbers.
    fn listed(cells: &'a Cells, column: usize, selection: &Selection) -> Self {
        let Cells { table, rows, .. } = cells;
        let (figures, note) =
            match (table.kind(column), Series::untimed(table, rows, column, selection)) {
                (_, Ok(series)) => (Some(Figures::of(&series)), None),
                (Kind::Number, Err(error)) => (None, Some(error.to_string())),
                (Kind::Empty, _) => (None, Some("no values".to_owned())),
                _ => (None, Some(format!("text, such as {}", quoted(rows[0].cell(column))))),
            };
        Self { number: column + 1, name: table.name(column), figures, note }
    }
}

/// What was found in a file.
struct Findings<'a> {
    cells: &'a Cells<'a>,
    columns: Vec<Column<'a>>,
    /// The series, if the file has only one or the user has chosen one.
    series: Option<&'a Series>,
    timeline: Option<&'a Timeline>,
    slots: Option<Slots>,
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let selection = Selection {
        table: args.table,
        column: args.column.clone(),
        filters: args.filters.clone(),
        missing: args.missing.as_deref().map(Vec::from),
        time: args.time.clone(),
        dates: args.dates,
        order: args.order,
    };
    let options = TableOptions { decimal: args.decimal, header: args.header };
    let progress = output::spinner("reading");
    progress.enable_steady_tick(std::time::Duration::from_millis(200));
    let file = TableFile::read(&args.file, Purpose::Series, options)?;
    let cells = selection.cells(&file)?;
    let is_chosen = !cells.columns.is_empty() || args.slot_length.is_some();
    let series = is_chosen.then(|| Series::read(&cells, &selection)).transpose()?;
    let slots = series.as_ref().zip(args.slot_length).map(|(series, length)| {
        let slots = series.place(&series.values, length, args.start.as_ref(), MAX_VALUES)?;
        slots.ok_or_else(|| {
            in_file(&series.about, "no column tells the time; name one with `--time`")
        })
    });
    let slots = slots.transpose()?;
    progress.finish_and_clear();
    let warnings = series
        .as_ref()
        .map_or_else(|| cells.warnings.clone(), |series| series.warnings(slots.is_some()));
    warnings.iter().chain(slots.iter().flat_map(|slots| &slots.warnings)).for_each(output::warn);

    let columns = match series.as_ref().filter(|_| args.column.is_some() || cells.columns.len() > 1)
    {
        Some(series) => vec![Column::chosen(&cells, series)],
        None => {
            cells.table.columns().map(|column| Column::listed(&cells, column, &selection)).collect()
        }
    };
    // All columns have the same times, so any with values will show them.
    let any_series = || {
        let number = columns.iter().rfind(|column| column.figures.is_some())?.number;
        Series::read(&cells.of_column(number - 1), &selection).ok()
    };
    let other = series.is_none().then(any_series).flatten();
    let timeline = series.as_ref().or(other.as_ref()).and_then(|series| series.timeline.as_ref());
    let findings = Findings { cells: &cells, columns, series: series.as_ref(), timeline, slots };
    if args.json { output::print_json(&findings.json()) } else { output::print(findings.text()) }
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

    fn json(&self) -> Value {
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

    fn text(&self) -> String {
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
    let ([first, last], zone) = (timeline.span(), if timeline.is_utc { " UTC" } else { "" });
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

fn figures(columns: &[Column]) -> output::Table {
    let notes = if columns.iter().any(|column| column.note.is_some()) { "note" } else { "" };
    let mut table = output::Table::new([
        "#", "column", "rows", "missing", "negative", "mean", "min", "max", notes,
    ]);
    for column in columns {
        let mut cells = vec![column.number.to_string(), column.name.to_owned()];
        if let Some(Figures { rows, missing, negative, mean, min, max }) = column.figures {
            cells.extend([rows, missing, negative].map(|count| count.to_string()));
            cells.extend([mean, min, max].map(figure));
        }
        cells.resize(8, String::new());
        table.row(cells.into_iter().chain(column.note.clone()));
    }
    table
}

/// The items at both ends of a list, to compare with the file.
fn both_ends<T: ToString>(items: &[T]) -> String {
    let join = |part: &[T]| part.iter().map(T::to_string).collect::<Vec<_>>().join(", ");
    match items.len() {
        count @ 9.. => format!("{}, …, {}", join(&items[..5]), join(&items[count - 3..])),
        _ => join(items),
    }
}
