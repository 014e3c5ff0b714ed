//! The checks made in every slot.
//!
//! They see only the states before and after and the decisions between. They draw the world
//! again and redo all arithmetic, so that a fault in the controller cannot vouch for itself.

mod breach;
#[cfg(test)]
mod tests;

pub use breach::{Breach, Check};

use breach::Subject;
use easyo_model::{Capacity, Decisions, Draws, FlowId, IdVec, Link, NodeId, Rules, State, System};

/// What each check allows for rounding, relative to the size of the numbers in it.
const ROUNDING: f64 = 2e-12;

/// One slot, as the audit sees it.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub before: &'a State,
    pub decisions: &'a Decisions,
    pub after: &'a State,
    pub delivered: f64,
}

pub struct Auditor<'a> {
    system: &'a System,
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
        let nodes = system.network().nodes();
        let queues = vec![0.0; nodes.len() * system.network().flows().len()];
        Self {
            system,
            seed,
            power: nodes.map(|_| 0.0),
            sensing: nodes.map(|_| 0.0),
            received: nodes.map(|_| 0.0),
            outflow: queues.clone(),
            inflow: queues,
            findings: Findings { slot: 0, breaches: Vec::new() },
        }
    }

    /// Every check that fails in this slot.
    pub fn check(&mut self, evidence: Evidence) -> &[Breach] {
        self.findings.slot = evidence.before.slot();
        self.findings.breaches.clear();
        let draws = Draws::new(self.system.network(), self.seed, evidence.before.slot());
        self.add_up(evidence);
        self.check_energy(evidence, &draws);
        self.check_link_rates(evidence.decisions, &draws);
        self.check_queues(evidence);
        &self.findings.breaches
    }

    /// Totals the decisions by node and by queue, checking each on the way.
    fn add_up(&mut self, Evidence { before, decisions, delivered, .. }: Evidence) {
        let (network, findings) = (self.system.network(), &mut self.findings);
        let (links, flows) = (network.links(), network.flows().len());
        let queue = |node: NodeId, flow: FlowId| node.index() * flows + flow.index();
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
        // Lean rules give up (D), and keep the availability of data that it was there to ensure.
        let is_lean = self.system.control().rules == Rules::Lean;
        let least = if is_lean { f64::NEG_INFINITY } else { self.system.bounds().turnover };
        for sent in &decisions.transmissions {
            let Link { from, to, .. } = links[sent.link];
            findings.at_least(Check::PowerLimit, Subject::Link(sent.link), sent.power, 0.0, 0.0);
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
        let sinks = network.flows().entries().map(|(id, flow)| queue(flow.sink, id));
        let arrived: f64 = sinks.map(|sink| std::mem::take(&mut inflow[sink])).sum();
        findings.equal(Check::DataConserved, Subject::Network, delivered, arrived, arrived);
    }

    fn check_energy(&mut self, Evidence { before, decisions, after, .. }: Evidence, draws: &Draws) {
        let (bounds, findings) = (self.system.bounds(), &mut self.findings);
        let (mut cost, mut cost_size) = (0.0, 0.0);
        for (id, node) in self.system.network().nodes().entries() {
            let (subject, held, left) =
                (Subject::Node(id), before.energy()[id], after.energy()[id]);
            let (harvest, purchase) = (decisions.harvest[id], decisions.purchase[id]);
            let (capacity, worst) = (bounds.battery[id], bounds.worst_spend[id]);
            let filled = held + harvest + purchase;
            let spent = self.sensing[id] + self.power[id] + node.receive_energy * self.received[id];

            findings.limit(Check::PowerLimit, subject, self.power[id], node.max_power);
            findings.limit(Check::Harvest, subject, harvest, draws.harvest(id));
            findings.limit(Check::Purchase, subject, purchase, node.purchase_limit());
            findings.at_most(Check::BatteryFull, subject, filled.max(left), capacity, capacity);
            findings.at_most(Check::Overdraft, subject, spent, held, worst);
            if spent > 0.0 {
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
        let network = self.system.network();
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
            // Most links would be full under the worst fading, which spares drawing it.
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
        let (network, bounds) = (self.system.network(), self.system.bounds());
        let (flows, findings) = (network.flows().len(), &mut self.findings);
        let states = before.queues().iter().zip(after.queues());
        let books = states.zip(self.outflow.iter().zip(&self.inflow));
        // Nearly always all is well, which this shows in vector instructions, without a branch.
        let doubts = books.clone().map(|((&held, &left), (&sent, &gained))| {
            let balanced = (left - (held - sent + gained)).abs() <= ROUNDING * (held + gained);
            u64::from(!((sent <= held) & (0.0 <= left) & (left <= bounds.queue) & balanced))
        });
        if pulp::Arch::new().dispatch(|| doubts.sum::<u64>()) == 0 {
            return;
        }
        for (index, ((&held, &left), (&sent, &gained))) in books.enumerate() {
            let (expected, size) = (held - sent + gained, held + gained);
            let subject = Subject::Queue(NodeId::new(index / flows), FlowId::new(index % flows));
            findings.at_most(Check::DataAvailable, subject, sent, held, held);
            findings.limit(Check::QueueBound, subject, left, bounds.queue);
            findings.equal(Check::DataConserved, subject, left, expected, size);
        }
    }
}

/// Comparisons that allow for rounding in numbers as large as `size`, and that NaN fails.
struct Findings {
    slot: u64,
    breaches: Vec<Breach>,
}

impl Findings {
    #[inline]
    fn at_most(&mut self, check: Check, subject: Subject, value: f64, bound: f64, size: f64) {
        self.require(
            value <= bound || value <= bound + ROUNDING * size,
            check,
            subject,
            value,
            bound,
        );
    }

    #[inline]
    fn at_least(&mut self, check: Check, subject: Subject, value: f64, bound: f64, size: f64) {
        self.require(
            value >= bound || value >= bound - ROUNDING * size,
            check,
            subject,
            value,
            bound,
        );
    }

    #[inline]
    fn equal(&mut self, check: Check, subject: Subject, value: f64, bound: f64, size: f64) {
        self.require((value - bound).abs() <= ROUNDING * size, check, subject, value, bound);
    }

    /// 0 ≤ value ≤ limit.
    #[inline]
    fn limit(&mut self, check: Check, subject: Subject, value: f64, limit: f64) {
        self.at_least(check, subject, value, 0.0, limit);
        self.at_most(check, subject, value, limit, limit);
    }

    #[inline]
    fn require(&mut self, holds: bool, check: Check, subject: Subject, value: f64, bound: f64) {
        #[cold]
        fn record(breaches: &mut Vec<Breach>, breach: Breach) {
            breaches.push(breach);
        }
        if !holds {
            record(&mut self.breaches, Breach { slot: self.slot, check, subject, value, bound });
        }
    }
}
