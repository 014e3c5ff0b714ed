//! The intervals between rows that are in order: the usual step, its changes, and gaps.

use super::units::median_step;

/// A place where the next row does not follow after the step that the rows before it had.
#[derive(Debug, Clone, Copy)]
pub(super) struct Break {
    /// The row before the break.
    pub(super) row: usize,
    /// The step until there.
    pub(super) step: i64,
}

#[derive(Debug, Default)]
pub(super) struct Steps {
    /// `None` if all rows have the same time.
    pub(super) usual: Option<i64>,
    /// How long the last row lasts.
    pub(super) last: Option<i64>,
    /// Where rows are absent.
    pub(super) gaps: Vec<Break>,
    /// Where the rows go on at another step.
    pub(super) changes: Vec<Break>,
    /// The rows that have the same time as the one before them.
    pub(super) repeats: Vec<usize>,
    /// Whether the intervals vary too much to speak of gaps and changes.
    pub(super) is_irregular: bool,
}

/// Months differ in length by a ninth, and a logger's clock may jitter.
fn is_close(a: i64, b: i64) -> bool {
    8 * (a - b).abs() <= a.max(b)
}

impl Steps {
    pub(super) fn of(starts: &[i64]) -> Self {
        let intervals = starts.windows(2).map(|pair| pair[1] - pair[0]).enumerate();
        let repeats = intervals.clone().filter(|(_, length)| *length == 0).map(|(row, _)| row + 1);
        let mut steps = Self { repeats: repeats.collect(), ..Self::default() };
        let Some(usual) = median_step(starts) else { return steps };

        // A run is a row, an interval, and how many times that interval follows from there.
        let mut runs: Vec<(usize, i64, usize)> = Vec::new();
        for (row, length) in intervals.filter(|(_, length)| *length > 0) {
            match runs.last_mut() {
                Some((_, first, count)) if is_close(*first, length) => *count += 1,
                _ => runs.push((row, length, 1)),
            }
        }
        // A few long intervals among short ones are gaps, and many are a new step.
        let is_steady = |index: usize| {
            let (_, length, count) = runs[index];
            let at_an_end = index == 0 || index == runs.len() - 1;
            is_close(length, usual) || count >= if at_an_end || length < usual { 2 } else { 6 }
        };
        let mut step = (0..runs.len()).find(|&index| is_steady(index)).map_or(usual, |i| runs[i].1);
        let mut uneven = 0;
        for (index, &(row, length, count)) in runs.iter().enumerate() {
            if is_close(length, step) {
                continue;
            } else if is_steady(index) || 2 * length < 3 * step {
                steps.changes.push(Break { row, step });
                step = if is_steady(index) { length } else { step };
                uneven += 1;
            } else {
                let rows = (row..starts.len() - 1).filter(|&row| starts[row + 1] > starts[row]);
                steps.gaps.extend(rows.take(count).map(|row| Break { row, step }));
            }
        }
        if uneven >= 5 && 10 * uneven > starts.len() {
            (steps.is_irregular, steps.gaps, steps.changes, step) = (true, vec![], vec![], usual);
        }
        (steps.usual, steps.last) = (Some(usual), Some(step));
        steps
    }
}
