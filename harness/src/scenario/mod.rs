//! Scenarios: a system, a horizon and a seed.

use easyo_model::System;

/// Everything that determines a run, but for the backend.
#[derive(Debug, Clone)]
pub(crate) struct Scenario {
    /// The name in reports.
    pub(crate) name: String,
    /// The arguments that load this scenario again, unquoted: its file or built-in name, then
    /// any `--set KEY=VALUE` pairs.
    pub(crate) arguments: Vec<String>,
    /// Whether it was loaded by a built-in name, and not from a file.
    pub(crate) builtin: bool,
    pub(crate) slots: u64,
    pub(crate) seed: u64,
    pub(crate) system: System,
    /// What the user should hear before a run of `slots` slots.
    pub(crate) warnings: Vec<String>,
}
