//! A comparison in words and tables: for the terminal, LaTeX and Markdown.

use std::fmt;

use super::baseline;
use super::comparison::{Comparison, Failure};
use super::overview::{self, Overview};
use super::ranking::Ranking;
use super::record::{Solve, Start, Status};
use super::statistics::CHARGE;
use crate::input::counted;
use crate::output::text::printable;
use crate::report::{Table, grouped};

impl Comparison {
    pub(super) fn rankings(&self) -> Vec<Ranking<'_>> {
        let shown = self.results.iter().filter(|row| !row.same_as_cold);
        let tables = grouped(shown, |row| (&row.input, row.tolerance.to_bits(), row.start));
        tables.into_iter().map(Ranking::new).collect()
    }

    /// Each table with its caption, after the overview if there is one.
    pub(super) fn tables(&self) -> Vec<(String, Table)> {
        let rankings = self.rankings();
        let overview =
            Overview::of(&rankings).map(|all| (overview::CAPTION.to_owned(), all.table()));
        overview
            .into_iter()
            .chain(rankings.iter().map(|one| (one.caption(), one.table())))
            .collect()
    }

    /// The regressions against the baseline in a sentence, if there are any.
    pub(crate) fn regressions(&self) -> Option<String> {
        baseline::regressions(&self.baseline)
    }

    /// The verdict on the baseline, and what each input shows from a cold start. A looser
    /// tolerance gets a sentence of its own only if another backend wins there.
    pub(super) fn conclusions(&self) -> Vec<String> {
        let verdict = (!self.baseline.is_empty()).then(|| {
            let rows = counted(self.baseline.len(), "row");
            let none = || format!("No regression was found in the {rows} shared with the baseline");
            self.regressions().unwrap_or_else(none) + "."
        });
        let rankings = self.rankings();
        let overview = Overview::of(&rankings).filter(|all| all.conclusion().is_some());
        let cold = rankings.iter().filter(|Ranking { rows, .. }| {
            let is_summed_up = overview.as_ref().is_some_and(|all| all.covers(&rows[0].input));
            rows[0].start == Start::Cold && !is_summed_up
        });
        let inputs = grouped(cold, |table| &table.rows[0].input);
        let winners = inputs.iter().flat_map(|tables| {
            tables.chunk_by(|a, b| a.rows[0].solver == b.rows[0].solver).filter_map(<[_]>::last)
        });
        let overall = overview.as_ref().and_then(Overview::conclusion);
        let each = winners.map(|table| table.conclusion());
        verdict.into_iter().chain(overall).chain(each).chain(self.news()).collect()
    }

    /// What the columns mean, in lines for a terminal.
    pub(super) fn legend(&self) -> String {
        let has = |shannon| self.rankings().iter().any(|table| table.shannon == shannon);
        let convex = format!(
            "\nTime to accept runs until an iterate is first within the tolerance, and time to stop until\n\
             the backend returns; both are medians. The ratio compares charged means: geometric means\n\
             of the time to accept, in which an unsolved problem costs {CHARGE} times its slowest answer."
        );
        let shannon = "\nThe mean share is that of the best known value, and the mean share of the true optimum lies\n\
             in the proved range. A problem is open if its bound and its best known value are further\n\
             apart than the tolerance, and an answer to it may then be undecided. The sum rate has its\n\
             95% interval, and the time is a median. An answer that fails or is infeasible counts as zero.";
        format!(
            "A problem is solved if easyo's own upper bound on the optimum proves the answer's gap to be\n\
             within the tolerance. A false claim is an answer marked converged that breaks the backend's\n\
             promise. A cold solve follows a reset, and a warm one follows the problems just before it.{}{}",
            if has(false) { &convex } else { "" },
            if has(true) { shannon } else { "" },
        )
    }

    /// The backends that were dropped, each in a sentence.
    pub(super) fn dropped(&self) -> Vec<String> {
        let skipped =
            self.solves.iter().filter(|s| s.status == Status::Skipped && s.start == Start::Cold);
        let sentence = |solves: &Vec<&Solve>| {
            let (name, count) = (&solves[0].solver, counted(solves.len(), "problem"));
            format!("{name} kept hanging or crashing, and was charged for {count} untried.")
        };
        grouped(skipped, |solve| &solve.solver).iter().map(sentence).collect()
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = vec![self.conclusions().join("\n")];
        parts.extend(self.tables().iter().map(|(caption, table)| format!("{caption}\n{table}")));
        parts.push(self.legend());
        if !self.baseline.is_empty() {
            parts.push(format!("Against the baseline\n{}", baseline::table(&self.baseline)));
        }
        for failures in grouped(&self.failures, |failure| &failure.solver) {
            let Failure { input, problem, solver, start, cause, replay, .. } = failures[0];
            let (count, start) = (counted(failures.len(), "problem"), start.name());
            let replay = replay.as_ref().map_or(String::new(), |line| format!("\nreplay: {line}"));
            parts.push(format!(
                "{solver} missed {count}, first {input}, {problem}, {start}: {cause}{replay}"
            ));
        }
        parts.extend(self.dropped());
        f.write_str(&printable(&parts.join("\n\n")))
    }
}
