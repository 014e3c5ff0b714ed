//! One slot of EASYO: steps 1 to 5. Step 6 is [`State::advance`].

mod energy;
mod lean;
mod status;
mod weights;

use lean::Lean;
use status::NodeStatus;

use crate::network::Path;
use crate::{
    Capacity, Decisions, Draws, IdVec, NodeId, Observer, PowerLink, PowerNode, PowerProblem,
    PowerSolver, Radio, Rules, SolveError, State, System,
};

/// Decides slots. It remembers nothing between them, and reuses its memory.
#[derive(Debug, Clone)]
pub struct Controller<'a> {
    system: &'a System,
    seed: u64,
    statuses: IdVec<NodeId, NodeStatus>,
    /// The links of `decisions.transmissions`, in that order.
    problem: PowerProblem,
    /// The gain of each transmission, fading included.
    gains: Vec<f64>,
    /// The receiver that each of the problem's interferers disturbs.
    receivers: Vec<NodeId>,
    powers: Vec<f64>,
    totals: Vec<f64>,
    decisions: Decisions,
    lean: Option<Lean<'a>>,
}

impl<'a> Controller<'a> {
    /// A controller for `system`. `seed` decides the fading, the harvest and the prices.
    pub fn new(system: &'a System, seed: u64) -> Self {
        Self {
            system,
            seed,
            statuses: system.network().nodes().map(|_| NodeStatus::default()),
            problem: PowerProblem::default(),
            gains: Vec::new(),
            receivers: Vec::new(),
            powers: Vec::new(),
            totals: Vec::new(),
            lean: (system.control().rules == Rules::Lean).then(|| Lean::new(system)),
            decisions: Decisions::idle(system.network()),
        }
    }

    /// Solves P2 for the slot that `state` is in, with `solver` for the power step.
    ///
    /// Powers that are not non-negative numbers are an error. All others are applied as they
    /// are, even over a limit: judging them is the harness's job. `state` must belong to this
    /// controller's system.
    pub fn decide(
        &mut self,
        state: &State,
        solver: &mut dyn PowerSolver,
    ) -> Result<&Decisions, SolveError> {
        let draws = Draws::new(self.system.network(), self.seed, state.slot());
        self.take_energy(state, draws);
        self.set_source_rates(state);
        self.weigh_links(state, draws);
        self.pose_power_problem(draws);
        self.allocate_power(solver)?;
        self.route(state);
        Ok(&self.decisions)
    }

    /// The decisions of the latest slot.
    pub fn decisions(&self) -> &Decisions {
        &self.decisions
    }

    /// The power problem of the latest slot, even if its solver failed. It holds every node, but
    /// only the links with weight.
    pub fn problem(&self) -> &PowerProblem {
        &self.problem
    }

    /// Step 1, and each node's status for the steps after it.
    fn take_energy(&mut self, state: &State, draws: Draws) {
        let (control, bounds) = (self.system.control(), self.system.bounds());
        let (cost_weight, mut cost) = (control.v * control.cost_weight(), 0.0);
        let nodes = self.system.network().nodes().entries().zip(state.energy().iter());
        let limits = bounds.battery.iter().zip(bounds.worst_spend.iter()).zip(&*bounds.price_scale);
        let taken = self.decisions.harvest.iter_mut().zip(self.decisions.purchase.iter_mut());
        for (
            (((id, node), &energy), ((&capacity, &worst), &scale)),
            (status, (harvest, purchase)),
        ) in nodes.zip(limits).zip(self.statuses.iter_mut().zip(taken))
        {
            let room = (capacity - energy).max(0.0);
            let energy_price = scale * status::energy_price(control.rules, room, capacity);
            *status = NodeStatus::new(node, control.rules, energy_price, energy >= worst);
            let price = if node.supply.buys() { draws.price(id) } else { 0.0 };
            let max_price = energy_price / cost_weight;
            let offer = energy::Offer { room, max_price, harvest: draws.harvest(id), price };
            (*harvest, *purchase) = energy::take(node, &offer);
            cost += (price + node.price_slope * *purchase) * *purchase;
        }
        self.decisions.cost = cost;
    }

    /// Step 2: r maximises V·w1·U(r) − (Q + a·PS)·r.
    fn set_source_rates(&mut self, state: &State) {
        let scale = self.system.control().v * self.system.control().utility_weight;
        for (id, flow) in self.system.network().flows().entries() {
            let source = self.statuses[flow.source];
            let price = state.queue(flow.source, id) + source.price * flow.sensing_energy;
            let limit = if source.awake { flow.max_rate } else { 0.0 };
            self.decisions.source_rate[id] = flow.utility.best_rate(scale, price, limit);
        }
    }

    /// Step 3: W = max over flows of [Q_n − Q_b − a_b·PR − σ]⁺, and 0 for a link with no gain.
    fn weigh_links(&mut self, state: &State, draws: Draws) {
        let (network, lean) = (self.system.network(), self.lean.as_ref());
        let (weighted, statuses) = (&mut self.decisions.transmissions, &self.statuses);
        weights::weigh(self.system, state, statuses, lean, weighted);
        self.gains.clear();
        self.gains.extend(weighted.iter().map(|sent| {
            let Path { from, to, gain, .. } = *network.path(sent.link);
            let gain = gain * draws.fading(from, to);
            let pays =
                |lean: &Lean| lean.could_be_profitable(state, sent, gain, statuses[from].price);
            if gain > 0.0 && lean.is_none_or(pays) { gain } else { 0.0 }
        }));
        if self.gains.contains(&0.0) {
            let mut gains = self.gains.iter();
            weighted.retain(|_| gains.next() != Some(&0.0));
            self.gains.retain(|&gain| gain != 0.0);
        }
    }

    /// Draws only the fading that the weighted links will meet.
    fn pose_power_problem(&mut self, draws: Draws) {
        let (network, problem) = (self.system.network(), &mut self.problem);
        let nodes = self.statuses.iter().map(|node| PowerNode::new(node.max_power, node.price));
        let Radio { capacity, max_rate, .. } = *network.radio();
        // The paper's problem ignores the limit on a link's rate.
        let max_rate = if capacity == Capacity::HighSinr { f64::INFINITY } else { max_rate };
        let mut problem = problem.restart(capacity, nodes);
        for (sent, &gain) in self.decisions.transmissions.iter().zip(&self.gains) {
            let Path { from, to, noise, .. } = *network.path(sent.link);
            let interferers = network.interferers(sent.link);
            self.receivers.truncate(problem.interferer_count());
            let link = PowerLink::new(from, sent.weight, gain, noise, interferers);
            problem.push(link.with_max_rate(max_rate));
            // Writing eight at a time takes one store instruction, and the exact count a loop.
            while self.receivers.len() < problem.interferer_count() {
                self.receivers.extend_from_slice(&[to; 8]);
            }
        }
        draws.fade(problem.interferers_mut(), &self.receivers);
    }

    /// Step 4.
    fn allocate_power(&mut self, solver: &mut dyn PowerSolver) -> Result<(), SolveError> {
        self.powers.clear();
        self.powers.resize(self.decisions.transmissions.len(), 0.0);
        solver.solve_any(&self.problem, &mut self.powers, &mut Observer::default())?;
        self.problem.add_up(&self.powers, &mut self.totals)?;
        for (sent, &power) in self.decisions.transmissions.iter_mut().zip(&self.powers) {
            sent.power = power;
        }
        Ok(())
    }

    /// Step 5: x = clamp(ln(K·SINR), 0, X), with ln(1 + K·SINR) under Shannon capacity.
    fn route(&mut self, state: &State) {
        let transmissions = &mut self.decisions.transmissions;
        if let Some(lean) = &mut self.lean {
            return lean.route(state, &self.problem, &self.totals, transmissions);
        }
        let Radio { capacity, max_rate, .. } = *self.system.network().radio();
        let (saturating, totals) = (capacity.sinr(max_rate), &self.totals[..]);
        for (sent, link) in transmissions.iter_mut().zip(self.problem.links()) {
            let sinr = link.gain * sent.power / link.disturbance(totals);
            sent.rate = if sinr >= saturating {
                max_rate
            } else {
                capacity.rate(sinr).clamp(0.0, max_rate)
            };
        }
    }
}
