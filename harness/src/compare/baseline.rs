//! What has changed since an earlier comparison, and whether any of it is a regression.

use serde::{Deserialize, Serialize};

use super::record::Start;
use super::statistics::{Statistics, quantile};
use crate::report::Table;

/// Iterations or time that grow by more than this factor are a regression.
pub(super) const LIMIT: f64 = 1.5;

/// One row of results against the same row of the baseline. Pairs are the old value and the new.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Change {
    pub(super) input: String,
    pub(super) solver: String,
    pub(super) start: Start,
    pub(super) tolerance: f64,
    pub(super) problems: [usize; 2],
    pub(super) solved: [usize; 2],
    pub(super) median_iterations: [Option<f64>; 2],
    /// The new time over the old.
    pub(super) time_ratio: Option<f64>,
    /// The same, divided by the median ratio of the other backends, if there are any.
    pub(super) relative_time_ratio: Option<f64>,
    /// Each of `solved`, `iterations` and `time` that got worse.
    pub(super) regressions: Vec<String>,
}

impl Change {
    fn new(old: &Statistics, new: &Statistics) -> Self {
        // The mean is steadier than the median, but its charges depend on who else took part.
        let uncharged = old.solved == old.problems && new.solved == new.problems;
        let time = |row: &Statistics| {
            let time = if uncharged { row.charged_seconds } else { row.median_seconds };
            time.filter(|&seconds| seconds > 0.0)
        };
        Self {
            input: new.input.clone(),
            solver: new.solver.clone(),
            start: new.start,
            tolerance: new.tolerance,
            problems: [old.problems, new.problems],
            solved: [old.solved, new.solved],
            median_iterations: [old.median_iterations, new.median_iterations],
            time_ratio: time(new).zip(time(old)).map(|(new, old)| new / old),
            relative_time_ratio: None,
            regressions: Vec::new(),
        }
    }

    pub(super) fn is_slower(&self) -> bool {
        self.relative_time_ratio.is_some_and(|ratio| ratio > LIMIT)
    }

    /// Such as "newton on paper (cold, 1e-6)".
    pub(super) fn name(&self) -> String {
        format!("{} on {} ({}, {:e})", self.solver, self.input, self.start.name(), self.tolerance)
    }
}

fn same_row(a: &Statistics, b: &Statistics) -> bool {
    (&a.input, &a.solver, a.start, a.asked()) == (&b.input, &b.solver, b.start, b.asked())
}

/// A change for each row that both comparisons have.
pub(super) fn changes(old: &[Statistics], new: &[Statistics]) -> Vec<Change> {
    let change =
        |new| Some(Change::new(old.iter().find(|old| same_row(old, new) && old.applies())?, new));
    let unscaled: Vec<Change> = new.iter().filter_map(change).collect();
    let judged = |change: &Change| {
        // A backend whose iterations changed says nothing about the speed of the machine.
        let others = unscaled.iter().filter(|other| {
            (&other.input, other.start, other.tolerance)
                == (&change.input, change.start, change.tolerance)
                && other.solver != change.solver
                && other.median_iterations[0] == other.median_iterations[1]
        });
        let ratios: Vec<f64> = others.filter_map(|other| other.time_ratio).collect();
        // Of two middle values, take their geometric mean.
        let (low, high) = (quantile(ratios.clone(), 0.5), quantile(ratios, 0.5 + 1e-9));
        let machine = low.zip(high).map(|(low, high)| (low * high).sqrt());
        let relative_time_ratio = change.time_ratio.zip(machine).map(|(own, all)| own / all);
        let mut change = Change { relative_time_ratio, ..change.clone() };
        let share = |side: usize| change.solved[side] as f64 / change.problems[side] as f64;
        let [before, after] = change.median_iterations;
        let worse = [
            ("solved", share(1) < share(0)),
            ("iterations", before.zip(after).is_some_and(|(old, new)| new > LIMIT * old)),
            ("time", change.is_slower()),
        ];
        change.regressions.extend(worse.iter().filter(|one| one.1).map(|one| one.0.to_owned()));
        change
    };
    unscaled.iter().map(judged).collect()
}

/// What could not be compared, so that it is not taken to have passed.
pub(super) fn caveats(old: &[Statistics], new: &[Statistics], changes: &[Change]) -> Vec<String> {
    let only = |these: &[Statistics], those: &[Statistics]| -> Vec<String> {
        let alone = these.iter().filter(|a| a.applies() && !those.iter().any(|b| same_row(a, b)));
        alone.map(|row| format!("{} on {} at {}", row.solver, row.input, row.asked())).collect()
    };
    let those = |test: fn(&Change) -> bool| -> Vec<String> {
        let chosen = changes.iter().filter(|change| test(change));
        chosen.map(|change| format!("{} on {}", change.solver, change.input)).collect()
    };
    let lists = [
        ("not checked, since they are only in the baseline", only(old, new)),
        ("not checked, since they are not in the baseline", only(new, old)),
        (
            "time is not checked without another unchanged backend that both runs share",
            those(|change| change.relative_time_ratio.is_none()),
        ),
        (
            "the baseline has a different number of problems",
            those(|change| change.problems[0] != change.problems[1]),
        ),
    ];
    let sentence = |(why, mut rows): (&str, Vec<String>)| {
        rows.sort();
        rows.dedup();
        (!rows.is_empty()).then(|| format!("--baseline: {why}: {}", rows.join(", ")))
    };
    lists.into_iter().filter_map(sentence).collect()
}

/// The regressions in a sentence, if there are any.
pub(super) fn regressions(changes: &[Change]) -> Option<String> {
    let worse = changes.iter().filter(|change| !change.regressions.is_empty());
    let worse: Vec<_> = worse
        .map(|change| format!("{}: {}", change.name(), change.regressions.join(", ")))
        .collect();
    (!worse.is_empty()).then(|| format!("Regression against the baseline in {}", worse.join("; ")))
}

pub(super) fn table(changes: &[Change]) -> Table {
    let mut table = Table::new([
        "solver",
        "verdict",
        "relative time",
        "time",
        "solved",
        "iterations",
        "input",
        "start",
        "tolerance",
    ]);
    let ratio = |ratio: Option<f64>| ratio.map_or("-".to_owned(), |ratio| format!("{ratio:.2}×"));
    let pair = |[old, new]: [String; 2]| if old == new { new } else { format!("{old} → {new}") };
    for change in changes {
        let verdict = match change.relative_time_ratio {
            _ if !change.regressions.is_empty() => {
                format!("WORSE: {}", change.regressions.join(", "))
            }
            Some(_) => "ok".to_owned(),
            None => "ok, time not checked".to_owned(),
        };
        table.row([
            change.solver.clone(),
            verdict,
            ratio(change.relative_time_ratio),
            ratio(change.time_ratio),
            pair([0, 1].map(|side| format!("{}/{}", change.solved[side], change.problems[side]))),
            pair(change.median_iterations.map(|n| n.map_or("-".to_owned(), |n| n.to_string()))),
            change.input.clone(),
            change.start.name().to_owned(),
            format!("{:e}", change.tolerance),
        ]);
    }
    table
}
