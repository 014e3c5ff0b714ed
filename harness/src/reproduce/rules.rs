//! Where we depart from the paper: the guard on batteries, and the lean rules.

use super::experiments::{ALL_HARVEST, Experiment, Experiments, LITERAL, SCARCE, overrides};
use super::{Claim, Section};
use crate::error::Result;
use crate::report::{Axis, Ink, Plot, Series, Sheet, Traces};
use crate::run::Simulation;
use crate::scenario::{Override, Scenario};
use crate::sweep::Metric;
use crate::{ceiling, registry};

/// The inks of the rules, in every plot.
const GUARDED_INK: usize = 0;
const LITERAL_INK: usize = 1;
const LEAN_INK: usize = 2;

/// The emptiest battery in each slot when harvest is scarce, without the guard and with it.
pub(super) fn lowest_batteries(fixed: &[Override]) -> Result<Plot> {
    let line = |changes: &[&str], ink| -> Result<Series> {
        let scenario = Scenario::load_with("paper", &overrides(fixed, changes)?)?;
        let mut traces = Traces::new(&scenario, &[], &[]);
        Simulation::new(&scenario, &mut registry::reference()).complete(|slot| {
            traces.record(slot);
            Ok(())
        })?;
        let rules = scenario.system.control().rules.name();
        Ok(Series::line(rules, Ink::nth(ink), traces.lowest_battery.points()))
    };
    let lines = [
        line(&[ALL_HARVEST, SCARCE, LITERAL], LITERAL_INK)?,
        line(&[ALL_HARVEST, SCARCE], GUARDED_INK)?,
    ];
    let (x, y) = (Axis::from_zero("slot"), Axis::from_zero("energy in the emptiest battery"));
    let plot = Plot::new("lowest-battery", "Scarce harvest: the emptiest battery", x, y);
    Ok(plot.with(lines).with([Series::level("empty", 0.0)]))
}

pub(super) fn guard(experiments: &Experiments, lowest_batteries: Plot) -> Section {
    let [overdrafts, objective] = [Metric::OVERDRAFTS, Metric::OBJECTIVE]
        .map(|metric| experiments.curve(Experiment::Guard, metric).marks);
    let networks = ["paper", "scarce harvest"];
    let mut table = Sheet::new(["network", "rules", "overdrafts", "objective"]);
    for (point, system) in experiments.systems(Experiment::Guard).iter().enumerate() {
        let figures = [overdrafts[point].1.to_string(), objective[point].1.to_string()];
        table.row([networks[point / 2], system.control().rules.name(), &figures[0], &figures[1]]);
    }
    let bars =
        [("literal", LITERAL_INK, 0), ("guarded", GUARDED_INK, 1)].map(|(rules, ink, first)| {
            let counts = [overdrafts[first].1.mean, overdrafts[first + 2].1.mean];
            let notes = counts.map(|count| format!("{count:.0}"));
            Series::line(rules, Ink::nth(ink), [0.0, 1.0].into_iter().zip(counts))
                .bars()
                .notes(notes)
        });
    let (x, y) = (
        Axis::names("network", networks.map(String::from).into()),
        Axis::from_zero("overdrafts in a run"),
    );
    let (usual, scarce) = (overdrafts[0].1.mean, overdrafts[2].1.mean);
    Section {
        title: "Literal against guarded",
        introduction: "An overdraft is a slot in which a node spends more than its battery held. The \
            literal rules are the paper's; under the guarded rules a node sleeps if it could not pay for \
            its worst slot. With scarce harvest, every node harvests at most 0.2 and none can buy."
            .to_owned(),
        plots: vec![Plot::new("overdrafts", "Overdrafts", x, y).with(bars), lowest_batteries],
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
        Sheet::new(["rules", "V", "objective", "backlog", "mean delay", "95th percentile"]);
    let lines = [("guarded", Experiment::V, GUARDED_INK), ("lean", Experiment::LeanV, LEAN_INK)]
        .map(|(rules, experiment, ink)| {
            let columns = [Metric::OBJECTIVE, Metric::BACKLOG, Metric::DELAY, Metric::DELAY_P95]
                .map(|metric| experiments.curve(experiment, metric));
            let [objective, _, delay, _] = &columns;
            for (point, v) in objective.places().iter().enumerate() {
                let figures = columns.iter().map(|column| column.marks[point].1.to_string());
                table.row([rules.to_owned(), v.to_string()].into_iter().chain(figures));
            }
            let points = delay.means().into_iter().zip(objective.means());
            Series::line(rules, Ink::nth(ink), points)
                .marked()
                .notes(objective.places().iter().map(|v| format!("V = {v}")))
        });
    let ceiling = ceiling::long_run(experiments.systems(Experiment::V)[0])?;
    let (x, y) = (Axis::log(Metric::DELAY.label), Axis::from_zero("objective"));
    let plot = Plot::new("objective-against-delay", "Objective against delay", x, y)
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
