//! Block coordinate descent by nodes that know one another only through messages.

mod medium;
mod node;
mod schedule;

use easyo_model::{GapBound, Observer, Outcome, PowerProblem, PowerSolver, SolveError, Totals};

use self::medium::{Address, Faults, Medium, Message};
use self::node::Node;
use self::schedule::Schedule;

const MAX_CYCLES: u32 = 100_000;

/// The `bcd-distributed` backend: the paper's block coordinate descent, with no central optimiser.
///
/// A node holds its own weight and price, and the gains that its own links measure. In its turn,
/// each link that it disturbs reports what its power costs that link; it takes its exact best
/// power and announces it to those links. That exchange is a *round*. Nodes that disturb no link
/// in common share a round. A *cycle* gives every node one turn. By default it has one more
/// round, which is not in the paper: each node takes a momentum step along its own last move.
///
/// Two things are not done by the nodes. The order of turns is drawn up beforehand, as a channel
/// plan is. And the simulation, which sees every power, ends the rounds once [`GapBound`] proves
/// the tolerance; it tells the nodes nothing else. A real network would run a fixed number of rounds,
/// or add up that bound, which has one local term for each node.
///
/// Iterations are rounds. A message goes between one link and one of its interferers.
#[derive(Debug, Clone)]
pub struct DistributedBcd {
    tolerance: f64,
    accelerate: bool,
    /// By node id, so that each keeps its last level from slot to slot.
    nodes: Vec<Node>,
    schedule: Schedule,
    medium: Medium,
    /// The whole problem, for the stopping rule. No node sees it.
    totals: Totals,
    bound: GapBound,
    levels: Vec<f64>,
}

impl Default for DistributedBcd {
    fn default() -> Self {
        let (nodes, schedule, medium, totals, bound, levels) = Default::default();
        Self { tolerance: 1e-6, accelerate: true, nodes, schedule, medium, totals, bound, levels }
    }
}

impl DistributedBcd {
    /// Loses each message with probability `loss`, and delays each of the others by a number of
    /// rounds drawn evenly from 0 to `max_delay`. The same `seed` gives the same faults.
    #[must_use]
    pub fn with_faults(mut self, loss: f64, max_delay: u32, seed: u64) -> Self {
        self.medium.faults = Some(Faults { loss, max_delay, seed });
        self
    }

    /// Whether nodes take momentum steps. With `false` it is the paper's algorithm.
    #[must_use]
    pub fn with_acceleration(self, accelerate: bool) -> Self {
        Self { accelerate, ..self }
    }

    /// One round in which every node takes a momentum step and announces its level, then one round
    /// for each turn. Without acceleration, only the first cycle has the opening round. There is
    /// no momentum yet, so it merely tells each link the levels at which its interferers start.
    fn cycle(&mut self, observer: &mut Observer) {
        if self.accelerate || self.medium.round() == 0 {
            self.medium.next_round(&mut self.nodes);
            for index in 0..self.totals.senders().len() {
                let node = self.totals.senders()[index].node.index();
                self.nodes[node].apply_momentum();
                self.announce(node);
            }
            self.report_iterate(observer);
        }
        for sender in self.totals.senders() {
            self.nodes[sender.node.index()].recompute_disturbances();
        }
        for turn in 0..self.schedule.turns.len() {
            self.medium.next_round(&mut self.nodes);
            for member in 0..self.schedule.turns[turn].len() {
                self.update(self.schedule.turns[turn][member]);
            }
            self.report_iterate(observer);
        }
    }

    /// The links that `node` disturbs report to it, and it answers with its new level.
    fn update(&mut self, node: usize) {
        let round = self.medium.round();
        for (port, from) in self.schedule.listeners[node].iter().enumerate() {
            let report = self.nodes[from.node].report(from.port, round);
            self.medium.send(&mut self.nodes, Address { node, port }, Message::Report(report));
        }
        self.nodes[node].update(round);
        self.announce(node);
    }

    fn announce(&mut self, node: usize) {
        let message = Message::Announcement(self.nodes[node].announce(self.medium.round()));
        for &to in &self.schedule.listeners[node] {
            self.medium.send(&mut self.nodes, to, message);
        }
    }

    fn collect_levels(&mut self) {
        self.levels.clear();
        let senders = self.totals.senders().iter();
        self.levels.extend(senders.map(|sender| self.nodes[sender.node.index()].level()));
    }

    fn report_iterate(&mut self, observer: &mut Observer) {
        observer.record(self.medium.round(), |powers| {
            self.collect_levels();
            self.totals.split(&self.levels, powers);
        });
    }
}

impl PowerSolver for DistributedBcd {
    fn name(&self) -> &str {
        "bcd-distributed"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.totals.load(problem);
        self.bound.load(&self.totals);
        self.nodes.resize_with(problem.nodes().len(), Node::default);
        self.schedule.build(&self.totals, &mut self.nodes);
        self.medium.restart();
        self.report_iterate(observer);

        let mut cycles = 0;
        let mut outcome = loop {
            self.collect_levels();
            if self.bound.at(&self.totals, &self.levels) <= self.tolerance {
                break Outcome::converged(self.medium.round());
            }
            if cycles == MAX_CYCLES {
                break Outcome::stopped(self.medium.round(), "round limit");
            }
            self.cycle(observer);
            cycles += 1;
        };
        self.totals.split(&self.levels, powers);
        outcome.messages = Some(self.medium.sent());
        Ok(outcome)
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.tolerance = gap;
    }

    fn reset(&mut self) {
        self.nodes.clear();
    }
}

#[cfg(test)]
mod tests;
