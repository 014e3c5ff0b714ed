//! One slot: steps 1 to 5. Step 6 is [`State::advance`].
//!
//! In each step the rules of EASYO decide what a policy's [`Action`] has left open, and the
//! [`world`] cuts the result to what is possible. The rules alone need no cuts.

mod energy;
mod lean;
mod status;
mod weights;
mod world;

use std::sync::OnceLock;

use lean::Lean;
use status::NodeStatus;
pub use world::Cuts;
use world::World;

use crate::network::Path;
use crate::{
    Action, Capacity, Choice, Decisions, Draws, IdVec, NodeId, Observation, Observer, PowerLink,
    PowerNode, PowerProblem, PowerSolver, Radio, Rules, SlotError, SolveError, State, System,
    Transmission,
};

/// Decides slots, and reuses its memory. Of earlier slots it remembers only whether a policy chose
/// anything, and what was cut.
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
    /// From the first slot in which a policy chooses anything.
    world: Option<World<'a>>,
    /// The system that policies see, where that is not `system` itself.
    shown: OnceLock<Option<System>>,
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
            world: None,
            shown: OnceLock::new(),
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
        self.complete(state, &Action::default(), solver)
    }

    /// What a [`Policy`](crate::Policy) may know in the slot that `state` is in.
    pub fn observe<'b>(&'b self, state: &'b State) -> Observation<'b> {
        let shown = self.shown.get_or_init(|| self.system.without_traces());
        let draws = Draws::new(self.system.network(), self.seed, state.slot());
        Observation { system: shown.as_ref().unwrap_or(self.system), state, draws }
    }

    /// As [`decide`](Self::decide), but the rules decide only what `action` leaves open.
    ///
    /// From the first action that is not empty, all decisions are cut to what is physically
    /// possible, those of [`Rules::Literal`] too. `solver` is not called if the action has powers.
    pub fn decide_with(
        &mut self,
        state: &State,
        action: &Action,
        solver: &mut dyn PowerSolver,
    ) -> Result<&Decisions, SlotError> {
        if !action.is_empty() {
            action.check(self.system.network())?;
            self.world.get_or_insert_with(|| World::new(self.system));
        }
        Ok(self.complete(state, action, solver)?)
    }

    /// What has been cut in all slots so far. It is `None` while every decision has been the
    /// rules' own, which is when Theorem 1 applies.
    #[inline]
    pub fn cuts(&self) -> Option<Cuts> {
        self.world.as_ref().map(|world| world.cuts)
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

    fn complete(
        &mut self,
        state: &State,
        action: &Action,
        solver: &mut dyn PowerSolver,
    ) -> Result<&Decisions, SolveError> {
        let draws = Draws::new(self.system.network(), self.seed, state.slot());
        self.take_energy(state, draws);
        if action.purchase.is_made() {
            self.buy_as_chosen(state, draws, &action.purchase);
        }
        self.set_source_rates(state);
        if let Some(world) = &mut self.world {
            world.fit_sensing(state, &action.source_rate, &mut self.decisions.source_rate);
        }
        self.weigh_links(state, draws, action);
        self.pose_power_problem(draws);
        self.allocate_power(&action.power, solver)?;
        self.route(state, action);
        if let Some(world) = &mut self.world {
            world.fit_rates(state, &mut self.decisions);
        }
        Ok(&self.decisions)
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
            let mut max_price = energy_price / cost_weight;
            if !status.awake && node.battery.is_some() {
                max_price = max_price.max(status::price_to_wake(self.system, id, price));
            }
            let offer = energy::Offer { room, max_price, harvest: draws.harvest(id), price };
            (*harvest, *purchase) = energy::take(node, &offer);
            cost += (price + node.price_slope * *purchase) * *purchase;
        }
        self.decisions.cost = cost;
    }

    /// Step 1 again, with a policy's purchases. The harvest takes the room that they leave.
    fn buy_as_chosen(&mut self, state: &State, draws: Draws, chosen: &Choice<f64>) {
        let Self { system, decisions, world: Some(world), .. } = self else { return };
        decisions.cost = 0.0;
        for (id, node) in system.network().nodes().entries() {
            let room = (system.bounds().battery[id] - state.energy()[id]).max(0.0);
            let purchase = world.fit_purchase(node, chosen.get(id.index()).unwrap_or(0.0), room);
            decisions.purchase[id] = purchase;
            decisions.harvest[id] = draws.harvest(id).min(room - purchase);
            decisions.cost += (draws.price(id) + node.price_slope * purchase) * purchase;
        }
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
    fn weigh_links(&mut self, state: &State, draws: Draws, action: &Action) {
        let (network, mut lean) = (self.system.network(), self.lean.as_ref());
        let (weighted, statuses) = (&mut self.decisions.transmissions, &self.statuses);
        match (action.flow.is_made(), action.power.is_made()) {
            (false, _) => weights::weigh(self.system, state, statuses, lean, weighted),
            (true, false) => {
                weights::list_chosen(self.system, &action.flow, weighted);
                weights::weigh_listed(self.system, state, statuses, lean, weighted);
            }
            // Nothing about the links is left for the rules to weigh.
            (true, true) => {
                weights::list_chosen(self.system, &action.flow, weighted);
                lean = None;
            }
        }
        self.gains.clear();
        self.gains.extend(weighted.iter().map(|sent| {
            let Path { from, to, gain, .. } = *network.path(sent.link);
            let gain = gain * draws.fading(from, to);
            let pays =
                |lean: &Lean| lean.could_be_profitable(state, sent, gain, statuses[from].price);
            if gain > 0.0 && lean.is_none_or(pays) { gain } else { 0.0 }
        }));
        let rules_have_a_say = !(action.flow.is_made() && action.power.is_made());
        if rules_have_a_say && self.gains.contains(&0.0) {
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
    fn allocate_power(
        &mut self,
        chosen: &Choice<f64>,
        solver: &mut dyn PowerSolver,
    ) -> Result<(), SolveError> {
        let transmissions = &self.decisions.transmissions;
        self.powers.clear();
        if let Some(world) = self.world.as_mut().filter(|_| chosen.is_made()) {
            let power = |sent: &Transmission| chosen.get(sent.link.index());
            self.powers.extend(transmissions.iter().filter_map(power));
            world.limit_powers(transmissions, &mut self.powers);
        } else {
            self.powers.resize(transmissions.len(), 0.0);
            solver.solve_any(&self.problem, &mut self.powers, &mut Observer::default())?;
        }
        self.problem.add_up(&self.powers, &mut self.totals)?;
        if let Some(world) = &mut self.world {
            world.fit_powers(transmissions, &mut self.powers);
            self.problem.add_up(&self.powers, &mut self.totals)?;
        }
        for (sent, &power) in self.decisions.transmissions.iter_mut().zip(&self.powers) {
            sent.power = power;
        }
        Ok(())
    }

    /// Step 5: x = clamp(ln(K·SINR), 0, X), with ln(1 + K·SINR) under Shannon capacity.
    fn route(&mut self, state: &State, action: &Action) {
        let transmissions = &mut self.decisions.transmissions;
        // The lean rules lower powers, which they may not do to a policy's.
        if let Some(lean) = self.lean.as_mut().filter(|_| !action.power.is_made()) {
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
