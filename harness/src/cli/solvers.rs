//! `easyo solvers`.

use easyo_model::{Capacity, Feature, PowerSolver};
use serde_json::{Map, Value, json};

use crate::error::Result;
use crate::output::{self, Table};
use crate::{Backend, Registry};

const LEGEND: &str = "\
The promise is what a backend's answers are checked for, within its tolerance:
  high-sinr  the optimum when a link's rate is ln(SINR), the convex problem
  local      a stationary point when the rate is ln(1 + SINR), Shannon capacity
  global     the global optimum under Shannon capacity
  feasible   only that the powers are within their limits";

const USAGE: &str = "\
Set parameters:      --solver 'bcd[accelerate=false,order=random]'
Try several values:  --solver 'argmin[memory=[3,12]]'
Give a label:        --solver 'mine=exec[damping=0.5]:python3 mine.py'";

/// List the backends, with what each promises and the parameters that it takes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  easyo solvers --json")]
pub(super) struct Args {
    /// Print one JSON object for each backend
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let defaults = [Capacity::HighSinr, Capacity::Shannon].map(|c| (c, registry.default_for(c)));
    let mut methods = Table::new(["solver", "promise", "tolerance", "method"]);
    let mut parameters = Table::new(["solver", "parameter=default", "values", "meaning"]);
    for backend in registry.backends() {
        let (name, about, solver) = (backend.name(), backend.about(), backend.solver());
        let (promise, tolerance) = (solver.promise().name(), solver.tolerance());
        let default_for = defaults.iter().find(|(_, default)| default.name() == name);
        let default_for = default_for.map(|(capacity, _)| *capacity);
        if args.json {
            output::print_json(&json!({
                "name": name,
                "tolerance": tolerance,
                "about": about,
                "default": default_for == Some(Capacity::HighSinr),
                "default_for": default_for.map(Capacity::name),
                "promise": promise,
                "supports": Vec::from_iter(backend.solver().supports().iter().map(Feature::name)),
                "parameters": parameters_json(backend),
            }))?;
        }
        let mark = match default_for {
            Some(Capacity::HighSinr) => " (the default)",
            Some(_) => " (the default under Shannon capacity)",
            None => "",
        };
        methods.row([name, promise, &format!("{tolerance:e}"), &format!("{about}{mark}")]);
        for declared in backend.declarations() {
            parameters.row([name, &declared.default_setting(), &declared.values, &declared.about]);
        }
    }
    if args.json {
        return Ok(());
    }
    methods.row([
        "exec:COMMAND",
        "its own",
        "-",
        "any program that speaks the JSON-lines protocol",
    ]);
    output::print(format_args!("{methods}\n\n{LEGEND}\n\n{parameters}\n\n{USAGE}"))
}

fn parameters_json(backend: &Backend) -> Map<String, Value> {
    (backend.declarations().iter())
        .map(|p| {
            (p.name.clone(), json!({"default": p.default, "values": p.values, "about": p.about}))
        })
        .collect()
}
