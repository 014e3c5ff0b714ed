//! Telling the files that easyo wrote from the user's, by how they begin.
//!
//! A list of written files would not do: earlier releases kept none, and users move files between
//! folders. Each rule here must go on accepting what every earlier release wrote.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// In a comment on the first line of a file that has no other sign of its origin.
pub(crate) const SIGNATURE: &str = "Written by easyo, which may replace this file.";

/// Columns that stand together in the header of each kind of CSV file.
const HEADERS: [&str; 8] = [
    "solver,seed,objective,utility,cost,",
    "solver,run_seed,objective,utility,cost,",
    "solver,seed,source,sink,delivered,",
    "solver,run_seed,source,sink,delivered,",
    "solver,metric,n,mean,sd,ci_low,ci_high",
    "input,solver,start,problems,solved,share_solved,",
    "input,problem,links,solver,start,status,",
    "claim,holds,evidence",
];

/// Whether easyo wrote the file at `path`, or it is empty.
pub(super) fn is_own(path: &Path) -> bool {
    let Some(text) = beginning(path) else { return false };
    let line = text.lines().next().unwrap_or_default();
    let format = || text.split('"').take(4).skip(1).step_by(2).collect::<Vec<_>>().join("=");
    text.is_empty()
        || match path.extension().and_then(|extension| extension.to_str()).unwrap_or_default() {
            "svg" => line.starts_with(r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" w"#),
            "html" => text.starts_with("<!doctype html>\n") && text.contains("\n.verdict small {"),
            "csv" => {
                let plot = line.starts_with("series,") && line.ends_with(",error,note");
                // A sweep in which every run failed has no metrics.
                let no_runs = line.ends_with("solver,seed") || line.ends_with("solver,run_seed");
                plot || no_runs || HEADERS.iter().any(|columns| line.contains(columns))
            }
            "json" | "jsonl" => ["format=easyo-comparison/", "format=easyo-power/"]
                .iter()
                .any(|start| format().starts_with(start)),
            _ => line.contains(SIGNATURE),
        }
}

/// Whether `path` is a missed problem as easyo saves it, such as `1-paper-slot-12-cold.jsonl`.
pub(super) fn is_saved_failure(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let numbered = name.split('-').next().is_some_and(|number| number.parse::<usize>().is_ok());
    let start = name.ends_with("-cold.jsonl") || name.ends_with("-warm.jsonl");
    numbered && start && path.is_file() && is_own(path)
}

fn beginning(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(1 << 16).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
