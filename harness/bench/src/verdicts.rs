//! A table of measured ratios beside their limits, and whether the benchmark fails.

use std::process::ExitCode;

use easyo_report::Table;

/// The worst value of a ratio that passes.
#[derive(Debug, Clone, Copy)]
pub enum Limit {
    /// A larger ratio is better.
    AtLeast(f64),
    /// A smaller ratio is better.
    AtMost(f64),
}

/// Ratios beside their limits.
pub struct Verdicts {
    table: Table,
    failed: bool,
}

impl Verdicts {
    /// For ratios of two values in this unit.
    pub fn new(unit: &str) -> Self {
        Self { table: Table::new(["measure", unit, unit, "ratio", "limit", ""]), failed: false }
    }

    /// Adds the ratio of two values.
    pub fn ratio(&mut self, name: &str, [above, below]: [f64; 2], limit: Limit) {
        let ratio = above / below;
        let (holds, limit) = match limit {
            Limit::AtLeast(least) => (ratio >= least, format!("at least {least:.2}")),
            Limit::AtMost(most) => (ratio <= most, format!("at most {most:.2}")),
        };
        self.failed |= !holds;
        let [above, below, ratio] = [above, below, ratio].map(|value| format!("{value:.2}"));
        self.table.row([name, &above, &below, &ratio, &limit, if holds { "" } else { "FAILED" }]);
    }

    /// Adds the growth of a cost from each size of network to the next, with the most for each step.
    pub fn growth(&mut self, what: &str, sizes: &[usize], costs: &[f64], most: &[f64]) {
        for step in 1..sizes.len() {
            let name = format!("{what}: {} / {} nodes", sizes[step], sizes[step - 1]);
            self.ratio(&name, [costs[step], costs[step - 1]], Limit::AtMost(most[step - 1]));
        }
    }

    /// Prints the table, and gives the benchmark's exit code.
    pub fn finish(self) -> ExitCode {
        println!("{}", self.table);
        if self.failed { ExitCode::FAILURE } else { ExitCode::SUCCESS }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_fails_beyond_its_limit_or_if_it_is_no_number() {
        let fails = |ratio, limit| {
            let mut verdicts = Verdicts::new("s");
            verdicts.ratio("a / b", [ratio, 1.0], limit);
            verdicts.failed
        };
        let ratios = [1.9, 2.0, 2.1, f64::NAN];
        assert_eq!(ratios.map(|r| fails(r, Limit::AtLeast(2.0))), [true, false, false, true]);
        assert_eq!(ratios.map(|r| fails(r, Limit::AtMost(2.0))), [false, false, true, true]);
    }
}
