//! The course of one run, in memory that does not grow with its slots.

use easyo_model::{FlowId, NodeId, Supply};
use easyo_report::{Axis, Downsampled, Page, Plot, Series, Style, Table};

use super::folder::{announce, page_file_names, write_page};
use super::map::{SUPPLIES, map};
use super::provenance::Provenance;
use crate::error::Result;
use crate::input::counted;
use crate::output::OutputFolder;
use crate::output::text::figure;
use crate::run::{Run, Slot, Summary};
use crate::scenario::Scenario;

pub(crate) struct Traces<'a> {
    scenario: &'a Scenario,
    /// The mean objective starts afresh in this slot.
    warm_up: u64,
    total_objective: f64,
    mean_objective: Downsampled,
    backlog: Downsampled,
    peak_queue: Downsampled,
    pub(crate) lowest_battery: Downsampled,
    /// Each flow's queue at its source.
    pub(crate) queues: Vec<(FlowId, Downsampled)>,
    pub(crate) batteries: Vec<(NodeId, Downsampled)>,
}

impl<'a> Traces<'a> {
    /// Follows the source queues of `flows` and the batteries of `nodes`, besides the totals.
    pub(crate) fn new(scenario: &'a Scenario, flows: &[FlowId], nodes: &[NodeId]) -> Self {
        let empty = || Downsampled::new(scenario.slots);
        Self {
            scenario,
            warm_up: 0,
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

    pub(crate) fn with_warm_up(self, warm_up: u64) -> Self {
        Self { warm_up, ..self }
    }

    pub(crate) fn record(&mut self, slot: &Slot) {
        let earlier = slot.index.checked_sub(self.warm_up).unwrap_or(slot.index);
        self.total_objective =
            slot.objective + if earlier > 0 { self.total_objective } else { 0.0 };
        self.mean_objective.push(self.total_objective / (earlier + 1) as f64);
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

    fn title(&self, what: &str) -> String {
        format!("{}: {what}", self.scenario.name)
    }

    fn totals(&self, ceiling: Option<f64>) -> [Plot; 2] {
        let line = |trace: &Downsampled| Series::line("", Style::nth(0), trace.points());
        let y = Axis::from_zero("mean objective so far");
        [
            Plot::new("objective", self.title("objective"), Axis::from_zero("slot"), y)
                .with([line(&self.mean_objective)])
                .with(ceiling.map(|ceiling| Series::level("long-run ceiling", ceiling))),
            Plot::new(
                "backlog",
                self.title("backlog"),
                Axis::from_zero("slot"),
                Axis::from_zero("data in all queues"),
            )
            .with([line(&self.backlog)]),
        ]
    }

    /// The queues under Qmax, then the batteries of each supply under their capacity.
    pub(crate) fn bounded(&self, slots: &Axis) -> Vec<Plot> {
        self.queues_and_batteries(slots, true)
    }

    fn queues_and_batteries(&self, slots: &Axis, theorem_applies: bool) -> Vec<Plot> {
        let (network, bounds) = (self.scenario.system.network(), self.scenario.system.bounds());
        let name = |node: NodeId| &network.nodes()[node].name;
        let queues = self.queues.iter().enumerate().map(|(index, (flow, trace))| {
            let flow = &network.flows()[*flow];
            let label = format!("queue at node {} for sink {}", name(flow.source), name(flow.sink));
            Series::line(label, Style::nth(index), trace.points())
        });
        let queues = Plot::new(
            "queues",
            self.title("queues at the sources"),
            slots.clone(),
            Axis::from_zero("data in the queue").in_column("queue"),
        )
        .with([Series::line(
            "longest queue in the network",
            Style::FAINT,
            self.peak_queue.points(),
        )])
        .with(queues)
        .with(theorem_applies.then(|| Series::level("bound Qmax", bounds.queue)));

        let batteries = |supply: Supply| {
            let own =
                self.batteries.iter().filter(|(node, _)| network.nodes()[*node].supply == supply);
            let capacity = own.clone().map(|(node, _)| bounds.battery[*node]).reduce(f64::max)?;
            let lines = own.enumerate().map(|(index, (node, trace))| {
                Series::line(format!("node {}", name(*node)), Style::nth(index), trace.points())
            });
            let (stem, title) = (
                format!("batteries-{}", supply.name()),
                self.title(&format!("batteries of {} nodes", supply.name())),
            );
            let plot = Plot::new(
                &stem,
                title,
                slots.clone(),
                Axis::from_zero("energy in the battery").in_column("energy"),
            );
            Some(plot.with(lines).with([Series::level("capacity θ", capacity)]))
        };
        std::iter::once(queues).chain(SUPPLIES.into_iter().filter_map(batteries)).collect()
    }

    /// The files that [`write_page`](Self::write_page) may write.
    pub(crate) fn file_names() -> Vec<String> {
        let batteries = SUPPLIES.map(|supply| format!("batteries-{}", supply.name()));
        let others = ["map", "objective", "backlog", "queues"].map(String::from);
        page_file_names(others.into_iter().chain(batteries))
    }

    /// Writes the report of `run`, with `headline` and `tables` as its summary.
    pub(crate) fn write_page(
        &self,
        folder: &OutputFolder,
        run: &Run,
        headline: &str,
        tables: &[Table],
        ceiling: Option<f64>,
    ) -> Result<()> {
        let mut page = Page::new(&format!("A run of {}", self.scenario.name));
        if let Some(failure) = &run.failure {
            page.verdict(false, "Every check passes in every slot.", failure);
        }
        page.conclusion(&conclusion(&run.summary, ceiling));
        for warning in self.scenario.warnings.iter().chain(&run.summary.warnings()) {
            page.paragraph(&format!("Warning: {warning}."));
        }
        page.heading("Summary");
        page.paragraph(headline);
        tables.iter().for_each(|table| page.table(table));
        page.heading("Network and totals");
        page.plots(
            [map(self.scenario.system.network()).about(&self.scenario.name)]
                .into_iter()
                .chain(self.totals(ceiling)),
        )?;
        page.heading("Queues and batteries");
        let theorem_applies = run.summary.theorem_applies != Some(false);
        let bound =
            if theorem_applies { "Qmax is the proved bound on every queue, and " } else { "" };
        page.paragraph(&format!(
            "{bound}θ is a battery's capacity. A curve keeps the lowest and the highest value of \
             each group of slots, so it hides no peak."
        ));
        page.plots(self.queues_and_batteries(&Axis::from_zero("slot"), theorem_applies))?;
        page.heading("How this was made");
        Provenance::of_this_process().describe(&mut page);
        write_page(page, folder).map(|()| announce(folder))
    }
}

fn conclusion(summary: &Summary, ceiling: Option<f64>) -> String {
    let [objective, delivered, peak, bound] =
        [summary.objective, summary.delivered, summary.peak_queue, summary.queue_bound].map(figure);
    let mut text = format!("The mean objective is {objective}");
    if let Some(value) = summary.delivered_objective {
        text += &format!(" and the delivered objective {}", figure(value));
    }
    if let Some(ceiling) = ceiling {
        text += &format!(", against a long-run ceiling of {} for any policy", figure(ceiling));
        if let Some(cause) = summary.above_ceiling(ceiling) {
            text += &format!(". This run is above it: {cause}");
        }
    }
    let (bound, checked) = match summary.theorem_applies {
        Some(false) => (
            ". Theorem 1's bounds do not apply to this policy".to_owned(),
            "on limits and conservation",
        ),
        _ => (format!(", against a bound of {bound}"), "on queues, batteries and limits"),
    };
    let checks = match summary.violations {
        0 => format!("Every check {checked} passed in every slot"),
        count => format!("{} {checked} failed", counted(count as usize, "check")),
    };
    format!(
        "{text}. The network delivers {delivered} units of data in a slot, and its longest queue \
         was {peak}{bound}. {checks}."
    )
}
