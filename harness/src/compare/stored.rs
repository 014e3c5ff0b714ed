//! A comparison as `results.json`, and back.

use std::fs;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::comparison::{Comparison, FORMAT};
use super::record::{Solve, Status};
use crate::error::Result;
use crate::input::in_file;
use crate::report::Table;

pub(super) const RESULTS: &str = "results.json";
pub(super) const PROBLEMS: &str = "problems.csv";

impl Comparison {
    /// JSON with each row, failure and solve on a line of its own.
    pub(super) fn results_json(&self) -> String {
        let object = json!(self);
        let entries = object.as_object().into_iter().flatten().map(|(key, value)| {
            match value.as_array().filter(|items| !items.is_empty()) {
                Some(items) => {
                    let lines: Vec<_> = items.iter().map(|item| format!("    {item}")).collect();
                    format!("  \"{key}\": [\n{}\n  ]", lines.join(",\n"))
                }
                None => format!("  \"{key}\": {value}"),
            }
        });
        format!("{{\n{}\n}}\n", entries.collect::<Vec<_>>().join(",\n"))
    }

    /// Whether `path` is a file, or a folder with a `results.json`.
    pub(crate) fn is_at(path: &Path) -> bool {
        path.join(RESULTS).exists() || path.is_file()
    }

    /// Reads a `results.json` of any release, or the one in a folder, and tells `guard` of it.
    pub(crate) fn read(path: &Path, guard: &mut crate::output::Guard) -> Result<Self> {
        let path = if path.is_dir() { path.join(RESULTS) } else { path.to_owned() };
        let refuse = |cause: String| in_file(path.display().to_string(), cause);
        let unreadable = |error| refuse(format!("these are not a comparison's results: {error}"));
        let bytes = fs::read(&path).map_err(|error| refuse(format!("cannot read it: {error}")))?;
        guard.reads(&path);
        let json: Value = serde_json::from_slice(&bytes).map_err(unreadable)?;
        if json["format"] != FORMAT {
            let found = &json["format"];
            let cause = format!("its format is {found}, and this easyo reads \"{FORMAT}\"");
            return Err(refuse(cause).into());
        }
        let mut stored: Self = serde_json::from_slice(&bytes).map_err(unreadable)?;
        if stored.results.iter().any(|row| row.problems == 0 || row.solved > row.problems) {
            return Err(refuse("a row has no problems, or solved more than it has".into()).into());
        }
        if json.get("solves").is_none() {
            stored.complete_first_release(&path.with_file_name(PROBLEMS));
        }
        stored.solves.iter_mut().filter(|solve| solve.maximises.is_none()).for_each(add_share);
        Ok(stored)
    }

    /// The first release had one tolerance, and kept its solves only in `problems.csv`.
    fn complete_first_release(&mut self, problems: &Path) {
        self.results.iter_mut().for_each(|row| row.tolerance = self.tolerance);
        self.failures.iter_mut().for_each(|failure| failure.tolerance = self.tolerance);
        let expected: usize = self.results.iter().map(|row| row.problems).sum();
        self.solves = read_solves(problems).filter(|all| all.len() == expected).unwrap_or_default();
        for solve in &mut self.solves {
            solve.tolerance = self.tolerance;
            solve.missed = matches!(solve.status, Status::Inaccurate | Status::Failed);
        }
    }
}

/// The second release stored no share with a solve, and knew only the sum rate.
fn add_share(solve: &mut Solve) {
    let best = solve.best_found.filter(|&best| best > 0.0 && solve.status != Status::NotApplicable);
    solve.share_of_best_found = best.map(|best| solve.objective.unwrap_or(0.0).max(0.0) / best);
}

fn read_solves(path: &Path) -> Option<Vec<Solve>> {
    let rows = Table::rows_of_csv(&fs::read_to_string(path).ok()?)?;
    let (header, rows) = rows.split_first()?;
    let value = |(column, cell): (&String, &String)| {
        let is_name = matches!(column.as_str(), "input" | "problem" | "solver");
        let parsed = cell.parse().ok().filter(|_| !is_name);
        (!cell.is_empty()).then(|| (column.clone(), parsed.unwrap_or_else(|| json!(cell))))
    };
    let solve = |row: &Vec<String>| {
        let object: Map<_, _> = header.iter().zip(row).filter_map(value).collect();
        serde_json::from_value(object.into()).ok()
    };
    rows.iter().map(solve).collect()
}
