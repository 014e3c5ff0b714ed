//! The results of `verify`.

use serde::Serialize;

/// The results of [`verify`](crate::verify()). It prints as a table, and then each failure.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Verification {
    /// One row for each scenario and backend, in that order.
    pub rows: Vec<VerifyRow>,
    /// What the user should hear, though it fails no row.
    pub warnings: Vec<String>,
}

impl Verification {
    /// Whether every row that applies has passed, and at least one applies.
    pub fn passed(&self) -> bool {
        let mut applicable = self.rows.iter().filter(|row| row.applicable).peekable();
        applicable.peek().is_some() && applicable.all(|row| row.passed)
    }
}

/// How one check ended.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// It was made, and held.
    Pass,
    /// It was made, and did not hold.
    Fail,
    /// It was not made.
    #[default]
    Skipped,
}

/// The four checks of a row.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Checks {
    /// Queues, batteries and limits, in every slot.
    pub bounds: Verdict,
    /// The gap of every answer.
    pub gaps: Verdict,
    /// That the objective is under what any policy could reach.
    pub ceiling: Verdict,
    /// Agreement with the scenario's snapshot.
    pub golden: Verdict,
}

/// One backend on one scenario, as `easyo verify --json` prints it.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct VerifyRow {
    /// The scenario's name.
    pub scenario: String,
    /// The backend's name.
    pub solver: String,
    /// Whether the backend applies, and no check failed.
    pub passed: bool,
    /// Whether the backend applies to the scenario. If not, no check was made.
    pub applicable: bool,
    /// The promise that its answers were held to.
    pub promise: &'static str,
    /// How each check ended.
    pub checks: Checks,
    /// The length of the closed loop.
    pub slots: u64,
    /// The loop's mean objective.
    pub objective: Option<f64>,
    /// The most that any policy could have reached, with this run's own fading, harvest and prices.
    pub ceiling: Option<f64>,
    /// How often a node spent more than it held. It fails the row under all rules but `literal`.
    pub overdrafts: Option<u64>,
    /// The closed loop's time, apart from certifying.
    pub seconds: Option<f64>,
    /// The number of recorded problems, which all backends are given after their loop.
    pub problems: usize,
    /// The recorded problems in which one sender disturbs another.
    pub coupled: usize,
    /// The answers, in the loop and to the recorded problems, that were proved to keep the promise.
    /// Slots in which no link has weight are not counted.
    pub certified: u64,
    /// The solves of the loop that the backend itself said did not converge.
    pub unconverged: Option<u64>,
    /// The largest gap, of the kind that the backend promises.
    pub worst_gap: Option<f64>,
    /// The gap that it was held to.
    pub tolerance: f64,
    /// Each failed check, with the command that replays it.
    pub failures: Vec<String>,
    /// Why a check was not made.
    pub notes: Vec<String>,
}
