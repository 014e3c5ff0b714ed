//! The checks made in every slot.
//!
//! They see the network, the control parameters, the states before and after a slot, and the
//! decisions between. They derive the bounds again, draw the random values again and redo all
//! arithmetic, so that a fault in the controller does not also change what it is checked against.

mod breach;
mod findings;
mod limits;
#[cfg(test)]
mod random_tests;
#[cfg(test)]
mod tests;

pub use breach::{Breach, Check};

use breach::Subject;
use easyo_model::{
    Bounds, Capacity, Decisions, Draws, IdVec, Link, Network, NodeId, Rules, State, System,
};
use findings::{Findings, ROUNDING};
use limits::Limits;

/// One slot, as the audit sees it.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub before: &'a State,
    pub decisions: &'a Decisions,
    pub after: &'a State,
    pub delivered: f64,
}

/// Checks the slots of one run.
pub struct Auditor<'a> {
    network: &'a Network,
    rules: Rules,
    /// Whether Theorem 1 applies, and so is checked.
    theorem: bool,
    limits: Limits,
    /// The controller's own bounds, until the first slot has compared them with `limits`.
    stated: Option<&'a Bounds>,
    seed: u64,
    power: IdVec<NodeId, f64>,
    /// Energy spent on sensing.
    sensing: IdVec<NodeId, f64>,
    /// Data received.
    received: IdVec<NodeId, f64>,
    /// Data out of and into each queue, laid out as `State::queues` is.
    outflow: Vec<f64>,
    inflow: Vec<f64>,
    findings: Findings,
}

impl<'a> Auditor<'a> {
    pub fn new(system: &'a System, seed: u64) -> Self {
        let (network, nodes) = (system.network(), system.network().nodes());
        let limits = Limits::derive(network, system.control());
        let queues = vec![0.0; nodes.len() * limits.first_flows.len()];
        Self {
            network,
            rules: system.control().rules,
            theorem: true,
            limits,
            stated: Some(system.bounds()),
            seed,
            power: nodes.map(|_| 0.0),
            sensing: nodes.map(|_| 0.0),
            received: nodes.map(|_| 0.0),
            outflow: queues.clone(),
            inflow: queues,
            findings: Findings::default(),
        }
    }

    /// Makes only the physical checks from now on. Theorem 1 is about EASYO, and does not bound the
    /// queues or the reserves of a run in which a policy has chosen anything.
    pub fn drop_theorem(&mut self) {
        self.theorem = false;
    }

    /// Every check that fails in this slot.
    pub fn check(&mut self, evidence: Evidence) -> &[Breach] {
        self.findings.slot = evidence.before.slot();
        self.findings.breaches.clear();
        let draws = Draws::new(self.network, self.seed, evidence.before.slot());
        if let Some(stated) = self.stated.take() {
            self.check_stated_bounds(stated);
        }
        self.add_up(evidence);
        self.check_energy(evidence, &draws);
        self.check_link_rates(evidence.decisions, &draws);
        self.check_queues(evidence);
        &self.findings.breaches
    }

    /// A wrong bound might never be reached in a run, but it would still be reported to the user.
    fn check_stated_bounds(&mut self, stated: &Bounds) {
        let limits = &self.limits;
        let mut compare = |name, subject, value, derived| {
            self.findings.equal(Check::StatedBound(name), subject, value, derived, derived);
        };
        compare("the controller's l·X", Subject::Network, stated.turnover, limits.node_rate);
        compare("the controller's σ", Subject::Network, stated.sigma, limits.queue_growth);
        compare("the controller's Qmax", Subject::Network, stated.queue, limits.queue);
        for id in self.network.nodes().ids() {
            let (node, spending) = (Subject::Node(id), limits.spending[id]);
            compare("the controller's worst spending", node, stated.worst_spend[id], spending);
            compare("the controller's θ", node, stated.battery[id], limits.battery[id]);
        }
    }

    /// Totals the decisions by node and by queue, checking each on the way.
    fn add_up(&mut self, Evidence { before, decisions, delivered, .. }: Evidence) {
        let (network, limits, findings) = (self.network, &self.limits, &mut self.findings);
        let (links, queue) = (network.links(), |node, flow| limits.position(node, flow));
        let mut totals: [&mut [f64]; 5] = [
            &mut self.power,
            &mut self.sensing,
            &mut self.received,
            &mut self.outflow,
            &mut self.inflow,
        ];
        totals.iter_mut().for_each(|totals| totals.fill(0.0));
        let [power, sensing, received, outflow, inflow] = totals;
        for (id, flow) in network.flows().entries() {
            let (rate, subject) = (decisions.source_rate[id], Subject::Queue(flow.source, id));
            findings.limit(Check::SourceRate, subject, rate, flow.max_rate);
            inflow[queue(flow.source, id)] += rate;
            sensing[flow.source.index()] += flow.sensing_energy * rate;
        }
        // Part (D) of the theorem does not hold under lean rules. Its purpose, that a queue sends
        // no more than it holds, is checked under all rules.
        let part_d = self.theorem && self.rules != Rules::Lean;
        let least = if part_d { limits.node_rate } else { f64::NEG_INFINITY };
        // Each transmission is held to its link's capacity, so no link may have two.
        let mut next = 0;
        for sent in &decisions.transmissions {
            let (index, subject) = (sent.link.index(), Subject::Link(sent.link));
            findings.require(index >= next, Check::LinkOrder, subject, index as f64, next as f64);
            next = index + 1;
            let Link { from, to, .. } = links[sent.link];
            findings.at_least(Check::PowerLimit, subject, sent.power, 0.0, 0.0);
            let held = before.queues()[queue(from, sent.flow)];
            if held < least && sent.rate > 0.0 {
                findings.at_least(
                    Check::SendingQueue,
                    Subject::Queue(from, sent.flow),
                    held,
                    least,
                    held,
                );
            }
            power[from.index()] += sent.power;
            received[to.index()] += sent.rate;
            outflow[queue(from, sent.flow)] += sent.rate;
            inflow[queue(to, sent.flow)] += sent.rate;
        }
        // What reaches a sink leaves the network.
        let sinks = limits.first_flows.iter().map(|&id| queue(network.flows()[id].sink, id));
        let arrived: f64 = sinks.map(|sink| std::mem::take(&mut inflow[sink])).sum();
        findings.equal(Check::DataConserved, Subject::Network, delivered, arrived, arrived);
    }

    fn check_energy(&mut self, Evidence { before, decisions, after, .. }: Evidence, draws: &Draws) {
        let (limits, findings) = (&self.limits, &mut self.findings);
        let (mut cost, mut cost_size) = (0.0, 0.0);
        for (id, node) in self.network.nodes().entries() {
            let (subject, held, left) =
                (Subject::Node(id), before.energy()[id], after.energy()[id]);
            let (harvest, purchase) = (decisions.harvest[id], decisions.purchase[id]);
            let (capacity, worst) = (limits.battery[id], limits.spending[id]);
            let filled = held + harvest + purchase;
            let spent = self.sensing[id] + self.power[id] + node.receive_energy * self.received[id];

            findings.limit(Check::PowerLimit, subject, self.power[id], node.max_power);
            findings.limit(Check::Harvest, subject, harvest, draws.harvest(id));
            findings.limit(Check::Purchase, subject, purchase, node.purchase_limit());
            findings.at_most(Check::BatteryFull, subject, filled.max(left), capacity, capacity);
            findings.at_most(Check::Overdraft, subject, spent, held, worst);
            if spent > 0.0 && self.theorem {
                findings.at_least(Check::Reserve, subject, held, worst, worst);
            }
            findings.at_least(Check::BatteryEmpty, subject, left, 0.0, worst);
            let size = held.abs() + harvest + purchase + spent;
            findings.equal(Check::EnergyConserved, subject, left, filled - spent, size);

            if purchase != 0.0 {
                let paid = (draws.price(id) + node.price_slope * purchase) * purchase;
                (cost, cost_size) = (cost + paid, cost_size + paid.abs());
            }
        }
        findings.equal(Check::Cost, Subject::Network, decisions.cost, cost, cost_size);
    }

    /// 0 ≤ x ≤ min(X, max(0, ln(K·SINR))), with the SINR from every interferer of the network.
    /// Shannon capacity adds 1 inside the logarithm.
    fn check_link_rates(&mut self, decisions: &Decisions, draws: &Draws) {
        let network = self.network;
        let max_rate = network.radio().max_rate;
        let shannon = network.radio().capacity == Capacity::Shannon;
        let (saturating, (weakest, strongest)) = (max_rate.exp(), network.radio().fading.range());
        for sent in decisions.transmissions.iter().filter(|sent| sent.rate != 0.0) {
            let link = &network.links()[sent.link];
            let (signal, noise) = (network.gain(sent.link) * sent.power, network.noise(sent.link));
            let heard = network
                .interferers(sent.link)
                .iter()
                .map(|by| (by.node, by.gain * self.power[by.node]));
            // Most links would reach X even under the worst fading, so it need not be drawn.
            let unfaded: f64 = heard.clone().map(|(_, heard)| heard).sum();
            let capacity = if signal * weakest >= saturating * (noise + unfaded * strongest) {
                max_rate
            } else {
                let faded: f64 =
                    heard.map(|(node, heard)| heard * draws.fading(node, link.to)).sum();
                let sinr = signal * draws.fading(link.from, link.to) / (noise + faded);
                if shannon { sinr.ln_1p() } else { sinr.ln() }.max(0.0).min(max_rate)
            };
            let subject = Subject::Link(sent.link);
            self.findings.at_least(Check::LinkRate, subject, sent.rate, 0.0, 0.0);
            self.findings.at_most(Check::LinkRate, subject, sent.rate, capacity, 1.0 + capacity);
        }
    }

    fn check_queues(&mut self, Evidence { before, after, .. }: Evidence) {
        let limit = if self.theorem { self.limits.queue } else { f64::INFINITY };
        let (flows, findings) = (&self.limits.first_flows, &mut self.findings);
        let states = before.queues().iter().zip(after.queues());
        let accounts = states.zip(self.outflow.iter().zip(&self.inflow));
        // A first pass without branches, in vector instructions. It nearly always finds nothing.
        let suspects = accounts.clone().map(|((&held, &left), (&sent, &gained))| {
            let balanced = (left - (held - sent + gained)).abs() <= ROUNDING * (held + gained);
            u64::from(!((sent <= held) & (0.0 <= left) & (left <= limit) & balanced))
        });
        if pulp::Arch::new().dispatch(|| suspects.sum::<u64>()) == 0 {
            return;
        }
        for (index, ((&held, &left), (&sent, &gained))) in accounts.enumerate() {
            let (expected, size) = (held - sent + gained, held + gained);
            let subject =
                Subject::Queue(NodeId::new(index / flows.len()), flows[index % flows.len()]);
            findings.at_most(Check::DataAvailable, subject, sent, held, held);
            findings.at_least(Check::QueueBound, subject, left, 0.0, self.limits.queue);
            findings.at_most(Check::QueueBound, subject, left, limit, limit);
            findings.equal(Check::DataConserved, subject, left, expected, size);
        }
    }
}
