//! A comparison in words and tables: for the terminal, LaTeX and Markdown.

use std::fmt;

use super::baseline;
use super::comparison::{Comparison, Failure};
use super::record::{Solve, Start, Status};
use super::statistics::{CHARGE, Statistics};
use crate::input::counted;
use crate::output::text::{duration, printable};
use crate::report::{Table, grouped};

/// The backends on one input, from one kind of start, at one tolerance.
pub(super) struct Ranking<'a> {
    /// The best first, and last those that do not apply.
    pub(super) rows: Vec<&'a Statistics>,
    /// Under Shannon capacity the best has the largest share of the optimum. Otherwise it solves
    /// the most problems, and of those that do it is the fastest.
    shannon: bool,
}

type Column<'a> = (&'static str, &'a dyn Fn(&Statistics) -> Option<String>);

impl<'a> Ranking<'a> {
    fn new(mut rows: Vec<&'a Statistics>) -> Self {
        let shannon = rows.iter().any(|row| row.share_of_optimum.is_some());
        let key = |row: &Statistics| {
            // Shares are compared as they are shown, so that a tie on the page is settled by time.
            let share = row.share_of_optimum.map(|share| (share * 1e4).floor());
            let time = if shannon { row.median_seconds } else { row.ranking_seconds() };
            (!row.applies(), -share.unwrap_or(0.0), -row.share_solved, time.unwrap_or(f64::MAX))
        };
        rows.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        Self { rows, shannon }
    }

    pub(super) fn caption(&self) -> String {
        let Statistics { input, problems, start, tolerance, .. } = self.rows[0];
        let problems = counted(*problems, "problem");
        format!("{input}: {problems}, {} start, tolerance {tolerance:e}", start.name())
    }

    fn winner(&self) -> Option<&'a Statistics> {
        let first = self.rows[0];
        (first.solved > 0 || self.shannon && first.median_seconds.is_some()).then_some(first)
    }

    /// What the table shows, in a sentence or two.
    pub(super) fn conclusion(&self) -> String {
        let Statistics { input, start, tolerance, problems, .. } = self.rows[0];
        let setting = format!("On {input}, from a {} start", start.name());
        let Some(best) = self.winner() else {
            return format!("{setting}, no backend solved any problem to a gap of {tolerance:e}.");
        };
        let time = |seconds: Option<f64>| seconds.map_or("no time".to_owned(), duration);
        if self.shannon {
            let answering = self.rows.iter().filter(|row| row.median_seconds.is_some());
            let shares = answering.take(4).map(|row| {
                let share = percent(row.share_of_optimum.unwrap_or(0.0));
                format!("{share} for {} in {}", row.solver, time(row.median_seconds))
            });
            let shares = shares.collect::<Vec<_>>().join(", ");
            return format!(
                "{setting}, the proved share of the global optimum is at least {shares}."
            );
        }
        let (name, solved) = (&best.solver, best.solved);
        let median = time(best.median_accepted_seconds.or(best.median_seconds));
        let first = format!(
            "{setting}, {name} solves {solved} of {} to a gap of {tolerance:e}, in a median of {median}",
            counted(*problems, "problem")
        );
        match self.rows.get(1).filter(|next| next.applies()) {
            None => format!("{first}."),
            Some(next) if next.solved < solved => {
                format!(
                    "{first}. It solves the most: the next, {}, solves {}.",
                    next.solver, next.solved
                )
            }
            Some(next) => {
                let lead = self.ratio(next).unwrap_or_default();
                format!(
                    "{first}. It is the fastest: the next, {}, takes {lead} as long.",
                    next.solver
                )
            }
        }
    }

    fn ratio(&self, row: &Statistics) -> Option<String> {
        let ratio = row.ranking_seconds()? / self.rows[0].ranking_seconds()?;
        Some(format!("{ratio:.*}×", usize::from(ratio < 100.0)))
    }

    /// The columns that matter most come first, where a narrow screen shows them.
    pub(super) fn table(&self) -> Table {
        let gap = |gap: Option<f64>| gap.map(|gap| format!("{gap:.1e}"));
        let solved: Column =
            ("solved", &|row| Some(format!("{}%", 100 * row.solved / row.problems)));
        let stop: Column = ("time to stop", &|row| row.median_seconds.map(duration));
        let convex: [Column; 5] = [
            solved,
            ("time to accept", &|row| row.median_accepted_seconds.map(duration)),
            stop,
            ("ratio", &|row| self.ratio(row)),
            ("charged mean", &|row| row.ranking_seconds().map(duration)),
        ];
        let shannon: [Column; 5] = [
            ("share of optimum", &|row| row.share_of_optimum.map(percent)),
            stop,
            solved,
            ("undecided", &|row| Some(row.undecided.to_string())),
            ("share of best found", &|row| row.share_of_best_found.map(percent)),
        ];
        let common: [Column; 5] = [
            ("95% time", &|row| row.p95_seconds.map(duration)),
            ("iterations", &|row| row.median_iterations.map(|count| count.to_string())),
            ("median gap", &|row| gap(row.median_gap)),
            ("worst gap", &|row| gap(row.worst_gap)),
            ("false claims", &|row| Some(row.false_convergence.to_string())),
        ];
        let mut columns = [if self.shannon { shannon } else { convex }, common].concat();
        if self.rows.iter().any(|row| row.not_applicable > 0) {
            columns.push(("not applicable", &|row| Some(row.not_applicable.to_string())));
        }
        let mut table = Table::new(["solver"].into_iter().chain(columns.iter().map(|c| c.0)));
        for (place, row) in self.rows.iter().enumerate() {
            let best = place == 0 && self.rows.len() > 1 && self.winner().is_some();
            let cells = columns.iter().map(|(name, cell)| {
                let shown = row.applies() || *name == "not applicable";
                cell(row).filter(|_| shown).unwrap_or_else(|| "-".to_owned())
            });
            let note = match row.applies() {
                true if best => " (best)",
                true => "",
                false => " (does not apply)",
            };
            table.row([format!("{}{note}", row.solver)].into_iter().chain(cells));
            if best {
                table.highlight_last_row();
            }
        }
        table
    }
}

/// Rounded down, so that a proved share is never overstated.
fn percent(share: f64) -> String {
    format!("{:.2}%", (share * 1e4 + 1e-9).floor() / 100.0)
}

impl Comparison {
    pub(super) fn rankings(&self) -> Vec<Ranking<'_>> {
        let tables = grouped(&self.results, |row| (&row.input, row.tolerance.to_bits(), row.start));
        tables.into_iter().map(Ranking::new).collect()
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
        let cold = rankings.iter().filter(|table| table.rows[0].start == Start::Cold);
        let inputs = grouped(cold, |table| &table.rows[0].input);
        let winners = inputs.iter().flat_map(|tables| {
            tables.chunk_by(|a, b| a.rows[0].solver == b.rows[0].solver).filter_map(<[_]>::last)
        });
        verdict.into_iter().chain(winners.map(|table| table.conclusion())).collect()
    }

    /// What the columns mean, in lines for a terminal.
    pub(super) fn legend(&self) -> String {
        let has = |shannon| self.rankings().iter().any(|table| table.shannon == shannon);
        let convex = format!(
            "\nTime to accept runs until an iterate is first within the tolerance, and time to stop until\n\
             the backend returns; both are medians. The ratio compares charged means: geometric means\n\
             of the time to accept, in which an unsolved problem costs {CHARGE} times its slowest answer."
        );
        let shannon = "\nThe share of the optimum is the mean of the objective over that bound, so the true share\n\
             lies between it and the share of the best answer found. An answer is undecided if the\n\
             search for the bound ran out of --effort before it could prove or refute the tolerance.";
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
        parts.extend(self.rankings().iter().map(|t| format!("{}\n{}", t.caption(), t.table())));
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
