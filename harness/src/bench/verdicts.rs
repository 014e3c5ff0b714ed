//! A table of measured ratios beside their goals, and whether the benchmark fails.

use std::fmt;

use crate::output::Table;

/// A ratio that is this many times worse than its documented figure fails the benchmark.
const REGRESSION: f64 = 2.0;

/// What a ratio should be.
#[derive(Debug, Clone, Copy)]
pub enum Goal {
    /// A larger ratio is better, and this is the least that is wanted.
    AtLeast(f64),
    /// A smaller ratio is better, and this is the most that is wanted.
    AtMost(f64),
    /// A larger ratio is better, and no figure is set.
    Larger,
}

/// Ratios beside their goals.
pub struct Verdicts<'a> {
    table: Table,
    page: Option<&'a str>,
    failures: usize,
}

impl<'a> Verdicts<'a> {
    /// For exact counts: any missed goal is a failure.
    pub fn exact(unit: &str) -> Self {
        let header = ["measure", unit, unit, "ratio", "goal", "documented", ""];
        Self { table: Table::new(header), page: None, failures: 0 }
    }

    /// For times, which depend on the processor: a missed goal is only shown. A failure is a ratio
    /// twice as bad as the worst that `page` documents. That is a Markdown table, in which the
    /// measure's name starts a row, and the row ends with a figure or with `LOW to HIGH`.
    pub fn against(page: &'a str, unit: &str) -> Self {
        Self { page: Some(page), ..Self::exact(unit) }
    }

    /// Adds the ratio of two values. `note` is shown after the name.
    pub fn ratio(&mut self, name: &str, note: &str, [above, below]: [f64; 2], goal: Goal) {
        let ratio = above / below;
        let (met, wanted) = match goal {
            Goal::AtLeast(least) => (ratio >= least, format!("at least {least}")),
            Goal::AtMost(most) => (ratio <= most, format!("at most {most:.2}")),
            Goal::Larger => (true, "none".to_owned()),
        };
        let documented = self.page.and_then(|page| documented(page, name));
        let holds = |&(_, low, high): &(&str, f64, f64)| match goal {
            Goal::AtMost(_) => ratio <= high * REGRESSION,
            _ => ratio >= low / REGRESSION,
        };
        let (fails, verdict) = match &documented {
            None if self.page.is_some() => (true, "FAILED: no documented figure"),
            None if !met => (true, "FAILED"),
            Some(figure) if !holds(figure) => (true, "FAILED: twice as bad as documented"),
            _ if matches!(goal, Goal::Larger) => (false, ""),
            _ => (false, if met { "met" } else { "goal missed" }),
        };
        self.failures += usize::from(fails);
        let [above, below, ratio] = [above, below, ratio].map(|value| format!("{value:.2}"));
        let documented = documented.map_or("-", |(text, ..)| text);
        let name = if note.is_empty() { name.to_owned() } else { format!("{name} ({note})") };
        self.table.row([&name, &above, &below, &ratio, &wanted, documented, verdict]);
    }

    /// A cost for each node should grow at most 1.5 times for each tenfold in size.
    pub fn growth(&mut self, what: &str, sizes: &[usize], costs: &[f64]) {
        for (sizes, costs) in sizes.windows(2).zip(costs.windows(2)) {
            let allowed = 1.5f64.powf((sizes[1] as f64 / sizes[0] as f64).log10());
            let name = format!("{what}: {} / {} nodes", sizes[1], sizes[0]);
            self.ratio(&name, "", [costs[1], costs[0]], Goal::AtMost(allowed));
        }
    }

    /// Whether no ratio failed.
    pub fn passed(&self) -> bool {
        self.failures == 0
    }
}

impl fmt::Display for Verdicts<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.fmt(f)
    }
}

/// The last cell of the row for `name`, and the two ends of the range that it gives.
fn documented<'a>(page: &'a str, name: &str) -> Option<(&'a str, f64, f64)> {
    let cell = page.lines().find_map(|line| {
        let mut cells = line.trim().strip_prefix('|')?.strip_suffix('|')?.split('|').map(str::trim);
        (cells.next()?.replace('`', "") == name).then(|| cells.next_back())?
    })?;
    let number = |text: &str| text.replace(',', "").parse().ok();
    let (low, high) = cell.split_once(" to ").unwrap_or((cell, cell));
    Some((cell, number(low)?, number(high)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAGE: &str = "text\n| `a` / b | at least 3,000 | 1,000 to 2,000 |\n| c | at most 1 | 3 |";

    fn passes(mut verdicts: Verdicts, name: &str, ratio: f64, goal: Goal) -> bool {
        verdicts.ratio(name, "", [ratio, 1.0], goal);
        verdicts.passed()
    }

    #[test]
    fn a_time_fails_only_when_twice_as_bad_as_documented() {
        let timed = |name, ratio, goal| passes(Verdicts::against(PAGE, "s"), name, ratio, goal);
        for goal in [Goal::AtLeast(3000.0), Goal::Larger] {
            assert!(timed("a / b", 501.0, goal) && !timed("a / b", 499.0, goal));
            assert!(!timed("a / b", f64::NAN, goal) && !timed("undocumented", 1e9, goal));
        }
        assert!(timed("c", 5.9, Goal::AtMost(1.0)) && !timed("c", 6.1, Goal::AtMost(1.0)));
    }

    #[test]
    fn a_count_fails_when_it_misses_its_goal() {
        let counted = |ratio| passes(Verdicts::exact("kB"), "c", ratio, Goal::AtMost(1.0));
        assert!(counted(1.0) && !counted(1.01));
    }
}
