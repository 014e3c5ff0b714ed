//! One slot of EASYO: steps 1 to 5. Step 6 is [`State::advance`].

mod energy;

use crate::{
    Decisions, Draws, FlowId, IdVec, Interferer, NodeId, Observer, PowerLink, PowerNode,
    PowerProblem, PowerSolver, Rules, SolveError, State, System, Transmission,
};

/// Decides slots. It remembers nothing between them, and reuses its memory.
#[derive(Debug, Clone)]
pub struct Controller<'a> {
    system: &'a System,
    seed: u64,
    /// a = θ − E.
    energy_price: IdVec<NodeId, f64>,
    awake: IdVec<NodeId, bool>,
    sending: IdVec<NodeId, bool>,
    /// The links of `decisions.transmissions`, in that order.
    problem: PowerProblem,
    powers: Vec<f64>,
    totals: Vec<f64>,
    decisions: Decisions,
}

impl<'a> Controller<'a> {
    /// A controller for `system` in the world numbered `seed`.
    pub fn new(system: &'a System, seed: u64) -> Self {
        let nodes = system.network().nodes();
        Self {
            system,
            seed,
            energy_price: nodes.map(|_| 0.0),
            awake: nodes.map(|_| true),
            sending: nodes.map(|_| false),
            problem: PowerProblem::default(),
            powers: Vec::new(),
            totals: Vec::new(),
            decisions: Decisions::idle(system.network()),
        }
    }

    /// Solves P2 for the slot that `state` is in, with `solver` for the power step.
    ///
    /// Powers that are not non-negative numbers are an error. All others are applied as they
    /// are, even over a limit: judging them is the harness's job.
    pub fn decide(
        &mut self,
        state: &State,
        solver: &mut dyn PowerSolver,
    ) -> Result<&Decisions, SolveError> {
        let draws = Draws::new(self.system.network(), self.seed, state.slot());
        self.read_batteries(state);
        self.take_energy(&draws);
        self.set_source_rates(state);
        self.weigh_links(state);
        self.allocate_power(&draws, solver)?;
        self.route();
        Ok(&self.decisions)
    }

    /// The decisions of the latest slot.
    pub fn decisions(&self) -> &Decisions {
        &self.decisions
    }

    /// The power problem of the latest slot, even if its solver failed. It holds every node, but
    /// only the links with weight and the interferers that send.
    pub fn problem(&self) -> &PowerProblem {
        &self.problem
    }

    fn read_batteries(&mut self, state: &State) {
        let (bounds, unguarded) =
            (self.system.bounds(), self.system.control().rules == Rules::Literal);
        for (node, &energy) in state.energy().entries() {
            self.energy_price[node] = (bounds.battery[node] - energy).max(0.0);
            self.awake[node] = unguarded || energy >= bounds.worst_spend[node];
        }
    }

    /// Step 1.
    fn take_energy(&mut self, draws: &Draws) {
        let control = self.system.control();
        let cost_weight = control.v * control.cost_weight();
        self.decisions.cost = 0.0;
        for (id, node) in self.system.network().nodes().entries() {
            let (available, price) = (draws.harvest(id), draws.price(id));
            let (harvest, purchase) =
                energy::take(node, self.energy_price[id], available, price, cost_weight);
            self.decisions.harvest[id] = harvest;
            self.decisions.purchase[id] = purchase;
            self.decisions.cost += (price + node.price_slope * purchase) * purchase;
        }
    }

    /// Step 2: r maximises V·w1·U(r) − (Q + a·PS)·r.
    fn set_source_rates(&mut self, state: &State) {
        let scale = self.system.control().v * self.system.control().utility_weight;
        for (id, flow) in self.system.network().flows().entries() {
            let source = flow.source;
            let price = state.queue(source, id) + self.energy_price[source] * flow.sensing_energy;
            let limit = if self.awake[source] { flow.max_rate } else { 0.0 };
            self.decisions.source_rate[id] = flow.utility.best_rate(scale, price, limit);
        }
    }

    /// Step 3: W = max over flows of [Q_n − Q_b − a_b·PR − σ]⁺. The first flow wins a tie.
    fn weigh_links(&mut self, state: &State) {
        let (network, sigma) = (self.system.network(), self.system.bounds().sigma);
        self.decisions.transmissions.clear();
        for (id, link) in network.links().entries() {
            let toll = self.energy_price[link.to] * network.nodes()[link.to].receive_energy;
            let queues = state.queues_at(link.from).iter().zip(state.queues_at(link.to));
            let (mut drop, mut flow) = (0.0, 0);
            for (index, (here, there)) in queues.enumerate() {
                if here - there > drop {
                    (drop, flow) = (here - there, index);
                }
            }
            let weight = drop - toll - sigma;
            if weight > 0.0 && self.awake[link.from] && self.awake[link.to] {
                let flow = FlowId::new(flow);
                let sent = Transmission { link: id, flow, weight, power: 0.0, rate: 0.0 };
                self.decisions.transmissions.push(sent);
            }
        }
    }

    /// Step 4. Only the fading that can matter is drawn.
    fn allocate_power(
        &mut self,
        draws: &Draws,
        solver: &mut dyn PowerSolver,
    ) -> Result<(), SolveError> {
        let network = self.system.network();
        self.sending.fill(false);
        self.decisions.transmissions.retain(|sent| {
            let link = &network.links()[sent.link];
            let usable = network.gain(sent.link) * draws.fading(link.from, link.to) > 0.0
                && network.nodes()[link.from].max_power > 0.0;
            self.sending[link.from] |= usable;
            usable
        });

        let nodes = network.nodes().iter().zip(self.energy_price.iter());
        self.problem.restart(nodes.map(|(node, &price)| PowerNode::new(node.max_power, price)));
        for sent in &self.decisions.transmissions {
            let link = &network.links()[sent.link];
            let gain = network.gain(sent.link) * draws.fading(link.from, link.to);
            let heard = network.interferers(sent.link).iter().filter(|by| self.sending[by.node]);
            self.problem.push(
                PowerLink::new(link.from, sent.weight, gain, network.noise(sent.link), &[]),
                heard.map(|by| Interferer::new(by.node, by.gain * draws.fading(by.node, link.to))),
            );
        }

        self.powers.clear();
        self.powers.resize(self.decisions.transmissions.len(), 0.0);
        solver.solve(&self.problem, &mut self.powers, &mut Observer::default())?;
        Ok(self.problem.add_up(&self.powers, &mut self.totals)?)
    }

    /// Step 5: x = clamp(ln(K·SINR), 0, X).
    fn route(&mut self) {
        let max_rate = self.system.network().radio().max_rate;
        let saturating = max_rate.exp();
        let links = self.problem.links().zip(&self.powers);
        for (sent, (link, &power)) in self.decisions.transmissions.iter_mut().zip(links) {
            let sinr = link.gain * power / link.disturbance(&self.totals);
            sent.power = power;
            sent.rate = if sinr >= saturating { max_rate } else { sinr.ln().clamp(0.0, max_rate) };
        }
    }
}
