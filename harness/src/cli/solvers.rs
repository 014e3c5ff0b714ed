//! `easyo solvers`.

use easyo_model::PowerSolver;
use serde_json::json;

use crate::Registry;
use crate::error::Result;
use crate::output::{self, Table};
use crate::registry::DEFAULT;

/// List the backends, with the gap that each promises
#[derive(clap::Args)]
#[command(after_help = "Example:\n  easyo solvers --json")]
pub(super) struct Args {
    /// Print one JSON object for each backend
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let mut table = Table::new(["solver", "tolerance", "method"]);
    for backend in registry.backends() {
        let (name, about) = (backend.name(), backend.about());
        let (tolerance, default) = (backend.solver().tolerance(), name == DEFAULT);
        if args.json {
            let line =
                json!({"name": name, "tolerance": tolerance, "about": about, "default": default});
            output::print_json(&line)?;
        }
        let mark = if default { " (the default)" } else { "" };
        table.row([name, &format!("{tolerance:e}"), &format!("{about}{mark}")]);
    }
    table.row(["exec:COMMAND", "-", "any program that speaks the JSON-lines protocol"]);
    if args.json { Ok(()) } else { output::print(table) }
}
