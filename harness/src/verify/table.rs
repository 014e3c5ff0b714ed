//! The results of `verify`, as text.

use std::fmt;

use super::row::{Verdict, Verification, VerifyRow};
use crate::output::Table;
use crate::output::text::{duration, figure, printable};

const HEADER: [&str; 14] = [
    "scenario",
    "solver",
    "result",
    "slots",
    "bounds",
    "certified",
    "coupled",
    "promise",
    "worst gap",
    "tolerance",
    "objective",
    "ceiling",
    "golden",
    "per slot",
];

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = Table::new(HEADER);
        let groups: Vec<_> = self.rows.chunk_by(|a, b| a.scenario == b.scenario).collect();
        for (index, group) in groups.iter().enumerate() {
            if index > 0 && groups.len() < self.rows.len() {
                table.row([""]);
            }
            group.iter().for_each(|row| table.row(cells(row)));
        }
        write!(f, "{table}")?;
        for row in &self.rows {
            let (solver, scenario) = (&row.solver, &row.scenario);
            let notes = (!row.notes.is_empty()).then(|| row.notes.join("; "));
            for text in row.failures.iter().chain(&notes) {
                let text = format!("{solver} on {scenario}: {}", text.replace('\n', "\n  "));
                write!(f, "\n\n{}", printable(&text))?;
            }
        }
        Ok(())
    }
}

fn cells(row: &VerifyRow) -> Vec<String> {
    let names = [row.scenario.clone(), row.solver.clone()];
    if !row.applicable {
        return names.into_iter().chain(["does not apply".to_owned()]).collect();
    }
    let word = |verdict| match verdict {
        Verdict::Pass => "ok".to_owned(),
        Verdict::Fail => "FAIL".to_owned(),
        Verdict::Skipped => "-".to_owned(),
    };
    let marked = |text: Option<String>, verdict| match (text, verdict) {
        (Some(text), Verdict::Fail) => format!("{text} FAIL"),
        (text, _) => text.unwrap_or_else(|| word(verdict)),
    };
    let feasible = row.promise == easyo_model::Promise::Feasible.name();
    let figures = [
        (if row.passed { "pass" } else { "FAIL" }).to_owned(),
        row.slots.to_string(),
        match (row.checks.bounds, row.overdrafts) {
            (Verdict::Pass, Some(count @ 1..)) => format!("{count} overdrafts"),
            (verdict, _) => word(verdict),
        },
        row.certified.to_string(),
        format!("{}/{}", row.coupled, row.problems),
        if feasible { "feasible only" } else { row.promise }.to_owned(),
        marked(row.worst_gap.map(|gap| format!("{gap:.1e}")), row.checks.gaps),
        if feasible { "-".to_owned() } else { format!("{:e}", row.tolerance) },
        row.objective.map_or_else(|| "-".to_owned(), figure),
        marked(row.ceiling.map(figure), row.checks.ceiling),
        word(row.checks.golden),
        row.seconds.map_or_else(|| "-".to_owned(), |time| duration(time / row.slots as f64)),
    ];
    names.into_iter().chain(figures).collect()
}
