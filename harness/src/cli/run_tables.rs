//! What `easyo run` shows to people.

use crate::output::text::{duration, figure};
use crate::report::Table;
use crate::run::{Delay, Delays, Summary, percent};

pub(super) fn headline(summary: &Summary) -> String {
    let Summary { scenario, solver, rules, v, seed, slots, .. } = summary;
    let time = duration(summary.seconds);
    let policy =
        summary.policy.as_ref().map_or(String::new(), |name| format!("the policy {name}, "));
    format!(
        "{scenario}: {slots} slots in {time} with {policy}{solver}, {rules} rules, V = {v}, seed {seed}"
    )
}

pub(super) fn tables(summary: &Summary, ceiling: Option<f64>, claimed_loss: f64) -> Vec<Table> {
    let mut table = Table::new(["figure", "value", ""]);
    add_means(&mut table, summary);
    add_checks(&mut table, summary);
    if let Some(ceiling) = ceiling {
        add_distances(&mut table, summary, ceiling, claimed_loss);
    }
    let flows = summary.delay.as_ref().map(|delays| flows(delays, summary.delivered));
    [table].into_iter().chain(flows).collect()
}

fn add_means(table: &mut Table, summary: &Summary) {
    let means = match summary.warm_up {
        0 => "mean over slots, as are the next five".to_owned(),
        slots => format!("mean over the slots after the first {slots}, as are the next five"),
    };
    let share =
        summary.delivered_share.map(|share| format!("{} of what was sensed", percent(share)));
    for (name, value, meaning) in [
        ("objective", summary.objective, &*means),
        ("utility", summary.utility, ""),
        ("cost", summary.cost, ""),
        ("delivered", summary.delivered, &share.unwrap_or_default()),
        ("backlog", summary.backlog, "all queues together"),
        ("battery", summary.battery, "all batteries together"),
    ] {
        table.row([name, &figure(value), meaning]);
    }
    match summary.delivered_objective.map(figure) {
        Some(value) => {
            table.row(["delivered objective", &value, "counts data only when it arrives"])
        }
        None => table.row([
            "delivered objective",
            "-",
            "needs --delay, since so many flows share a queue",
        ]),
    }
}

fn add_checks(table: &mut Table, summary: &Summary) {
    let (bound, checks) = match summary.theorem_applies {
        Some(false) => (
            "Theorem 1's bounds do not apply to this policy".to_owned(),
            "failed checks on limits, and on the conservation of data and energy",
        ),
        _ => (
            format!("the bound is {}", figure(summary.queue_bound)),
            "failed checks on queues, batteries and limits",
        ),
    };
    table.row(["peak queue", &figure(summary.peak_queue), &bound]);
    table.row([
        "overdrafts",
        &summary.overdrafts.to_string(),
        "times that a node spent more than it held",
    ]);
    table.row(["violations", &summary.violations.to_string(), checks]);
    if let Some(cuts) = summary.cuts {
        let causes = format!(
            "decisions cut: {} to a limit, {} for lack of energy, {} for lack of data",
            cuts.limit, cuts.energy, cuts.data
        );
        table.row(["cuts", &cuts.total().to_string(), &causes]);
    }
    if let Some(count) = summary.unconverged.filter(|&count| count > 0) {
        table.row(["unconverged", &count.to_string(), "solves that the backend gave up on"]);
    }
    if let Some((certified, misses)) = summary.certified.zip(summary.misses) {
        let gap = summary.worst_gap.map_or_else(|| "-".to_owned(), |gap| format!("{gap:.1e}"));
        table.row(["certified", &certified.to_string(), "answers that keep the backend's promise"]);
        table.row(["misses", &misses.to_string(), "answers that do not"]);
        table.row(["worst gap", &gap, ""]);
    }
}

fn add_distances(table: &mut Table, summary: &Summary, ceiling: f64, claimed_loss: f64) {
    table.row(["ceiling", &figure(ceiling), "no policy does better in the long run"]);
    let claimed = match summary.theorem_applies {
        Some(false) => String::new(),
        _ => format!("the paper's bound on it, B̃/V, is {}", figure(claimed_loss)),
    };
    for (name, value, counts_sensed_data, remark) in [
        ("distance", Some(summary.objective), true, claimed),
        (
            "delivered distance",
            summary.delivered_objective,
            false,
            "that of the delivered objective".to_owned(),
        ),
    ] {
        let Some(value) = value else { continue };
        let remark = match value > ceiling {
            true => format!("above the ceiling: {}", summary.cause_of_excess(counts_sensed_data)),
            false => remark,
        };
        table.row([name, &figure(ceiling - value), &remark]);
    }
}

fn flows(delays: &Delays, delivered: f64) -> Table {
    let mut table = Table::new(["flow", "delivered", "mean delay", "95th percentile"]);
    let mut row = |name: String, delivered: f64, Delay { mean, p95 }: Delay| {
        let cells = [mean.map(figure), p95.map(|slots| slots.to_string())];
        let cells = cells.map(|cell| cell.unwrap_or_else(|| "-".to_owned()));
        table.row([name, figure(delivered)].into_iter().chain(cells));
    };
    for flow in &delays.flows {
        row(format!("{} → {}", flow.source, flow.sink), flow.delivered, flow.delay);
    }
    row("all".to_owned(), delivered, delays.all);
    table
}
