//! The course of one run, in memory that does not grow with its slots.

use std::path::Path;

use easyo_model::{FlowId, NodeId, Supply};

use super::map::{SUPPLIES, map};
use super::{Axis, Ink, Page, Plot, Series, Sheet, Thinned};
use crate::error::Result;
use crate::run::Slot;
use crate::scenario::Scenario;

pub(crate) struct Traces<'a> {
    scenario: &'a Scenario,
    total_objective: f64,
    mean_objective: Thinned,
    backlog: Thinned,
    peak_queue: Thinned,
    pub(crate) lowest_battery: Thinned,
    /// Each flow's queue at its source.
    pub(crate) queues: Vec<(FlowId, Thinned)>,
    pub(crate) batteries: Vec<(NodeId, Thinned)>,
}

impl<'a> Traces<'a> {
    /// Follows the source queues of `flows` and the batteries of `nodes`, besides the totals.
    pub(crate) fn new(scenario: &'a Scenario, flows: &[FlowId], nodes: &[NodeId]) -> Self {
        let empty = || Thinned::new(scenario.slots);
        Self {
            scenario,
            total_objective: 0.0,
            mean_objective: empty(),
            backlog: empty(),
            peak_queue: empty(),
            lowest_battery: empty(),
            queues: flows.iter().map(|&flow| (flow, empty())).collect(),
            batteries: nodes.iter().map(|&node| (node, empty())).collect(),
        }
    }

    /// Follows the first three flows, and three nodes of each supply, sources first.
    pub(crate) fn typical(scenario: &'a Scenario) -> Self {
        let network = scenario.system.network();
        let flows: Vec<_> = network.flows().ids().take(3).collect();
        let mut nodes = Vec::new();
        for node in network.flows().iter().map(|flow| flow.source).chain(network.nodes().ids()) {
            let alike =
                |other: &&NodeId| network.nodes()[**other].supply == network.nodes()[node].supply;
            if nodes.iter().filter(alike).count() < 3 && !nodes.contains(&node) {
                nodes.push(node);
            }
        }
        Self::new(scenario, &flows, &nodes)
    }

    pub(crate) fn record(&mut self, slot: &Slot) {
        self.total_objective += slot.objective;
        self.mean_objective.push(self.total_objective / (slot.index + 1) as f64);
        self.backlog.push(slot.backlog);
        self.peak_queue.push(slot.peak_queue);
        self.lowest_battery.push(slot.state.energy().iter().copied().fold(f64::INFINITY, f64::min));
        for (flow, trace) in &mut self.queues {
            let source = self.scenario.system.network().flows()[*flow].source;
            trace.push(slot.state.queue(source, *flow));
        }
        for (node, trace) in &mut self.batteries {
            trace.push(slot.state.energy()[*node]);
        }
    }

    fn totals(&self, ceiling: Option<f64>) -> [Plot; 2] {
        let line = |trace: &Thinned| Series::line("", Ink::nth(0), trace.points());
        let y = Axis::from_zero("mean objective so far");
        [
            Plot::new("objective", "Objective", Axis::from_zero("slot"), y)
                .with([line(&self.mean_objective)])
                .with(ceiling.map(|ceiling| Series::level("long-run ceiling", ceiling))),
            Plot::new(
                "backlog",
                "Backlog",
                Axis::from_zero("slot"),
                Axis::from_zero("data in all queues"),
            )
            .with([line(&self.backlog)]),
        ]
    }

    /// The queues under Qmax, then the batteries of each supply under their capacity.
    pub(crate) fn bounded(&self, slots: &Axis) -> Vec<Plot> {
        let (network, bounds) = (self.scenario.system.network(), self.scenario.system.bounds());
        let name = |node: NodeId| &network.nodes()[node].name;
        let queues = self.queues.iter().enumerate().map(|(index, (flow, trace))| {
            let flow = &network.flows()[*flow];
            let label = format!("at {}, for {}", name(flow.source), name(flow.sink));
            Series::line(label, Ink::nth(index), trace.points())
        });
        let queues =
            Plot::new("queues", "Queues at sources", slots.clone(), Axis::from_zero("queue"))
                .with([Series::line("largest of all", Ink::FAINT, self.peak_queue.points())])
                .with(queues)
                .with([Series::level("bound Qmax", bounds.queue)]);

        let batteries = |supply: Supply| {
            let own =
                self.batteries.iter().filter(|(node, _)| network.nodes()[*node].supply == supply);
            let capacity = own.clone().map(|(node, _)| bounds.battery[*node]).reduce(f64::max)?;
            let lines = own.enumerate().map(|(index, (node, trace))| {
                Series::line(format!("node {}", name(*node)), Ink::nth(index), trace.points())
            });
            let (stem, title) = (
                format!("batteries-{}", supply.name()),
                format!("Batteries of {} nodes", supply.name()),
            );
            let plot = Plot::new(&stem, title, slots.clone(), Axis::from_zero("energy"));
            Some(plot.with(lines).with([Series::level("capacity θ", capacity)]))
        };
        std::iter::once(queues).chain(SUPPLIES.into_iter().filter_map(batteries)).collect()
    }

    /// Writes the report of the run, with `tables` as its summary.
    pub(crate) fn write_page(
        &self,
        folder: &Path,
        headline: &str,
        tables: &[Sheet],
        failure: Option<&str>,
        ceiling: Option<f64>,
    ) -> Result<()> {
        let mut page = Page::new(folder, &format!("A run of {}", self.scenario.name))?;
        page.heading("Summary");
        page.paragraph(headline);
        if let Some(failure) = failure {
            page.verdict(false, "Every check passes in every slot.", failure);
        }
        tables.iter().for_each(|table| page.table(table));
        page.heading("Network and totals");
        page.plots([map(self.scenario.system.network())].into_iter().chain(self.totals(ceiling)))?;
        page.heading("Queues and batteries");
        page.paragraph("A trace keeps the lowest and the highest value of each stretch of slots, so it hides no peak.");
        page.plots(self.bounded(&Axis::from_zero("slot")))?;
        super::provenance::finish(page)
    }
}
