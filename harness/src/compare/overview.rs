//! The one table that sums up several inputs of Shannon problems.

use super::ranking::{Ranking, mean_shares, percent};
use super::record::Start;
use super::statistics::{Statistics, mean};
use crate::report::{Table, grouped};

pub(super) const CAPTION: &str = "Mean share of the best known value";

/// The cold table of each such input, at its tightest tolerance.
pub(super) struct Overview<'a>(Vec<&'a Ranking<'a>>);

impl<'a> Overview<'a> {
    /// There is none for a single input.
    pub(super) fn of(rankings: &'a [Ranking<'a>]) -> Option<Self> {
        let has_shares = |table: &&Ranking| {
            table.rows[0].start == Start::Cold && table.rows[0].share_of_best_found.is_some()
        };
        let inputs = grouped(rankings.iter().filter(has_shares), |table| &table.rows[0].input);
        let tightest: Vec<_> = inputs.iter().filter_map(|tables| tables.last().copied()).collect();
        (tightest.len() > 1).then_some(Self(tightest))
    }

    pub(super) fn covers(&self, input: &str) -> bool {
        self.0.iter().any(|table| table.rows[0].input == input)
    }

    /// Each backend with its mean over the inputs, the best first. It has no mean unless it has a
    /// share of each.
    fn backends(&self) -> Vec<(&'a str, Option<f64>)> {
        let rows = self.0.iter().flat_map(|table| &table.rows).filter(|row| row.applies());
        let overall = |rows: &Vec<&&'a Statistics>| {
            let shares = rows.iter().map(|row| row.share_of_best_found.unwrap_or(f64::NAN));
            (rows[0].solver.as_str(), mean(shares).filter(|_| rows.len() == self.0.len()))
        };
        let mut backends: Vec<_> = grouped(rows, |row| &row.solver).iter().map(overall).collect();
        backends.sort_by(|a, b| b.1.unwrap_or(-1.0).total_cmp(&a.1.unwrap_or(-1.0)));
        backends
    }

    /// There is none if no backend applies to every input.
    pub(super) fn conclusion(&self) -> Option<String> {
        let backends = self.backends();
        backends.first()?.1?;
        Some(format!("Over {} inputs, {}.", self.0.len(), mean_shares(backends.into_iter())))
    }

    pub(super) fn table(&self) -> Table {
        let backends = self.backends();
        let names = backends.iter().map(|(name, _)| *name);
        let mut table = Table::new(["input", "problems", "open"].into_iter().chain(names.clone()));
        let cell = |share: Option<f64>| share.map_or("-".to_owned(), percent);
        for Ranking { rows, .. } in &self.0 {
            let Statistics { input, problems, open, .. } = rows[0];
            let shares = names.clone().map(|name| {
                cell(rows.iter().find(|row| row.solver == name).and_then(|r| r.share_of_best_found))
            });
            table.row(
                [input.clone(), problems.to_string(), open.to_string()].into_iter().chain(shares),
            );
        }
        if backends.iter().any(|(_, mean)| mean.is_some()) {
            let means = backends.iter().map(|(_, mean)| cell(*mean));
            table.row(["mean", "", ""].map(String::from).into_iter().chain(means));
            table.highlight_last_row();
        }
        table
    }
}
