//! Warnings about varied keys whose values all give the same results.

use super::measure::Metric;
use super::results::{PointResults, Results};
use crate::input::quoted;
use crate::report::grouped;

/// The columns of merged reports and of `easyo reproduce`, which are no keys of a scenario.
const LABELS: [&str; 6] = ["scenario", "variant", "origin", "run", "experiment", "changes"];

impl Results {
    pub(super) fn idle_keys(&self) -> Vec<String> {
        // A shard, or a sweep with failed runs, may lack the runs in which a key matters.
        if self.points.iter().any(|point| point.runs.is_empty()) {
            return Vec::new();
        }
        let keys = self.keys.iter().enumerate().filter(|(_, key)| !LABELS.contains(&key.as_str()));
        let idle = keys.filter(|&(index, _)| self.is_idle(index)).map(|(_, key)| quoted(key));
        idle.map(|key| format!("varying {key} changes nothing: its values give equal results"))
            .collect()
    }

    fn is_idle(&self, key: usize) -> bool {
        let figures = |point: &PointResults| {
            Vec::from_iter(Metric::ALL.iter().map(|&metric| point.estimate(metric).mean.to_bits()))
        };
        let mut rivals = grouped(&self.points, |point| {
            (&point.values[..key], &point.values[key + 1..], &point.solver)
        });
        rivals.retain(|points| points.len() > 1);
        let agree = |points: &Vec<&PointResults>| {
            points.windows(2).all(|pair| figures(pair[0]) == figures(pair[1]))
        };
        !rivals.is_empty() && rivals.iter().all(agree)
    }
}
