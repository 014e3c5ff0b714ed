//! One table of a comparison: its order, its columns and its conclusion.

use super::statistics::Statistics;
use crate::input::counted;
use crate::output::text::{duration, figure};
use crate::report::Table;
use crate::sweep::Estimate;

/// The backends on one input, from one kind of start, at one tolerance.
pub(super) struct Ranking<'a> {
    /// The best first, and last those that do not apply.
    pub(super) rows: Vec<&'a Statistics>,
    /// Under Shannon capacity the best has the largest share of the best known value. Otherwise it
    /// solves the most problems, and of those that do it is the fastest.
    pub(super) shannon: bool,
}

struct Column {
    name: &'static str,
    /// One for each row.
    cells: Vec<Option<String>>,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(mut rows: Vec<&'a Statistics>) -> Self {
        let shannon =
            rows.iter().any(|row| row.maximises.is_some() || row.share_of_optimum.is_some());
        let key = |row: &Statistics| {
            // Shares are compared as they are shown, so that a tie on the page is settled by time.
            let share = row.share_of_best_found.map_or(0.0, hundredths_of_a_percent);
            let time = if shannon { row.median_seconds } else { row.ranking_seconds() };
            // A mean over some of the problems does not rank above a mean over all.
            let declined = if shannon { row.not_applicable } else { 0 };
            (!row.applies(), declined, -share, -row.share_solved, time.unwrap_or(f64::MAX))
        };
        rows.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        Self { rows, shannon }
    }

    pub(super) fn caption(&self) -> String {
        let first = self.rows[0];
        let problems = counted(first.problems, "problem");
        let apart = [
            (first.open, "open"),
            (first.zero_optimum, "with a best value of zero"),
            (first.no_solution, "with no solution"),
        ];
        let apart = apart.iter().filter(|(count, _)| *count > 0);
        let apart: String = apart.map(|(count, what)| format!("; {count} {what}")).collect();
        let (input, start) = (&first.input, first.start.name());
        format!("{input}: {problems}, {start} start, tolerance {}{apart}", first.asked())
    }

    fn winner(&self) -> Option<&'a Statistics> {
        let first = self.rows[0];
        (first.solved > 0 || first.share_of_best_found > Some(0.0)).then_some(first)
    }

    /// What the table shows, in a sentence or two.
    pub(super) fn conclusion(&self) -> String {
        let Statistics { input, start, problems, .. } = self.rows[0];
        let tolerance = self.rows[0].asked();
        let setting = format!("On {input}, from a {} start", start.name());
        let Some(best) = self.winner() else {
            return format!("{setting}, no backend solved any problem to a gap of {tolerance}.");
        };
        if best.share_of_best_found.is_some() {
            let shares = self.rows.iter().map(|row| (&*row.solver, row.share_of_best_found));
            return format!("On {input}, {}.", mean_shares(shares));
        }
        let (name, solved) = (&best.solver, best.solved);
        let problems = counted(*problems, "problem");
        let median = best.median_accepted_seconds.or(best.median_seconds).map(duration);
        let median = median.map_or_else(String::new, |time| format!(", in a median of {time}"));
        let first = format!(
            "{setting}, {name} solves {solved} of {problems} to a gap of {tolerance}{median}."
        );
        let Some(next) = self.rows.get(1).filter(|next| next.applies()) else { return first };
        let other = &next.solver;
        match self.ratio(next) {
            _ if next.solved < solved => {
                format!("{first} It solves the most: the next, {other}, solves {}.", next.solved)
            }
            Some(lead) if !self.shannon => {
                format!("{first} It is the fastest: the next, {other}, takes {lead} as long.")
            }
            _ => first,
        }
    }

    fn ratio(&self, row: &Statistics) -> Option<String> {
        let ratio = row.ranking_seconds()? / self.rows[0].ranking_seconds()?;
        Some(format!("{ratio:.*}×", usize::from(ratio < 100.0)))
    }

    /// The columns that matter most come first, where a narrow screen shows them.
    pub(super) fn table(&self) -> Table {
        let mut columns = if self.shannon { self.shannon_columns() } else { self.convex_columns() };
        columns.extend(self.count_if_any("infeasible", |row| row.infeasible));
        if self.rows.iter().any(|row| row.applies() && row.not_applicable > 0) {
            columns.extend(self.count_if_any("not applicable", |row| row.not_applicable));
        }
        let mut table = Table::new(["solver"].into_iter().chain(columns.iter().map(|c| c.name)));
        for (place, row) in self.rows.iter().enumerate() {
            let best = place == 0 && self.rows.len() > 1 && self.winner().is_some();
            let note = match row.applies() {
                true if best => " (best)",
                true => "",
                false => " (does not apply)",
            };
            let cells = columns.iter().map(|column| column.cells[place].as_deref().unwrap_or("-"));
            table.row([&*format!("{}{note}", row.solver)].into_iter().chain(cells));
            if best {
                table.highlight_last_row();
            }
        }
        table
    }

    fn convex_columns(&self) -> Vec<Column> {
        let gap = |gap: Option<f64>| gap.map(|gap| format!("{gap:.1e}"));
        vec![
            self.solved(),
            self.column("time to accept", |row| row.median_accepted_seconds.map(duration)),
            self.column("time to stop", |row| row.median_seconds.map(duration)),
            self.column("ratio", |row| self.ratio(row)),
            self.column("charged mean", |row| row.ranking_seconds().map(duration)),
            self.column("95% time", |row| row.p95_seconds.map(duration)),
            self.column("iterations", |row| row.median_iterations.map(|count| count.to_string())),
            self.column("median gap", |row| gap(row.median_gap)),
            self.column("worst gap", |row| gap(row.worst_gap)),
            self.column("false claims", |row| Some(row.false_convergence.to_string())),
        ]
    }

    /// What a paper prints. The stored results have the gaps and the iterations too.
    fn shannon_columns(&self) -> Vec<Column> {
        let mut columns = vec![
            self.column("mean share", |row| row.share_of_best_found.map(percent)),
            self.column("proved range", proved_range),
        ];
        if self.rows[0].maximises.as_ref().is_some_and(|name| name != "sum-rate") {
            columns.push(self.column("mean objective", |row| row.mean_objective.map(figure)));
        }
        columns.extend([
            self.column("sum rate (bit/s/Hz)", sum_rate),
            self.column("5% link rate", |row| row.p5_link_rate.map(|rate| format!("{rate:.3}"))),
            self.column("time", |row| row.median_seconds.map(duration)),
            self.solved(),
        ]);
        columns.extend(self.count_if_any("undecided", |row| row.undecided));
        columns.extend(self.count_if_any("false claims", |row| row.false_convergence));
        columns
    }

    fn solved(&self) -> Column {
        self.column("solved", |row| {
            let share = (100 * row.solved).checked_div(row.problems.checked_sub(row.no_solution)?);
            share.map(|share| format!("{share}%"))
        })
    }

    fn column(&self, name: &'static str, cell: impl Fn(&Statistics) -> Option<String>) -> Column {
        let cells = self.rows.iter().map(|row| cell(row).filter(|_| row.applies()));
        Column { name, cells: cells.collect() }
    }

    fn count_if_any(&self, name: &'static str, count: fn(&Statistics) -> usize) -> Option<Column> {
        let any = self.rows.iter().any(|row| count(row) > 0);
        any.then(|| self.column(name, |row| Some(count(row).to_string())))
    }
}

/// The first few of these backends' shares, as a clause.
pub(super) fn mean_shares<'a>(shares: impl Iterator<Item = (&'a str, Option<f64>)>) -> String {
    let each = shares.filter_map(|(name, share)| Some(format!("{} for {name}", percent(share?))));
    let each: Vec<_> = each.take(4).collect();
    format!("the mean share of the best known value is {}", each.join(", "))
}

/// Rounded down, so that only the best known value itself is 100%.
fn hundredths_of_a_percent(share: f64) -> f64 {
    (share * 1e4 + 1e-6).floor()
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.2}%", hundredths_of_a_percent(share) / 100.0)
}

/// Where the mean share of the true optimum lies, rounded outwards.
fn proved_range(row: &Statistics) -> Option<String> {
    let least = (1000.0 * row.share_of_optimum?).floor() / 10.0;
    let most = (1000.0 * row.share_of_best_found?).ceil() / 10.0;
    Some(format!("{least:.1}% to {most:.1}%"))
}

fn sum_rate(row: &Statistics) -> Option<String> {
    let mean = row.mean_sum_rate?;
    Some(match row.sum_rate_margin {
        Some(margin) => {
            Estimate { count: row.problems, mean, deviation: f64::NAN, margin }.to_string()
        }
        None => figure(mean),
    })
}
