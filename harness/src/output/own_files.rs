//! Telling the files that easyo wrote from the user's, by how they begin.
//!
//! A list of written files would not do: earlier releases kept none, and users move files between
//! folders. Each rule here must go on accepting what every earlier release wrote.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use easyo_model::format::ProblemSpec;

/// In a comment on the first line of a file that has no other sign of its origin.
pub(crate) const SIGNATURE: &str = "Written by easyo, which may replace this file.";

/// Columns that stand together in the header of each kind of CSV file.
const HEADERS: [&str; 9] = [
    "solver,seed,objective,utility,cost,",
    "solver,run_seed,objective,utility,cost,",
    "solver,seed,source,sink,delivered,",
    "solver,run_seed,source,sink,delivered,",
    "solver,metric,n,mean,sd,ci_low,ci_high",
    "input,solver,start,problems,solved,share_solved,",
    "input,problem,links,solver,start,status,",
    "input,problem,solver,best_known,objective,power",
    "claim,holds,evidence",
];

/// A kind of file that easyo writes. An output replaces only a file of its own kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Own {
    Junit,
    /// The totals of each slot of a run.
    Trace,
    Problems,
    Proof,
    Snapshot,
    /// A comparison's `results.json`.
    Results,
    Page,
    Plot,
    Csv,
    /// Any file with the [`SIGNATURE`].
    Signed,
}

impl Own {
    /// The kind of the file with this name in an output folder.
    pub(super) fn in_folder(name: &Path) -> Self {
        match name.extension().and_then(|extension| extension.to_str()).unwrap_or_default() {
            "svg" => Self::Plot,
            "html" => Self::Page,
            "csv" => Self::Csv,
            "json" if name.ends_with("results.json") => Self::Results,
            "json" | "jsonl" => Self::Problems,
            _ => Self::Signed,
        }
    }

    /// Whether easyo wrote the file at `path` as one of this kind, or it is empty.
    pub(super) fn is_at(self, path: &Path) -> bool {
        // Another run in the same folder may just have deleted it.
        let Some(text) = beginning(path) else { return !path.exists() };
        let Some(line) = text.lines().next() else { return true };
        let has_format = |name| text.contains(&format!("\n  \"format\": \"{name}/"));
        match self {
            Self::Junit => {
                line.starts_with("<?xml") && text.contains(">\n<testsuite name=\"easyo ")
            }
            Self::Trace => line.starts_with("slot,objective,utility,cost,delivered,backlog,"),
            Self::Problems => starts_with_own_problem(path).unwrap_or(false),
            Self::Proof => line.starts_with("easyo-proof/"),
            // A merge may have left its marks anywhere in a snapshot, which blessing then mends.
            Self::Snapshot => has_format("easyo-golden"),
            Self::Results => has_format("easyo-comparison"),
            Self::Page => {
                text.starts_with("<!doctype html>\n") && text.contains("\n.verdict small {")
            }
            Self::Plot => {
                line.starts_with(r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" w"#)
            }
            Self::Csv => {
                let plot = line.starts_with("series,") && line.ends_with(",error,note");
                // A sweep in which every run failed has no metrics.
                let no_runs = line.ends_with("solver,seed") || line.ends_with("solver,run_seed");
                plot || no_runs || HEADERS.iter().any(|columns| line.contains(columns))
            }
            Self::Signed => line.contains(SIGNATURE),
        }
    }
}

/// Users write problems in the same format, so the first must be spelt just as easyo spells it.
fn starts_with_own_problem(path: &Path) -> Option<bool> {
    const LONGEST_LINE: u64 = 1 << 30;
    let mut line = String::new();
    BufReader::new(File::open(path).ok()?.take(LONGEST_LINE)).read_line(&mut line).ok()?;
    let problem: ProblemSpec = serde_json::from_str(&line).ok()?;
    Some(serde_json::to_string(&problem).ok()? + "\n" == line)
}

/// Whether `path` is a missed problem as easyo saves it, such as `1-paper-slot-12-cold.jsonl`.
pub(super) fn is_saved_failure(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let numbered = name.split('-').next().is_some_and(|number| number.parse::<usize>().is_ok());
    let start = name.ends_with("-cold.jsonl") || name.ends_with("-warm.jsonl");
    numbered && start && path.is_file() && Own::Problems.is_at(path)
}

fn beginning(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(1 << 16).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
