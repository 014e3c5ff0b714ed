//! `easyo new`.

use std::path::PathBuf;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::generate::{self, Choices, Generated, Levels, Source};
use crate::input::document::typed;
use crate::input::number::Decimal;
use crate::input::positions::{Coordinates, Positions};
use crate::output;
use crate::scenario::gains::{self, GainFormat, Reverse, Unit};

/// Print a scenario that is ready to run, from a node count, positions or measured gains
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("nodes").required(true),
    allow_negative_numbers = true,
    after_help = "\
Examples:
  easyo new --grid 200 > field.yaml
  easyo new --positions motes.csv --flows 4 > lab.yaml
  easyo new --positions motes.csv --collect --sink gateway > field.yaml
  easyo new --gains grenoble.k7.gz --collect > testbed.yaml"
)]
pub(super) struct Args {
    /// This many nodes on a square lattice, each moved a little at random
    #[arg(long, value_name = "N", group = "nodes", value_parser = typed::<u32>)]
    grid: Option<u32>,
    /// GeoJSON points, or a table of nodes: an optional id, then two or three coordinates
    #[arg(long, value_name = "FILE", group = "nodes")]
    positions: Option<PathBuf>,
    /// What the coordinates in --positions are [default: detected]
    #[arg(long, value_name = "KIND", conflicts_with_all = ["grid", "gains"])]
    coordinates: Option<Coordinates>,
    /// Measured link strengths: a from-to-gain table, a matrix, a k7 trace or a TOSSIM topology
    #[arg(long, value_name = "FILE", group = "nodes")]
    gains: Option<PathBuf>,
    /// The longest link [default: a range that connects the network]
    #[arg(long, value_name = "D", value_parser = typed::<f64>, conflicts_with = "gains")]
    range: Option<f64>,
    /// How many flows [default: one for every three nodes, up to 6]
    #[arg(long, value_name = "K", value_parser = typed::<u32>)]
    flows: Option<u32>,
    /// Make every other node send to a central one
    #[arg(long, conflicts_with = "flows")]
    collect: bool,
    /// With --collect: the id of the node that they send to
    #[arg(long, value_name = "ID", requires = "collect", conflicts_with = "flows")]
    sink: Option<String>,
    /// Decides supplies, channels, flows and a grid's positions
    #[arg(long, value_name = "N", default_value = "1", value_parser = typed::<u64>)]
    seed: u64,
    /// The file's decimal mark, where its numbers leave that open
    #[arg(long, value_name = "MARK", conflicts_with = "grid")]
    decimal: Option<Decimal>,
    #[command(flatten)]
    gain_flags: GainFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "With --gains")]
#[group(conflicts_with_all = ["grid", "positions"])]
struct GainFlags {
    /// What the values are [default: inferred, where they leave no doubt]
    #[arg(long)]
    unit: Option<Unit>,
    /// The columns of the sender, the receiver and the value, by name or by number from 1
    #[arg(long, value_name = "FROM,TO,GAIN", value_delimiter = ',')]
    columns: Option<Vec<String>>,
    /// The gain from b to a, where only that from a to b is listed [default: zero]
    #[arg(long, value_name = "GAIN")]
    reverse: Option<Reverse>,
    /// The nodes' transmit power, at which any received powers were measured [default: 0]
    #[arg(long, value_name = "DBM", value_parser = typed::<f64>)]
    transmit_dbm: Option<f64>,
    /// The noise at every receiver [default: the file's noise floors, or else -100]
    #[arg(long, value_name = "DBM", value_parser = typed::<f64>)]
    noise_dbm: Option<f64>,
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let Generated { yaml, notes, warnings } = make(args)?;
    notes.iter().for_each(|note| output::note(format_args!("note: {note}")));
    warnings.iter().for_each(output::warn);
    output::print(yaml)
}

fn make(args: &Args) -> Result<Generated> {
    let bar = output::progress("new", generate::STEPS + 1).with_message("reading");
    bar.enable_steady_tick(Duration::from_millis(200));
    let flows = args.flows.map(|flows| flows as usize);
    let choices = Choices {
        range: args.range,
        flows,
        collect: args.collect,
        sink: args.sink.as_deref(),
        seed: args.seed,
    };
    let generate = |source: Source, warnings: &[String]| {
        bar.suspend(|| warnings.iter().for_each(output::warn));
        let progress = |step| {
            bar.set_message(step);
            bar.inc(1);
        };
        generate::scenario(source, choices, &progress)
    };
    let generated = if let Some(file) = &args.positions {
        let positions = Positions::read(file, args.decimal, args.coordinates)?;
        generate(Source::Positions(file, &positions), &positions.warnings)
    } else if let Some(file) = &args.gains {
        let GainFlags { transmit_dbm, noise_dbm, .. } = args.gain_flags;
        let measured = gains::read(file, &gain_format(args)?, flag)?;
        let levels = Levels { transmit_dbm, noise_dbm };
        generate(Source::Gains(file, &measured, levels), &measured.warnings)
    } else {
        generate(Source::Grid(args.grid.unwrap_or_default() as usize), &[])
    };
    bar.finish_and_clear();
    Ok(generated?)
}

/// The flag that stands for a key of `radio.gains`.
fn flag(key: &str) -> String {
    format!("--{}", key.replace('_', "-"))
}

fn gain_format(args: &Args) -> Result<GainFormat> {
    let GainFlags { unit, reverse, transmit_dbm, ref columns, .. } = args.gain_flags;
    let columns = columns.clone().map(<[String; 3]>::try_from).transpose().map_err(|_| {
        Error::Input("--columns takes three names or numbers, as in src,dst,rssi".to_owned())
    })?;
    let reverse = reverse.unwrap_or_default();
    Ok(GainFormat { unit, transmit_dbm, reverse, columns, decimal: args.decimal })
}
