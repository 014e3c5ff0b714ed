//! The suite that every backend must pass.
//!
//! Each case gives a new solver a few problems, and holds it to the promise and the tolerance that
//! it declares. A bug found in one backend belongs here, as a case for all of them.
//!
//! ```
//! use easyo_check::{Backend, conformance};
//!
//! let backend = Backend::new("projected Newton", easyo_newton::Newton::default);
//! conformance::run_case(&backend, "one-link").unwrap();
//! ```

mod cases;
#[cfg(test)]
mod tests;
pub(crate) mod trial;

use std::fmt;

use crate::checker::{Checker, shorten};
use crate::miss::{Miss, MissKind};
use crate::{Backend, Options, Tally};
use cases::CASES;
use trial::Trial;

/// How one case ended.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Verdict {
    /// Every answer kept the backend's promise.
    Passed(Tally),
    /// An answer did not, or the backend broke another rule.
    Failed(Miss),
    /// The backend does not apply to the case's problems, so nothing was checked.
    NotApplicable,
}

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

/// Runs every case that applies to the backend. It fails if none does.
///
/// ```
/// # use easyo_check::{Backend, conformance};
/// conformance::run(&Backend::new("projected Newton", easyo_newton::Newton::default)).unwrap();
/// ```
pub fn run(backend: &Backend) -> Result<(), Failures> {
    let (mut failures, mut passed) = (Vec::new(), false);
    for name in cases() {
        match check(backend, name, &Options::default()) {
            Verdict::Passed(_) => passed = true,
            Verdict::Failed(miss) => failures.push((name.to_owned(), miss.to_string())),
            Verdict::NotApplicable => {}
        }
    }
    if !passed && failures.is_empty() {
        failures.push(("all".to_owned(), "the backend applies to no case".to_owned()));
    }
    if failures.is_empty() { Ok(()) } else { Err(Failures(failures)) }
}

/// Runs the case called `name`. An unknown name is a failure, and so is a case that does not apply.
pub fn run_case(backend: &Backend, name: &str) -> Result<(), Failures> {
    let cause = match check(backend, name, &Options::default()) {
        Verdict::Passed(_) => return Ok(()),
        Verdict::Failed(miss) => miss.to_string(),
        Verdict::NotApplicable => "the backend does not apply to this case".to_owned(),
    };
    Err(Failures(vec![(name.to_owned(), cause)]))
}

/// Runs the case called `name` with options, and tells all that it found.
///
/// ```
/// # use easyo_check::{Backend, Options, conformance::{self, Verdict}};
/// let backend = Backend::new("projected Newton", easyo_newton::Newton::default);
/// let mut options = Options::default();
/// options.tolerance = Some(1e-3);
/// let verdict = conformance::check(&backend, "zero-prices", &options);
/// assert!(matches!(verdict, Verdict::Passed(tally) if tally.certified == 12));
/// ```
pub fn check(backend: &Backend, name: &str, options: &Options) -> Verdict {
    let Some((_, case)) = CASES.iter().find(|(known, _)| *known == name) else {
        let known = cases().collect::<Vec<_>>().join(", ");
        let cause = format!("there is no such case; the cases are {known}");
        return Verdict::Failed(Miss::new(MissKind::Other, cause));
    };
    let mut solver = options.solver(backend);
    let mut trial = Trial { solver: &mut solver, checker: Checker::new(options), options };
    match case(&mut trial) {
        Ok(()) => Verdict::Passed(trial.checker.tally),
        Err(miss) if miss.kind == MissKind::NotApplicable => Verdict::NotApplicable,
        Err(miss) => Verdict::Failed(shorten(miss, backend, options)),
    }
}
