//! A row of `conformance` or `stress`, for the command line's JSON and for Python.

use easyo_check::conformance::Verdict;
use easyo_check::{Backend, Miss, Tally};
use easyo_model::Promise;
use serde::Serialize;

/// How one backend did in one conformance case, or in one stress test.
#[derive(Debug, Clone, Default, Serialize)]
#[doc(hidden)]
pub struct CheckRow {
    pub solver: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub case: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cases: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    pub passed: bool,
    pub applicable: bool,
    pub promise: Option<&'static str>,
    pub certified: Option<u64>,
    pub undecided: Option<u64>,
    pub worst_gap: Option<f64>,
    pub tolerance: Option<f64>,
    pub failure: Option<String>,
    #[serde(skip)]
    pub miss: Option<Miss>,
}

impl CheckRow {
    pub fn of_conformance(backend: &Backend, case: &str, verdict: Verdict) -> Self {
        let row = match verdict {
            Verdict::Passed(tally) => Self::new(backend, Ok(tally)),
            Verdict::Failed(miss) => Self::new(backend, Err(miss)),
            _ => Self { solver: backend.name().to_owned(), ..Self::default() },
        };
        Self { case: Some(case.to_owned()), ..row }
    }

    pub fn of_stress(
        backend: &Backend,
        cases: u64,
        seed: u64,
        result: Result<Tally, Miss>,
    ) -> Self {
        Self { cases: Some(cases), seed: Some(seed), ..Self::new(backend, result) }
    }

    fn new(backend: &Backend, result: Result<Tally, Miss>) -> Self {
        let row = Self { solver: backend.name().to_owned(), applicable: true, ..Self::default() };
        match result {
            Ok(tally) => Self {
                passed: true,
                promise: tally.promise.map(Promise::name),
                certified: Some(tally.certified),
                undecided: Some(tally.undecided),
                worst_gap: tally.worst_gap,
                tolerance: Some(tally.tolerance),
                ..row
            },
            Err(miss) => Self { failure: Some(miss.to_string()), miss: Some(miss), ..row },
        }
    }

    /// Whether some answer promised no more than to be feasible.
    pub(crate) fn is_feasible_only(&self) -> bool {
        self.promise == Some(Promise::Feasible.name())
    }
}
