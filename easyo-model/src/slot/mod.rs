//! One slot of EASYO: steps 1 to 5. Step 6 is [`State::advance`].

mod energy;
mod lean;

use std::hint::select_unpredictable;

use lean::Lean;

use crate::{
    Decisions, Draws, FlowId, IdVec, Link, NodeId, Observer, PowerLink, PowerNode, PowerProblem,
    PowerSolver, Rules, SolveError, State, System, Transmission,
};

/// Decides slots. It remembers nothing between them, and reuses its memory.
#[derive(Debug, Clone)]
pub struct Controller<'a> {
    system: &'a System,
    seed: u64,
    /// Room for a transmission on every link.
    candidates: Vec<Transmission>,
    /// θ − E.
    room: IdVec<NodeId, f64>,
    /// a: the room itself, except under lean rules.
    energy_price: IdVec<NodeId, f64>,
    awake: IdVec<NodeId, bool>,
    sending: IdVec<NodeId, bool>,
    /// The links of `decisions.transmissions`, in that order.
    problem: PowerProblem,
    /// The gain of each transmission, fading included.
    gains: Vec<f64>,
    powers: Vec<f64>,
    totals: Vec<f64>,
    decisions: Decisions,
    lean: Option<Lean<'a>>,
}

impl<'a> Controller<'a> {
    /// A controller for `system` in the world numbered `seed`.
    pub fn new(system: &'a System, seed: u64) -> Self {
        let (nodes, links) = (system.network().nodes(), system.network().links());
        Self {
            system,
            seed,
            candidates: links
                .ids()
                .map(|link| Transmission {
                    link,
                    flow: FlowId::new(0),
                    weight: 0.0,
                    power: 0.0,
                    rate: 0.0,
                })
                .collect(),
            energy_price: nodes.map(|_| 0.0),
            room: nodes.map(|_| 0.0),
            awake: nodes.map(|_| true),
            sending: nodes.map(|_| false),
            problem: PowerProblem::default(),
            gains: Vec::new(),
            powers: Vec::new(),
            totals: Vec::new(),
            lean: (system.control().rules == Rules::Lean).then(|| Lean::new(system)),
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
        self.pose_power_problem(state, &draws);
        self.allocate_power(solver)?;
        self.route(state);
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
        let (bounds, rules) = (self.system.bounds(), self.system.control().rules);
        for (node, &energy) in state.energy().entries() {
            let capacity = bounds.battery[node];
            let room = (capacity - energy).max(0.0);
            self.room[node] = room;
            self.energy_price[node] =
                if rules == Rules::Lean { lean::energy_price(room, capacity) } else { room };
            self.awake[node] = rules == Rules::Literal || energy >= bounds.worst_spend[node];
        }
    }

    /// Step 1.
    fn take_energy(&mut self, draws: &Draws) {
        let control = self.system.control();
        let cost_weight = control.v * control.cost_weight();
        self.decisions.cost = 0.0;
        for (id, node) in self.system.network().nodes().entries() {
            let (room, price) = (self.room[id], draws.price(id));
            let worth = self.energy_price[id] / cost_weight;
            let offer = energy::Offer { room, worth, harvest: draws.harvest(id), price };
            let (harvest, purchase) = energy::take(node, &offer);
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

    /// Step 3: W = max over flows of [Q_n − Q_b − a_b·PR − σ]⁺.
    fn weigh_links(&mut self, state: &State) {
        let (network, sigma) = (self.system.network(), self.system.bounds().sigma);
        let mut count = 0;
        for (id, link) in network.links().entries() {
            let (drop, flow) = match &self.lean {
                None => best_flow(state, link, sigma),
                Some(lean) => lean.best_flow(state, link),
            };
            let weight =
                drop - self.energy_price[link.to] * network.nodes()[link.to].receive_energy;
            // Always written, and kept only if it has weight: a branch here is hard to predict.
            self.candidates[count] = Transmission { link: id, flow, weight, power: 0.0, rate: 0.0 };
            count += usize::from((weight > 0.0) & self.awake[link.from] & self.awake[link.to]);
        }
        self.decisions.transmissions.clear();
        self.decisions.transmissions.extend_from_slice(&self.candidates[..count]);
    }

    /// Drops the links that cannot send, and draws the fading that the others will meet.
    fn pose_power_problem(&mut self, state: &State, draws: &Draws) {
        let network = self.system.network();
        self.sending.fill(false);
        self.gains.clear();
        self.decisions.transmissions.retain(|sent| {
            let link = &network.links()[sent.link];
            let gain = network.gain(sent.link) * draws.fading(link.from, link.to);
            let could_pay = |lean: &Lean| {
                lean.could_pay(
                    state,
                    sent,
                    gain / network.noise(sent.link),
                    self.energy_price[link.from],
                )
            };
            let sends = gain > 0.0
                && network.nodes()[link.from].max_power > 0.0
                && self.lean.as_ref().is_none_or(could_pay);
            if sends {
                self.sending[link.from] = true;
                self.gains.push(gain);
            }
            sends
        });

        let nodes = network.nodes().iter().zip(self.energy_price.iter());
        self.problem.restart(nodes.map(|(node, &price)| PowerNode::new(node.max_power, price)));
        for (sent, &gain) in self.decisions.transmissions.iter().zip(&self.gains) {
            let link = &network.links()[sent.link];
            let (noise, interferers) = (network.noise(sent.link), network.interferers(sent.link));
            self.problem
                .push(PowerLink::new(link.from, sent.weight, gain, noise, interferers), |by| {
                    (by.gain * draws.fading(by.node, link.to), self.sending[by.node])
                });
        }
    }

    /// Step 4.
    fn allocate_power(&mut self, solver: &mut dyn PowerSolver) -> Result<(), SolveError> {
        self.powers.clear();
        self.powers.resize(self.decisions.transmissions.len(), 0.0);
        solver.solve(&self.problem, &mut self.powers, &mut Observer::default())?;
        self.problem.add_up(&self.powers, &mut self.totals)?;
        for (sent, &power) in self.decisions.transmissions.iter_mut().zip(&self.powers) {
            sent.power = power;
        }
        Ok(())
    }

    /// Step 5: x = clamp(ln(K·SINR), 0, X).
    fn route(&mut self, state: &State) {
        let transmissions = &mut self.decisions.transmissions;
        if let Some(lean) = &mut self.lean {
            return lean.route(state, &self.problem, &self.totals, transmissions);
        }
        let max_rate = self.system.network().radio().max_rate;
        let saturating = max_rate.exp();
        for (sent, link) in transmissions.iter_mut().zip(self.problem.links()) {
            let sinr = link.gain * sent.power / link.disturbance(&self.totals);
            sent.rate = if sinr >= saturating { max_rate } else { sinr.ln().clamp(0.0, max_rate) };
        }
    }
}

/// The largest Q_n − Q_b − σ over the flows. The first flow wins a tie.
#[inline]
fn best_flow(state: &State, link: &Link, sigma: f64) -> (f64, FlowId) {
    let queues = state.queues_at(link.from).iter().zip(state.queues_at(link.to));
    let (mut drop, mut flow) = (0.0, 0);
    for (index, (here, there)) in queues.enumerate() {
        flow = select_unpredictable(here - there > drop, index, flow);
        drop = if here - there > drop { here - there } else { drop };
    }
    (drop - sigma, FlowId::new(flow))
}
