//! `easyo inspect`.

use std::path::PathBuf;

use serde::Serialize;
use serde_json::json;

use crate::error::Result;
use crate::input::document::typed;
use crate::input::number::Decimal;
use crate::input::series::{Selection, Series};
use crate::input::table::{Kind, Purpose, Row, Table};
use crate::output::{self, text::figure};

/// Show what a data file holds, as a trace would read it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo inspect sun.csv
  easyo inspect prices.csv --column price --where zone=DK1 --json")]
pub(super) struct Args {
    /// A table in a text file
    file: PathBuf,
    /// The column's name, or its number from 1 [default: list them all]
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// Read only the rows with this value in this column; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = filter)]
    filters: Vec<(String, String)>,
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

#[derive(Serialize)]
struct Column<'a> {
    /// From 1.
    number: usize,
    name: &'a str,
    #[serde(flatten)]
    figures: Option<Figures>,
    /// Why there are no figures.
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

impl<'a> Column<'a> {
    fn of(table: &'a Table, series: &Series) -> Self {
        let (min, max) = series.range();
        let (rows, missing) = (series.values.len(), series.missing.len());
        let figures =
            Figures { rows, missing, negative: series.negative(), mean: series.mean(), min, max };
        Self {
            number: series.column + 1,
            name: table.name(series.column),
            figures: Some(figures),
            note: None,
        }
    }

    /// A column of a listing, which may well hold no numbers.
    fn listed(table: &'a Table, rows: &[Row], column: usize, codes: Option<&[f64]>) -> Self {
        let note = match (table.kind(column), Series::of(table, rows, column, codes)) {
            (_, Ok(series)) => return Self::of(table, &series),
            (Kind::Number, Err(error)) => error.to_string(),
            (Kind::Empty, _) => "no values".to_owned(),
            _ => format!("text, such as {}", crate::input::quoted(rows[0].cell(column))),
        };
        Self { number: column + 1, name: table.name(column), figures: None, note: Some(note) }
    }
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let missing = args.missing.as_deref();
    let selection = Selection {
        column: args.column.clone(),
        filters: args.filters.clone(),
        missing: missing.map(Vec::from),
    };
    let table = Table::read(&args.file, Purpose::Series, args.decimal)?;
    let rows = selection.rows(&table)?;
    let series = selection.column(&table)?.map(|_| Series::read(&table, &selection)).transpose()?;
    let warnings =
        series.as_ref().map_or_else(|| table.warnings(), |series| series.warnings.clone());
    warnings.iter().for_each(output::warn);
    let columns: Vec<Column> = match series.as_ref().filter(|_| args.column.is_some()) {
        Some(series) => vec![Column::of(&table, series)],
        None => {
            table.columns().map(|column| Column::listed(&table, &rows, column, missing)).collect()
        }
    };
    let lines = (rows[0].line(), rows[rows.len() - 1].line());
    if args.json {
        let mut report = series.map_or_else(
            || json!({"rows": rows.len()}),
            |series| json!(Column::of(&table, &series)),
        );
        report["encoding"] = json!(table.encoding.name());
        report["separator"] = json!(table.separator().name());
        report["header_line"] = json!(table.header().map(Row::line));
        report["lines"] = json!(lines);
        report["columns"] = json!(columns);
        return output::print_json(&report);
    }
    output::print(format_args!("{}\n\n{}", outline(&table, lines), figures(&columns)))?;
    series.map_or(Ok(()), |series| output::print(format_args!("\n{}", samples(&series))))
}

fn outline(table: &Table, (first, last): (usize, usize)) -> String {
    let header = table
        .header()
        .map_or("no header".to_owned(), |row| format!("header on line {}", row.line()));
    let (file, encoding, separator) =
        (output::text::printable(&table.file), table.encoding.name(), table.separator().name());
    format!(
        "{file}: {encoding}, cells parted by {separator}, {header}, data on lines {first} to {last}"
    )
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

/// The values at both ends, to hold against the file, and where the gaps are.
fn samples(series: &Series) -> String {
    fn list<T: ToString>(items: &[T]) -> String {
        let join = |part: &[T]| part.iter().map(T::to_string).collect::<Vec<_>>().join(", ");
        match items.len() {
            count @ 9.. => format!("{}, …, {}", join(&items[..5]), join(&items[count - 3..])),
            _ => join(items),
        }
    }
    match &series.missing[..] {
        [] => format!("values: {}", list(&series.values)),
        lines => format!("values: {}\nmissing on lines: {}", list(&series.values), list(lines)),
    }
}
