//! `easyo new`.

use std::path::PathBuf;

use crate::error::Result;
use crate::generate::{self, Choices};
use crate::input::document::typed;
use crate::input::number::Decimal;
use crate::input::positions::Positions;
use crate::output;

/// Print a scenario that runs, for a grid of nodes or for your own positions
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("nodes").required(true),
    allow_negative_numbers = true,
    after_help = "\
Examples:
  easyo new --grid 200 > field.yaml
  easyo new --positions motes.csv --flows 4 > lab.yaml"
)]
pub(super) struct Args {
    /// This many nodes on a shaken square lattice
    #[arg(long, value_name = "N", group = "nodes", value_parser = typed::<u32>)]
    grid: Option<u32>,
    /// A table of nodes: an id if you like, then two or three coordinates
    #[arg(long, value_name = "FILE", group = "nodes")]
    positions: Option<PathBuf>,
    /// The longest link [default: a range that connects the network]
    #[arg(long, value_name = "D", value_parser = typed::<f64>)]
    range: Option<f64>,
    /// How many flows [default: one for every three nodes, up to 6]
    #[arg(long, value_name = "K", value_parser = typed::<u32>)]
    flows: Option<u32>,
    /// Decides supplies, channels, flows and a grid's positions
    #[arg(long, value_name = "N", default_value = "1", value_parser = typed::<u64>)]
    seed: u64,
    /// The file's decimal mark, where its numbers leave that open
    #[arg(long, value_name = "MARK", conflicts_with = "grid")]
    decimal: Option<Decimal>,
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let (flows, seed) = (args.flows.map(|flows| flows as usize), args.seed);
    let choices = Choices { range: args.range, flows, seed };
    output::print(match &args.positions {
        Some(file) => {
            let positions = Positions::read(file, args.decimal)?;
            positions.warnings.iter().for_each(output::warn);
            generate::placed(file, &positions, choices)?
        }
        None => generate::grid_with(args.grid.unwrap_or_default() as usize, choices)?,
    })
}
