//! A table of measured ratios beside their targets.

use std::ops::RangeInclusive;
use std::process::ExitCode;

pub(crate) struct Verdicts {
    rows: Vec<Vec<String>>,
    all_met: bool,
}

impl Verdicts {
    pub(crate) fn new(unit: &str) -> Self {
        let header = ["measure", unit, unit, "ratio", "target", ""];
        Self { rows: vec![header.map(str::to_owned).to_vec()], all_met: true }
    }

    /// The ratio of the two values should lie in `target`.
    pub(crate) fn ratio(
        &mut self,
        what: &str,
        [above, below]: [f64; 2],
        target: RangeInclusive<f64>,
    ) {
        let (ratio, (low, high)) = (above / below, (*target.start(), *target.end()));
        let met = target.contains(&ratio);
        self.all_met &= met;
        self.rows.push(vec![
            what.to_owned(),
            format!("{above:.2}"),
            format!("{below:.2}"),
            format!("{ratio:.2}"),
            if high.is_finite() { format!("at most {high:.2}") } else { format!("at least {low}") },
            (if met { "met" } else { "MISSED" }).to_owned(),
        ]);
    }

    /// A cost for each node should grow at most 1.5 times for each tenfold in size.
    pub(crate) fn growth(&mut self, what: &str, sizes: [usize; 3], costs: [f64; 3]) {
        for k in 1..3 {
            let allowed = 1.5f64.powf((sizes[k] as f64 / sizes[k - 1] as f64).log10());
            let what = format!("{what}: {} / {} nodes", sizes[k], sizes[k - 1]);
            self.ratio(&what, [costs[k], costs[k - 1]], 0.0..=allowed);
        }
    }

    pub(crate) fn finish(self) -> ExitCode {
        println!("{}", easyo::bench::table(&self.rows));
        if self.all_met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}
