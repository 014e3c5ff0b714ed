//! The closing line and the exit code of `verify`, `conformance` and `stress`.

use super::junit::{Ending, TestCase};
use crate::error::{Error, Result};
use crate::{CheckRow, output};

pub(super) fn test_case(row: CheckRow, name: String, seconds: f64) -> TestCase {
    let ending = match row.failure {
        Some(cause) => Ending::Failed(cause),
        None if row.applicable => Ending::Passed,
        None => Ending::NotApplicable,
    };
    TestCase { solver: row.solver, name, seconds, ending }
}

/// Fails if a case failed, or if nothing was checked of a backend that the user named. Otherwise
/// it prints how many `things` passed, with `suffix`, unless the output is JSON.
pub(super) fn conclude(cases: &[TestCase], things: &str, suffix: &str, json: bool) -> Result<()> {
    let applies = |case: &&TestCase| !matches!(case.ending, Ending::NotApplicable);
    let count = cases.iter().filter(applies).count();
    let failed = cases.iter().filter(|case| matches!(case.ending, Ending::Failed(_))).count();
    if failed > 0 {
        return Err(Error::Failed(format!("{failed} of {count} {things} failed")));
    }
    let checked = |solver: &str| cases.iter().filter(applies).any(|case| case.solver == solver);
    if let Some(TestCase { solver, .. }) = cases.iter().find(|case| !checked(&case.solver)) {
        let cause =
            format!("nothing was checked of {solver}: it applies to none of these {things}");
        return Err(Error::Failed(cause));
    }
    if json {
        Ok(())
    } else {
        output::print(format_args!("\n{count} of {count} {things} pass{suffix}"))
    }
}

/// The sentence for `count` rows or cases that were not run, if there are any.
pub(super) fn not_applicable(count: usize) -> String {
    match count {
        0 => String::new(),
        _ => format!(" In {count} more, the backend does not apply to the problem."),
    }
}
