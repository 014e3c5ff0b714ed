//! The suite that every backend must pass.
//!
//! Each case gives a new solver a few problems, and holds it to the tolerance that it declares.
//! A bug found in one backend belongs here, as a case for all of them.

mod cases;
mod problems;

use std::fmt;

use crate::Backend;
use cases::CASES;

/// The cases that a backend failed, each with the cause.
#[derive(Clone, PartialEq, Eq)]
pub struct Failures(Vec<(String, String)>);

impl Failures {
    /// The name of each failed case, and the cause.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(case, cause)| (case.as_str(), cause.as_str()))
    }
}

impl fmt::Display for Failures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.iter().map(|(case, cause)| format!("{case}: {cause}")).collect();
        f.write_str(&lines.join("\n"))
    }
}

/// As `Display`, so that `unwrap` in a test prints something readable.
impl fmt::Debug for Failures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Failures {}

/// The name of every case. Later releases may add more.
pub fn cases() -> impl Iterator<Item = &'static str> {
    CASES.iter().map(|(name, _)| *name)
}

/// Runs every case.
pub fn run(backend: &Backend) -> Result<(), Failures> {
    let failed = cases().filter_map(|name| run_case(backend, name).err());
    let failures: Vec<_> = failed.flat_map(|failures| failures.0).collect();
    if failures.is_empty() { Ok(()) } else { Err(Failures(failures)) }
}

/// Runs the case called `name`. An unknown name is a failure.
pub fn run_case(backend: &Backend, name: &str) -> Result<(), Failures> {
    let result = match CASES.iter().find(|(known, _)| *known == name) {
        Some((_, case)) => case(&mut backend.solver()),
        None => Err(format!(
            "there is no such case; they are {}",
            cases().collect::<Vec<_>>().join(", ")
        )),
    };
    result.map_err(|cause| Failures(vec![(name.to_owned(), cause)]))
}
