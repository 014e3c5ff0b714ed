//! `easyo schema`.

use crate::error::Result;
use crate::{output, scenario};

/// Print the JSON Schema of scenarios, with which editors complete and check them
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  easyo schema > scenario.schema.json

Then start a scenario with this line:
  # yaml-language-server: $schema=scenario.schema.json")]
pub(super) struct Args {}

pub(super) fn execute(_: &Args) -> Result<()> {
    output::print(format_args!("{:#}", scenario::schema()))
}
