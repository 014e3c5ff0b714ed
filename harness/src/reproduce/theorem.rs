//! The trade-off that V sets, and the distance to the optimum.

use super::claim::{Claim, Section, listed};
use super::experiments::{Curve, Experiment, Experiments};
use crate::ceiling;
use crate::error::Result;
use crate::output::text::figure;
use crate::report::{Axis, Plot, Series, Style, Table};
use crate::sweep::{Estimate, Metric};

/// An objective within this share of the ceiling is near the optimum.
const NEAR: f64 = 0.02;

pub(super) fn against_v(experiments: &Experiments) -> Result<Section> {
    let curve = |metric| experiments.curve(Experiment::V, metric);
    let (objective, backlog) = ([curve(Metric::OBJECTIVE)], [curve(Metric::BACKLOG)]);
    let batteries =
        [Metric::HARVEST_BATTERY, Metric::GRID_BATTERY, Metric::MIXED_BATTERY].map(curve);
    let ceiling = ceiling::long_run(experiments.systems(Experiment::V)[0])?;
    let (v, last) = objective[0].marks[objective[0].marks.len() - 1];
    let shortfall = 1.0 - last.mean / ceiling;

    let plot = |title: &str, curve: &Curve| {
        let (name, y) = (format!("v-{}", curve.metric.key), Axis::from_zero(curve.metric.label));
        Plot::new(&name, format!("paper: {title} against V"), Axis::from_zero("V"), y)
            .with([curve.series("", 0)])
            .with_ticks_at_markers()
    };
    let plots = vec![
        plot("objective", &objective[0]).with([Series::level("ceiling", ceiling)]),
        plot("backlog", &backlog[0]),
        plot("batteries of harvest nodes", &batteries[0]),
        plot("batteries of grid nodes", &batteries[1]),
        plot("batteries of mixed nodes", &batteries[2]),
    ];
    let claims = vec![
        Claim::rises("A larger V gives a better objective.", &objective),
        Claim::new(
            "At the largest V the objective is near the optimum.",
            shortfall <= NEAR,
            format!(
                "At V = {v} it is {last}, {:.1}% under the ceiling of {}. The test is {}%.",
                100.0 * shortfall,
                figure(ceiling),
                100.0 * NEAR
            ),
        ),
        Claim::rises("A larger V gives longer queues.", &backlog),
        Claim::rises("A larger V gives fuller batteries, for each kind of supply.", &batteries),
        Claim::linear("Queues grow along a straight line in V.", &backlog),
        Claim::linear("Batteries grow along a straight line in V.", &batteries),
    ];
    let introduction =
        "V sets the weight of the objective against the queues. The ceiling is an upper \
        bound on the long-run objective of any policy, so the optimum lies under it."
            .to_owned();
    Ok(Section { title: "The trade-off V", introduction, plots, tables: vec![], claims })
}

/// One point's distance to the ceiling, and the distance that the theorem allows.
struct Distance {
    v: f64,
    measured: Estimate,
    allowed: f64,
}

pub(super) fn optimality(experiments: &Experiments) -> Result<Section> {
    let mut table =
        Table::new(["network", "distance", "B̃/V", "V", "X", "rules", "objective", "ceiling"]);
    let mut measure = |name: &str, experiment| -> Result<Vec<Distance>> {
        let objectives = experiments.curve(experiment, Metric::OBJECTIVE).marks;
        let points = experiments.systems(experiment).into_iter().zip(objectives);
        // Of all that these experiments change, only the rate limit changes the ceiling.
        let mut known: Option<(f64, f64)> = None;
        let distances = points.map(|(system, (_, objective))| {
            let (control, allowed) = (system.control(), system.bounds().claimed_loss);
            let limit = system.network().radio().max_rate;
            let ceiling = match known {
                Some((same, ceiling)) if same == limit => ceiling,
                _ => known.insert((limit, ceiling::long_run(system)?)).1,
            };
            let measured = Estimate { mean: ceiling - objective.mean, ..objective };
            table.row([
                name.to_owned(),
                figure(measured.mean),
                figure(allowed),
                control.v.to_string(),
                limit.to_string(),
                control.rules.name().to_owned(),
                objective.to_string(),
                figure(ceiling),
            ]);
            Ok(Distance { v: control.v, measured, allowed })
        });
        distances.collect()
    };
    let (paper, pair) =
        (measure("paper", Experiment::V)?, measure("two nodes", Experiment::TwoNodes)?);

    let measured = paper.iter().map(|point| (point.v, point.measured)).collect();
    let allowed = paper.iter().map(|point| (point.v, point.allowed));
    let (title, y) = ("paper: distance to the ceiling against V", Axis::log("objective lost"));
    let plot = Plot::new("distance-to-ceiling", title, Axis::log("V"), y).with([
        Estimate::series("measured", Style::nth(0), measured),
        Series::line("the theorem's bound, B̃/V", Style::nth(1), allowed).with_markers(),
    ]);
    let within = |claim, points: &[Distance], remark: &str| {
        let numbers = points.iter().map(|Distance { v, measured, allowed }| {
            let cause = match measured.mean < 0.0 {
                true => " (so short a run can pass the ceiling, by data that it has not delivered or by luck)",
                false => "",
            };
            format!("at V = {v}, {} against {}{cause}", figure(measured.mean), figure(*allowed))
        });
        let holds = points.iter().all(|point| point.measured.mean <= point.allowed);
        Claim::new(claim, holds, format!("{} {remark}", listed(numbers)))
    };
    Ok(Section {
        title: "Distance to the optimum",
        introduction: "Theorem 1 (B) says that the objective falls short of the optimum by at most \
            B̃/V, where B̃ is a constant that follows from the network's limits. It assumes that the \
            rate limit X is at least the capacity of every link. Two grid nodes with one link put it \
            to a real test: there is no interference, so the ceiling is almost exactly the optimum."
            .to_owned(),
        plots: vec![plot],
        tables: vec![table],
        claims: vec![
            within(
                "On the paper's network the objective is within B̃/V of the optimum.",
                &paper,
                "This says little, since B̃/V is larger than the whole objective.",
            ),
            within(
                "On two nodes the objective is within B̃/V of the optimum if X bounds the capacity, as Theorem 1 assumes.",
                &pair[..1],
                "Here X = 11, which is above any capacity of the link.",
            ),
            within(
                "On two nodes the objective is within B̃/V even outside the theorem's assumption, with X below the capacity.",
                &pair[1..2],
                "Here X = 2. The theorem does not claim this, so a failure here does not refute it.",
            ),
        ],
    })
}
