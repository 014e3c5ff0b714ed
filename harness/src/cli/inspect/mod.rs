//! `easyo inspect`.

mod columns;
mod findings;

use std::path::PathBuf;

use self::columns::Column;
use self::findings::Findings;
use crate::error::Result;
use crate::input::document::typed;
use crate::input::in_file;
use crate::input::number::Decimal;
use crate::input::series::{Selection, Series};
use crate::input::table::{Purpose, TableFile, TableOptions};
use crate::input::time::{DateOrder, MAX_VALUES, RowOrder, Start, parse_duration};
use crate::output;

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
