//! Where we depart from the paper: the guard on batteries, and the lean rules.

use super::claim::{Claim, Section};
use super::experiments::{ALL_HARVEST, Experiment, Experiments, LITERAL, SCARCE, overrides};
use crate::error::Result;
use crate::report::{Axis, Plot, Series, Style, Table, Traces};
use crate::run::Simulation;
use crate::scenario::{Override, Scenario};
use crate::sweep::{Estimate, Metric};
use crate::{ceiling, registry};

/// The styles of the rules, in every plot.
const GUARDED_STYLE: usize = 0;
const LITERAL_STYLE: usize = 1;
const LEAN_STYLE: usize = 2;

/// The emptiest battery in each slot when harvest is scarce, without the guard and with it.
pub(super) fn lowest_batteries(fixed: &[Override]) -> Result<Plot> {
    let line = |changes: &[&str], style| -> Result<Series> {
        let scenario = Scenario::load_with("paper", &overrides(fixed, changes)?)?;
        let mut traces = Traces::new(&scenario, &[], &[]);
        Simulation::new(&scenario, &mut registry::reference()).complete(|slot| {
            traces.record(slot);
            Ok(())
        })?;
        let rules = scenario.system.control().rules.name();
        Ok(Series::line(rules, Style::nth(style), traces.lowest_battery.points()))
    };
    let lines = [
        line(&[ALL_HARVEST, SCARCE, LITERAL], LITERAL_STYLE)?,
        line(&[ALL_HARVEST, SCARCE], GUARDED_STYLE)?,
    ];
    let (x, y) = (Axis::from_zero("slot"), Axis::from_zero("energy in the emptiest battery"));
    let plot = Plot::new("lowest-battery", "paper with scarce harvest: the emptiest battery", x, y);
    Ok(plot.with(lines).with([Series::level("empty", 0.0)]))
}

pub(super) fn guard(experiments: &Experiments, lowest_batteries: Plot) -> Section {
    let [overdrafts, objective] = [Metric::OVERDRAFTS, Metric::OBJECTIVE]
        .map(|metric| experiments.curve(Experiment::Guard, metric).marks);
    let networks = ["paper", "scarce harvest"];
    let mut table = Table::new(["network", "rules", "overdrafts", "objective"]);
    for (point, system) in experiments.systems(Experiment::Guard).iter().enumerate() {
        let figures = [overdrafts[point].1.to_string(), objective[point].1.to_string()];
        table.row([networks[point / 2], system.control().rules.name(), &figures[0], &figures[1]]);
    }
    let bars = [("literal", LITERAL_STYLE, 0), ("guarded", GUARDED_STYLE, 1)].map(
        |(rules, style, first)| {
            let counts = [(0.0, overdrafts[first].1), (1.0, overdrafts[first + 2].1)];
            let notes = counts.map(|(_, count)| format!("{:.0}", count.mean));
            Estimate::series(rules, Style::nth(style), counts.into()).bars().notes(notes)
        },
    );
    let (x, y) = (
        Axis::names("network", networks.map(String::from).into()),
        Axis::from_zero("overdrafts in a run"),
    );
    let (usual, scarce) = (overdrafts[0].1.mean, overdrafts[2].1.mean);
    Section {
        title: "The paper's rules against the guarded rules",
        introduction: "An overdraft is a slot in which a node spends more than its battery held. The \
            literal rules are the paper's; under the guarded rules a node sleeps if it could not pay for \
            its worst slot. With scarce harvest, every node harvests at most 0.2 and none can buy."
            .to_owned(),
        plots: vec![Plot::new("overdrafts", "paper: overdrafts under each set of rules", x, y).with(bars), lowest_batteries],
        tables: vec![table],
        claims: vec![Claim::new(
            "Under the paper's own rules a node never spends energy that it lacks.",
            usual == 0.0 && scarce == 0.0,
            format!("A run has {usual:.0} overdrafts on the paper's network, and {scarce:.0} with scarce harvest."),
        )],
    }
}

pub(super) fn delay(experiments: &Experiments) -> Result<Section> {
    let mut table =
        Table::new(["rules", "V", "objective", "backlog", "mean delay", "95th percentile"]);
    let lines =
        [("guarded", Experiment::V, GUARDED_STYLE), ("lean", Experiment::LeanV, LEAN_STYLE)].map(
            |(rules, experiment, style)| {
                let columns =
                    [Metric::OBJECTIVE, Metric::BACKLOG, Metric::DELAY, Metric::DELAY_P95]
                        .map(|metric| experiments.curve(experiment, metric));
                let [objective, _, delay, _] = &columns;
                for (point, v) in objective.places().iter().enumerate() {
                    let figures = columns.iter().map(|column| column.marks[point].1.to_string());
                    table.row([rules.to_owned(), v.to_string()].into_iter().chain(figures));
                }
                let points = delay.means().into_iter().zip(objective.means());
                Series::line(rules, Style::nth(style), points)
                    .with_markers()
                    .errors(objective.marks.iter().map(|(_, estimate)| estimate.margin))
                    .x_errors(delay.marks.iter().map(|(_, estimate)| estimate.margin))
                    .notes(objective.places().iter().map(|v| format!("V = {v}")))
            },
        );
    let ceiling = ceiling::long_run(experiments.systems(Experiment::V)[0])?;
    let (x, y) = (Axis::log(Metric::DELAY.label), Axis::from_zero("objective"));
    let plot = Plot::new("objective-against-delay", "paper: objective against delay", x, y)
        .with(lines)
        .with([Series::level("ceiling for any policy", ceiling)]);
    Ok(Section {
        title: "Beyond the paper: delay",
        introduction:
            "Delay is measured by following data through the queues, first in first out. The \
            lean rules are ours: they keep queues short and spend no power that carries nothing."
                .to_owned(),
        plots: vec![plot],
        tables: vec![table],
        claims: vec![],
    })
}
