//! The trade-off that V sets, and the distance to the optimum.

use super::claim::listed;
use super::experiments::{Curve, Experiment, Experiments};
use super::{Claim, Section};
use crate::ceiling;
use crate::error::Result;
use crate::output::text::figure;
use crate::report::{Axis, Ink, Plot, Series, Sheet};
use crate::sweep::Metric;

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
        Plot::new(&name, title, Axis::from_zero("V"), y).with([curve.series("", 0)])
    };
    let plots = vec![
        plot("Objective", &objective[0]).with([Series::level("ceiling", ceiling)]),
        plot("Backlog", &backlog[0]),
        plot("Batteries of harvest nodes", &batteries[0]),
        plot("Batteries of grid nodes", &batteries[1]),
        plot("Batteries of mixed nodes", &batteries[2]),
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

pub(super) fn optimality(experiments: &Experiments) -> Result<Section> {
    let mut table =
        Sheet::new(["network", "rules", "V", "objective", "ceiling", "distance", "B̃/V"]);
    // Each point's V, its distance to the ceiling, and the loss that the theorem allows.
    let mut measure = |name: &str, experiment| -> Result<Vec<[f64; 3]>> {
        let systems = experiments.systems(experiment);
        let ceiling = ceiling::long_run(systems[0])?;
        let objectives = experiments.curve(experiment, Metric::OBJECTIVE).marks;
        let rows = systems.iter().zip(objectives).map(|(system, (_, objective))| {
            let (control, allowed) = (system.control(), system.bounds().claimed_loss);
            let distance = ceiling - objective.mean;
            let words = [
                name.to_owned(),
                control.rules.name().to_owned(),
                control.v.to_string(),
                objective.to_string(),
            ];
            table.row(words.into_iter().chain([ceiling, distance, allowed].map(figure)));
            [control.v, distance, allowed]
        });
        Ok(rows.collect())
    };
    let (paper, pair) =
        (measure("paper", Experiment::V)?, measure("two nodes", Experiment::TwoNodes)?);

    let line = |label, ink, column: usize| {
        Series::line(label, Ink::nth(ink), paper.iter().map(|row| (row[0], row[column]))).marked()
    };
    let plot = Plot::new(
        "distance-to-ceiling",
        "Distance to the ceiling",
        Axis::log("V"),
        Axis::log("objective lost"),
    )
    .with([line("measured", 0, 1), line("B̃/V", 1, 2)]);
    let within = |claim, rows: &[[f64; 3]]| {
        let numbers = rows.iter().map(|[v, distance, allowed]| {
            format!("at V = {v}, {} against {}", figure(*distance), figure(*allowed))
        });
        Claim::new(
            claim,
            rows.iter().all(|[_, distance, allowed]| distance <= allowed),
            listed(numbers),
        )
    };
    Ok(Section {
        title: "Distance to the optimum",
        introduction: "Theorem 1 (B) allows the objective to fall short of the optimum by B̃/V. On the \
            paper's network that allowance is larger than the whole objective, so it says nothing. Two \
            grid nodes with one link put it to a real test: there is no interference, so the ceiling is \
            all but exact."
            .to_owned(),
        plots: vec![plot],
        tables: vec![table],
        claims: vec![
            within("On the paper's network the objective is within B̃/V of the optimum.", &paper),
            within("On two nodes the objective is within B̃/V of the optimum.", &pair[..1]),
        ],
    })
}
